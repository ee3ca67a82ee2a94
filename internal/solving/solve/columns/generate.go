package columns

import (
	"math"
	"slices"
)

// progress is how far the relaxation of a goal has come.
type progress struct {
	Rounds int
	Gap    float64 // between its value and its bound, with the worth of its overloads, as a share
}

// generate runs rounds of column generation until the relaxation is solved within a share, or so many steps
// are used, and claims their bounds. The bounds hold however rough the prices are. It returns the best prices.
func (s *solver) generate(r *relaxation, state *progress, within float64, steps int64) (best *certificate) {
	end, bound := s.budget.Used()+steps, math.Inf(-1)
	r.enliven()
	for {
		before, duals := s.budget.Used(), r.duals()
		if s.priceAll(duals, nil); s.cancelled() {
			return nil
		}
		if b := slices.IndexFunc(s.least, func(least float64) bool { return math.IsInf(least, 1) }); b >= 0 {
			s.blame(&s.blocks[b])
			return nil
		}
		if value := r.lagrangian(duals); value > bound {
			bound, best = value, &certificate{duals, slices.Clone(s.least), value}
			s.claim(r.goal, r.goal.amount(bound))
		}
		if slices.ContainsFunc(s.pools, func(p pool) bool { return len(p) == 0 }) {
			return nil
		}
		s.budget.Spend(40 + len(s.Room)/8)
		pricing := s.budget.Used() - before
		r.start()
		r.enliven()
		for b := range s.pools {
			s.trim(b, s.poolSize())
		}
		value, overload := r.primal()
		state.Gap = (math.Abs(value-bound) + overload) / max(value, 1)
		if state.Gap < within || !s.pursued(r.goal) || s.budget.Used() >= end {
			return best
		}
		state.Rounds++
		r.relax(nil, pricing, fewestSweeps+2*state.Rounds)
	}
}

const fewestSweeps = 10

// relax sweeps over the blocks that are not fixed, for so many steps or sweeps. Fixed may be nil.
func (r *relaxation) relax(fixed []bool, steps int64, most int) {
	const sweepsPerLook = 5
	end := r.budget.Used() + steps
	r.retune(fixed)
	for i := 0; i < most && (i < fewestSweeps || r.budget.Used() < end); i++ {
		if r.sweep(); i%sweepsPerLook == 0 {
			r.enliven()
		}
	}
}

// poolSize returns how many columns a block keeps besides those with a share.
// Where the blocks are few, each is split over more.
func (p *pricer) poolSize() int { return min(max(4, 4000/len(p.blocks)), 24) }
