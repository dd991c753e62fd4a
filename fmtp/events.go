package fmtp

import (
	"math"
	"strconv"
	"strings"
)

// Events is the bare list of a telephone-event format, such as 0-15,66,70: the
// events that whoever states it can receive (RFC 4733 §2.4).
var Events Param[EventSet] = Define("events", "event codes from 0 to 255, or rising ranges of them, between commas", parseEvents, EventSet.String).
	Bare().keeping(isLeadingRange)

// An EventSet is a set of telephone event codes. The zero value is empty.
type EventSet struct{ bits [4]uint64 }

// EventRange returns the codes from first to last, both included.
func EventRange(first, last uint8) EventSet { return EventSet{}.With(first, last) }

// With returns the set with the codes from first to last added.
func (s EventSet) With(first, last uint8) EventSet {
	for i := range s.bits {
		if low, high := max(int(first)-64*i, 0), min(int(last)-64*i, 63); low <= high {
			s.bits[i] |= math.MaxUint64 >> (63 - high) &^ (1<<low - 1)
		}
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
	for more := true; more; {
		var element string
		element, text, more = strings.Cut(text, ",")
		low, high, isRange := strings.Cut(trim(element), "-")
		if !isRange {
			high = low
		}
		first, firstOK := decimal(low)
		last, lastOK := decimal(high)
		if !firstOK || !lastOK || first > last || last > math.MaxUint8 {
			return EventSet{}, false
		}
		s = s.With(uint8(first), uint8(last))
	}
	return s, true
}

// isLeadingRange recognises the everyday lists, such as 0-15, which need no respelling.
func isLeadingRange(text string) bool {
	last, ok := strings.CutPrefix(text, "0-")
	_, isNumber := decimal(last)
	return ok && isNumber && last[0] != '0'
}
