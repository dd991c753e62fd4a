package mediatype

import (
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
)

// Role is whom a parameter speaks for in an offer or answer.
type Role uint8

// The roles.
const (
	// Identity is part of what the format is. Both sides have the same value,
	// or they mean different formats.
	Identity Role = iota
	// Receiver is a demand of the side that states it. It binds the other
	// side's sender and is never echoed.
	Receiver
	// Sender is a property of what the side that states it sends.
	Sender
	// Shared has one value for both directions, which Param.Agree finds.
	Shared
	// Reference lists, between slashes, payload types of the same section.
	Reference
)

// A Param declares one format parameter. Values are text in the grammar's
// canonical spelling, and "" means absent. The functions are for irregular
// rules; all but Agree are optional. They see only valid parameter lists.
type Param struct {
	Grammar  fmtp.Grammar
	Role     Role
	Default  string // in force when the parameter is absent
	Required bool

	// Identify returns the part of a value, or of the default, that belongs to
	// the format's identity, whatever the role.
	Identify func(value string) string
	// Agree returns the value of a Shared parameter for two sides' values or
	// defaults, and false if there is none.
	Agree func(offered, answered string) (string, bool)
	// State returns what this side writes, in place of what the role says. An
	// error drops the format from an answer.
	State func(Turn) (string, error)
	// InForce returns the value for one direction, in place of what the role says.
	InForce func(sender, receiver fmtp.List) string
	// Check reports an answer that breaks a rule which the role does not imply.
	Check func(Pair) *Error
}

// value returns what the list states. Lists are validated before they get here.
func (p *Param) value(l fmtp.List) string {
	if l.IsEmpty() {
		return ""
	}
	text, _ := p.Grammar.Text(l)
	return text
}

func (p *Param) valueOrDefault(l fmtp.List) string {
	if value := p.value(l); value != "" {
		return value
	}
	return p.Default
}

// identical reports whether two lists agree in the part of an identifying parameter that makes a format.
func (p *Param) identical(a, b fmtp.List) bool {
	x, y := p.valueOrDefault(a), p.valueOrDefault(b)
	return x == y || p.Identify != nil && p.Identify(x) == p.Identify(y)
}

func (t *Type) declares(key string) bool {
	for i := range t.Params {
		if k := t.Params[i].Grammar.Key(); len(k) == len(key) && strings.EqualFold(k, key) {
			return true
		}
	}
	return false
}

// bareName returns the name of the parameter that a=fmtp holds without one, or "".
func (t *Type) bareName() string {
	for i := range t.Params {
		if g := t.Params[i].Grammar; g.Key() == "" {
			return g.Name()
		}
	}
	return ""
}

// get reads a parameter of a list that has been validated.
func get[T any](p fmtp.Param[T], l fmtp.List) (T, bool) {
	value, present, _ := p.Get(l)
	return value, present
}

// text is get for the canonical spelling.
func text(g fmtp.Grammar, l fmtp.List) string {
	value, _ := g.Text(l)
	return value
}
