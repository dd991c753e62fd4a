package payload

import (
	"encoding/binary"

	"github.com/pion/rtp"
)

// mpaSlack is how far, in ticks, a sender's rounding may move a timestamp: 1 ms.
const mpaSlack = 90

// mpaUnpacker joins fragments, and keeps frames end to end although they do not last whole ticks.
type mpaUnpacker struct {
	partial []byte // the fragments so far
	start   uint32 // their timestamp
	marker  bool

	ssrc  uint32
	lossy bool // a packet is missing since the last frame
	line  mpaLine
}

func mpaFragment(payload []byte) (offset int, data []byte) {
	return int(binary.BigEndian.Uint16(payload[2:])), payload[mpaHeaderSize:]
}

// Unpack returns the whole frames of p, and none for a fragment.
func (*mpaUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if len(p.Payload) <= mpaHeaderSize {
		return dst, refuse(ErrMalformed, "RFC 2250 §3.5", "an MPA payload of %d octets has no audio after its header", len(p.Payload))
	}
	offset, data := mpaFragment(p.Payload)
	if offset > 0 {
		if end := offset + len(data); end > mpaLargestFrame {
			return dst, refuse(ErrMalformed, "RFC 2250 §3.5", "a fragment ends at octet %d, beyond any MPEG audio frame", end)
		}
		return dst, nil
	}
	if first, err := parseMPAFrame(data); err != nil || first.size > len(data) {
		return dst, err
	}
	line := mpaLine{next: p.Timestamp}
	return line.split(dst, data, p.PayloadType, p.Marker)
}

func (u *mpaUnpacker) Assemble(dst []Frame, p *rtp.Packet, afterLoss bool) []Frame {
	if p.SSRC != u.ssrc {
		u.ssrc, u.line, u.partial = p.SSRC, mpaLine{}, u.partial[:0]
	}
	u.lossy = u.lossy || afterLoss
	offset, data := mpaFragment(p.Payload)
	switch {
	case offset == 0:
		u.partial, u.start, u.marker = u.partial[:0], p.Timestamp, p.Marker
	case offset != len(u.partial) || p.Timestamp != u.start:
		u.partial = u.partial[:0]
		return dst
	}
	u.partial = append(u.partial, data...)
	first, err := parseMPAFrame(u.partial)
	if err != nil || first.size > len(u.partial) {
		return dst
	}
	data, u.partial = u.partial, u.partial[:0]
	if offset > 0 && first.size != len(data) {
		return dst // the fragments overrun their frame
	}
	u.line.moveTo(u.start, u.lossy)
	u.lossy = false
	dst, _ = u.line.split(dst, data, p.PayloadType, u.marker) // Unpack has checked it
	return dst
}

// mpaLine gives received frames their times.
type mpaLine struct {
	next       uint32 // where the last frame ended
	last       int32  // its ticks; 0 before any
	carry      mpaCarry
	correction int32 // the ticks that the next frame gains, to get in step with the sender
}

// moveTo goes to a packet's timestamp. One that is only rounded otherwise than ours
// must not look like silence, a step back, or a sliver of a lost frame.
func (l *mpaLine) moveTo(timestamp uint32, lossy bool) {
	off := int32(timestamp - l.next)
	if lossy && off > 0 && off < l.last*maxLostFrames {
		off -= (off + l.last/2) / l.last * l.last
	}
	switch {
	case l.last == 0 || off < -mpaSlack || off > mpaSlack:
		off = 0
	case off > 0:
		l.carry = 0
	case off < 0:
		l.carry = mpaParts - 1
	}
	l.next, l.correction = timestamp-uint32(off), off
}

// split appends the frames of data, which must all be whole.
func (l *mpaLine) split(dst []Frame, data []byte, payloadType uint8, marker bool) ([]Frame, error) {
	before := len(dst)
	for len(data) > 0 {
		frame, err := parseMPAFrame(data)
		switch {
		case err != nil:
			return dst[:before], err
		case frame.size > len(data):
			return dst[:before], refuse(ErrMalformed, "RFC 2250 §3.2", "whole MPEG audio frames are followed by %d octets of one of %d", len(data), frame.size)
		case len(dst)-before == maxPacketFrames:
			return dst[:before], errTooManyFrames()
		}
		ticks, carry := l.carry.add(frame)
		l.last, l.carry, l.correction = int32(ticks)+l.correction, carry, 0
		dst = append(dst, Frame{
			Data: data[:frame.size:frame.size], Duration: mpaClock.duration(int64(l.last)),
			Timestamp: l.next, PayloadType: payloadType, Talkspurt: marker && len(dst) == before,
		})
		l.next += uint32(l.last)
		data = data[frame.size:]
	}
	return dst, nil
}
