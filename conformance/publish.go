package conformance

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/internal/rule"
)

const (
	mostAlike      = 3   // findings of one rule and clause in a description
	mostRemembered = 128 // faults of one party
)

// A fault is a finding whose related line, if it has one, is in the document other.
type fault struct {
	rule.Finding
	other *document
}

type faults []fault

func (fs *faults) add(found ...rule.Finding) { fs.against(nil, found...) }

func (fs *faults) against(other *document, found ...rule.Finding) {
	for _, f := range found {
		*fs = append(*fs, fault{f, other})
	}
}

// publish reports the faults of one description in the order of its lines,
// less those that the party has been told of.
func (c *Call) publish(by Party, d *document, as role, found faults) {
	found = slices.DeleteFunc(found, func(f fault) bool { return c.checker.disabled[f.Rule] })
	slices.SortStableFunc(found, func(a, b fault) int { return cmp.Compare(a.Line, b.Line) })
	p := &c.parties[by]
	known := p.reported
	for _, f := range condense(found) {
		id := d.fingerprint(&f)
		if slices.Contains(known, id) {
			continue
		}
		if len(p.reported) < mostRemembered {
			p.reported = append(slices.Clip(p.reported), id) // a fork shares the old array
		}
		finding := c.checker.finding(f.Finding, &d.source, as)
		if f.Rule != rule.LineSyntax { // a stray line may be the rest of a wrapped key
			finding.Place = d.quote(f.Line)
		}
		if f.other != nil && f.Related != 0 {
			related := f.other.quote(f.Related)
			finding.Related = &related
		}
		c.report(finding)
	}
}

// condense drops each fault that was found twice, and replaces all but the first few of a kind with a count.
func condense(sorted faults) faults {
	type kind struct {
		rule *rule.Rule
		cite string
	}
	type tally struct{ count, last int }
	kinds := map[kind]tally{}
	var kept faults
	for _, f := range sorted {
		if slices.ContainsFunc(kept, f.repeats) {
			continue
		}
		t := kinds[kind{f.Rule, f.Cite}]
		if t.count++; t.count <= mostAlike {
			t.last, kept = len(kept), append(kept, f)
		}
		kinds[kind{f.Rule, f.Cite}] = t
	}
	for _, t := range kinds {
		if t.count > mostAlike {
			kept[t.last].Message += fmt.Sprintf(" (and at least %d more like it)", t.count-mostAlike)
		}
	}
	return kept
}

func (f *fault) repeats(earlier fault) bool {
	// A number may conflict with both the offer and an earlier exchange.
	return f.Line == earlier.Line && f.Rule == earlier.Rule && (f.Message == earlier.Message || f.Rule == rule.PayloadTypeRemapped)
}

// fingerprint identifies a fault wherever its line moves to in a later description.
func (d *document) fingerprint(f *fault) uint64 {
	text := d.line(f.Line)
	if f.Line == d.Origin.Line && f.Rule != rule.VersionUnchanged {
		text = "" // its version changes each time
	}
	h := fnv.New64a()
	_, _ = h.Write([]byte(f.Rule.ID + "\n" + f.Message + "\n" + text)) // a hash does not fail
	return h.Sum64()
}

func (c *Checker) finding(f rule.Finding, s *Source, as role) Finding {
	return Finding{
		Rule: f.Rule.ID, Severity: c.severity(f.Rule), Cite: f.Cite, Place: s.place(f.Line),
		CallID: s.CallID, Side: as.side(), Sender: s.Sender, Message: printable.Line(f.Message), Fix: f.Rule.Fix,
	}
}
