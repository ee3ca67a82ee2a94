package columns

import (
	"cmp"
	"slices"
)

// dive rounds the relaxation to one column a block. It fixes the blocks that are nearest to whole, a few at
// a time, and lets the others make up for what that moves. The result may overload some rows a little.
func (r *relaxation) dive() []*column {
	chosen, fixed := make([]*column, len(r.pools)), make([]bool, len(r.pools))
	var split []int
	largest := func(b int) *column {
		return slices.MaxFunc(r.pools[b], func(x, y *column) int { return cmp.Compare(x.share, y.share) })
	}
	sincePricing, pricing := int64(0), int64(0)
	for step := 0; !r.budget.Out(); step++ {
		split = split[:0]
		for b := range r.pools {
			if chosen[b] = largest(b); chosen[b].share < 1-1e-3 {
				split = append(split, b)
			}
		}
		if len(split) == 0 {
			return chosen
		}
		r.random.Shuffle(len(split), func(i, j int) { split[i], split[j] = split[j], split[i] })
		slices.SortStableFunc(split, func(a, b int) int { return cmp.Compare(chosen[b].share, chosen[a].share) })
		for _, b := range split[:1+int(float64(len(split)-1)*min(1, 0.1+float64(step)*0.002))] {
			r.fix(b)
			fixed[b] = true
		}
		before := r.budget.Used()
		if r.budget.Spend(len(r.pools) / 4); sincePricing >= pricing*1 && step > 0 {
			r.priceAll(r.duals(), fixed)
			sincePricing, pricing, before = 0, r.budget.Used()-before, r.budget.Used()
		}
		r.retune(fixed)
		for range 10 {
			r.sweep()
		}
		sincePricing += r.budget.Used() - before
	}
	for b := range r.pools {
		chosen[b] = largest(b)
	}
	return chosen
}

// fix gives all of a block to one of its columns, which it draws by their shares.
func (r *relaxation) fix(b int) {
	to := slices.MaxFunc(r.pools[b], func(x, y *column) int { return cmp.Compare(x.share, y.share) })
	for _, from := range r.pools[b] {
		if from != to && from.share > 0 {
			r.contrast = appendContrast(r.contrast[:0], from.uses, to.uses)
			r.move(from, to, from.share)
		}
	}
}
