package payload

import "github.com/pion/rtp"

// fixedLayout describes a payload that is nothing but units of one size: the
// samples of RFC 3551 §4.3 or the frames of §4.4.
type fixedLayout struct {
	octets    int    // of a unit, over all channels
	ticks     int    // of a unit
	framed    bool   // a unit is a codec frame, and is received as a Frame of its own
	unmarked  bool   // the marker bit is always 0
	cite      string // the clause that asks for whole units
	signature byte   // if not 0, the first four bits of every unit
}

// fixedCodec makes a codec from the function that gives a format's layout.
func fixedCodec(layoutOf func(Format) (fixedLayout, error)) Codec {
	return Codec{
		NewPacker: func(s Setup) (Packer, error) {
			layout, err := layoutOf(s.Format)
			if err != nil {
				return nil, err
			}
			return newFixedPacker(s.Format, layout)
		},
		NewUnpacker: func(s Setup) (Unpacker, error) {
			layout, err := layoutOf(s.Format)
			if err != nil {
				return nil, err
			}
			return &fixedUnpacker{layout, clock(s.ClockRate)}, nil
		},
	}
}

// span returns the ticks that data lasts, if it is whole units.
func (l *fixedLayout) span(data []byte) (uint32, error) {
	size := len(data)
	units := size
	if l.octets > 1 {
		units /= l.octets
	}
	if units == 0 || units*l.octets != size {
		return 0, refuse(ErrMalformed, l.cite, "%d octets are not one or more whole units of %d", size, l.octets)
	}
	for i := 0; l.signature != 0 && i < size; i += l.octets {
		if got := data[i] >> 4; got != l.signature {
			return 0, refuse(ErrMalformed, l.cite, "the frame at octet %d has the signature 0x%X instead of 0x%X", i, got, l.signature)
		}
	}
	return uint32(units * l.ticks), nil
}

// fixedPacker cuts a stream of units into packets of one size.
type fixedPacker struct {
	fixedLayout
	packetOctets int
	packetTicks  uint32

	queue     []byte // less than a packet
	timestamp uint32 // of the next packet
	marker    bool
}

func newFixedPacker(f Format, layout fixedLayout) (Packer, error) {
	if layout.octets > f.MaxPayload {
		return nil, errOverMTU(layout.octets, f.MaxPayload)
	}
	units := min(unitsPerPacket(f, layout.ticks), f.MaxPayload/layout.octets)
	return &fixedPacker{fixedLayout: layout, packetOctets: units * layout.octets, packetTicks: uint32(units * layout.ticks)}, nil
}

// unitsPerPacket returns how many units of that many ticks make the packet time: at least one.
func unitsPerPacket(f Format, unitTicks int) int {
	c := clock(f.ClockRate)
	ticks := c.ticks(f.PacketTime)
	if f.MaxPacketTime > 0 && c.duration(ticks) > f.MaxPacketTime {
		ticks-- // it was rounded up, as 20 ms are at 11025 Hz
	}
	return max(int(ticks)/unitTicks, 1)
}

func errOverMTU(size, limit int) error {
	return refuse(ErrLimit, "", "a frame needs a payload of %d octets, and the MTU leaves %d", size, limit)
}

func (p *fixedPacker) Check(f Frame) (uint32, error) { return p.span(f.Data) }

func (p *fixedPacker) Pack(out *Output, f Frame) {
	if len(p.queue) == 0 {
		p.timestamp, p.marker = f.Timestamp, f.Talkspurt && !p.unmarked
	}
	data := f.Data
	for len(p.queue)+len(data) >= p.packetOctets {
		payload := out.Add(p.timestamp, p.marker, p.packetOctets)
		if len(p.queue) > 0 {
			payload = payload[copy(payload, p.queue):]
			p.queue = p.queue[:0]
		}
		data = data[copy(payload, data):]
		p.timestamp += p.packetTicks
		p.marker = false
	}
	if len(data) > 0 {
		p.queue = append(p.queue, data...)
	}
}

func (p *fixedPacker) Flush(out *Output) {
	if len(p.queue) > 0 {
		copy(out.Add(p.timestamp, p.marker, len(p.queue)), p.queue)
		p.queue = p.queue[:0]
	}
}

type fixedUnpacker struct {
	fixedLayout
	clock clock
}

func (u *fixedUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if len(p.Payload) == 0 {
		return dst, nil // RFC 3551 §4.2 allows 0 ms of audio
	}
	ticks, err := u.span(p.Payload)
	if err != nil {
		return dst, err
	}
	size := len(p.Payload)
	if u.framed {
		size, ticks = u.octets, uint32(u.ticks)
	}
	frame := Frame{
		Duration: u.clock.duration(int64(ticks)), Timestamp: p.Timestamp,
		PayloadType: p.PayloadType, Talkspurt: p.Marker && !u.unmarked,
	}
	for data := p.Payload; len(data) > 0; data = data[size:] {
		frame.Data = data[:size:size]
		dst = append(dst, frame)
		frame.Timestamp += ticks
		frame.Talkspurt = false
	}
	return dst, nil
}
