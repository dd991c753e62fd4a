package policy

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// mostEntries bounds a mapping, so that the cost of a file is linear in its size.
const mostEntries = 256

// A value is a YAML node that knows where in the file it stands.
type value struct {
	node   *yaml.Node
	name   string // its key in a mapping, as written
	key    string // the whole path, as [Error.Key] has it
	parent string // the key of that mapping
	line   int
	lines  keyLines // shared by the whole file
}

// fail gives err, if there is one, the value's place.
func (v value) fail(err error) error {
	if err == nil {
		return nil
	}
	return &Error{Line: v.line, Key: v.key, Err: err}
}

func (v value) mismatch(want string) error {
	got := strconv.Quote(rule.Excerpt(v.node.Value))
	switch {
	case v.node.Kind == yaml.AliasNode:
		// Never following one is what keeps an alias bomb harmless.
		return v.fail(errors.New("aliases are not supported: write the value out"))
	case v.node.Kind == yaml.MappingNode:
		got = "a mapping"
	case v.node.Kind == yaml.SequenceNode:
		got = "a list"
	case v.isScalar("!!null"):
		got = "nothing"
	case v.node.Style&yaml.TaggedStyle != 0:
		got += " with a tag"
	case v.node.Style != 0:
		got = "the text " + got
	}
	return v.fail(fmt.Errorf("want %s, got %s", want, got))
}

func (v value) isScalar(tag string) bool {
	return v.node.Kind == yaml.ScalarNode && v.node.ShortTag() == tag
}

func (v value) isNumber() bool { return v.isScalar("!!int") || v.isScalar("!!float") }

func (v value) text(into *string) error {
	if !v.isScalar("!!str") {
		return v.mismatch("text")
	}
	*into = v.node.Value
	return nil
}

// integer reads decimal only: to the YAML library, 020 is sixteen.
func (v value) integer(into *int) error {
	n, err := strconv.Atoi(v.node.Value)
	if errors.Is(err, strconv.ErrRange) {
		return v.fail(fmt.Errorf("%q is out of range", rule.Excerpt(v.node.Value)))
	}
	if err != nil || !v.isNumber() {
		return v.mismatch("a whole decimal number")
	}
	*into = n
	return nil
}

func (v value) milliseconds(into *time.Duration) error {
	d, err := time.ParseDuration(v.node.Value + "ms")
	if err != nil || !v.isNumber() {
		return v.mismatch("a number of milliseconds, such as 20")
	}
	*into = d
	return nil
}

func (v value) boolean(into *bool) error {
	b, err := strconv.ParseBool(v.node.Value)
	if err != nil || !v.isScalar("!!bool") {
		return v.mismatch("true or false")
	}
	*into = b
	return nil
}

// entries returns the values of a mapping, and notes their lines.
func (v value) entries() ([]value, error) {
	if v.node.Kind != yaml.MappingNode {
		return nil, v.mismatch("a mapping (key: value)")
	}
	if len(v.node.Content) > 2*mostEntries {
		return nil, v.fail(fmt.Errorf("a mapping has more than %d keys", mostEntries))
	}
	var entries []value
	seen := map[string]int{}
	for i := 0; i+1 < len(v.node.Content); i += 2 {
		head := value{node: v.node.Content[i], key: v.key, line: v.node.Content[i].Line}
		if head.node.Kind != yaml.ScalarNode {
			return nil, head.mismatch("a name as the key")
		}
		name := head.node.Value
		if first, ok := seen[strings.ToLower(name)]; ok {
			return nil, head.fail(fmt.Errorf("the key %q is already set on line %d", rule.Excerpt(name), first))
		}
		seen[strings.ToLower(name)] = head.line
		entry := value{node: v.node.Content[i+1], name: name, key: childKey(v.key, name), parent: v.key, line: head.line, lines: v.lines}
		entries, v.lines[entry.key] = append(entries, entry), entry.line
	}
	return entries, nil
}

// readList replaces a list, and notes the lines of its items.
func readList[T any](v value, into *[]T, read func(value, *T) error) error {
	if v.node.Kind != yaml.SequenceNode {
		return v.mismatch("a list")
	}
	*into = make([]T, len(v.node.Content))
	for i, node := range v.node.Content {
		item := value{node: node, key: itemKey(v.key, i), line: node.Line, lines: v.lines}
		v.lines[item.key] = item.line
		if err := read(item, &(*into)[i]); err != nil {
			return err
		}
	}
	return nil
}
