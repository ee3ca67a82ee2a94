package instance

import (
	"math/bits"
	"slices"
)

// SortedSet sorts the items in place and drops repeats. A list that is dense in its range,
// as a region's nodes and arcs are, goes through a bitmap in linear time.
func SortedSet[T Node | Arc | Dart](items []T) []T {
	if len(items) == 0 {
		return items
	}
	low := slices.Min(items)
	words := int(slices.Max(items)-low)/64 + 1
	if words > 8*len(items) {
		slices.Sort(items)
		return slices.Compact(items)
	}
	bitmap := make([]uint64, words)
	for _, item := range items {
		bitmap[(item-low)/64] |= 1 << ((item - low) % 64)
	}
	items = items[:0]
	for i, word := range bitmap {
		for ; word != 0; word &= word - 1 {
			items = append(items, low+T(64*i+bits.TrailingZeros64(word)))
		}
	}
	return items
}
