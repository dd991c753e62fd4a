// Package fmtp reads and writes the format parameters of a=fmtp lines.
//
// A [List] holds the parameters as text, whatever their names. A [Param] is
// the grammar of one of them, and turns its text into a typed value and back.
// Names ignore case. All values are immutable and safe to share.
package fmtp

import (
	"fmt"
	"iter"
	"strings"
)

// A List is a sequence of parameters between semicolons. Each is name=value,
// or a bare form such as 0-15 or 111/111. The zero List is empty.
type List struct {
	text string
}

// Parse reads what follows the payload type in an a=fmtp line. It does not
// judge the values; it refuses only control characters.
func Parse(text string) (List, error) {
	if i := indexControl(text); i >= 0 {
		return List{}, fmt.Errorf("fmtp: control character %q in parameters %s", text[i], quote(text))
	}
	return List{trim(text)}, nil
}

// String returns the list as an a=fmtp line holds it.
func (l List) String() string { return l.text }

// IsEmpty reports whether there is nothing to write.
func (l List) IsEmpty() bool { return l.text == "" }

// All yields each name and value in order, as written but for surrounding
// white space. A bare form has an empty name.
func (l List) All() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for rest := l.text; rest != ""; {
			var item string
			item, rest, _ = strings.Cut(rest, ";")
			if item = trim(item); item != "" && !yield(split(item)) {
				return
			}
		}
	}
}

// Get returns the first value of the named parameter, or the first bare form
// if name is empty. A name that stands alone, without "=", has an empty value.
func (l List) Get(name string) (value string, ok bool) {
	for n, v := range l.All() {
		if value, ok := match(name, n, v); ok {
			return value, true
		}
	}
	return "", false
}

// With returns the list with the parameter set to value and placed last. It
// refuses text that would read back as something else.
func (l List) With(name, value string) (List, error) {
	item := join(name, value)
	if n, v := split(trim(item)); item == "" || n != name || v != value || strings.Contains(item, ";") || indexControl(item) >= 0 {
		return l, fmt.Errorf("fmtp: %s is not one parameter", quote(item))
	}
	if rest := l.Without(name); !rest.IsEmpty() {
		item = rest.text + ";" + item
	}
	return List{item}, nil
}

// Without returns the list less every occurrence of the named parameter.
func (l List) Without(name string) List {
	if _, ok := l.Get(name); !ok {
		return l
	}
	var kept []string
	for n, v := range l.All() {
		if _, ok := match(name, n, v); !ok {
			kept = append(kept, join(n, v))
		}
	}
	return List{strings.Join(kept, ";")}
}

// match returns the value that an item gives to the parameter key.
func match(key, name, value string) (string, bool) {
	if name == "" && key != "" {
		return "", sameName(value, key)
	}
	return value, sameName(name, key)
}

func split(item string) (name, value string) {
	// RFC 5404 §7.1 was published with a colon here; erratum 3245 makes it "=".
	if n := len(intDelayName); len(item) > n && item[n] == ':' && sameName(item[:n], intDelayName) {
		return item[:n], trim(item[n+1:])
	}
	name, value, named := strings.Cut(item, "=")
	if !named || name == "" {
		return "", item
	}
	return trim(name), trim(value)
}

func join(name, value string) string {
	if name == "" {
		return value
	}
	return name + "=" + value
}

func sameName(a, b string) bool { return len(a) == len(b) && strings.EqualFold(a, b) }

func trim(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	for s != "" && (s[len(s)-1] == ' ' || s[len(s)-1] == '\t') {
		s = s[:len(s)-1]
	}
	return s
}

func indexControl(s string) int {
	for i := range len(s) {
		if c := s[i]; c < ' ' && c != '\t' || c == 0x7f {
			return i
		}
	}
	return -1
}
