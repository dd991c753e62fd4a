package negotiate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A commonFormat is a format that the offer and the answer both list.
type commonFormat struct {
	mediatype.Pair
	numbers [2]uint8 // under which each role receives it
	rank    int      // its place in the offer
}

// A matcher pairs the payload types of an answer with those of its offer.
type matcher struct {
	*sectionPair
	offered []rtpmap.Entry
	byType  [128]uint8 // 1-based places in offered
	matched [128]bool  // by place
	causes  [128]*Cause
}

// matchFormats returns the common formats in the order of the answer, and notes the others as dropped.
func (sp *sectionPair) matchFormats() ([]commonFormat, *Cause) {
	offered, answered := sp.sections[offerer], sp.sections[answerer]
	if !rtpmap.IsRTP(offered.Proto) {
		return nil, sp.matchTokens()
	}
	m := matcher{sectionPair: sp}
	m.offered, _ = rtpmap.Read(nil, offered, sp.codecs.Types())
	for i := range m.offered {
		m.byType[m.offered[i].PayloadType] = uint8(i + 1)
	}
	entries, _ := rtpmap.Read(nil, answered, sp.codecs.Types())
	common := make([]commonFormat, 0, len(entries))
	usable := false
	for i := range entries {
		if c, ok := m.match(&entries[i]); ok {
			common, usable = append(common, c), usable || !c.Offered.IsCompanion()
		}
	}
	m.dropUnmatched()
	// A stream of events alone (RFC 3264 §10.1) is what both sides asked for.
	sp.eventsOnly = len(common) > 0 && listsOnlyEvents(m.offered)
	if !usable && !sp.eventsOnly {
		m.noCommonCodec(entries, len(common) > 0)
		return nil, noCommonFormat
	}
	for _, s := range sp.streams {
		s.Formats = slices.Grow(s.Formats, len(common))
		for _, c := range common {
			s.Formats = append(s.Formats, mediatype.Mapping{PayloadType: c.numbers[answerer], Format: c.Answered})
		}
	}
	return common, nil
}

// noCommonCodec reports an answer that has none of the offer's codecs.
// Companions count only if the offer has nothing else.
func (m *matcher) noCommonCodec(answered []rtpmap.Entry, sharesCompanion bool) {
	hasCodec := slices.ContainsFunc(m.offered, func(e rtpmap.Entry) bool { return !e.IsCompanion() })
	if m.mode != exchanged || sharesCompanion && !hasCodec || m.sharesInvalid(answered, !hasCodec) {
		return
	}
	f := m.noCommonFormat()
	if sharesCompanion {
		f.Message = fmt.Sprintf("the formats %q have no codec from the offer, only a companion", rule.Excerpt(m.sections[answerer].Formats))
	}
	if conflict := m.reconfigured(answered); conflict != nil {
		f.Message, f.Cite = f.Message+": "+conflict.Detail, cmp.Or(conflict.Cite, f.Cite)
	}
	m.note(f)
}

// sharesInvalid reports a shared number whose format is invalid, which is a fault of its own.
func (m *matcher) sharesInvalid(entries []rtpmap.Entry, companions bool) bool {
	return slices.ContainsFunc(entries, func(answered rtpmap.Entry) bool {
		place := m.byType[answered.PayloadType]
		if place == 0 {
			return false
		}
		offered := &m.offered[place-1]
		return (answered.Fault != nil || offered.Fault != nil) && (companions || !answered.IsCompanion() && !offered.IsCompanion())
	})
}

// reconfigured returns why a codec that both sides list is not common, or nil.
// It leaves out those that keep their number, since unmatched has reported them.
func (m *matcher) reconfigured(entries []rtpmap.Entry) *mediatype.Error {
	for i := range entries {
		for place := range m.offered {
			offered, answered := &m.offered[place], &entries[i]
			if offered.Fault != nil || answered.Fault != nil || m.causes[place] != nil ||
				offered.IsCompanion() || !strings.EqualFold(offered.Name, answered.Name) {
				continue
			}
			if conflict := (*mediatype.Error)(nil); errors.As(m.pair(offered, answered).Conflict(), &conflict) {
				return conflict
			}
		}
	}
	return nil
}

// matchTokens is matchFormats for a transport other than RTP.
func (sp *sectionPair) matchTokens() *Cause {
	if sp.protocol.Has(protocol.SCTP) {
		return nil // the legacy form lists each side's own port
	}
	offered := map[string]bool{}
	for token := range strings.FieldsSeq(strings.ToLower(sp.sections[offerer].Formats)) {
		offered[token] = true
	}
	for token := range strings.FieldsSeq(strings.ToLower(sp.sections[answerer].Formats)) {
		if offered[token] {
			return nil
		}
	}
	if sp.mode == exchanged {
		sp.note(sp.noCommonFormat())
	}
	return noCommonFormat
}

func (sp *sectionPair) noCommonFormat() rule.Finding {
	offered, answered := sp.sections[offerer], sp.sections[answerer]
	return rule.AnswerNoCommonFormat.At(answered.Line, "none of the formats %q is a usable one from the offer",
		rule.Excerpt(answered.Formats)).Against(offered.Line)
}

