package payload

import "github.com/sdpneg/sdpneg/mediatype"

// The payload of RFC 2658 §3.
const (
	qcelpTicks         = 160
	qcelpLargestFrame  = 35
	qcelpErasure       = 14
	qcelpMaxBundle     = 10
	qcelpMaxInterleave = 5
)

// InterleavedQCELP returns a QCELP codec, for [Codecs.With], that spreads frames
// over groups of interleave+1 packets, with interleave from 0 to 5 (RFC 2658 §3.4).
// This is the sender's own choice: every receiver has to follow it.
func InterleavedQCELP(interleave int) (Codec, error) {
	if interleave < 0 || interleave > qcelpMaxInterleave {
		return Codec{}, refuse(ErrLimit, "RFC 2658 §3", "an interleave of %d; 0 to %d are possible", interleave, qcelpMaxInterleave)
	}
	f, err := mediatype.Builtin().Parse("QCELP")
	codec := qcelpCodecWith(interleave)
	codec.Type, _ = f.Type()
	return codec, err
}

func qcelpCodec() Codec { return qcelpCodecWith(0) }

func qcelpCodecWith(interleave int) Codec {
	return Codec{
		Kinds: []Kind{Media, NoData},
		NewPacker: func(s Setup) (Packer, error) {
			fitting := (s.MaxPayload - 1) / qcelpLargestFrame // RFC 2658 §3.3
			if fitting == 0 {
				return nil, errOverMTU(1+qcelpLargestFrame, s.MaxPayload)
			}
			p := new(qcelpPacker)
			p.shape(interleave+1, min(max(int(s.PacketTime/frameTime), 1), fitting, qcelpMaxBundle))
			p.queue.reset(p.packets * p.bundle)
			return p, nil
		},
		NewUnpacker: func(Setup) (Unpacker, error) { return new(qcelpUnpacker), nil },
	}
}

// qcelpFrameSize returns the size of the frame that starts with rate (RFC 2658 §3.2).
func qcelpFrameSize(rate byte) (int, error) {
	sizes := [...]int{1, 4, 8, 17, qcelpLargestFrame}
	switch {
	case int(rate) < len(sizes):
		return sizes[rate], nil
	case rate == qcelpErasure:
		return 1, nil
	}
	return 0, refuse(ErrMalformed, "RFC 2658 §3.2", "QCELP rate %d is reserved", rate)
}

// qcelpPacker sends interleave groups, whose two measures may shrink but never
// grow (RFC 2658 §3.3, §3.4).
type qcelpPacker struct {
	packets int  // in a group
	bundle  int  // frames in a packet
	sent    bool // the source has begun to use these measures
	queue   frameQueue
}

func (p *qcelpPacker) shape(packets, bundle int) {
	if bundle == 1 {
		packets = 1 // there is nothing to interleave
	}
	p.packets, p.bundle = packets, bundle
}

// qcelpHistory is the last QCELP packer of a [Packetizer], and the source that it served.
type qcelpHistory struct {
	packer *qcelpPacker
	ssrc   uint32
}

// limit keeps a new packer within the measures that its source has already used.
func (h *qcelpHistory) limit(packer Packer, ssrc uint32) {
	next, ok := packer.(*qcelpPacker)
	if !ok {
		return
	}
	if last := h.packer; last != nil && last.sent && h.ssrc == ssrc {
		next.shape(min(next.packets, last.packets), min(next.bundle, last.bundle))
		next.sent = true
	}
	h.packer, h.ssrc = next, ssrc
}

func (*qcelpPacker) Check(f Frame) (uint32, error) {
	const cite = "RFC 2658 §3.2"
	if f.Kind == NoData {
		return checkEmpty(f, qcelpTicks, cite)
	}
	if len(f.Data) == 0 {
		return 0, refuse(ErrMalformed, cite, "a QCELP frame lacks its rate octet")
	}
	size, err := qcelpFrameSize(f.Data[0])
	if err == nil && size != len(f.Data) {
		err = refuse(ErrMalformed, cite, "a QCELP frame of rate %d has %d octets instead of %d", f.Data[0], len(f.Data), size)
	}
	return qcelpTicks, err
}

func (p *qcelpPacker) Pack(out *Output, f Frame) {
	if f.Kind != NoData {
		p.add(out, f)
		return
	}
	// An erasure is sent only to keep a place in a group that has begun (RFC 2658 §3.2).
	for n := max(f.Duration/frameTime, 1); n > 0 && p.queue.count > 0; n-- {
		p.add(out, Frame{Data: qcelpErasureFrame})
	}
}

var qcelpErasureFrame = []byte{qcelpErasure}

func (p *qcelpPacker) add(out *Output, f Frame) {
	if p.queue.count > 0 {
		f.Timestamp = p.queue.at(p.queue.count-1).Timestamp + qcelpTicks
	}
	p.queue.push(f)
	if p.queue.count == p.packets*p.bundle {
		p.Flush(out)
	}
}

// Flush shrinks the groups to the frames that there are.
func (p *qcelpPacker) Flush(out *Output) {
	for first := 0; first < p.queue.count; first += p.packets * p.bundle {
		left := p.queue.count - first
		packets := min(p.packets, left)
		p.shape(packets, min(p.bundle, left/packets))
		for index := range p.packets {
			p.write(out, first+index, index)
		}
	}
	p.queue.count = 0
}

// write adds the packet that has that index in its group, and starts with frame first.
func (p *qcelpPacker) write(out *Output, first, index int) {
	size := 1
	for i := range p.bundle {
		size += len(p.queue.at(first + i*p.packets).Data)
	}
	payload := out.Add(p.queue.at(first).Timestamp, false, size) // never marked (RFC 2658 §3)
	payload[0], payload = byte((p.packets-1)<<3|index), payload[1:]
	for i := range p.bundle {
		size := copy(payload, p.queue.at(first+i*p.packets).Data)
		payload[size-1] &^= qcelpPadding[payload[0]]
		payload = payload[size:]
	}
	p.sent = true
}

// qcelpPadding masks, for each rate, the bits of the last octet that must be zero.
// The frames have 20, 54, 124 and 266 bits (RFC 2658 §3.2).
var qcelpPadding = [qcelpErasure + 1]byte{1: 0x0f, 2: 0x03, 3: 0x0f, 4: 0x3f}
