package columns

import (
	"slices"

	"github.com/skein-solver/skein/internal/solving/solve/packing"
)

// repair is a local search over one column a block, in which rows may be overloaded at a price.
type repair struct {
	*solver
	goal   *goal
	duals  *tariff
	tariff tariff
	chosen []*column
	order  []int
}

func (s *solver) newRepair(g *goal, duals *tariff, chosen []*column) *repair {
	r := &repair{solver: s, goal: g, duals: duals, chosen: chosen, order: s.random.Perm(len(chosen))}
	r.tariff = tariff{g.perCost, packing.Tariff{Price: make([]float64, len(s.Room)), Excess: make([]float64, len(s.Room))}}
	if g.part != leastCost {
		r.tariff.perCost = 0.01 / s.typicalCost
	}
	r.tariff.Slack = slices.Clone(s.Room)
	theta := 0.0
	for i, price := range duals.Price {
		r.tariff.Price[i] = theta * price
		r.tariff.Excess[i] = (1-theta)*price + r.bump(int32(i))
	}
	if g.ownRow >= 0 {
		r.tariff.Price[g.ownRow] = g.perUnit
	}
	for _, c := range chosen {
		r.take(c, 1)
	}
	return r
}

func (r *repair) bump(row int32) float64 { return 0.05 / r.Typical(row) }

func (r *repair) take(c *column, times float64) {
	for _, use := range c.uses {
		r.tariff.Slack[use.Row] -= times * use.Amount
	}
}

func (r *repair) overloads(c *column) bool {
	for _, use := range c.uses {
		if r.tariff.Slack[use.Row] < 0 {
			return true
		}
	}
	return false
}

func (r *repair) run(steps int64) {
	credit := int64(0)
	eta, decay, sr := 0.05, 0.9, 2.0
	for pass, end := 0, r.budget.Used()+steps; r.budget.Used() < end && !r.budget.Out() && r.pursued(r.goal); pass++ {
		r.random.Shuffle(len(r.order), func(i, j int) { r.order[i], r.order[j] = r.order[j], r.order[i] })
		before, searching := r.budget.Used(), int64(0)
		for _, b := range r.order {
			old := r.chosen[b]
			search := credit > 0 && r.overloads(old)
			work := len(old.uses)
			if search || len(r.pools[b]) > 1 {
				r.take(old, -1)
				if used := r.budget.Used(); search {
					r.priceOne(&r.tariff, b)
					credit, searching = credit-(r.budget.Used()-used), searching+r.budget.Used()-used
				}
				best, read := r.pools[b].cheapest(&r.tariff)
				old.share, best.share, r.chosen[b] = 0, 1, best
				r.take(best, 1)
				if work += 2 * read; search {
					r.trim(b, 2*r.poolSize(b))
				}
			}
			r.budget.Spend(1 + work/usesPerStep)
		}
		credit = min(credit, 0) + int64(sr*float64(r.budget.Used()-before-searching))
		overloaded := 0
		for i, slack := range r.tariff.Slack {
			if slack < 0 {
				overloaded++
				r.tariff.Excess[i] += eta*r.tariff.Excess[i] + r.bump(int32(i))
			}
		}
		r.budget.Spend(4 + len(r.Room)/usesPerStep)
		if overloaded == 0 {
			r.offer(r.chosen)
			for i := range r.tariff.Excess {
				r.tariff.Excess[i] *= decay
			}
		}
	}
}
