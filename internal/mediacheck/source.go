package mediacheck

import (
	"encoding/binary"
	"errors"
	"net/netip"
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/payload"
)

const (
	maxSources  = 16   // of a call; the one that was silent longest makes room
	window      = 64   // packets within which a duplicate is recognised
	maxMisorder = 3000 // packets; a number further back is a restart
)

// A source is one SSRC as it arrives at one address.
type source struct {
	to   netip.AddrPort
	ssrc uint32
	at   time.Time // of its last packet

	highest uint16
	seen    uint64 // bit n is for highest-n; 0 before the first packet
	stale   int    // packets in a row from before the window

	timeline
	history *history // nil unless the format repeats frames
}

// An arrival is a packet's place in the sequence.
type arrival uint8

const (
	opening arrival = iota // the first, or the first after a restart
	inTurn
	afterGap
	late
	duplicate
)

func (s *source) arrive(sequence uint16) arrival {
	ahead := int(int16(sequence - s.highest))
	if ahead > -window {
		s.stale = 0
	}
	switch {
	case s.seen == 0 || ahead < -maxMisorder || s.stale >= window:
		s.highest, s.seen, s.stale = sequence, 1, 0
		return opening
	case ahead > 0:
		s.highest, s.seen = sequence, s.seen<<ahead|1
		if ahead == 1 {
			return inTurn
		}
		return afterGap
	case ahead <= -window:
		s.stale++
		return duplicate // or too late to tell
	case s.seen&(1<<-ahead) != 0:
		return duplicate
	}
	s.seen |= 1 << -ahead
	return late
}

func (t *trial) source(ssrc uint32) *source {
	var idlest *source
	for _, s := range t.sources {
		if s.ssrc == ssrc && s.to == t.To {
			s.at = t.Time
			return s
		}
		if idlest == nil || s.at.Before(idlest.at) {
			idlest = s
		}
	}
	if len(t.sources) < maxSources {
		idlest = &source{}
		t.sources = append(t.sources, idlest)
	}
	*idlest = source{to: t.To, ssrc: ssrc, at: t.Time, history: idlest.history}
	return idlest
}

// A reading is a packet of an agreed format.
type reading struct {
	trial
	*binding
	source    *source
	arrival   arrival
	timestamp uint32
	marker    bool
}

// judge checks a packet that has a whole fixed header.
func (t *trial) judge(m match) {
	s := t.source(binary.BigEndian.Uint32(t.Data[8:]))
	r := reading{
		trial: *t, binding: m.binding, source: s, arrival: s.arrive(binary.BigEndian.Uint16(t.Data[2:])),
		timestamp: binary.BigEndian.Uint32(t.Data[4:]), marker: t.Data[1]&0x80 != 0,
	}
	switch {
	case r.arrival == duplicate:
	case !m.allowed:
		s.timeline = timeline{}
		t.refuse()
	case m.binding == nil || m.unsure:
		s.timeline = timeline{}
	default:
		r.check()
	}
}

func (r *reading) check() {
	if r.family == g7221 && r.marker && r.arrival != opening {
		if f := r.breaks(rule.RTPMarker); f != nil {
			f.describe(r.header, "a G7221 packet has the marker bit set")
		}
	}
	frames := r.unpack()
	r.checkContents(frames)
	if r.arrival == late {
		return
	}
	if s := r.source; s.format == nil || s.format.meaning != r.meaning || r.arrival == opening {
		s.timeline = timeline{format: r.binding}
		r.arrival = opening
	}
	r.checkPace()
	r.checkStep(frames)
	r.checkLength(frames)
}

// unpack returns the frames of the packet, or none if they cannot be seen.
func (r *reading) unpack() []payload.Frame {
	if r.Cut || r.leg.encrypted || r.keyed {
		return nil
	}
	data, ok := payloadOf(r.Data)
	if !ok {
		if f := r.breaks(rule.RTPHeader); f != nil {
			f.describe("", "a packet of %d octets that starts with %#02x is too short for its CSRCs, extension or padding", len(r.Data), r.Data[0])
		}
	}
	if len(data) == 0 || r.unpacker == nil {
		return nil
	}
	p := &r.packet
	p.Version, p.PayloadType, p.Marker, p.Timestamp, p.Payload = 2, r.PayloadType, r.marker, r.timestamp, data
	var err error
	if r.frames, err = r.unpacker.Unpack(r.frames[:0], p); err == nil {
		return r.frames
	}
	// A limit of ours, or a wrapped format that we cannot read, is not the sender's fault.
	if errors.Is(err, payload.ErrMalformed) || errors.Is(err, payload.ErrUnknownPayloadType) {
		if f := r.breaks(rule.RTPPayload); f != nil {
			refusal := &payload.Error{Detail: err.Error()}
			errors.As(err, &refusal)
			f.describe(refusal.Cite, "payload type %d is not valid %s: %s", r.PayloadType, r.Name, refusal.Detail)
		}
	}
	return nil
}

// payloadOf skips the header without reading its extension, whose elements
// rtp.Packet.Unmarshal would judge though a receiver may ignore them.
func payloadOf(packet []byte) (data []byte, ok bool) {
	const padded, extended = 0x20, 0x10
	start, end := headerSize+4*int(packet[0]&0x0f), len(packet)
	if packet[0]&extended != 0 {
		if start += 4; start > end {
			return nil, false
		}
		start += 4 * int(binary.BigEndian.Uint16(packet[start-2:]))
	}
	if packet[0]&padded != 0 {
		end -= int(packet[end-1])
	}
	if start > end {
		return nil, false
	}
	return packet[start:end], true
}
