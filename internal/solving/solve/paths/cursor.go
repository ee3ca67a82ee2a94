package paths

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"
)

// cursor is what a task leaves to the next. The cursors of the parts of a split search,
// joined end to end, read as one.
type cursor [2]frontier // by goal

// frontier is what is left of a tree.
type frontier struct {
	Begun bool
	Paths int // the number that a tree for the least cost is about
	Open  []*box
	Pool  [][]int32 // useful paths, each a request and then steps

	// Closed is a value that no answer outside the open boxes is under.
	Closed float64
}

var decoding, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32}.DecMode()

func readCursor(data []byte) (whole cursor, err error) {
	for len(data) > 0 {
		var piece cursor
		if data, err = decoding.UnmarshalFirst(data, &piece); err != nil {
			return whole, fmt.Errorf("reading the path method's cursor: %w", err)
		}
		for g, f := range piece {
			if held := whole[g]; held.Begun {
				f.Open, f.Pool, f.Closed = append(held.Open, f.Open...), append(held.Pool, f.Pool...), min(held.Closed, f.Closed)
			}
			whole[g] = f
		}
	}
	return whole, nil
}

// deal returns one part's share of the open boxes, and the others'. The boxes go round by rising bound.
func (f *frontier) deal(part, parts int) (own, others []*box) {
	slices.SortStableFunc(f.Open, func(a, b *box) int { return cmp.Compare(a.Bound, b.Bound) })
	for i, b := range f.Open {
		if parts == 0 || i%parts == part {
			own = append(own, b)
		} else {
			others = append(others, b)
		}
	}
	return own, others
}

// encodePool keeps the paths that were used last.
func encodePool(columns []*column, most int) (pool [][]int32) {
	slices.SortStableFunc(columns, func(a, b *column) int { return b.used - a.used })
	for _, c := range columns[:min(most, len(columns))] {
		pool = append(pool, append([]int32{int32(c.Request)}, c.steps...))
	}
	return pool
}

func (s *shape) decodePool(pool [][]int32) (columns []*column) {
	for _, path := range pool {
		columns = append(columns, s.newColumn(int(path[0]), path[1:]))
	}
	return columns
}
