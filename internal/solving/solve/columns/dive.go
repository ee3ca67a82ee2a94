package columns

import (
	"cmp"
	"math"
	"slices"
)

// dive rounds the relaxation to one column a block, within about so many steps. It fixes the blocks that are
// nearest to whole, a few at a time, and lets the others make up for what that moves. The result may overload
// some rows a little.
func (r *relaxation) dive(steps int64) []*column {
	const (
		nearlyWhole = 0.999
		leastShare  = 0.1 // of the split blocks that a step fixes
	)
	chosen, fixed, whole := make([]*column, len(r.pools)), make([]bool, len(r.pools)), make([]bool, len(r.pools))
	var split []int
	var sweeping, pricing int64 // the steps since the last round of pricing, and in it
	for step, end := 0, r.budget.Used()+steps; ; step++ {
		split = split[:0]
		for b, pool := range r.pools {
			chosen[b] = slices.MaxFunc(pool, func(x, y *column) int { return cmp.Compare(x.share, y.share) })
			if whole[b] = chosen[b].share >= nearlyWhole; !whole[b] {
				split = append(split, b)
			}
		}
		if !r.budget.Spend(len(r.pools)/4) || len(split) == 0 || r.budget.Used() >= end {
			return chosen
		}
		r.random.Shuffle(len(split), func(i, j int) { split[i], split[j] = split[j], split[i] })
		slices.SortStableFunc(split, func(a, b int) int { return cmp.Compare(chosen[b].share, chosen[a].share) })
		// At this pace, the last block is fixed as the steps run out.
		share, left := leastShare, float64(end-r.budget.Used())
		if spent := float64(steps) - left; step > 0 {
			share = max(share, 1-math.Pow(float64(len(split)), -spent/(left*float64(step))))
		}
		for _, b := range split[:1+int(float64(len(split)-1)*share)] {
			r.fix(b, chosen[b])
			fixed[b], whole[b] = true, true
		}
		if before := r.budget.Used(); sweeping > pricing {
			r.priceAll(r.duals(), whole)
			sweeping, pricing = 0, r.budget.Used()-before
		}
		before := r.budget.Used()
		r.relax(fixed, 0, fewestSweeps)
		sweeping += r.budget.Used() - before
	}
}

// fix gives all of a block to one of its columns.
func (r *relaxation) fix(b int, to *column) {
	for _, from := range r.pools[b] {
		if from != to && from.share > 0 {
			r.contrast = appendContrast(r.contrast[:0], from.uses, to.uses)
			r.move(from, to, from.share)
		}
	}
}
