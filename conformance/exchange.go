package conformance

import (
	"slices"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/negotiate"
)

// mismatches returns where an answer fails to fit its offer. The deviations of
// the answer alone are left to inspect, which has the notes too.
func mismatches(offer, answer *document, deviations []negotiate.Deviation) faults {
	var found faults
	for _, d := range deviations {
		f := rule.Finding{Rule: rule.ByID(d.Rule), Cite: d.Cite, Line: d.Line, Related: d.Related, Message: d.Message}
		if (f.Related != 0 || f.Rule.Scope() != rule.Description) && !excused(offer, answer, &f) {
			found.against(offer, f)
		}
	}
	return found
}

// excused reports a deviation that an extension allows, or that only follows from another fault.
func excused(offer, answer *document, f *rule.Finding) bool {
	switch f.Rule {
	case rule.AnswerDisabled:
		// RFC 9143 §7.3: a bundle-only section is accepted at the bundle's port.
		return offer.Sections[answer.sectionAt(f.Line)].Has(sdptext.BundleOnly)
	case rule.AnswerFamily:
		return offer.ice && answer.ice
	case rule.AnswerNoCommonFormat:
		i := answer.sectionAt(f.Line)
		return slices.ContainsFunc(answer.entries[i], func(answered rtpmap.Entry) bool {
			offered := numbered(offer.entries[i], answered.PayloadType)
			return offered != nil && (offered.Fault != nil || answered.Fault != nil)
		})
	}
	return false
}

// sectionAt returns the index of the section whose m= line that is.
func (d *document) sectionAt(line int) int {
	i, _ := slices.BinarySearchFunc(d.Sections, line, func(s sdptext.Section, line int) int { return s.Line - line })
	return i
}
