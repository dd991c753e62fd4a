package policy

import (
	"fmt"
	"strings"
)

// An Error says why a policy was refused.
type Error struct {
	Line int    // in the YAML file, from 1; 0 if the setting was given in code
	Key  string // as a file spells it, such as "mtu", "codecs[0]" or "limits.bytes"; "" if no one key is at fault
	Err  error  // the cause
}

// Error returns the line, the key and the cause.
func (e *Error) Error() string {
	text := "policy: "
	if e.Line != 0 {
		text += fmt.Sprintf("line %d: ", e.Line)
	}
	if e.Key != "" {
		text += e.Key + ": "
	}
	return fmt.Sprint(text, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// A fault is an impossible setting, or an impossible combination of several.
type fault struct {
	err  error
	keys []string // the likeliest culprit first
}

func blame(err error, keys ...string) *fault { return &fault{err, keys} }

func refuse(key, format string, args ...any) *fault { return blame(fmt.Errorf(format, args...), key) }

// locate names the first of the fault's keys that the file sets.
func (f *fault) locate(lines keyLines) *Error {
	for _, key := range f.keys {
		if line, ok := lines[key]; ok {
			return &Error{Line: line, Key: key, Err: f.err}
		}
	}
	return &Error{Key: f.keys[0], Err: f.err}
}

// keyLines holds the line on which a file sets each key.
type keyLines map[string]int

// forget drops a key and the items of its list or mapping.
func (l keyLines) forget(key string) {
	for k := range l {
		if k == key || strings.HasPrefix(k, key+"[") || strings.HasPrefix(k, key+".") {
			delete(l, k)
		}
	}
}

func itemKey(list string, index int) string { return fmt.Sprintf("%s[%d]", list, index) }

// childKey joins the key of a mapping and a name in it, which may be any text.
func childKey(parent, name string) string {
	if parent == "" {
		return name
	}
	quoted := fmt.Sprintf("%.40q", strings.ToLower(name))
	return parent + "." + quoted[1:len(quoted)-1]
}
