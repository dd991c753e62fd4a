package payload

import (
	"encoding/binary"

	"github.com/pion/rtp"
)

// redPacker puts each payload of another packer behind copies of the ones before it.
type redPacker struct {
	Packer
	red, primary Format
	always       bool // without copies, the payload is still RED
	copies       int

	captured Output
	history  frameQueue // the payloads since the last flush
}

// SetRedundancy refuses what can never fit. Where the size of a payload is not
// known in advance, a copy is left out of any packet that has no room for it.
func (r *redPacker) SetRedundancy(copies int) error {
	if copies > 0 {
		if err := r.checkRedundancy(copies); err != nil {
			return err
		}
	}
	if copies != r.copies {
		r.copies = copies
		r.history.reset(copies)
	}
	return nil
}

func (r *redPacker) checkRedundancy(copies int) error {
	size, step := r.usualPayload()
	total := redSize(copies, size*(copies+1))
	switch {
	case int64(copies)*step > redMaxOffset:
		return refuse(ErrLimit, redCite, "the last copy would be %d ticks old, and an offset holds %d", int64(copies)*step, redMaxOffset)
	case size > redMaxLength:
		return refuse(ErrLimit, redCite, "a payload has %d octets, and a redundant block holds %d", size, redMaxLength)
	case total > r.primary.MaxPayload:
		return errOverMTU(total, r.primary.MaxPayload)
	case !r.fitsBandwidth(total, step):
		return refuse(ErrLimit, "RFC 3264 §6.1", "%d bit/s with %d redundant copies, and the bandwidth leaves %d",
			int64(total)*8*int64(r.primary.ClockRate)/step, copies, r.primary.MaxBitrate)
	}
	return nil
}

// usualPayload returns the octets of a full payload, or 0 if they vary, and its ticks.
func (r *redPacker) usualPayload() (size int, ticks int64) {
	if fixed, ok := r.Packer.(*fixedPacker); ok {
		return fixed.packetOctets, int64(fixed.packetTicks)
	}
	return 0, max(clock(r.primary.ClockRate).ticks(r.primary.PacketTime), 1)
}

func redSize(copies, data int) int { return copies*redHeaderSize + 1 + data }

func (r *redPacker) fitsBandwidth(size int, ticks int64) bool {
	return r.primary.MaxBitrate <= 0 || int64(size)*8*int64(r.primary.ClockRate) <= int64(r.primary.MaxBitrate)*ticks
}

func (r *redPacker) Pack(out *Output, f Frame) {
	r.Packer.Pack(&r.captured, f)
	r.wrapCaptured(out)
}

// Flush also forgets the payloads to repeat, as a silence may follow.
func (r *redPacker) Flush(out *Output) {
	r.Packer.Flush(&r.captured)
	r.wrapCaptured(out)
	r.history.reset(r.copies)
}

func (r *redPacker) wrapCaptured(out *Output) {
	packets := r.captured.Take()
	for i, p := range packets {
		fragment := i > 0 && packets[i-1].Timestamp == p.Timestamp || i+1 < len(packets) && packets[i+1].Timestamp == p.Timestamp
		if fragment || r.copies == 0 && !r.always || redSize(0, len(p.Payload)) > r.primary.MaxPayload {
			out.payloadType = r.primary.PayloadType
			copy(out.Add(p.Timestamp, p.Marker, len(p.Payload)), p.Payload)
		} else {
			r.wrap(out, p)
		}
		if fragment {
			r.history.reset(r.copies)
		} else if r.copies > 0 {
			r.history.push(Frame{Data: p.Payload, Timestamp: p.Timestamp})
		}
	}
}

// pick returns how many of the latest payloads can go with p, and the size of it all.
func (r *redPacker) pick(p *rtp.Packet) (count, size int) {
	size = redSize(0, len(p.Payload))
	for ; count < min(r.copies, r.history.count); count++ {
		block := r.history.at(r.history.count - 1 - count)
		step := p.Timestamp - r.history.at(r.history.count-1).Timestamp
		grown := size + redHeaderSize + len(block.Data)
		if len(block.Data) > redMaxLength || p.Timestamp-block.Timestamp > redMaxOffset ||
			grown > r.primary.MaxPayload || !r.fitsBandwidth(grown, int64(step)) {
			break
		}
		size = grown
	}
	return count, size
}

func (r *redPacker) wrap(out *Output, p *rtp.Packet) {
	count, size := r.pick(p)
	out.payloadType = r.red.PayloadType
	headers := out.Add(p.Timestamp, p.Marker, size)
	data := headers[redSize(count, 0):]
	for n := r.history.count - count; n < r.history.count; n++ {
		block := r.history.at(n)
		offset := p.Timestamp - block.Timestamp
		binary.BigEndian.PutUint32(headers, uint32(redFollows|r.primary.PayloadType)<<24|offset<<redLengthBits|uint32(len(block.Data)))
		headers, data = headers[redHeaderSize:], data[copy(data, block.Data):]
	}
	headers[0] = r.primary.PayloadType
	copy(data, p.Payload)
}
