package negotiate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// A Deviation is a place where a description departs from its RFC.
type Deviation struct {
	Rule    string `json:"rule"` // the ID of the conformance rule
	Must    bool   `json:"must"` // a MUST is broken, so a strict policy refuses it
	Cite    string `json:"cite"`
	Line    int    `json:"line"`              // 0 for the whole description
	Related int    `json:"related,omitempty"` // the line of the offer, or of the earlier description, that it conflicts with
	Message string `json:"message"`
}

// String returns the line, the message and the clause.
func (d Deviation) String() string {
	if d.Line == 0 {
		return cited(d.Message, d.Cite)
	}
	return cited(fmt.Sprintf("line %d: %s", d.Line, d.Message), d.Cite)
}

func deviations(lists ...[]rule.Finding) []Deviation {
	var all []Deviation
	for _, findings := range lists {
		for _, f := range findings {
			if f.Rule.Severity != rule.Note {
				all = append(all, Deviation{f.Rule.ID, f.Rule.Severity == rule.Error, f.Cite, f.Line, f.Related, f.Message})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b Deviation) int { return cmp.Compare(a.Line, b.Line) })
	return all
}

// refuseIfStrict returns an error of that kind for the first broken MUST, if the policy is strict.
func (s *Session) refuseIfStrict(kind error, found []Deviation) error {
	if s.policy.Strict() {
		for _, d := range found {
			if d.Must {
				return &Error{Err: kind, Line: d.Line, Detail: d.Message + ", and the policy is strict", Cite: d.Cite}
			}
		}
	}
	return nil
}
