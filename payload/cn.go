package payload

import "github.com/pion/rtp"

// comfortNoiseCodec is audio/CN (RFC 3389). A payload is one frame, which marks a
// point in time: the silence that it describes is the Gap of the next frame.
func comfortNoiseCodec() Codec {
	return Codec{
		Kinds:       []Kind{ComfortNoise},
		NewPacker:   func(s Setup) (Packer, error) { return &comfortNoise{s.Format}, nil },
		NewUnpacker: func(s Setup) (Unpacker, error) { return &comfortNoise{s.Format}, nil },
	}
}

type comfortNoise struct{ format Format }

// validate checks that each channel has a level and as many coefficients as the others.
func (c *comfortNoise) validate(data []byte) error {
	channels := c.format.Channels
	if len(data) == 0 || len(data)%channels != 0 {
		return refuse(ErrMalformed, "RFC 3389 §4", "%d octets are not one noise description for each of %d channels", len(data), channels)
	}
	for i := 0; i < len(data); i += len(data) / channels {
		if data[i] > 127 {
			return refuse(ErrMalformed, "RFC 3389 §3.1", "the noise level is %d; 0 to 127 are possible", data[i])
		}
	}
	return nil
}

func (c *comfortNoise) Check(f Frame) (uint32, error) {
	if len(f.Data) > c.format.MaxPayload {
		return 0, errOverMTU(len(f.Data), c.format.MaxPayload)
	}
	return uint32(clock(c.format.ClockRate).ticks(f.Duration)), c.validate(f.Data)
}

// Pack never sets the marker (RFC 3389 §4).
func (*comfortNoise) Pack(out *Output, f Frame) {
	copy(out.Add(f.Timestamp, false, len(f.Data)), f.Data)
}

func (*comfortNoise) Flush(*Output) {}

func (c *comfortNoise) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if err := c.validate(p.Payload); err != nil {
		return dst, err
	}
	return append(dst, Frame{Kind: ComfortNoise, Data: p.Payload, Timestamp: p.Timestamp, PayloadType: p.PayloadType}), nil
}
