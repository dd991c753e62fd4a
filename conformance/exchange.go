package conformance

import (
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/negotiate"
)

// mismatches returns where an answer fails to fit its offer. The deviations of
// the answer alone are left to inspect, which has the notes too.
func mismatches(offer *document, deviations []negotiate.Deviation) faults {
	var found faults
	for _, d := range deviations {
		f := rule.Finding{Rule: rule.ByID(d.Rule), Cite: d.Cite, Line: d.Line, Related: d.Related, Message: d.Message}
		if f.Related != 0 || f.Rule.Scope() != rule.Description {
			found.against(offer, f)
		}
	}
	return found
}
