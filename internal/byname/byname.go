// Package byname finds values under short names, in any case. A map costs
// several times as much for each lookup, and needs a lower-case copy of the name.
package byname

import "strings"

// A Table holds one value for each name. The zero Table is empty.
type Table[V any] struct {
	buckets [64][]entry[V]
}

type entry[V any] struct {
	name  string
	value V
}

// bucket gives the same place to names that differ only in ASCII case.
func bucket(name string) uint {
	if name == "" {
		return 0
	}
	const lower = 0x20
	return (uint(name[0]|lower)*7 + uint(name[len(name)-1]|lower)*5 + uint(len(name))*3) % 64
}

func (t *Table[V]) find(name string) *entry[V] {
	entries := t.buckets[bucket(name)]
	for i := range entries {
		if e := &entries[i]; len(e.name) == len(name) && (e.name == name || strings.EqualFold(e.name, name)) {
			return e
		}
	}
	return nil
}

// Get returns the value of a name, or the zero value.
func (t *Table[V]) Get(name string) (value V) {
	if e := t.find(name); e != nil {
		return e.value
	}
	return value
}

// Set gives a name its value.
func (t *Table[V]) Set(name string, value V) {
	if e := t.find(name); e != nil {
		e.value = value
		return
	}
	t.buckets[bucket(name)] = append(t.buckets[bucket(name)], entry[V]{name, value})
}
