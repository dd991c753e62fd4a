// Package textenc turns the bytes of a text file into UTF-8, whichever
// Unicode encoding an editor or a shell saved it in.
package textenc

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"
)

// An Encoding is the way a text was stored.
type Encoding uint8

// The encodings that [Detect] tells apart.
const (
	UTF8    Encoding = iota // or anything else that extends ASCII
	UTF8BOM                 // UTF-8 after a byte order mark
	UTF16LE
	UTF16BE
	UTF32LE
	UTF32BE
)

var encodings = [...]struct {
	name, mark string
	width      int // of a code unit, in bytes
	order      binary.ByteOrder
}{
	UTF8:    {"UTF-8", "", 1, nil},
	UTF8BOM: {"UTF-8 with a byte order mark", "\xef\xbb\xbf", 1, nil},
	UTF16LE: {"UTF-16LE", "\xff\xfe", 2, binary.LittleEndian},
	UTF16BE: {"UTF-16BE", "\xfe\xff", 2, binary.BigEndian},
	UTF32LE: {"UTF-32LE", "\xff\xfe\x00\x00", 4, binary.LittleEndian},
	UTF32BE: {"UTF-32BE", "\x00\x00\xfe\xff", 4, binary.BigEndian},
}

func (e Encoding) String() string { return encodings[e].name }

// Detect names the encoding by its byte order mark or, without one, by two
// ASCII characters at the start.
func Detect(data []byte) Encoding {
	if len(data) < 2 || isASCIIText(rune(data[0])) && data[1] != 0 {
		return UTF8
	}
	// UTF-32LE comes first, because its mark begins with that of UTF-16LE.
	for _, e := range [...]Encoding{UTF32LE, UTF32BE, UTF16LE, UTF16BE, UTF8BOM} {
		if bytes.HasPrefix(data, []byte(encodings[e].mark)) || e.startsWithASCII(data) {
			return e
		}
	}
	return UTF8
}

// Decode returns data as UTF-8, less its byte order mark. Bytes that are not
// UTF-16 or UTF-32 are copied unchecked, so a legacy code page survives. A
// code unit that is no character becomes U+FFFD; one that is cut is an error.
func Decode(data []byte) (string, error) {
	e := Detect(data)
	if e == UTF8 {
		return string(data), nil
	}
	width := encodings[e].width
	data = bytes.TrimPrefix(data, []byte(encodings[e].mark))
	if width == 1 {
		return string(data), nil
	}
	// Byte-oriented tools append a lone terminator to wide text.
	whole := len(data) - len(data)%width
	if len(bytes.Trim(data[whole:], "\x00\x1a\r\n")) > 0 {
		return "", fmt.Errorf("truncated: the %v text ends in the middle of a character", e)
	}
	text := make([]byte, 0, whole/width)
	for i := 0; i < whole; i += width {
		r := e.unit(data[i:])
		if width == 2 && utf16.IsSurrogate(r) && i+width < whole {
			if r = utf16.DecodeRune(r, e.unit(data[i+width:])); r != utf8.RuneError {
				i += width
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return string(text), nil
}

func (e Encoding) unit(data []byte) rune {
	if encodings[e].width == 2 {
		return rune(encodings[e].order.Uint16(data))
	}
	return rune(min(encodings[e].order.Uint32(data), utf8.MaxRune+1))
}

func (e Encoding) startsWithASCII(data []byte) bool {
	width := encodings[e].width
	return width > 1 && len(data) >= 2*width && isASCIIText(e.unit(data)) && isASCIIText(e.unit(data[width:]))
}

func isASCIIText(r rune) bool { return ' ' <= r && r <= '~' || r == '\t' || r == '\r' || r == '\n' }
