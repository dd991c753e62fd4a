package negotiate

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// Feedback is one kind of RTCP feedback that both sides have for a format (RFC 4585 §4.2).
type Feedback struct {
	PayloadType uint8  // as in Stream.Formats
	Kind        string // such as "nack pli"
}

func hasFeedback(pol *policy.Policy) bool {
	for range pol.Feedback() {
		return true
	}
	return false
}

// numberSet is a set of payload types.
type numberSet [2]uint64

func (s *numberSet) add(n uint8) { s[n>>6&1] |= 1 << (n & 63) }

func (s *numberSet) has(n uint8) bool { return s[n>>6&1]&(1<<(n&63)) != 0 }

// A feedbackKind is one kind of feedback, and the payload types that a section has it for.
type feedbackKind struct {
	name    string
	line    int // the first that names it
	numbers numberSet
}

// feedbackOf appends the kinds of feedback that a section lists, with wildcards spelt out.
func feedbackOf(kinds []feedbackKind, s *sdptext.Section) []feedbackKind {
	const most = 32
	for line := range s.All(sdptext.RTCPFeedback) {
		fb, ok := attr.ParseFeedback(line.Value)
		at := findFeedback(kinds, fb.Kind)
		if !ok || at < 0 && len(kinds) == most {
			continue
		}
		if at < 0 {
			at, kinds = len(kinds), append(kinds, feedbackKind{name: fb.Kind, line: int(line.Number)})
		}
		if fb.PayloadType == attr.AnyPayloadType {
			kinds[at].numbers = numberSet{1<<64 - 1, 1<<64 - 1}
		} else {
			kinds[at].numbers.add(uint8(fb.PayloadType))
		}
	}
	return kinds
}

func findFeedback(kinds []feedbackKind, name string) int {
	for i := range kinds {
		if known := kinds[i].name; len(known) == len(name) && (known == name || strings.EqualFold(known, name)) {
			return i
		}
	}
	return -1
}

// feedback writes, for each codec, the policy's kinds: in an answer those that
// are offered, and in an offer all of them, for video and for a stream that has some.
func (t text) feedback(d *draft, pol *policy.Policy) text {
	if !d.protocol.Has(protocol.Feedback) && !d.usesDTLS || d.offered == nil && d.kind != mediatype.Video && d.previous.RTCP.Feedback == nil {
		return t
	}
	var space [8]feedbackKind
	offered := space[:0]
	if d.offered != nil {
		offered = feedbackOf(offered, d.offered)
	}
	for i := range d.formats {
		m := &d.formats[i]
		if m.IsCompanion() {
			continue
		}
		for kind := range pol.Feedback() {
			if at := findFeedback(offered, kind); d.offered == nil || at >= 0 && offered[at].numbers.has(m.PayloadType) {
				t = t.add("a=rtcp-fb:").number(uint64(m.PayloadType)).add(" ").add(kind).end()
			}
		}
	}
	return t
}

// readFeedback lists what both sides have for the common formats.
func (sp *sectionPair) readFeedback(common []commonFormat) {
	if !sp.streams[offerer].RTCP.AVPF {
		return
	}
	offered := feedbackOf(nil, sp.sections[offerer])
	var agreed []Feedback
	for _, kind := range feedbackOf(nil, sp.sections[answerer]) {
		at := findFeedback(offered, kind.name)
		if at < 0 {
			f := rule.AnswerUnoffered.At(kind.line, "the offer has no feedback %q", rule.Excerpt(kind.name))
			f.Cite = "RFC 4585 §4.2"
			sp.note(f.Against(sp.sections[offerer].Line))
			continue
		}
		for _, c := range common {
			if kind.numbers.has(c.numbers[answerer]) && offered[at].numbers.has(c.numbers[offerer]) {
				agreed = append(agreed, Feedback{c.numbers[answerer], strings.ToLower(kind.name)})
			}
		}
	}
	for _, s := range sp.streams {
		s.RTCP.Feedback = slices.Clone(agreed)
	}
}
