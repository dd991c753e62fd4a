package conformance

import "github.com/sdpneg/sdpneg/internal/rule"

// Scope is what must be seen to apply a rule.
type Scope string

// The scopes.
const (
	ScopeDescription Scope = "description" // one description
	ScopeExchange    Scope = "exchange"    // an offer and its answer
	ScopeDialog      Scope = "dialog"      // a description, and those before it
	ScopeMedia       Scope = "media"       // packets, and what was agreed
)

// A Rule is one requirement. Its ID never changes.
type Rule struct {
	ID       string   `json:"id"`
	Severity Severity `json:"severity"` // unless an [Option] changes it
	Scope    Scope    `json:"scope"`
	Cite     string   `json:"cite"`    // a finding may name the clause of its own format instead
	Summary  string   `json:"summary"` // what the rule requires
	Fix      string   `json:"fix"`
}

var (
	severities = [...]Severity{rule.Note: Note, rule.Warning: Warning, rule.Error: Error}
	scopes     = [...]Scope{rule.Description: ScopeDescription, rule.Exchange: ScopeExchange, rule.Dialog: ScopeDialog, rule.Media: ScopeMedia}
)

// Rules returns the catalogue, by scope and then by ID.
func Rules() []Rule {
	var all []Rule
	for _, r := range rule.All() {
		all = append(all, Rule{r.ID, severities[r.Severity], scopes[r.Scope()], r.Cite, r.Summary, r.Fix})
	}
	return all
}