// match finds the offered format that one entry of the answer stands for.
func (m *matcher) match(answered *rtpmap.Entry) (commonFormat, bool) {
	same := int(m.byType[answered.PayloadType]) - 1
	if same >= 0 && m.offered[same].Fault == nil && answered.Fault != nil && answered.Fault.Rule == rule.RTPMapMissing {
		// The number can only mean what the offer said.
		f := answered.Fault.Against(m.offered[same].Line)
		f.Cite = "RFC 3264 §6.1"
		m.note(f)
		answered.Assume(m.offered[same].Format)
	}
	if answered.Fault != nil {
		m.refuse(answered, same, causeOfFinding(InvalidFormat, *answered.Fault))
		return commonFormat{}, false
	}
	place := m.find(answered, same)
	if same >= 0 && place != same {
		m.checkRemapped(&m.offered[same], answered, place >= 0)
	}
	if place < 0 {
		m.unmatched(answered, same)
		return commonFormat{}, false
	}
	offered := &m.offered[place]
	c := commonFormat{m.pair(offered, answered), [2]uint8{offered.PayloadType, answered.PayloadType}, place}
	m.matched[place] = true
	if m.mode != exchanged {
		return c, true
	}
	if place != same {
		m.note(rule.AnswerRenumbered.At(answered.Line, "%s is offered as %d and answered as %d",
			rule.Excerpt(offered.Name), offered.PayloadType, answered.PayloadType).Against(offered.Line))
	}
	for _, fault := range c.Faults() {
		m.note(rtpmap.FindingOf(fault, answered.ParamLine()).Against(offered.ParamLine()))
	}
	if m.multicast {
		c.numbers[answerer] = c.numbers[offerer]
	}
	return c, true
}

// checkRemapped reports a number to which the answer gives another meaning than the offer did.
// Another configuration of the same type, which the offer does not have at all, is left to unmatched.
func (m *matcher) checkRemapped(offered, answered *rtpmap.Entry, offeredElsewhere bool) {
	if offered.Fault == nil && !offered.Same(answered.Format) && (offeredElsewhere || !strings.EqualFold(offered.Name, answered.Name)) {
		m.note(answered.Remaps(offered.Format).Against(offered.Line))
	}
}

func (m *matcher) pair(offered, answered *rtpmap.Entry) mediatype.Pair {
	return mediatype.Pair{Offered: offered.Format, Answered: answered.Format, Multicast: m.multicast}
}

// find returns the place of the offered format: under the same number if
// possible, else the first that is not matched yet, else any. It is -1 if there is none.
func (m *matcher) find(answered *rtpmap.Entry, same int) int {
	fits := func(place int) bool {
		offered := &m.offered[place]
		return offered.Fault == nil && offered.Same(answered.Format) && m.pair(offered, answered).Conflict() == nil
	}
	if same >= 0 && fits(same) {
		return same
	}
	found := -1
	for place := range m.offered {
		if fits(place) && (found < 0 || m.matched[found] && !m.matched[place]) {
			found = place
		}
	}
	return found
}

// unmatched accounts for a valid format of the answer that the offer does not have.
func (m *matcher) unmatched(answered *rtpmap.Entry, same int) {
	if same >= 0 && m.offered[same].Fault != nil {
		return // the offer is at fault, and dropUnmatched says so
	}
	if same >= 0 && strings.EqualFold(m.offered[same].Name, answered.Name) {
		offered := &m.offered[same]
		f := rtpmap.FindingOf(m.pair(offered, answered).Conflict(), answered.ParamLine()).Against(offered.ParamLine())
		m.note(f)
		m.causes[same] = causeOfFinding(OtherConfiguration, f)
		return
	}
	if m.multicast {
		m.note(rule.AnswerMulticast.At(answered.Line, "the answer adds payload type %d to a multicast stream", answered.PayloadType).
			Against(m.sections[offerer].Line))
	}
	m.drop(answered.Mapping, &Cause{NotInOffer, "only the answer lists it", "RFC 3264 §6.1"})
}

// refuse gives the cause to the offered format of that number, or else lists the answer's own.
func (m *matcher) refuse(answered *rtpmap.Entry, same int, cause *Cause) {
	if same >= 0 {
		m.causes[same] = cause
	} else {
		m.drop(answered.Mapping, cause)
	}
}

var notInAnswer = &Cause{NotInAnswer, "the answer does not list it", "RFC 3264 §6.1"}

func (m *matcher) dropUnmatched() {
	for place := range m.offered {
		switch e := &m.offered[place]; {
		case m.matched[place]:
		case e.Fault != nil:
			m.drop(e.Mapping, causeOfFinding(InvalidFormat, *e.Fault))
		case m.causes[place] != nil:
			m.drop(e.Mapping, m.causes[place])
		default:
			m.drop(e.Mapping, notInAnswer)
		}
	}
}

func (sp *sectionPair) drop(m mediatype.Mapping, cause *Cause) {
	drop := newDrop(m, cause)
	for _, s := range sp.streams {
		if !slices.Contains(s.Dropped, drop) {
			s.Dropped = append(s.Dropped, drop)
		}
	}
}

func newDrop(m mediatype.Mapping, cause *Cause) Drop {
	drop := Drop{PayloadType: int(m.PayloadType), Cause: *cause}
	if m.Name != "" {
		const longest = 200
		spec := m.Format.String()
		drop.Format = printable.Line(spec[:min(len(spec), longest)])
	}
	return drop
}
