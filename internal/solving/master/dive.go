package master

import (
	"cmp"
	"math"
	"slices"
)

// Dive rounds the relaxation to one column a block, within about so many steps. It fixes the blocks that are
// nearest to whole, a few at a time, and lets the others make up for what that moves. The result may overload
// some rows a little.
func (r *Relaxation) Dive(steps int64) []*Column {
	const (
		nearlyWhole = 0.999
		leastShare  = 0.1 // of the split blocks that a step fixes
	)
	chosen, fixed, whole := make([]*Column, len(r.Pools)), make([]bool, len(r.Pools)), make([]bool, len(r.Pools))
	var split []int
	var sweeping, pricing int64 // the steps since the last round of pricing, and in it
	for step, end := 0, r.Budget.Used()+steps; ; step++ {
		split = split[:0]
		for b, pool := range r.Pools {
			chosen[b] = slices.MaxFunc(pool, func(x, y *Column) int { return cmp.Compare(x.Share, y.Share) })
			whole[b] = chosen[b].Share >= nearlyWhole
			if !whole[b] {
				split = append(split, b)
			}
		}
		if !r.Budget.Spend(len(r.Pools)/4) || len(split) == 0 || r.Budget.Used() >= end {
			return chosen
		}
		r.Random.Shuffle(len(split), func(i, j int) { split[i], split[j] = split[j], split[i] })
		slices.SortStableFunc(split, func(a, b int) int { return cmp.Compare(chosen[b].Share, chosen[a].Share) })
		// At this pace, the last block is fixed as the steps run out.
		share, left := leastShare, float64(end-r.Budget.Used())
		if spent := float64(steps) - left; step > 0 {
			share = max(share, 1-math.Pow(float64(len(split)), -spent/(left*float64(step))))
		}
		for _, b := range split[:1+int(float64(len(split)-1)*share)] {
			r.fix(b, chosen[b])
			fixed[b], whole[b] = true, true
		}
		if before := r.Budget.Used(); sweeping > pricing {
			_ = r.Pricer.PriceAll(r.duals(), whole) // which fails only once the budget is out
			sweeping, pricing = 0, r.Budget.Used()-before
		}
		before := r.Budget.Used()
		r.relax(fixed, 0, fewestSweeps)
		sweeping += r.Budget.Used() - before
	}
}

// fix gives all of a block to one of its columns.
func (r *Relaxation) fix(b int, to *Column) {
	for _, from := range r.Pools[b] {
		if from != to && from.Share > 0 {
			r.contrast = appendContrast(r.contrast[:0], from.Uses, to.Uses)
			r.move(from, to, from.Share)
		}
	}
}
