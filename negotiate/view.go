package negotiate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

func (s *Session) pairing(offer, answer *sdptext.Description, we role) *pairing {
	p := &pairing{sides: [2]*sdptext.Description{offer, answer}, codecs: s.policy.Codecs(), answerOrder: we == answerer}
	p.limits[we] = s.policy
	return p
}

// view returns an exchange as our side sees it, and the peer's deviations in it.
func (s *Session) view(e *exchange, offer, answer *sdptext.Description) ([]Stream, []Deviation) {
	we := answerer
	if e.weOffered {
		we = offerer
	}
	p := s.pairing(offer, answer, we)
	streams := p.read()[we]
	for i := range e.slots {
		sl := &e.slots[i]
		if i >= len(streams) {
			streams = append(streams, Stream{Index: i, Media: sl.kind, Protocol: sl.proto, Direction: policy.Inactive})
		}
		if we == answerer && (sl.rejected == nil || sl.rejected.Reason == NoCommonFormat) {
			s.explainDrops(&streams[i], s.entries(offer, i), sl)
		}
		s.annotate(&streams[i], sl)
	}

	theirs := p.sides[we.other()]
	if we == answerer {
		p.findings = nil
	}
	found := append(deviations(theirs.Findings, s.formatFindings(theirs), p.findings), e.deviations...)
	slices.SortStableFunc(found, func(a, b Deviation) int { return cmp.Compare(a.Line, b.Line) })
	return streams, found
}

// annotate adds to a stream what only our own state knows.
func (s *Session) annotate(stream *Stream, sl *slot) {
	stream.Send.SSRC = sl.ssrc
	if sl.rejected != nil {
		cause := *sl.rejected
		stream.Rejected = &cause
	}
	for _, d := range sl.dropped {
		if d.payloadType < 0 {
			stream.Dropped = append(stream.Dropped, Drop{d.payloadType, d.format, *d.cause})
		}
	}
}

// explainDrops lists each offered format that the stream lacks, with the reason that we had.
func (s *Session) explainDrops(stream *Stream, offered []rtpmap.Entry, sl *slot) {
	var kept [128]bool
	for _, m := range stream.Formats {
		kept[m.PayloadType] = true
	}
	stream.Dropped = slices.DeleteFunc(stream.Dropped, func(d Drop) bool { return !kept[d.PayloadType] })
	for _, e := range offered {
		at := slices.IndexFunc(sl.dropped, func(d dropped) bool { return d.payloadType == int(e.PayloadType) })
		switch {
		case kept[e.PayloadType]:
		case at >= 0:
			stream.Dropped = append(stream.Dropped, newDrop(e.Mapping, sl.dropped[at].cause))
		case e.Fault != nil:
			stream.Dropped = append(stream.Dropped, newDrop(e.Mapping, causeOfFinding(InvalidFormat, *e.Fault)))
		default:
			stream.Dropped = append(stream.Dropped, newDrop(e.Mapping, s.notListed(e.Format, stream.Media)))
		}
	}
}

// notListed says how the policy lacks a format.
func (s *Session) notListed(offered mediatype.Format, kind mediatype.Kind) *Cause {
	var others []string
	for _, local := range s.policy.Named(offered.Name) {
		if !local.Fits(kind) {
			return because(NotInPolicy, "", "the policy has it as %s, not as %s", local.Kind(), kind)
		}
		if !local.Same(offered) {
			others = append(others, local.String())
		}
	}
	if len(others) == 0 {
		return &Cause{Reason: NotInPolicy, Detail: "the policy does not list it"}
	}
	t, _ := offered.Type()
	return because(OtherConfiguration, cmp.Or(t.AnswerCite, "RFC 3264 §6.1"), "the policy has only %s", strings.Join(others, ", "))
}
