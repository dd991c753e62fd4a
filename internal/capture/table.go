package capture

import (
	"container/list"
	"time"
)

// Estimates of bookkeeping, in octets, so that many tiny things are bounded too.
const (
	entryCost = 512
	pieceCost = 96
)

// A table holds state within a budget, dropping the least recently used.
type table[K comparable, V any] struct {
	entries      map[K]*entry[K, V]
	order        *list.List
	size, budget int
	dropped      func(*V)
}

type entry[K comparable, V any] struct {
	key   K
	value V
	used  time.Time
	size  int
	place *list.Element
}

func newTable[K comparable, V any](budget int, dropped func(*V)) table[K, V] {
	return table[K, V]{entries: map[K]*entry[K, V]{}, order: list.New(), budget: budget, dropped: dropped}
}

// use returns the entry for key, which it adds if need be. Call resize after.
func (t *table[K, V]) use(key K, now time.Time) (e *entry[K, V], added bool) {
	e, found := t.entries[key]
	if !found {
		e = &entry[K, V]{key: key}
		e.place = t.order.PushBack(e)
		t.entries[key] = e
	}
	e.used = now
	t.order.MoveToBack(e.place)
	return e, !found
}

// resize records how many octets an entry holds.
func (t *table[K, V]) resize(e *entry[K, V], size int) {
	t.size += entryCost + size - e.size
	e.size = entryCost + size
	t.shrink(t.budget)
}

func (t *table[K, V]) remove(e *entry[K, V]) {
	delete(t.entries, e.key)
	t.order.Remove(e.place)
	t.size -= e.size
}

func (t *table[K, V]) shrink(size int) {
	t.dropWhile(func(*entry[K, V]) bool { return t.size > size })
}

func (t *table[K, V]) expire(now time.Time, life time.Duration) {
	t.dropWhile(func(e *entry[K, V]) bool { return now.Sub(e.used).Abs() > life })
}

func (t *table[K, V]) dropWhile(stale func(*entry[K, V]) bool) {
	for t.order.Len() > 0 {
		e := t.order.Front().Value.(*entry[K, V])
		if !stale(e) {
			return
		}
		t.remove(e)
		t.dropped(&e.value)
	}
}
