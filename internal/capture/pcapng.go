package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

// Block types and options of draft-ietf-opsawg-pcapng.
const (
	blockSection      = 0x0a0d0d0a
	blockInterface    = 1
	blockOldPacket    = 2
	blockSimplePacket = 3
	blockPacket       = 6
	blockJournal      = 9
	blockCustom       = 0x00000bad
	blockCustomLocal  = 0x40000bad

	optionResolution = 9
	optionTimeOffset = 14

	maxInterfaces = 1 << 16
)

var errShortBlock = errors.New("block is too short for its content")

// A pcapng reads blocks itself. The reader of pcapgo keeps every name and
// secret that it meets, cannot say where the damage is, and drops blocks that
// Wireshark numbers as frames.
type pcapng struct {
	r          *bufio.Reader
	offset     int64
	order      binary.ByteOrder
	interfaces []netInterface
	block      []byte
}

type netInterface struct {
	link      layers.LinkType
	snap      uint32
	perSecond uint64
	epoch     int64
}

func sectionOrder(head []byte) binary.ByteOrder {
	switch be.Uint32(head[8:]) {
	case 0x1a2b3c4d:
		return binary.BigEndian
	case 0x4d3c2b1a:
		return binary.LittleEndian
	}
	return nil
}

func (p *pcapng) next(f *frame) (int64, error) {
	for {
		offset := p.offset
		kind, body, err := p.readBlock()
		if err != nil {
			return offset, err
		}
		switch kind {
		case blockInterface:
			if err := p.addInterface(body); err != nil {
				return offset, err
			}
		case blockPacket, blockOldPacket:
			return offset, p.packet(f, kind, body)
		case blockSimplePacket:
			return offset, p.simplePacket(f, body)
		case blockJournal, blockCustom, blockCustomLocal:
			f.data, f.cut = nil, false
			return offset, nil
		}
	}
}

// readBlock returns the next block, with its body if that is of use.
func (p *pcapng) readBlock() (kind uint32, body []byte, err error) {
	head, err := p.r.Peek(12)
	if len(head) == 0 {
		return 0, nil, err
	} else if err != nil {
		return 0, nil, unexpected(err)
	}
	if be.Uint32(head) == blockSection {
		if p.order, p.interfaces = sectionOrder(head), nil; p.order == nil {
			return 0, nil, errors.New("section has no byte-order mark")
		}
	}
	kind, length := p.order.Uint32(head), p.order.Uint32(head[4:])
	wanted := kind == blockInterface || kind == blockPacket || kind == blockOldPacket || kind == blockSimplePacket
	if length < 12 || length%4 != 0 || length >= 1<<31 || wanted && length > maxFrame {
		return 0, nil, fmt.Errorf("impossible block length %d", length)
	}
	keep := int(length)
	if !wanted {
		keep = 4
		if _, err := p.r.Discard(int(length) - keep); err != nil {
			return 0, nil, unexpected(err)
		}
	}
	p.block = slices.Grow(p.block[:0], keep)[:keep]
	if _, err := io.ReadFull(p.r, p.block); err != nil {
		return 0, nil, unexpected(err)
	}
	if end := p.order.Uint32(p.block[keep-4:]); end != length {
		return 0, nil, fmt.Errorf("block starts with length %d and ends with %d", length, end)
	}
	p.offset += int64(length)
	if wanted {
		body = p.block[8 : keep-4]
	}
	return kind, body, nil
}

func (p *pcapng) addInterface(body []byte) error {
	if len(body) < 8 {
		return errShortBlock
	}
	if len(p.interfaces) == maxInterfaces {
		return fmt.Errorf("more than %d interfaces", maxInterfaces)
	}
	in := netInterface{link: layers.LinkType(p.order.Uint16(body)), snap: p.order.Uint32(body[4:]), perSecond: 1e6}
	for rest := body[8:]; len(rest) >= 4; {
		code, size := p.order.Uint16(rest), int(p.order.Uint16(rest[2:]))
		switch {
		case 4+size > len(rest):
			return errShortBlock
		case code == optionResolution && size == 1:
			if in.perSecond = ticksPerSecond(rest[4]); in.perSecond == 0 {
				return fmt.Errorf("impossible time resolution %#x", rest[4])
			}
		case code == optionTimeOffset && size == 8:
			in.epoch = int64(p.order.Uint64(rest[4:]))
		}
		rest = rest[4+(size+3)&^3:]
	}
	p.interfaces = append(p.interfaces, in)
	return nil
}

// ticksPerSecond returns 0 if the number does not fit.
func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7f)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (in *netInterface) time(ticks uint64) time.Time {
	hi, lo := bits.Mul64(ticks%in.perSecond, 1e9)
	nanos, _ := bits.Div64(hi, lo, in.perSecond)
	return time.Unix(in.epoch+int64(ticks/in.perSecond), int64(nanos)).UTC()
}

func (p *pcapng) packet(f *frame, kind uint32, body []byte) error {
	if len(body) < 20 {
		return errShortBlock
	}
	id, held, length := p.order.Uint32(body), p.order.Uint32(body[12:]), p.order.Uint32(body[16:])
	if kind == blockOldPacket {
		id = uint32(p.order.Uint16(body))
	}
	if id >= uint32(len(p.interfaces)) {
		return fmt.Errorf("interface %d was never described", id)
	}
	if held > uint32(len(body)-20) {
		return errShortBlock
	}
	in, ticks := &p.interfaces[id], uint64(p.order.Uint32(body[4:]))<<32|uint64(p.order.Uint32(body[8:]))
	*f = frame{data: body[20 : 20+held], time: in.time(ticks), link: in.link, cut: held < length}
	return nil
}

// simplePacket leaves the time of the frame before, as the block has none.
func (p *pcapng) simplePacket(f *frame, body []byte) error {
	if len(body) < 4 {
		return errShortBlock
	}
	if len(p.interfaces) == 0 {
		return errors.New("interface 0 was never described")
	}
	in, length := p.interfaces[0], p.order.Uint32(body)
	held := min(length, uint32(len(body)-4))
	if in.snap > 0 {
		held = min(held, in.snap)
	}
	f.data, f.link, f.cut = body[4:4+held], in.link, held < length
	return nil
}
