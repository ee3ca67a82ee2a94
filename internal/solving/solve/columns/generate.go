package columns

import (
	"cmp"
	"math"
	"slices"
)

// progress is how far the relaxation of a goal has come.
type progress struct {
	Rounds int
	Gap    float64 // between its value and its bound, with the worth of its overloads, as a share
}

// generate runs rounds of column generation until the relaxation is solved within a share, or so many steps
// are used, and claims their bounds. The bounds hold however rough the prices are. It returns the certificate
// of the best, or nil if some block has no column.
func (s *solver) generate(r *relaxation, state *progress, within float64, steps int64) (*certificate, error) {
	end, best := s.budget.Used()+steps, &certificate{bound: math.Inf(-1)}
	for r.enliven(); ; state.Rounds++ {
		before, duals := s.budget.Used(), r.duals()
		s.priceAll(duals, nil)
		s.budget.Spend(40 + len(s.Room)/8)
		pricing := s.budget.Used() - before
		if err := cmp.Or(s.ctx.Err(), s.rescue()); err != nil {
			return nil, err
		}
		if b := slices.Index(s.least, math.Inf(1)); b >= 0 {
			s.blame(&s.blocks[b])
			return nil, nil
		}
		if bound := r.lagrangian(duals); bound > best.bound {
			best = &certificate{duals, slices.Clone(s.least), bound}
			s.claim(r.goal, r.goal.amount(bound))
		}
		if best.tariff == nil || slices.ContainsFunc(s.pools, func(p pool) bool { return len(p) == 0 }) {
			return nil, nil
		}
		r.start()
		for b := range s.pools {
			s.trim(b, s.poolSize())
		}
		value, overload := r.primal()
		state.Gap = (math.Abs(value-best.bound) + overload) / max(value, 1)
		if state.Gap < within || !s.pursued(r.goal) || s.budget.Used() >= end {
			return best, nil
		}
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
