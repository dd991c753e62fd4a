package fmtp

import (
	"fmt"
	"strconv"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// A Grammar is a [Param] of any value type.
type Grammar interface {
	// Name returns the parameter's name as its specification spells it.
	Name() string
	// Key returns the name under which a List holds it: empty for a bare form.
	Key() string
	// Allowed describes the legal values.
	Allowed() string
	// Text returns the value in l in its canonical spelling, or "" if it is absent.
	Text(l List) (string, error)
}

// A Param is the grammar of one parameter whose values have type T. [Define] makes one.
type Param[T any] struct{ *grammar[T] }

type grammar[T any] struct {
	name, key, allowed string
	bit                nameSet // of key
	parse              func(string) (T, bool)
	format             func(T) string
	canonical          func(string) bool // optional: saves spelling a value again
}

// Define makes a grammar. allowed describes the legal values for error
// messages, as in "an integer from 1 to 6". parse reports whether text is
// legal, and format writes a value in its one canonical, non-empty spelling.
func Define[T any](name, allowed string, parse func(text string) (T, bool), format func(T) string) Param[T] {
	return Param[T]{&grammar[T]{name: name, key: name, allowed: allowed, bit: nameBit(name), parse: parse, format: format}}
}

// Bare returns the grammar for a value that is written without its name, like
// the event list 0-15.
func (p Param[T]) Bare() Param[T] {
	bare := *p.grammar
	bare.key, bare.bit = "", nameBit("")
	return Param[T]{&bare}
}

// keeping completes a definition with a test for legal text that is canonical as it stands.
func (p Param[T]) keeping(canonical func(text string) bool) Param[T] {
	p.canonical = canonical
	return p
}

// Name returns the parameter's name as its specification spells it.
func (p Param[T]) Name() string { return p.name }

// Key returns the name under which a List holds it: empty for a bare form.
func (p Param[T]) Key() string { return p.key }

// Allowed describes the legal values.
func (p Param[T]) Allowed() string { return p.allowed }

// Parse reads one value. The error is an [*Error].
func (p Param[T]) Parse(text string) (T, error) {
	value, ok := p.parse(text)
	if !ok {
		var zero T
		return zero, &Error{Name: p.name, Value: text, Allowed: p.allowed}
	}
	return value, nil
}

// Format writes one value.
func (p Param[T]) Format(value T) string { return p.format(value) }

// Get returns the parameter's value in l, and whether it is there. An illegal
// value, or two different ones, give an [*Error].
func (p Param[T]) Get(l List) (value T, present bool, err error) {
	value, _, present, err = p.find(l)
	return value, present, err
}

// Text returns the value in l in its canonical spelling, or "" if it is absent.
func (p Param[T]) Text(l List) (string, error) {
	if l.names&p.bit == 0 {
		return "", nil
	}
	value, text, present, err := p.find(l)
	if !present || p.canonical != nil && p.canonical(text) {
		return text, err
	}
	return p.format(value), nil
}

// Set returns l with the parameter set. An illegal value gives an [*Error].
func (p Param[T]) Set(l List, value T) (List, error) {
	text := p.format(value)
	if _, err := p.Parse(text); err != nil {
		return l, err
	}
	return l.With(p.key, text)
}

func (p Param[T]) find(l List) (first T, firstText string, present bool, err error) {
	var zero T
	for rest := l.text; rest != "" && l.names&p.bit != 0; {
		text, after, found := next(rest, p.key)
		if rest = after; !found {
			break
		}
		value, err := p.Parse(text)
		switch {
		case err != nil:
			return zero, "", false, err
		case l.names&repeats == 0:
			return value, text, true, nil
		case !present:
			first, firstText, present = value, text, true
		case text != firstText && p.format(value) != p.format(first):
			return zero, "", false, &Error{Name: p.name, Value: text, Allowed: "one value only, and " + quote(firstText) + " came first"}
		}
	}
	return first, firstText, present, nil
}

// An Error reports a value outside its parameter's grammar.
type Error struct {
	Name    string // of the parameter
	Value   string // as written
	Allowed string // describes the legal values
}

// Error names the parameter, the value and what is allowed.
func (e *Error) Error() string {
	return fmt.Sprintf("%s=%s is not allowed: want %s", e.Name, quote(e.Value), e.Allowed)
}

func quote(text string) string { return strconv.Quote(rule.Excerpt(text)) }
