package payload

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/mediatype"
)

// The layout of a RED payload (RFC 2198 §3).
const (
	redCite       = "RFC 2198 §3"
	redHeaderSize = 4 // of a redundant block; the primary's is one octet
	redFollows    = 0x80
	redLengthBits = 10
	redMaxLength  = 1<<redLengthBits - 1
	redMaxOffset  = 1<<14 - 1
)

// redMaxBlocks bounds the work for one packet.
const redMaxBlocks = 64

func redCodec() Codec {
	return Codec{
		NewPacker: func(s Setup) (Packer, error) {
			red := s.Format
			primary, err := s.Flow.primaryOf(red)
			if err != nil {
				return nil, err
			}
			s.Format = primary
			inner, err := s.NewPacker()
			if err != nil {
				return nil, err
			}
			return &redPacker{Packer: inner, red: red, primary: primary.withDefaults(), always: true}, nil
		},
		NewUnpacker: newRedUnpacker,
	}
}

func (f Format) isRED() bool { return f.Companion() == mediatype.WrapsFirst && f.Name == "red" }

// primaryOf returns the first media format that red lists or, if it has no list,
// the first on its clock (RFC 2198 §5).
func (f Flow) primaryOf(red Format) (Format, error) {
	for number := range red.References() {
		for _, format := range f.Formats {
			if format.PayloadType == number && !format.IsCompanion() {
				return format, nil
			}
		}
	}
	for _, format := range f.Formats {
		if format.ClockRate == red.ClockRate && !format.IsCompanion() {
			return format, nil
		}
	}
	return Format{}, refuse(ErrNoPacketizer, "RFC 2198 §5", "%q (payload type %d) has no media format to carry", red.Name, red.PayloadType)
}

// redFor returns the red format to put around primary: one that lists it, or else
// any on its clock, since the list only recommends (RFC 2198 §5).
func (f Flow) redFor(primary Format) (red Format, found bool) {
	for _, format := range f.Formats {
		if !format.isRED() || format.ClockRate != primary.ClockRate {
			continue
		}
		if slices.Contains(slices.Collect(format.References()), primary.PayloadType) {
			return format, true
		}
		if !found {
			red, found = format, true
		}
	}
	return red, found
}

// redLevels returns the number of redundant encodings that red lists, and at least one.
func redLevels(red Format) int {
	return min(max(len(slices.Collect(red.References()))-1, 1), maxCopies)
}

// redUnpacker hands each block to the unpacker of its payload type.
type redUnpacker struct {
	inner []redInner
	slots int
	block rtp.Packet
	kept  []byte // the data of redundant frames, as an unpacker may reuse its memory
}

type redInner struct {
	format   Format
	unpacker Unpacker // nil if the format can only be relayed
}

func newRedUnpacker(s Setup) (Unpacker, error) {
	u := new(redUnpacker)
	primary, noPrimary := s.Flow.primaryOf(s.Format)
	for _, f := range s.Flow.Formats {
		if f.isRED() {
			continue
		}
		isPrimary := noPrimary == nil && f.PayloadType == primary.PayloadType
		unpacker, err := Setup{Format: f, Flow: s.Flow}.NewUnpacker()
		if err != nil && (isPrimary || !errors.Is(err, ErrNoPacketizer)) {
			return nil, err
		}
		if spread, ok := unpacker.(SpreadUnpacker); ok && isPrimary {
			u.slots = spread.Spread().Slots
		}
		u.inner = append(u.inner, redInner{f, unpacker})
	}
	return u, nil
}

// Spread leaves the age of the copies to be learnt, as SDP does not state it.
func (u *redUnpacker) Spread() Spread { return Spread{Slots: u.slots, Redundancy: -1} }

func (u *redUnpacker) find(payloadType uint8) *redInner {
	for i := range u.inner {
		if u.inner[i].format.PayloadType == payloadType {
			return &u.inner[i]
		}
	}
	return nil
}

// splitRED returns the headers of the redundant blocks, and the data of all blocks.
func splitRED(payload []byte) (headers []byte, primaryType uint8, data []byte, err error) {
	n, redundant := 0, 0
	for ; n+redHeaderSize <= len(payload) && payload[n]&redFollows != 0; n += redHeaderSize {
		redundant += int(binary.BigEndian.Uint32(payload[n:]) & redMaxLength)
	}
	switch {
	case n == len(payload) || payload[n]&redFollows != 0:
		return nil, 0, nil, refuse(ErrMalformed, redCite, "%d octets end before the header of the primary block", len(payload))
	case redundant > len(payload)-n-1:
		return nil, 0, nil, refuse(ErrMalformed, redCite, "the redundant blocks have %d octets, and %d follow the headers", redundant, len(payload)-n-1)
	case n/redHeaderSize >= redMaxBlocks:
		return nil, 0, nil, refuse(ErrLimit, "", "a packet has more than %d blocks", redMaxBlocks)
	}
	return payload[:n], payload[n], payload[n+1:], nil
}

// redBlock is a redundant block.
type redBlock struct {
	payloadType uint8
	offset      uint32 // in ticks before the primary
	data        []byte
}

// cutREDBlock returns the block that headers and data of splitRED start with, and the data after it.
func cutREDBlock(headers, data []byte) (redBlock, []byte) {
	header := binary.BigEndian.Uint32(headers)
	length := header & redMaxLength
	return redBlock{headers[0] &^ redFollows, header >> redLengthBits & redMaxOffset, data[:length:length]}, data[length:]
}

func (u *redUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	headers, primaryType, data, err := splitRED(p.Payload)
	if err != nil {
		return dst, err
	}
	first := len(dst)
	u.kept = u.kept[:0]
	u.block.Version, u.block.SequenceNumber, u.block.SSRC, u.block.Marker = p.Version, p.SequenceNumber, p.SSRC, false
	for ; len(headers) > 0; headers = headers[redHeaderSize:] {
		var b redBlock
		b, data = cutREDBlock(headers, data)
		// A copy that cannot be read must not cost the primary.
		if more, err := u.unpackBlock(dst, b.payloadType, p.Timestamp-b.offset, b.data); err == nil {
			u.keep(more[len(dst):])
			dst = more
		}
	}
	u.block.Marker = p.Marker // it speaks for the primary alone
	if dst, err = u.unpackBlock(dst, primaryType, p.Timestamp, data); err != nil {
		return dst[:first], err
	}
	slices.SortStableFunc(dst[first:], func(a, b Frame) int {
		return cmp.Compare(int32(a.Timestamp-p.Timestamp), int32(b.Timestamp-p.Timestamp))
	})
	return dst, nil
}

func (u *redUnpacker) unpackBlock(dst []Frame, payloadType uint8, timestamp uint32, data []byte) ([]Frame, error) {
	inner := u.find(payloadType)
	switch {
	case inner == nil:
		return dst, errUnknownPayloadType(payloadType)
	case inner.unpacker == nil:
		return dst, errRelayOnly(inner.format)
	case len(data) == 0:
		return dst, nil
	}
	u.block.PayloadType, u.block.Timestamp, u.block.Payload = payloadType, timestamp, data
	return inner.unpacker.Unpack(dst, &u.block)
}

func (u *redUnpacker) keep(frames []Frame) {
	for i := range frames {
		from := len(u.kept)
		u.kept = append(u.kept, frames[i].Data...)
		frames[i].Data = u.kept[from:len(u.kept):len(u.kept)]
	}
}
