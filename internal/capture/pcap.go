package capture

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

// A pcap reads the records of draft-ietf-opsawg-pcap itself. The reader of pcapgo
// gives up at a record that holds more than its original length, and takes a
// record's header without its data for a clean end.
type pcap struct {
	r      io.Reader
	offset int64
	order  binary.ByteOrder
	tick   time.Duration
	link   layers.LinkType
	head   [16]byte
	data   []byte
}

// openPcap ignores the snap length, which may be too small, or 4 GiB.
func openPcap(r io.Reader) (source, error) {
	var head [24]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return nil, unexpected(err)
	}
	p := &pcap{r: r, offset: int64(len(head)), order: binary.LittleEndian, tick: time.Microsecond}
	if head[0] == 0xa1 {
		p.order = binary.BigEndian
	}
	if p.order.Uint32(head[:]) == 0xa1b23c4d {
		p.tick = time.Nanosecond
	}
	if major, minor := p.order.Uint16(head[4:]), p.order.Uint16(head[6:]); major != 2 || minor != 4 {
		return nil, fmt.Errorf("pcap version %d.%d is not 2.4", major, minor)
	}
	p.link = layers.LinkType(p.order.Uint32(head[20:]) & 0xffff) // the rest describes a checksum
	return p, nil
}

func (p *pcap) next(f *frame) (int64, error) {
	offset, head := p.offset, p.head[:]
	if _, err := io.ReadFull(p.r, head); err != nil {
		return offset, err
	}
	held, length := p.order.Uint32(head[8:]), p.order.Uint32(head[12:])
	if held > maxFrame {
		return offset, fmt.Errorf("a frame of %d bytes is over the limit of %d", held, maxFrame)
	}
	p.data = slices.Grow(p.data[:0], int(held))[:held]
	if _, err := io.ReadFull(p.r, p.data); err != nil {
		return offset, unexpected(err)
	}
	at := time.Unix(int64(p.order.Uint32(head)), int64(p.order.Uint32(head[4:]))*int64(p.tick))
	*f = frame{data: p.data, time: at.UTC(), link: p.link, cut: held < length}
	p.offset += int64(len(head) + len(p.data))
	return offset, nil
}
