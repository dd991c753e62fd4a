package payload

import (
	"errors"
	"slices"
)

// receiver is a format with its unpacker, which is nil if it can only be relayed.
type receiver struct {
	format    Format
	unpacker  Unpacker
	assembler Assembler
	pictures  *pictureAssembler
	red       *redUnpacker
	events    bool // the format is telephone-event
	mp2t      bool
	rtx       bool
	original  uint8 // the payload type that rtx repairs
	clock     clock
	scatters  bool // a packet may hold frames older than those before it
	slots     int
	maxRed    int64 // in ticks; negative if not stated
}

// clockOf returns the clock of one of the receiver's frames.
func (r *receiver) clockOf(f *Frame) clock {
	if r.red != nil {
		if inner := r.red.find(f.PayloadType); inner != nil {
			return clock(inner.format.ClockRate)
		}
	}
	return r.clock
}

func newReceiver(flow Flow, f Format) (*receiver, error) {
	r := &receiver{format: f, clock: clock(f.ClockRate)}
	r.original, r.rtx = f.repairs()
	if flow.Codecs.codec(f.Name).NewUnpacker == nil {
		return r, nil
	}
	unpacker, err := Setup{Format: f, Flow: flow}.NewUnpacker()
	if errors.Is(err, ErrNoPacketizer) { // it wraps a format that can only be relayed
		return r, nil
	}
	if err != nil {
		return nil, err
	}
	r.unpacker = unpacker
	r.assembler, _ = unpacker.(Assembler)
	r.pictures, _ = unpacker.(*pictureAssembler)
	r.red, _ = unpacker.(*redUnpacker)
	_, r.mp2t = unpacker.(mp2tUnpacker)
	_, r.events = unpacker.(*eventUnpacker)
	if u, ok := unpacker.(SpreadUnpacker); ok {
		spread := u.Spread()
		r.scatters, r.slots, r.maxRed = true, spread.Slots, -1
		if spread.Redundancy >= 0 {
			r.maxRed = r.clock.ticks(spread.Redundancy)
		}
	}
	return r, nil
}

func receiverOf(receivers []*receiver, payloadType uint8) *receiver {
	if i := slices.IndexFunc(receivers, func(r *receiver) bool { return r.format.PayloadType == payloadType }); i >= 0 {
		return receivers[i]
	}
	return nil
}

// canGoOnAs reports whether old, which may hold part of a frame or group, can serve
// in the place of r. No parameter changes how these formats are read.
func (r *receiver) canGoOnAs(old *receiver) bool {
	switch r.assembler.(type) {
	case *qcelpUnpacker, *mpaUnpacker, *pictureAssembler:
		return old != nil && old.assembler != nil && old.format.Name == r.format.Name && old.clock == r.clock
	}
	return false
}
