package paths

import (
	"cmp"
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
	Open  []*branchNode
	Pool  [][]int32 // useful paths, each a request and then steps

	// Closed is a value that no answer outside the open branches is under.
	Closed float64
}

// piece is the cursor of one task, as it is stored. Its version changes with the numbering of rows or steps.
type piece struct {
	Version int
	Trees   cursor
}

const cursorVersion = 2

var decoding, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32}.DecMode()

// readCursor joins the pieces. If one cannot be read, the search would have a hole, so it starts afresh.
func readCursor(data []byte) (whole cursor) {
	for len(data) > 0 {
		var next piece
		var err error
		if data, err = decoding.UnmarshalFirst(data, &next); err != nil || next.Version != cursorVersion {
			return cursor{}
		}
		for g, f := range next.Trees {
			if held := whole[g]; held.Begun {
				f.Open, f.Pool = append(held.Open, f.Open...), append(held.Pool, f.Pool...)
				f.Closed = min(held.Closed, f.Closed)
			}
			whole[g] = f
		}
	}
	return whole
}

// deal returns one part's share of the open branches, and the others'. They go round by rising bound.
func (f *frontier) deal(part, parts int) (own, others []*branchNode) {
	slices.SortStableFunc(f.Open, func(a, b *branchNode) int { return cmp.Compare(a.Bound, b.Bound) })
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
