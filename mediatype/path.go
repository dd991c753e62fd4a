package mediatype

import (
	"cmp"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// A Path is what the receiver and the network allow in one direction. A zero
// field sets no limit.
type Path struct {
	PacketTime    time.Duration // the receiver's a=ptime
	MaxPacketTime time.Duration // the receiver's a=maxptime
	AS            int64         // b=AS in bit/s, which counts the headers
	TIAS          int64         // b=TIAS in bit/s, which does not
	Headers       int           // octets of IP, UDP and RTP header in a packet
	MaxPayload    int           // octets of RTP payload that fit the MTU
	Bitrates      []int         // the rates of Type.Bitrates that the sender's encoder has
}

// A Plan is how a format is sent over a path.
type Plan struct {
	PacketTime time.Duration // whole frames; 0 for video and companions
	MaxBitrate int           // what b= leaves for the codec in bit/s, all channels together; 0 for no limit
	Bitrates   []int         // of a multi-rate codec, those that the sender may use
}

const (
	usualPacketTime = 20 * time.Millisecond // RFC 3551 §4.2
	mostBitrate     = 1<<31 - 1
	mostPayload     = 1<<16 - 1 // no UDP datagram or RFC 4571 frame is longer
)

// Plan fits the format, with the values in force, to a path. The error, an
// [*Error], says why not even one frame can be sent.
func (f Format) Plan(path Path) (Plan, error) {
	t := f.def()
	if t.plan != nil {
		return t.plan(f, path)
	}
	if f.IsCompanion() || f.Kind() != Audio {
		return Plan{MaxBitrate: path.codecBitrate(0)}, nil
	}
	rates, err := f.encodable(path.Bitrates)
	if err != nil {
		return Plan{}, err
	}
	least := 0
	if len(rates) > 0 {
		least = rates[0]
	} else if t.Bitrate != nil {
		least = t.Bitrate(f)
	}
	var plan Plan
	if plan.PacketTime, err = f.packetTime(&path, least); err != nil {
		return Plan{}, err
	}
	plan.MaxBitrate = path.codecBitrate(plan.PacketTime)
	if len(rates) == 0 {
		// b= binds only a sender that has a choice: b=AS:64 beside PCMU is everyday SDP.
		return plan, nil
	}
	if plan.MaxBitrate != 0 && least*f.Channels > plan.MaxBitrate {
		return Plan{}, cannot(t.answerCite(), "%s needs %d bit/s, and b= leaves %d", f.Name, least*f.Channels, plan.MaxBitrate)
	}
	tooHigh := func(rate int) bool {
		return plan.MaxBitrate != 0 && rate*f.Channels > plan.MaxBitrate || f.fittingTime(&path, rate) < f.FrameTime()
	}
	for len(rates) > 0 && tooHigh(rates[len(rates)-1]) {
		rates = rates[:len(rates)-1]
	}
	plan.Bitrates = rates
	return plan, nil
}

// encodable returns, in a new rising list, the rates that the format and the encoder both allow.
func (f *Format) encodable(encoder []int) ([]int, error) {
	t := f.def()
	if len(t.Bitrates) == 0 {
		return nil, nil
	}
	lacks := func(rate int) bool { return len(encoder) > 0 && !slices.Contains(encoder, rate) }
	if t.ConstantBitrate != nil {
		if rate := t.ConstantBitrate(*f); rate != 0 {
			if lacks(rate) {
				return nil, cannot(t.answerCite(), "the receiver needs %s at a constant %d bit/s, which the sender cannot encode", f.Name, rate)
			}
			return []int{rate}, nil
		}
	}
	rates := slices.Clone(t.Bitrates)
	if len(encoder) > 0 {
		rates = slices.DeleteFunc(rates, lacks)
	}
	if len(rates) == 0 {
		return nil, cannot(t.Cite, "the sender can encode none of the rates of %s", f.Name)
	}
	if t.AllowsBitrate != nil {
		rates = slices.DeleteFunc(rates, func(rate int) bool { return !t.AllowsBitrate(*f, rate) })
		if len(rates) == 0 {
			return nil, cannot(t.answerCite(), "the sender can encode none of the rates that the parameters of %s allow", f.Name)
		}
	}
	return rates, nil
}

// packetTime returns the receiver's ptime in whole frames, within its maxptime and the MTU.
func (f *Format) packetTime(path *Path, bitrate int) (time.Duration, error) {
	frame := cmp.Or(f.FrameTime(), time.Millisecond) // samples go by the millisecond
	if path.MaxPacketTime != 0 && path.MaxPacketTime < frame {
		return 0, cannot("RFC 8866 §6.5", "a packet of %s lasts at least %v, and maxptime is %v", rule.Excerpt(f.Name), frame, path.MaxPacketTime)
	}
	fitting := f.fittingTime(path, bitrate)
	if fitting < frame {
		return 0, cannot("RFC 3551 §4.4", "%v of %s at %d bit/s does not fit in %d octets of payload",
			frame, f.Name, int64(bitrate)*int64(f.Channels), path.MaxPayload)
	}
	wanted := cmp.Or(path.PacketTime, f.def().DefaultPacketTime, usualPacketTime)
	wanted = min(wanted, cmp.Or(path.MaxPacketTime, wanted), fitting)
	return max(wanted.Truncate(frame), frame), nil
}

// fittingTime returns how much audio at a bit rate fits one packet.
func (f *Format) fittingTime(path *Path, bitrate int) time.Duration {
	if path.MaxPayload == 0 || bitrate == 0 {
		return time.Duration(1<<63 - 1)
	}
	bits := 8 * time.Duration(min(path.MaxPayload, mostPayload)-f.def().PayloadHeader)
	return bits * time.Second / (time.Duration(bitrate) * time.Duration(max(f.Channels, 1)))
}

// codecBitrate returns what b= leaves once the headers are paid for (RFC 3890 §6.4).
func (p *Path) codecBitrate(packetTime time.Duration) int {
	left := p.TIAS
	if p.AS != 0 {
		net := p.AS
		if bits := 8 * time.Duration(p.Headers) * time.Second; bits > 0 && packetTime != 0 {
			net -= int64((bits-1)/packetTime) + 1 // rounded up
		}
		net = max(net, 1)
		left = min(cmp.Or(left, net), net)
	}
	return int(min(left, mostBitrate))
}
