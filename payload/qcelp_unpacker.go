package payload

import "github.com/pion/rtp"

// qcelpUnpacker puts interleave groups back in order (RFC 2658 §3.6). The packets
// state the pattern, so a stream without interleaving is never held back.
type qcelpUnpacker struct {
	group    qcelpGroup
	slots    []Frame // of the open group; Lost until they arrive
	data     []byte  // the memory of their Data
	spare    []byte  // that of the group before, which the caller may still read
	unpacked []Frame
	closed   bool // the group went out without its last packet
}

// qcelpGroup identifies an interleave group (RFC 2658 §3.5).
type qcelpGroup struct {
	ssrc, timestamp uint32
	sequence        uint16
	packets         int
}

func qcelpHeader(octet byte) (interleave, index int) { return int(octet >> 3 & 7), int(octet & 7) }

func (*qcelpUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if len(p.Payload) < 2 {
		return dst, refuse(ErrMalformed, "RFC 2658 §3", "a QCELP payload of %d octets has no frame", len(p.Payload))
	}
	interleave, index := qcelpHeader(p.Payload[0])
	if interleave > qcelpMaxInterleave || index > interleave {
		return dst, refuse(ErrMalformed, "RFC 2658 §3.1", "QCELP interleave %d with index %d; want index ≤ interleave ≤ %d", interleave, index, qcelpMaxInterleave)
	}
	before, timestamp := len(dst), p.Timestamp
	for data := p.Payload[1:]; len(data) > 0; timestamp += uint32(interleave+1) * qcelpTicks {
		size, err := qcelpFrameSize(data[0])
		switch count := len(dst) - before; {
		case err != nil:
			return dst[:before], err
		case size > len(data):
			return dst[:before], refuse(ErrMalformed, "RFC 2658 §3.2", "a QCELP frame of %d octets is cut off after %d", size, len(data))
		case count == qcelpMaxBundle && interleave > 0:
			return dst[:before], refuse(ErrMalformed, "RFC 2658 §3.3", "an interleaved QCELP packet has more than %d frames", qcelpMaxBundle)
		case count == maxPacketFrames:
			return dst[:before], errTooManyFrames()
		}
		frame := Frame{Data: data[:size:size], Duration: frameTime, Timestamp: timestamp, PayloadType: p.PayloadType}
		if data[0] == qcelpErasure {
			frame.Kind, frame.Data = NoData, nil
		}
		dst, data = append(dst, frame), data[size:]
	}
	return dst, nil
}

func (u *qcelpUnpacker) Assemble(dst []Frame, p *rtp.Packet, _ bool) []Frame {
	interleave, index := qcelpHeader(p.Payload[0])
	u.unpacked, _ = u.Unpack(u.unpacked[:0], p)
	group := qcelpGroup{p.SSRC, p.Timestamp - uint32(index)*qcelpTicks, p.SequenceNumber - uint16(index), interleave + 1}
	if group == u.group && u.closed {
		return dst // its frames have been reported as lost
	}
	if group != u.group || len(u.slots) == 0 {
		dst = u.abandon(dst, group)
		u.open(group, p.PayloadType)
	}
	// The first packet to arrive sets the bundling value (RFC 2658 §3.5).
	for i, f := range u.unpacked[:min(len(u.unpacked), len(u.slots)/group.packets)] {
		u.data = append(u.data, f.Data...)
		f.Data = u.data[len(u.data)-len(f.Data):]
		u.slots[index+i*group.packets] = f
	}
	if index == interleave {
		dst, u.slots = append(dst, u.slots...), u.slots[:0]
	}
	return dst
}

func (u *qcelpUnpacker) closeGroup(dst []Frame) []Frame {
	u.closed = u.closed || len(u.slots) > 0
	dst, u.slots = append(dst, u.slots...), u.slots[:0]
	return dst
}

func (u *qcelpUnpacker) open(group qcelpGroup, payloadType uint8) {
	u.closed = false
	u.group, u.slots, u.data, u.spare = group, u.slots[:0], u.spare[:0], u.data
	for i := range uint32(group.packets * len(u.unpacked)) {
		u.slots = append(u.slots, Frame{Kind: Lost, Duration: frameTime, Timestamp: group.timestamp + i*qcelpTicks, PayloadType: payloadType})
	}
}

// abandon appends a group whose last packet is missing, and the frames of any
// whole groups that were lost between it and the next (RFC 2658 §4).
func (u *qcelpUnpacker) abandon(dst []Frame, next qcelpGroup) []Frame {
	if len(u.slots) == 0 || next.ssrc != u.group.ssrc {
		return dst
	}
	dst = append(dst, u.slots...)
	lost := u.slots[len(u.slots)-1]
	missing := (next.timestamp-lost.Timestamp)/qcelpTicks - 1
	if next.sequence == u.group.sequence+uint16(u.group.packets) || missing > maxLostFrames {
		return dst
	}
	for range missing {
		lost.Timestamp += qcelpTicks
		dst = append(dst, lost)
	}
	return dst
}
