package fmtp

import (
	"strconv"
	"strings"
)

// Events is the bare list of a telephone-event format, such as 0-15,66,70: the
// events that whoever states it can receive (RFC 4733 §2.4).
var Events = Define("events", "event codes from 0 to 255, or rising ranges of them, between commas", parseEvents, EventSet.String).Bare()

// An EventSet is a set of telephone event codes. The zero value is empty.
type EventSet struct{ bits [4]uint64 }

// EventRange returns the codes from first to last, both included.
func EventRange(first, last uint8) EventSet { return EventSet{}.With(first, last) }

// With returns the set with the codes from first to last added.
func (s EventSet) With(first, last uint8) EventSet {
	for code := int(first); code <= int(last); code++ {
		s.bits[code/64] |= 1 << (code % 64)
	}
	return s
}

// Has reports whether code is in the set.
func (s EventSet) Has(code uint8) bool { return s.bits[code/64]>>(code%64)&1 != 0 }

// String returns the codes in rising order, with runs as ranges.
func (s EventSet) String() string {
	var b []byte
	for code := 0; code <= 255; code++ {
		if !s.Has(uint8(code)) {
			continue
		}
		if len(b) > 0 {
			b = append(b, ',')
		}
		first := code
		for code < 255 && s.Has(uint8(code+1)) {
			code++
		}
		b = strconv.AppendInt(b, int64(first), 10)
		if code > first {
			b = strconv.AppendInt(append(b, '-'), int64(code), 10)
		}
	}
	return string(b)
}

// parseEvents also takes the spaces that some phones write after a comma.
func parseEvents(text string) (EventSet, bool) {
	var s EventSet
	for element := range strings.SplitSeq(text, ",") {
		low, high, isRange := strings.Cut(strings.TrimSpace(element), "-")
		if !isRange {
			high = low
		}
		first, errFirst := strconv.ParseUint(low, 10, 8)
		last, errLast := strconv.ParseUint(high, 10, 8)
		if errFirst != nil || errLast != nil || first > last {
			return EventSet{}, false
		}
		s = s.With(uint8(first), uint8(last))
	}
	return s, true
}
