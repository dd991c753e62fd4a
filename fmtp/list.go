// Package fmtp reads and writes the format parameters of a=fmtp lines.
//
// A [List] holds the parameters as text, whatever their names. A [Param] is
// the grammar of one of them, and turns its text into a typed value and back.
// Names ignore case. All values are immutable and safe to share; do not assign
// to the package's variables.
package fmtp

import (
	"fmt"
	"iter"
	"strings"
)

// A List is a sequence of parameters between semicolons. Each is name=value,
// or a bare form such as 0-15 or 111/111. The zero List is empty.
type List struct {
	text  string
	names nameSet // of its items, so that looking for an absent one costs no search
}

// A nameSet has one bit for each name, which other names may share.
type nameSet uint64

// repeats is set if two items have the same bit, so that a name may be there twice.
const repeats nameSet = 1 << 63

func (s *nameSet) add(name string) {
	bit := nameBit(name)
	if *s&bit != 0 {
		*s |= repeats
	}
	*s |= bit
}

func nameBit(name string) nameSet {
	if name == "" {
		return 1
	}
	return 1 << ((uint(name[0]|lower)*5 + uint(name[len(name)-1]|lower)*3 + uint(len(name))*11) % 63)
}

func listOf(text string) List {
	l := List{text: text}
	for rest := text; rest != ""; {
		var name, value string
		if name, value, rest = cutItem(rest); name == "" {
			l.names.add(value) // it may be a name that stands alone
		}
		l.names.add(name)
	}
	return l
}

// Parse reads what follows the payload type in an a=fmtp line. It does not
// judge the values; it refuses only control characters.
func Parse(text string) (List, error) {
	if i := indexControl(text); i >= 0 {
		return List{}, fmt.Errorf("fmtp: control character %q in parameters %s", text[i], quote(text))
	}
	return listOf(trim(text)), nil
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
			var name, value string
			if name, value, rest = cutItem(rest); (name != "" || value != "") && !yield(name, value) {
				return
			}
		}
	}
}

// Get returns the first value of the named parameter, or the first bare form
// if name is empty. A name that stands alone, without "=", has an empty value.
func (l List) Get(name string) (value string, ok bool) {
	value, _, ok = next(l.text, name)
	return value, ok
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
	return listOf(item), nil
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
	return listOf(strings.Join(kept, ";"))
}

// match returns the value that an item gives to the parameter key.
func match(key, name, value string) (string, bool) {
	if name == "" && key != "" {
		return "", sameName(value, key)
	}
	return value, sameName(name, key)
}

// next returns the value of the first item of a list that is the parameter key, and the items after it.
func next(list, key string) (value, rest string, found bool) {
	for list != "" {
		item := list
		if end := strings.IndexByte(list, ';'); end >= 0 {
			item, list = list[:end], list[end+1:]
		} else {
			list = ""
		}
		switch n := len(key); {
		case n > 0 && len(item) > n && item[n] == '=' && item[:n] == key:
			return trim(item[n+1:]), list, true // the usual spelling
		case item == "" || n > 0 && item[0] > ' ' && (len(item) < n || item[0]|lower != key[0]|lower || item[n-1]|lower != key[n-1]|lower):
			continue // plainly another
		}
		if name, written := split(trim(item)); name != "" || written != "" {
			if value, found = match(key, name, written); found {
				return value, list, true
			}
		}
	}
	return "", "", false
}

// lower is the bit that puts a letter in lower case.
const lower = 0x20

// cutItem splits off the first item of a list. An empty one has neither name nor value.
func cutItem(text string) (name, value, rest string) {
	if end := strings.IndexByte(text, ';'); end >= 0 {
		text, rest = text[:end], text[end+1:]
	}
	name, value = split(trim(text))
	return name, value, rest
}

func split(item string) (name, value string) {
	// RFC 5404 §7.1 was published with a colon here; erratum 3245 makes it "=".
	if n := len(intDelayName); len(item) > n && item[n] == ':' && sameName(item[:n], intDelayName) {
		return item[:n], trim(item[n+1:])
	}
	equals := strings.IndexByte(item, '=')
	if equals <= 0 {
		return "", item
	}
	return trim(item[:equals]), trim(item[equals+1:])
}

func join(name, value string) string {
	if name == "" {
		return value
	}
	return name + "=" + value
}

func sameName(a, b string) bool { return len(a) == len(b) && (a == b || strings.EqualFold(a, b)) }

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
