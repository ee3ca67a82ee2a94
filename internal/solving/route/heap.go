package route

// Heap is a 4-ary min-heap of numbered items. An item may be in it more than once:
// searches push it again with a lower key, and skip the stale entry when it comes up.
type Heap struct{ entries []heapEntry }

type heapEntry struct {
	key  float64
	item int32
}

// Len returns the number of entries.
func (h *Heap) Len() int { return len(h.entries) }

// Clear empties the heap and keeps its memory.
func (h *Heap) Clear() { h.entries = h.entries[:0] }

// Least returns the least key of a heap that is not empty.
func (h *Heap) Least() float64 { return h.entries[0].key }

// Push adds an entry.
func (h *Heap) Push(key float64, item int32) {
	h.entries = append(h.entries, heapEntry{})
	entries := h.entries
	i := len(entries) - 1
	for i > 0 {
		parent := (i - 1) >> 2
		if entries[parent].key <= key {
			break
		}
		entries[i] = entries[parent]
		i = parent
	}
	entries[i] = heapEntry{key, item}
}

// Pop removes and returns an entry with the least key.
func (h *Heap) Pop() (key float64, item int32) {
	entries := h.entries
	n := len(entries) - 1
	top, last := entries[0], entries[n]
	i := 0
	for first := 1; first < n; first = 4*i + 1 {
		child, least := first, entries[first].key
		for c := first + 1; c < min(first+4, n); c++ {
			if k := entries[c].key; k < least {
				child, least = c, k
			}
		}
		if last.key <= least {
			break
		}
		entries[i] = entries[child]
		i = child
	}
	entries[i] = last
	h.entries = entries[:n]
	return top.key, top.item
}

// Peek returns the entry that Pop would.
func (h *Heap) Peek() (key float64, item int32) { return h.entries[0].key, h.entries[0].item }
