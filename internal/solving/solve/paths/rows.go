package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/master"
)

// The rows of the master are the resources, each scaled to a room of 1; the groups; the bands, of which only those
// with a mean are used; and then the first steps that a branch has counted.

func (s *shape) groupRow(group int32) int32 { return int32(len(s.Room)) + group }

func (s *shape) bandRow(band int) int32 { return s.groupRow(int32(len(s.groups) + band)) }

// firstRow returns the row that counts the paths of a request which begin with a step, or -1.
func (t *brancher) firstRow(request, step int32) int32 {
	if i := slices.Index(t.firsts, [2]int32{request, step}); i >= 0 {
		return t.bandRow(len(t.bands) + i)
	}
	return -1
}

// Row describes a row as it is before a branch gives it bounds.
func (t *brancher) Row(id int32) master.Row[*column] {
	if int(id) < len(t.Room) {
		return master.Row[*column]{Lower: math.Inf(-1), Upper: 1, Lazy: true}
	}
	row := master.Row[*column]{Lower: math.Inf(-1), Upper: math.Inf(1), Filled: true}
	if i := id - t.bandRow(len(t.bands)); i >= 0 {
		row.Cut = func(c *column) float64 {
			if t.firsts[i] == [2]int32{int32(c.Request), c.steps[0]} {
				return 1
			}
			return 0
		}
	}
	return row
}

// Column gives a path's cost and coefficients.
func (t *brancher) Column(c *column) master.Column {
	uses := append(make([]master.Use, 0, len(c.uses)+3+len(t.bands)), c.uses...)
	for _, g := range t.groupsOf[c.Request] {
		uses = append(uses, master.Use{Row: t.groupRow(g), Amount: 1})
	}
	for i := range t.bands {
		if b := &t.bands[i]; t.averages(b, c.Request) {
			uses = append(uses, master.Use{Row: t.bandRow(i), Amount: c.lengths[b.Rule.Weight] / t.measures[b.Rule.Weight].Typical})
		}
	}
	return master.Column{Key: master.Hash(c.Request, c.steps), Cost: t.cost(c), Uses: uses}
}

// enter makes the master that of a branch.
func (t *brancher) enter(x *terms) {
	bound := func(row int32, to span) {
		if to.Low <= 0 {
			to.Low = math.Inf(-1) // it holds anyway, and would only blur the duals
		}
		t.lp.SetBounds(row, to.Low, to.High)
	}
	for g, count := range x.counts {
		bound(t.groupRow(int32(g)), count)
	}
	for i, b := range t.bands {
		if unit := t.measures[b.Rule.Weight].Typical; b.Mean {
			bound(t.bandRow(i), between(x.totals[i].Low/unit, x.totals[i].High/unit))
		}
	}
	for _, q := range x.Quotas {
		if q.First != anyStep && t.firstRow(q.Group, q.First) < 0 {
			t.firsts = append(t.firsts, [2]int32{q.Group, q.First})
		}
	}
	for i, first := range t.firsts {
		count := between(0, math.Inf(1))
		for _, q := range x.Quotas {
			if first == [2]int32{q.Group, q.First} {
				count = count.Meet(q.Count)
			}
		}
		bound(t.bandRow(len(t.bands)+i), count)
	}
	t.lp.Restrict(func(c *column) bool { return t.admits(x, c) })
	t.lp.SetFine(t.firstFine(x))
}

// firstFine is about what a dear path costs.
func (t *brancher) firstFine(x *terms) float64 {
	if t.counting() {
		return 4
	}
	perPath := t.scale * x.Value / float64(max(t.mostPaths, 1))
	return math.Ldexp(4, math.Ilogb(perPath+4*typicalCost))
}
