package queue

import (
	"math"
	"math/bits"
)

// Radix is a radix heap (Ahuja, Mehlhorn, Orlin and Tarjan, 1990) for keys that are not negative and never
// fall. An item moves at most 64 times, and hardly at all when few keys differ. Of equal keys
// the latest comes out first, so that A* on a grid goes deep rather than wide.
type Radix struct {
	buckets [64][]entry // by the length of a key's difference from last
	filled  uint64
	last    uint64
}

type entry struct {
	key  uint64
	item int32
}

// Reset empties the queue and keeps its memory.
func (q *Radix) Reset() {
	for ; q.filled != 0; q.filled &= q.filled - 1 {
		b := bits.TrailingZeros64(q.filled)
		q.buckets[b] = q.buckets[b][:0]
	}
	q.last = 0
}

// Empty reports whether no item is left.
func (q *Radix) Empty() bool { return q.filled == 0 }

// Push adds an item. A key under the last one popped counts as equal to it.
func (q *Radix) Push(key float64, item int32) {
	q.put(entry{uint64(max(int64(math.Float64bits(key)), int64(q.last))), item})
}

func (q *Radix) put(e entry) {
	b := bits.Len64(e.key^q.last) & 63
	q.buckets[b] = append(q.buckets[b], e)
	q.filled |= 1 << b
}

// Pop removes an item with the least key. The queue must not be empty.
func (q *Radix) Pop() (key float64, item int32) {
	if q.filled&1 == 0 {
		q.advance()
	}
	top := len(q.buckets[0]) - 1
	item = q.buckets[0][top].item
	q.buckets[0] = q.buckets[0][:top]
	if top == 0 {
		q.filled &^= 1
	}
	return math.Float64frombits(q.last), item
}

// advance spreads the first bucket that holds anything over the ones below it.
func (q *Radix) advance() {
	b := bits.TrailingZeros64(q.filled) & 63
	entries := q.buckets[b]
	least, most := entries[0].key, entries[0].key
	for _, e := range entries {
		least, most = min(least, e.key), max(most, e.key)
	}
	q.last = least
	q.filled &^= 1 << b
	if least == most {
		q.buckets[0], q.buckets[b] = entries, q.buckets[0]
		q.filled |= 1
		return
	}
	q.buckets[b] = entries[:0]
	for _, e := range entries {
		q.put(e)
	}
}
