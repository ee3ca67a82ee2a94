// Package queue holds the priority queues. Only the searches can import it.
package queue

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
		child := first
		if first+4 <= n {
			child += leastOfFour((*[4]heapEntry)(entries[first:]))
		} else {
			for c := first + 1; c < n; c++ {
				if entries[c].key < entries[child].key {
					child = c
				}
			}
		}
		if last.key <= entries[child].key {
			break
		}
		entries[i] = entries[child]
		i = child
	}
	entries[i] = last
	h.entries = entries[:n]
	return top.key, top.item
}

// leastOfFour returns the first place of the least key, without the branches that a processor would mispredict.
func leastOfFour(e *[4]heapEntry) int {
	left, right := oneIf(e[1].key < e[0].key), 2+oneIf(e[3].key < e[2].key)
	return left + (right-left)*oneIf(e[right&3].key < e[left&3].key)
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
