package negotiate

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/revision"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// Answer answers an offer, the first or a later one, and completes the
// exchange. A section that we cannot use is rejected in place, with port 0.
//
// It fails with [ErrNotAcceptable] if the offer had live sections and none is
// left; the [*Error] then has the reasons. It fails with [ErrOfferPending] on glare.
func (s *Session) Answer(offer *Description) (*Description, error) { return s.answer(offer, false) }

// Decline answers an offer with port 0 for every section. It is for an offer
// that came in a response, and so cannot be refused (RFC 6337 §5.2.4).
func (s *Session) Decline(offer *Description) (*Description, error) { return s.answer(offer, true) }

func (s *Session) answer(offer *Description, decline bool) (*Description, error) {
	if s.pending != nil {
		return nil, &Error{Err: ErrOfferPending, Detail: "the peer's offer crossed it; one of them must be withdrawn", Cite: "RFC 3264 §4"}
	}
	previous, err := s.recall()
	if err != nil {
		return nil, err
	}
	offered, err := offer.usable(s.policy.Limits())
	if err != nil {
		return nil, err
	}
	st := step{Session: s, before: previous, answering: true, scratch: newScratch()}
	defer st.scratch.release()
	revised := st.revisions(offered)
	if s.policy.Strict() && !decline {
		if err := s.refuseIfStrict(ErrNotAcceptable, deviations(offered.Findings, formatFindings(s.policy.CodecSet(), offered), revised)); err != nil {
			return nil, err
		}
	}
	if err := st.draftAnswer(offered, decline); err != nil {
		return nil, err
	}
	text, origin, err := st.write(&offered.Session, len(offered.Sections))
	if err != nil {
		return nil, err
	}
	e := st.exchange()
	e.offer, e.answer, e.deviations = offered.Text, text, deviations(revised)
	if !decline && isLive(offered) && !slices.ContainsFunc(e.slots, func(sl slot) bool { return sl.rejected == nil }) {
		streams := e.view(offered, reread(text))
		return nil, s.nothingUsable(ErrNotAcceptable, streams)
	}
	var streams []Stream
	if st.streams != nil {
		streams = e.view(offered, reread(text))
	}
	e.markChanges(st.streams, streams)
	s.origin, s.lastSent, s.current = origin, text, e
	return &Description{text: text}, nil
}

func isLive(d *sdptext.Description) bool {
	for i := range d.Sections {
		if !isDisabled(&d.Sections[i]) {
			return true
		}
	}
	return false
}

// revisions reports how the peer's offer fails to follow from the session so far (RFC 3264 §8).
func (st *step) revisions(offer *sdptext.Description) []rule.Finding {
	if st.theirs == nil {
		return nil
	}
	findings := changes(st.policy, st.theirs, offer, st.slots)
	if had := max(len(st.ours.Sections), len(st.theirs.Sections)); len(offer.Sections) < had {
		findings = append(findings, rule.SectionRemoved.At(0, "the session has %d m= lines, and this offer %d", had, len(offer.Sections)))
	}
	return findings
}

// changes reports the origin, version and numbers in next that contradict what the peer sent before.
func changes(pol *policy.Policy, previous, next *sdptext.Description, slots []slot) []rule.Finding {
	findings := revision.Check(previous, next)
	for i := range min(len(slots), len(next.Sections)) {
		if !isDisabled(&next.Sections[i]) {
			findings = append(findings, slots[i].history.Remapped(entriesOf(pol, next, i))...)
		}
	}
	return findings
}

// formatFindings returns the tolerated deviations in the payload types of the live sections.
func formatFindings(codecs *payload.Codecs, d *sdptext.Description) []rule.Finding {
	var all []rule.Finding
	for i := range d.Sections {
		if section := &d.Sections[i]; !isDisabled(section) && rtpmap.IsRTP(section.Proto) {
			_, findings := rtpmap.Read(nil, section, codecs.Types())
			all = append(all, findings...)
		}
	}
	return all
}

var (
	leftOut  = &Cause{Disabled, "the peer's offer left the section out", "RFC 3264 §8"}
	declined = &Cause{Reason: RefusedByHost, Detail: "the host declined the offer"}
)

func (st *step) draftAnswer(offer *sdptext.Description, decline bool) error {
	st.reservePorts()
	st.offer, st.layout = offer, layout.Read(offer)
	st.drafts = st.scratch.takeDrafts(max(len(offer.Sections), len(st.slots)))
	for i := range st.drafts {
		d := &st.drafts[i]
		if st.begin(d, i); i >= len(offer.Sections) {
			d.rejected = leftOut
			continue
		}
		d.answering(&offer.Sections[i])
		if d.rejected = nil; decline {
			d.rejected = declined
		}
		if st.policy.Bundle() {
			d.takeMid()
		}
	}
	if st.policy.Bundle() {
		st.groupOffered()
	}
	return st.inOrder(st.answerSection)
}

func (st *step) answerSection(d *draft) error {
	if d.rejected == nil {
		d.rejected = st.answerTransport(d)
	}
	if d.rejected != nil {
		return nil
	}
	entries := wiped(st.scratch.entries)
	if d.isRTP() {
		entries, _ = rtpmap.Read(entries, d.offered, st.policy.CodecSet().Types())
	}
	st.scratch.entries = entries
	return st.settle(d, entries)
}

// answering points the draft at the section that it answers.
func (d *draft) answering(offered *sdptext.Section) {
	d.offered, d.media, d.kind, d.proto = offered, offered.Media, kindOf(offered), offered.Proto
	d.protocol = protocol.Parse(offered.Proto)
	// RFC 3264 §6: a rejected section still lists a format.
	if d.stub = offered.Formats; d.stub == "" {
		d.stub = "0"
	} else if end := strings.IndexAny(d.stub, " \t"); end > 0 {
		d.stub = d.stub[:end]
	}
	if d.joined = offered.Connection.IP.IsMulticast(); d.joined {
		d.group, d.address = offered, addressOf(offered)
	}
}

func kindOf(s *sdptext.Section) mediatype.Kind { return mediatype.Kind(strings.ToLower(s.Media)) }

func (s *Session) hasFamily(ipv6 bool) bool {
	return len(s.host.at) == 0 || slices.ContainsFunc(s.host.at, func(at netip.AddrPort) bool { return at.Addr().Is6() == ipv6 })
}
