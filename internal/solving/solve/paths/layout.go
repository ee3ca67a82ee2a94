package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/model"
)

// layout numbers the rows of a linear program over paths. Those of the groups come first.
type layout struct {
	*shape
	rows        []row
	bandRow     []int32            // by band with a mean
	firstRow    map[[2]int32]int32 // by request and first step
	resourceRow []int32            // by resource; 0 for none
}

type row struct {
	span
	resource int32 // or -1
}

func newLayout(s *shape) *layout {
	l := &layout{
		shape: s, bandRow: make([]int32, len(s.bands)), firstRow: map[[2]int32]int32{},
		resourceRow: make([]int32, len(s.Room)),
	}
	l.rows = slices.Repeat([]row{{resource: -1}}, len(s.groups))
	for i, b := range s.bands {
		if b.mean {
			l.bandRow[i], l.rows = int32(len(l.rows)), append(l.rows, row{resource: -1})
		}
	}
	return l
}

func (l *layout) addResourceRow(resource int32) {
	l.resourceRow[resource], l.rows = int32(len(l.rows)), append(l.rows, row{between(math.Inf(-1), 1), resource})
}

func (l *layout) rowBounds(x *terms) []span {
	bounds := slices.Repeat([]span{between(math.Inf(-1), math.Inf(1))}, len(l.rows))
	copy(bounds, x.counts)
	for i, b := range l.bands {
		if unit := l.measures[b.rule.Weight].Typical; b.mean {
			bounds[l.bandRow[i]] = between(x.totals[i].Low/unit, x.totals[i].High/unit)
		}
	}
	for _, q := range x.Quotas {
		if i := l.firstRow[[2]int32{q.Group, q.First}]; i > 0 {
			bounds[i] = bounds[i].and(q.Count)
		}
	}
	for i := range bounds {
		if l.rows[i].resource >= 0 {
			bounds[i].High = 1
		}
		if bounds[i].Low <= 0 {
			bounds[i].Low = math.Inf(-1) // it holds anyway, and would only blur the duals
		}
	}
	return bounds
}

// termsOf returns a path's coefficients in the rows that exist.
func (l *layout) termsOf(c *column) (terms []model.Term) {
	for _, g := range l.groupsOf[c.Request] {
		terms = append(terms, model.Term{Index: g, Value: 1})
	}
	for i := range l.bands {
		if b := &l.bands[i]; l.averages(b, c.Request) {
			terms = append(terms, model.Term{
				Index: l.bandRow[i], Value: c.lengths[b.rule.Weight] / l.measures[b.rule.Weight].Typical,
			})
		}
	}
	if i := l.firstRow[[2]int32{int32(c.Request), c.steps[0]}]; i > 0 {
		terms = append(terms, model.Term{Index: i, Value: 1})
	}
	for _, use := range c.uses {
		if i := l.resourceRow[use.Index]; i > 0 {
			terms = append(terms, model.Term{Index: i, Value: use.Value})
		}
	}
	return terms
}
