// Package rule declares the clauses that a description can break. The engine
// reports them as deviations and the conformance suite as findings, under the
// same IDs.
package rule

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Severity grades a broken rule.
type Severity uint8

// The grades, mildest first.
const (
	Note    Severity = iota // worth knowing
	Warning                 // a SHOULD, or a known interworking hazard
	Error                   // a MUST, or a value outside its grammar
)

// A Rule is one requirement. Its ID never changes.
type Rule struct {
	ID       string
	Severity Severity
	Cite     string // the clause; a finding may name a more specific one
	Summary  string // what the rule requires
	Fix      string // what to change
}

// A Scope is what must be seen to apply a rule.
type Scope uint8

// The scopes, widest first. A rule that is declared in no other is about packets.
const (
	Media       Scope = iota // packets, and what was agreed
	Dialog                   // a description, and those before it
	Exchange                 // an offer and its answer
	Description              // one description
)

// These are filled as the package is initialised, and never change after.
var (
	declared = map[string]*Rule{}
	scopes   = map[*Rule]Scope{}
)

func (s Scope) declare(r Rule) *Rule {
	added := declare(r)
	scopes[added] = s
	return added
}

// Scope returns what the rule applies to.
func (r *Rule) Scope() Scope { return scopes[r] }

// All returns every rule, from the narrowest scope to the widest and then by ID.
func All() []*Rule {
	return slices.SortedFunc(maps.Values(declared), func(a, b *Rule) int {
		return cmp.Or(cmp.Compare(b.Scope(), a.Scope()), cmp.Compare(a.ID, b.ID))
	})
}

func declare(r Rule) *Rule {
	if declared[r.ID] != nil {
		panic("rule declared twice: " + r.ID)
	}
	declared[r.ID] = &r
	return &r
}

// ByID returns the rule with an ID, or nil.
func ByID(id string) *Rule { return declared[id] }

// A Finding is one place where a rule is broken.
type Finding struct {
	Rule    *Rule
	Cite    string
	Line    int // in the description at fault; 0 for the whole of it
	Related int // in the offer or earlier description that it conflicts with; 0 for none
	Message string
}

// At reports that line breaks the rule. Text from the input must be quoted with %q.
func (r *Rule) At(line int, format string, args ...any) Finding {
	return Finding{Rule: r, Cite: r.Cite, Line: line, Message: fmt.Sprintf(format, args...)}
}

// Against adds the line of the other description.
func (f Finding) Against(line int) Finding {
	f.Related = line
	return f
}

// Excerpt shortens text from the input to what a message can hold.
func Excerpt(text string) string {
	const most = 80
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}
