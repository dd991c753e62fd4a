package payload

import "github.com/pion/rtp"

const mp2tPacketSize = 188

// mp2tCodec serves MPEG-2 transport streams (RFC 2250 §2). Their timestamps are
// times of transmission, which the data does not tell.
func mp2tCodec() Codec {
	return Codec{
		NewPacker: func(s Setup) (Packer, error) {
			if s.MaxPayload < mp2tPacketSize {
				return nil, errOverMTU(mp2tPacketSize, s.MaxPayload)
			}
			return &mp2tPacker{clock(s.ClockRate), s.MaxPayload - s.MaxPayload%mp2tPacketSize}, nil
		},
		NewUnpacker: func(Setup) (Unpacker, error) { return mp2tUnpacker{}, nil },
	}
}

func checkMP2T(data []byte) error {
	if len(data) == 0 || len(data)%mp2tPacketSize != 0 {
		return refuse(ErrMalformed, "RFC 2250 §2", "%d octets are not one or more transport packets of %d", len(data), mp2tPacketSize)
	}
	return nil
}

type mp2tPacker struct {
	clock       clock
	payloadSize int
}

func (p *mp2tPacker) Check(f Frame) (uint32, error) {
	return uint32(p.clock.ticks(f.Duration)), checkMP2T(f.Data)
}

// Pack spreads the payloads evenly over the frame's Duration. The marker says
// that the clock has jumped (RFC 2250 §2.1).
func (p *mp2tPacker) Pack(out *Output, f Frame) {
	ticks := p.clock.ticks(f.Duration)
	for at := 0; at < len(f.Data); at += p.payloadSize {
		timestamp := f.Timestamp + uint32(ticks*int64(at)/int64(len(f.Data)))
		copy(out.Add(timestamp, f.Talkspurt && at == 0, min(p.payloadSize, len(f.Data)-at)), f.Data[at:])
	}
}

func (*mp2tPacker) Flush(*Output) {}

// isMP2T reports whether a gap is only the time between two packets, and starts no talkspurt.
func (s *sender) isMP2T() bool {
	_, ok := s.packer.(*mp2tPacker)
	return ok
}

// mp2tUnpacker is an Assembler because packets may share a timestamp, so that
// only the sequence number orders them.
type mp2tUnpacker struct{}

func (u mp2tUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if err := checkMP2T(p.Payload); err != nil {
		return dst, err
	}
	return u.Assemble(dst, p, false), nil
}

func (mp2tUnpacker) Assemble(dst []Frame, p *rtp.Packet, _ bool) []Frame {
	return append(dst, Frame{Data: p.Payload, Timestamp: p.Timestamp, PayloadType: p.PayloadType, Talkspurt: p.Marker})
}
