package textinput

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// decoded returns r as UTF-8. UTF-16 is known by its byte order mark, which is
// dropped, or by opening with two ASCII characters.
func decoded(r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReaderSize(r, headSize)
	head, err := in.Peek(4)
	if errors.Is(err, io.EOF) {
		return in, nil
	}
	if err != nil {
		return nil, err
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		first, second := order.Uint16(head), order.Uint16(head[2:])
		if first == 0xfeff {
			_, _ = in.Discard(2) // cannot fail after Peek
		} else if min(first, second) == 0 || max(first, second) >= utf8.RuneSelf {
			continue
		}
		return bufio.NewReaderSize(&utf16Reader{in: in, order: order}, headSize), nil
	}
	return in, nil
}

type utf16Reader struct {
	in    *bufio.Reader
	order binary.ByteOrder
	ready bytes.Buffer
	err   error
}

func (u *utf16Reader) Read(p []byte) (int, error) {
	for u.err == nil && u.ready.Len() < len(p) {
		u.decodeRune()
	}
	if u.ready.Len() == 0 {
		return 0, u.err
	}
	return u.ready.Read(p)
}

func (u *utf16Reader) decodeRune() {
	b, err := u.in.Peek(4)
	if len(b) < 2 || err != nil && !errors.Is(err, io.EOF) {
		u.err = err
		return
	}
	r, size := rune(u.order.Uint16(b)), 2
	if len(b) == 4 {
		if pair := utf16.DecodeRune(r, rune(u.order.Uint16(b[2:]))); pair != utf8.RuneError {
			r, size = pair, 4
		}
	}
	u.ready.WriteRune(r)
	_, u.err = u.in.Discard(size)
}
