package mediacheck

import (
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/payload"
)

const (
	remembered = 256 // frames, or about 5 s

	// A bitrate is an average over at least so many packets, and starts anew after so many.
	fewestForRate, mostForRate = 3, 50
)

// A history is the recent frames of a source whose format may repeat or interleave them.
type history struct {
	frames [remembered]sentFrame
	newest uint32 // the latest timestamp so far
	// A frame up to horizon may have been sent before, in a packet that we did not see.
	horizon   uint32
	redundant bool // a copy has been seen, or loss may hide one

	packets, octets int
	media           time.Duration
}

// A sentFrame is a frame as it was first seen.
type sentFrame struct {
	timestamp uint32
	sent      uint32 // the latest timestamp of the source at that time
	kind      payload.Kind
	voicing   uint8
	valid     bool
}

func after(a, b uint32) bool { return int32(a-b) > 0 }

func (r *reading) slot(timestamp uint32) *sentFrame {
	return &r.source.history.frames[timestamp/uint32(r.frameTicks())%remembered]
}

// checkLength applies the rules for which a frame's first transmission differs from a copy.
func (r *reading) checkLength(frames []payload.Frame) {
	var length time.Duration
	switch {
	case r.repeats():
		length = r.checkHistory(frames)
	case r.family != irregular && !r.IsCompanion():
		for i := range frames {
			length += frames[i].Duration
		}
	}
	if r.MaxPacketTime > 0 && length > r.MaxPacketTime {
		if f := r.breaks(rule.RTPMaxPacketTime); f != nil {
			f.describe(r.parameters, "a packet holds %v of %s, and the receiver's maxptime is %v", length, r.Name, r.MaxPacketTime)
		}
	}
}

// checkHistory returns the media time that the packet surely carries for the first time.
func (r *reading) checkHistory(frames []payload.Frame) (length time.Duration) {
	h := r.advance(frames)
	if h == nil {
		return 0
	}
	for i := range frames {
		frame := &frames[i]
		h.octets += len(frame.Data)
		if r.checkCopy(frame) || frame.Kind == payload.NoData {
			continue
		}
		h.media += frame.Duration
		primary := r.spread.Redundancy == 0 || after(frame.Timestamp, h.horizon)
		if primary {
			length += frame.Duration
		}
		if primary || frame.Timestamp == h.newest {
			r.checkConstantRate(frame)
		}
		if r.spread.Slots > 0 && (primary || !h.redundant) {
			r.checkDepth(frame)
		}
	}
	if r.family == g719 && r.MaxBitrate > 0 {
		r.checkBandwidth(h)
	}
	return length
}

// advance moves the history up to the packet, and returns nil if it has no frames to add.
func (r *reading) advance(frames []payload.Frame) *history {
	s := r.source
	if len(frames) == 0 {
		s.format = nil // what it held is unknown, so start anew
		return nil
	}
	if s.history == nil {
		s.history = &history{}
	}
	h, newest := s.history, frames[len(frames)-1].Timestamp
	moved := int32(newest - h.newest)
	restarted := moved%r.frameTicks() != 0 || moved < -remembered*r.frameTicks() || moved < 0 && r.marker && r.spread.Slots == 0
	if r.arrival == opening || restarted {
		*h = history{newest: newest, horizon: newest, redundant: r.spread.Redundancy > 0}
	} else if moved > 0 {
		h.newest = newest
	}
	if r.arrival == afterGap {
		h.horizon, h.redundant = h.newest, true
	}
	return h
}

// checkCopy remembers a new frame, or judges a copy and returns true.
func (r *reading) checkCopy(frame *payload.Frame) bool {
	h, first := r.source.history, r.slot(frame.Timestamp)
	now := sentFrame{timestamp: frame.Timestamp, sent: h.newest, kind: frame.Kind, valid: true}
	if r.family == gsmHR && frame.Kind == payload.Media && len(frame.Data) > 4 {
		now.voicing = frame.Data[4] >> 4 & 3 // b35 and b36 (3GPP TS 46.020, Annex B)
	}
	known := first.valid && first.timestamp == frame.Timestamp
	if known && r.family == gsmHR && (first.kind != now.kind || first.voicing != now.voicing) {
		switch f := r.breaks(rule.RTPCopyChanged); {
		case f == nil:
		case first.kind != now.kind:
			f.describe("", "the frame at timestamp %d was sent as %s and again as %s", frame.Timestamp, first.kind, now.kind)
		default:
			f.describe("", "the frame at timestamp %d was sent in voicing mode %d and again in %d", frame.Timestamp, first.voicing, now.voicing)
		}
	}
	if !known || first.kind == payload.NoData {
		*first = now
		return false
	}
	h.redundant = true
	age, limit := r.duration(int64(h.newest-first.sent)), r.spread.Redundancy
	if frame.Kind != payload.NoData && (limit == 0 || limit > 0 && age > limit) {
		if f := r.breaks(rule.RTPMaxRed); f != nil {
			f.describe(r.parameters, "a %s frame is sent again after %v, and max-red is %d", r.Name, age, limit.Milliseconds())
		}
	}
	return true
}

func (r *reading) checkConstantRate(frame *payload.Frame) {
	rate := len(frame.Data) / max(1, r.Channels) * 8 * 50
	if r.constantRate != 0 && rate != r.constantRate {
		if f := r.breaks(rule.RTPConstantBitrate); f != nil {
			f.describe("", "a G719 frame has %d bit/s a channel, and the receiver stated CBR=%d", rate, r.constantRate)
		}
	}
}

// checkDepth counts the frames that were sent before this one and play after it.
func (r *reading) checkDepth(frame *payload.Frame) {
	slots, step, at := 1, uint32(r.frameTicks()), frame.Timestamp
	for range min(remembered, (r.source.history.newest-at)/step) {
		at += step
		if later := r.slot(at); later.valid && later.timestamp == at && later.kind != payload.NoData {
			slots++
		}
	}
	if slots > r.spread.Slots {
		if f := r.breaks(rule.RTPInterleaving); f != nil {
			f.describe("", "the pattern needs %d buffer slots, and the receiver stated interleaving=%d", slots, r.spread.Slots)
		}
	}
}

func (r *reading) checkBandwidth(h *history) {
	if h.packets++; h.packets < fewestForRate || h.media == 0 {
		return
	}
	// Packets longer than planned spend less of b=AS on headers.
	headers := 40.0
	if r.To.Addr().Is6() {
		headers = 60
	}
	seconds := h.media.Seconds()
	saved := 8 * headers * max(0, 1/r.PacketTime.Seconds()-float64(h.packets)/seconds)
	if rate := 8 * float64(h.octets) / seconds; rate > float64(r.MaxBitrate)+saved+1 {
		if f := r.breaks(rule.RTPBandwidth); f != nil {
			f.describe("", "G719 is sent at %.0f bit/s, and the receiver's b= leaves %d", rate, r.MaxBitrate)
		}
	}
	if h.packets >= mostForRate {
		h.packets, h.octets, h.media = 0, 0, 0
	}
}
