package negotiate

import (
	"slices"
	"sync"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/mediatype"
)

// scratch is the memory in which a step is worked out. No part of it
// outlives the step, so the next one uses it again.
type scratch struct {
	drafts  []draft
	formats []mediatype.Mapping // of all drafts
	entries []rtpmap.Entry      // of one section at a time
	text    text
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func newScratch() *scratch { return scratches.Get().(*scratch) }

// release wipes what refers to the call, or may be a key, and gives the memory back.
func (s *scratch) release() {
	if oversized(s.text, 64<<10) || oversized(s.drafts, 64) || oversized(s.formats, 512) {
		return // what one huge offer needed is not kept for ordinary ones
	}
	s.drafts, s.formats, s.entries, s.text = wiped(s.drafts), wiped(s.formats), wiped(s.entries), wiped(s.text)
	scratches.Put(s)
}

func oversized[S ~[]E, E any](s S, usual int) bool { return cap(s) > max(usual, 4*len(s)) }

func wiped[S ~[]E, E any](s S) S {
	clear(s)
	return s[:0]
}

// takeDrafts returns n zero drafts.
func (s *scratch) takeDrafts(n int) []draft {
	s.drafts = slices.Grow(s.drafts, n)[:n]
	return s.drafts
}

// takeFormats returns an empty list with room for n formats.
func (s *scratch) takeFormats(n int) []mediatype.Mapping {
	start := len(s.formats)
	s.formats = slices.Grow(s.formats, n)[:start+n]
	return s.formats[start : start : start+n]
}
