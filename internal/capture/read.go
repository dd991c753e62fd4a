package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket/layers"
)

// maxFrame bounds what a length field can make us allocate. It is twice the
// largest packet that Linux offloads (BIG TCP).
const maxFrame = 1 << 20

var be = binary.BigEndian

// A DamageError says where a capture stops being readable.
type DamageError struct {
	Frame  int   // the first that could not be read, from 1
	Offset int64 // of the damaged record or block in the file
	Err    error
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("capture damaged at frame %d (offset %d): %v", e.Frame, e.Offset, e.Err)
}

func (e *DamageError) Unwrap() error { return e.Err }

// Sniff reports whether head, four octets or more, starts a pcap or pcapng file.
func Sniff(head []byte) bool {
	if len(head) < 4 {
		return false
	}
	switch be.Uint32(head) {
	case 0xa1b2c3d4, 0xd4c3b2a1, 0xa1b23c4d, 0x4d3cb2a1:
		return true
	case blockSection:
		// These four octets are white space, with which a text may start too.
		return len(head) < 12 || sectionOrder(head) != nil
	}
	return false
}

// Read calls visit for each packet of a capture, and stops at the first error
// that visit returns. A damaged file gives a [*DamageError] after everything
// before the damage has been visited.
func Read(r io.Reader, visit func(*Packet) error) (Stats, error) {
	d := newDecoder(visit)
	src, err := open(bufio.NewReaderSize(r, 1<<16))
	if err != nil {
		return Stats{}, &DamageError{Frame: 1, Err: err}
	}
	var f frame
	for d.err == nil {
		offset, err := src.next(&f)
		if err != nil {
			d.finish()
			if d.err == nil && !errors.Is(err, io.EOF) {
				d.err = &DamageError{Frame: d.stats.Frames + 1, Offset: offset, Err: err}
			}
			break
		}
		d.frame(&f)
	}
	return d.stats, d.err
}

// A frame is one record of a file. Its data lasts until the next is read.
type frame struct {
	data []byte
	time time.Time
	link layers.LinkType
	cut  bool
}

// A source reads a frame and says where it starts, or where the damage does.
// It returns io.EOF only at a clean end.
type source interface {
	next(*frame) (offset int64, err error)
}

func open(r *bufio.Reader) (source, error) {
	head, err := r.Peek(4)
	switch {
	case err != nil:
		return nil, unexpected(err)
	case !Sniff(head):
		return nil, errors.New("not a pcap or pcapng file")
	case be.Uint32(head) == blockSection:
		return &pcapng{r: r}, nil
	}
	return openPcap(r)
}

func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}
