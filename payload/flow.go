package payload

import (
	"cmp"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/mediatype"
)

const (
	// defaultMaxPayload is an Ethernet MTU less the IPv4, UDP and RTP headers.
	defaultMaxPayload = 1460
	// defaultPacketTime is the packetization interval of RFC 3551 §4.2.
	defaultPacketTime = 20 * time.Millisecond
)

// Format is one payload type as negotiated for one direction. Its Params hold
// the values in force.
type Format struct {
	mediatype.Mapping

	// PacketTime is the media time to put in a packet; 0 is the default of the type (RFC 3551 §4.2).
	PacketTime time.Duration
	// MaxPacketTime is the receiver's maxptime; 0 is no limit.
	MaxPacketTime time.Duration
	// MaxBitrate is what b= leaves for the codec, in bit/s over all channels and
	// redundant copies, headers aside; 0 is no limit. It binds only where the
	// sender has a choice: of a rate, or of redundancy.
	MaxBitrate int
	// MaxPayload is the number of payload octets that fit the MTU; 0 is 1460.
	MaxPayload int
	// Bitrates lists the rates, per channel, at which the host may encode a
	// multi-rate codec; nil is any.
	Bitrates []int
}

// Flow is one direction of a stream. With no formats, the stream is on hold.
type Flow struct {
	// Formats are the negotiated payload types, the preferred one first.
	Formats []Format
	// SSRC is the sender's, or 0 when it is not known.
	SSRC uint32
	// RepairSSRC is that of the sender's retransmissions (RFC 4588), or 0 when it is not known.
	RepairSSRC uint32
	// Multicast is set when the receiver is a group.
	Multicast bool
	// Codecs implement the formats; nil is [Builtin].
	Codecs *Codecs
}

// Translate returns the number in f of the format that has payloadType in from, for
// an echo or a relay. The two may differ even within a stream (RFC 3264 §5.1). Of
// several that match, it prefers the same number, and then the first.
func (f Flow) Translate(from Flow, payloadType uint8) (uint8, bool) {
	i := slices.IndexFunc(from.Formats, func(in Format) bool { return in.PayloadType == payloadType })
	if i < 0 {
		return 0, false
	}
	if original, ok := from.Formats[i].repairs(); ok { // rtx goes with the format that it repairs
		from.Formats = slices.DeleteFunc(slices.Clone(from.Formats), func(in Format) bool { _, rtx := in.repairs(); return rtx })
		if number, ok := f.Translate(from, original); ok {
			return f.rtxFor(number)
		}
		return 0, false
	}
	number, found := uint8(0), false
	for _, out := range f.Formats {
		if out.Same(from.Formats[i].Format) && (!found || out.PayloadType == payloadType) {
			number, found = out.PayloadType, true
		}
	}
	return number, found
}

// format returns the format that has payloadType.
func (f Flow) format(payloadType uint8) (Format, error) {
	for _, format := range f.Formats {
		if format.PayloadType == payloadType {
			return format, nil
		}
	}
	return Format{}, errUnknownPayloadType(payloadType)
}

// withDefaults fills in the zero fields and keeps PacketTime within MaxPacketTime.
func (f Format) withDefaults() Format {
	f.Channels = max(f.Channels, 1)
	if f.MaxPayload <= 0 {
		f.MaxPayload = defaultMaxPayload
	}
	if f.PacketTime <= 0 {
		t, _ := f.Type()
		f.PacketTime = cmp.Or(t.DefaultPacketTime, max(defaultPacketTime, f.FrameTime()))
	}
	if f.MaxPacketTime > 0 {
		f.PacketTime = min(f.PacketTime, f.MaxPacketTime)
	}
	return f
}

// clock is an RTP clock rate in Hz. Its conversions round to the nearest unit,
// so that ticks survive the trip through a Duration at any rate.
type clock uint32

func (c clock) ticks(d time.Duration) int64 {
	if d < 0 {
		return -c.ticks(d.Abs())
	}
	const second = int64(time.Second)
	return int64(d)/second*int64(c) + (int64(d)%second*int64(c)+second/2)/second
}

func (c clock) duration(ticks int64) time.Duration {
	if ticks < 0 {
		return -c.duration(-ticks)
	}
	return time.Duration((ticks*int64(time.Second) + int64(c)/2) / int64(c))
}
