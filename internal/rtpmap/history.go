package rtpmap

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A Binding is the meaning that one side last gave a number.
type Binding struct {
	mediatype.Mapping
	Ours bool
}

// A History holds the numbers that a stream has used, which keep their meaning
// for the session (RFC 3264 §8.3.2). It is never changed in place.
type History []Binding

// With returns the history after one side has sent these entries.
func (h History) With(entries []Entry, ours bool) History {
	var bindings History
	for _, e := range entries {
		if e.ClockRate != 0 {
			// Copies, so that the history does not keep every description alive.
			e.Name = strings.Clone(e.Name)
			e.Params, _ = fmtp.Parse(strings.Clone(e.Params.String()))
			bindings = append(bindings, Binding{e.Mapping, ours})
		}
	}
	return h.Merge(bindings)
}

// WithOurs returns the history after we have listed these formats.
func (h History) WithOurs(formats []mediatype.Mapping) History {
	bindings := make(History, len(formats))
	for i, m := range formats {
		bindings[i] = Binding{m, true}
	}
	return h.Merge(bindings)
}

// Merge returns the history with the bindings of a later one.
func (h History) Merge(later History) History {
	next := slices.Clone(h)
	var position [256]int // 1-based
	for i, b := range next {
		position[b.key()] = i + 1
	}
	for _, b := range later {
		if at := position[b.key()]; at != 0 {
			next[at-1] = b
		} else {
			next = append(next, b)
		}
	}
	return next
}

func (b *Binding) key() uint8 {
	if b.Ours {
		return b.PayloadType | 0x80
	}
	return b.PayloadType
}

// Remapped reports the entries that give a number a meaning which neither side gave it before.
func (h History) Remapped(entries []Entry) []rule.Finding {
	var findings []rule.Finding
	for i := range entries {
		e := &entries[i]
		if old := h.conflict(e); e.Fault == nil && old != nil {
			findings = append(findings, e.Remaps(old.Format))
		}
	}
	return findings[:min(len(findings), mostFindings)]
}

// Remaps reports that the entry's number used to mean another format.
func (e *Entry) Remaps(old mediatype.Format) rule.Finding {
	return rule.PayloadTypeRemapped.At(e.Line, "payload type %d was %q and is now %q",
		e.PayloadType, rule.Excerpt(old.String()), rule.Excerpt(e.Format.String()))
}

func (h History) conflict(e *Entry) *Binding {
	var other *Binding
	for i := range h {
		if b := &h[i]; b.PayloadType == e.PayloadType {
			if b.Same(e.Format) {
				return nil
			}
			other = b
		}
	}
	return other
}
