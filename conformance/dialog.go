package conformance

import (
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/revision"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
)

// checkVersion applies the rules for the o= line of a party's next description.
func (p *party) checkVersion(found *faults, next *document) {
	const firstTooHigh = 1<<62 - 1 // RFC 3264 §5
	switch {
	case p.previous == nil:
		if version, err := strconv.ParseInt(next.Origin.Version, 10, 64); err == nil && version >= firstTooHigh {
			found.add(rule.InitialVersion.At(next.Origin.Line, "the first version is %d", version))
		}
	case p.agreed != nil && revision.Identical(p.agreed.Description, next.Description):
		// After a refusal the session is as it was, and a party may say so again (RFC 3264 §4).
	default:
		found.against(p.previous, revision.Check(p.previous.Description, next.Description)...)
	}
}

// checkSectionCount holds an offer to the last one that was answered.
func (c *Call) checkSectionCount(found *faults, offer *document) {
	if c.settled == nil || len(offer.Sections) >= len(c.settled.Sections) {
		return
	}
	had, has := len(c.settled.Sections), len(offer.Sections)
	found.against(c.settled, rule.SectionRemoved.At(0, "the session has %d m= lines, and the offer %d", had, has).Against(c.settled.Sections[has].Line))
}

// history returns the numbers that bind section i of a description. There are
// none once the section is reused for another stream or kind of media (RFC 3264 §8.1).
func (c *Call) history(d *document, i int) rtpmap.History {
	if i >= len(c.histories) || !strings.EqualFold(c.settled.Sections[i].Media, d.Sections[i].Media) {
		return nil
	}
	return c.histories[i]
}

// checkNumbers reports the remapped numbers of d. For an answer, offer is what
// it answers: to follow the offer's remapping is not the answerer's fault.
func (c *Call) checkNumbers(found *faults, by Party, d, offer *document) {
	for i, entries := range d.entries {
		history := c.history(d, i)
		if history == nil {
			continue
		}
		for j := range entries {
			e := &entries[j]
			remapped := history.Remapped(entries[j : j+1])
			if offered := offer.entry(i, e.PayloadType); len(remapped) == 0 || offered != nil && offered.Same(e.Format) {
				continue
			}
			earlier := c.parties[by].agreed
			if earlier.entry(i, e.PayloadType) == nil {
				earlier = c.parties[by.other()].agreed
			}
			if old := earlier.entry(i, e.PayloadType); old != nil {
				remapped[0].Related = old.Line
			}
			found.against(earlier, remapped...)
		}
	}
}

// entry returns a payload type of section i, or nil if it, the section or d is missing.
func (d *document) entry(i int, number uint8) *rtpmap.Entry {
	if d == nil || i >= len(d.entries) {
		return nil
	}
	return numbered(d.entries[i], number)
}

// settle makes an exchange the state of the session. answer is nil if it was unreadable.
func (c *Call) settle(offer, answer *document) {
	histories := make([]rtpmap.History, len(offer.Sections))
	for i := range histories {
		if answer != nil && i < len(answer.Sections) && live(&offer.Sections[i]) && live(&answer.Sections[i]) {
			histories[i] = c.history(offer, i).With(offer.entries[i], c.offerer == Caller).With(answer.entries[i], c.offerer != Caller)
		}
	}
	c.settled, c.histories = offer, histories
	c.parties[c.offerer].agreed, c.parties[c.offerer.other()].agreed = offer, answer
}
