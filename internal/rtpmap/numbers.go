package rtpmap

import (
	"slices"

	"github.com/sdpneg/sdpneg/mediatype"
)

// dynamicRanges are the numbers to allocate, in order: the dynamic ones, then
// the unassigned (RFC 3551 §3). 64 to 95 would collide with RTCP on a shared
// port (RFC 5761 §4), which a later offer may bring, so they are never used.
var dynamicRanges = [...][2]uint8{{96, 127}, {35, 63}, {20, 24}, {27, 27}, {29, 30}}

// An Allocator chooses the payload types of an offer.
type Allocator struct {
	history     History
	bound, ours [128]bool // by the history: by either side, and by us
	taken       [128]bool // by this offer
}

// NewAllocator returns an allocator that keeps to the history. With mux, it
// gives up those of its numbers that would look like RTCP.
func NewAllocator(history History, mux bool) *Allocator {
	a := &Allocator{history: history}
	for number := 64; mux && number <= 95; number++ {
		a.taken[number] = true
	}
	for _, b := range history {
		a.bound[b.PayloadType] = true
		a.ours[b.PayloadType] = a.ours[b.PayloadType] || b.Ours
	}
	return a
}

// Number returns the number that the format had before, or else its static
// one, or else a free one. It reports false when none is left.
func (a *Allocator) Number(f mediatype.Format) (uint8, bool) {
	number, ok := a.previous(f)
	if !ok {
		number, ok = a.fresh(f)
	}
	if ok {
		a.taken[number] = true
	}
	return number, ok
}

func (a *Allocator) previous(f mediatype.Format) (number uint8, found bool) {
	best := -1
	for _, b := range a.history {
		if a.taken[b.PayloadType] || !b.Ours && a.ours[b.PayloadType] || !usable(b.PayloadType) || !sameUse(b.Format, f) {
			continue
		}
		// Our own numbers first, so that an unchanged offer has unchanged text.
		score := 2 * f.Affinity(b.Format)
		if b.Ours {
			score += 1 << 16
		}
		if score > best {
			best, number = score, b.PayloadType
		}
	}
	return number, best >= 0
}

func usable(number uint8) bool { return number < 72 || number > 76 }

func sameUse(a, b mediatype.Format) bool {
	return a.Same(b) && (!a.IsCompanion() || slices.Equal(carried(a), carried(b)))
}

func carried(f mediatype.Format) []uint8 { return slices.Compact(slices.Collect(f.References())) }

func (a *Allocator) fresh(f mediatype.Format) (uint8, bool) {
	if number, ok := f.StaticPayloadType(); ok && a.free(number) {
		return number, true
	}
	for _, r := range dynamicRanges {
		for number := r[0]; number <= r[1]; number++ {
			if a.free(number) {
				return number, true
			}
		}
	}
	return 0, false
}

func (a *Allocator) free(number uint8) bool { return !a.bound[number] && !a.taken[number] }
