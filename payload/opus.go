package payload

import (
	"time"

	"github.com/pion/rtp"
)

// opusCodec serves Opus (RFC 7587). A Frame is one Opus packet, and so is a payload.
func opusCodec() Codec {
	return Codec{
		NewPacker: func(s Setup) (Packer, error) {
			return &opusPacker{maxPacketTime: s.MaxPacketTime, maxPayload: s.MaxPayload}, nil
		},
		NewUnpacker: func(Setup) (Unpacker, error) { return opusUnpacker{}, nil },
	}
}

type opusPacker struct {
	maxPacketTime time.Duration
	maxPayload    int

	started bool
	last    uint32 // the timestamp of the last packet
}

func (p *opusPacker) Check(f Frame) (uint32, error) {
	ticks, err := opusTicks(f.Data)
	if err != nil {
		return 0, err
	}
	if length := opusClock.duration(int64(ticks)); p.maxPacketTime > 0 && length > p.maxPacketTime {
		return 0, refuse(ErrLimit, "RFC 7587 §6.1", "an Opus packet lasts %v, and maxptime is %v", length, p.maxPacketTime)
	}
	if len(f.Data) > p.maxPayload {
		return 0, errOverMTU(len(f.Data), p.maxPayload)
	}
	return ticks, nil
}

func (p *opusPacker) Pack(out *Output, f Frame) {
	if p.started {
		// After any silence, timestamps differ by a multiple of 120 (RFC 7587 §3.1.3).
		f.Timestamp -= (f.Timestamp - p.last) % opusShortestTicks
	}
	p.started, p.last = true, f.Timestamp
	copy(out.Add(f.Timestamp, f.Talkspurt, len(f.Data)), f.Data)
}

func (*opusPacker) Flush(*Output) {}

type opusUnpacker struct{}

func (opusUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	ticks, err := opusTicks(p.Payload)
	if err != nil {
		return dst, err
	}
	return append(dst, Frame{
		Data: p.Payload, Duration: opusClock.duration(int64(ticks)),
		Timestamp: p.Timestamp, PayloadType: p.PayloadType, Talkspurt: p.Marker,
	}), nil
}
