package paths

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/model"
)

const (
	penaltyGrowth = 20
	mostPenalty   = 1e9
)

// relax solves a branch's relaxation by column generation, and raises its bound on the way. The bound is
// Lagrangian: it is worked out here from the duals and holds for any duals, so it does not rest on
// HiGHS being right. It reports whether pricing ended with a proof that no path is missing.
func (t *tree) relax(ctx context.Context, x *terms) (status highs.Status, complete bool, err error) {
	m := t.master
	m.add(t.pool)
	t.pool = nil
	m.enter(x)
	m.setPenalty(t.firstPenalty(x))
	for {
		status, err = m.solve(ctx, t.budget)
		if status != highs.Optimal {
			return status, false, err
		}
		// Where the bound would round to the objective, further paths cannot raise it.
		objective := t.value(m.lp.Objective)
		if !m.filled && t.values.up(x.Bound) >= t.values.up(objective) && t.values.Step > 0 {
			return status, true, nil
		}
		bound := t.pricer.setDuals(x, m.lp.Duals)
		columns, sum, complete := t.pricer.improve()
		if x.Bound = max(x.Bound, t.value(bound+sum)); t.beaten(x.Bound) {
			return status, complete, nil
		}
		if len(columns) > 0 {
			m.tidy()
		}
		if m.add(columns) == 0 {
			if !m.filled || !complete || m.penalty >= mostPenalty {
				return status, complete, nil
			}
			m.setPenalty(min(m.penalty*penaltyGrowth, mostPenalty))
		}
		if t.budget.Out() {
			return highs.Stopped, false, nil
		}
	}
}

// firstPenalty is about what a dear path costs. A low penalty keeps the first duals tame.
func (t *tree) firstPenalty(x *terms) float64 {
	if t.goal == mostPaths {
		return 4
	}
	perPath := t.scale * x.Bound / float64(max(t.mostPaths, 1))
	return min(math.Ldexp(4, math.Ilogb(perPath+4*typicalCost)), mostPenalty)
}

// round offers the paths of a solution that fit together, the largest shares first.
func (t *tree) round(support []share) {
	sorted := slices.SortedStableFunc(slices.Values(support), func(a, b share) int {
		return cmp.Compare(b.value, a.value)
	})
	load, routed := t.load, make([]int, len(t.in.Requests))
	var chosen []*column
	for _, s := range sorted {
		for range int(min(math.Ceil(s.value-epsilon), float64(t.mostPaths))) {
			if len(chosen) == t.mostPaths || routed[s.Request] == t.in.Requests[s.Request].Max ||
				slices.ContainsFunc(s.uses, func(use model.Term) bool {
					return load[use.Index]+use.Value > 1+rounding
				}) {
				break
			}
			chosen = append(chosen, s.column)
			routed[s.Request]++
			for _, use := range s.uses {
				load[use.Index] += use.Value
			}
		}
	}
	t.clearLoad(support)
	if len(chosen) >= t.in.Required() {
		t.offer(chosen)
	}
}
