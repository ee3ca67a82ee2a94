package master

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Progress is how far a relaxation has come.
type Progress struct {
	Rounds int
	Gap    float64 // between its value and its bound, with the worth of its overloads, as a share
}

// Certificate is a tariff with what a round of pricing has proven under it. The value of any answer
// is at least bound, plus what each of its columns pays over the least of its block: its reduced cost.
type Certificate struct {
	*Tariff
	least []float64
	bound float64
}

// Generate runs rounds of column generation until the relaxation is solved within a share, or so many steps
// are used, and claims their bounds. It returns the certificate of the best, or nil if some block has no column.
func (r *Relaxation) Generate(within float64, steps int64) (*Certificate, error) {
	end, best := r.Budget.Used()+steps, &Certificate{bound: math.Inf(-1)}
	for r.enliven(); ; r.Rounds++ {
		before, duals := r.Budget.Used(), r.duals()
		if err := r.Pricer.PriceAll(duals, nil); err != nil {
			return nil, err
		}
		r.Budget.Spend(40 + len(r.Room)/8)
		pricing := r.Budget.Used() - before
		if slices.Contains(r.Least, math.Inf(1)) {
			return nil, nil
		}
		if bound := r.lagrangian(duals); bound > best.bound {
			best = &Certificate{duals, slices.Clone(r.Least), bound}
			r.claim(r.Objective, r.Objective.least(bound))
		}
		if best.Tariff == nil || slices.ContainsFunc(r.Pools, func(p Pool) bool { return len(p) == 0 }) {
			return nil, nil
		}
		r.start()
		for b := range r.Pools {
			r.Pools[b].Trim(r.PoolSize())
		}
		value, overload := r.primal()
		r.Gap = (math.Abs(value-best.bound) + overload) / max(value, 1)
		if r.Gap < within || !r.Best.Pursued(r.Objective.Goal) || r.Budget.Used() >= end {
			return best, nil
		}
		r.relax(nil, pricing, fewestSweeps+2*r.Rounds)
	}
}

const fewestSweeps = 10

// relax sweeps over the blocks that are not fixed, for so many steps or sweeps. Fixed may be nil.
func (r *Relaxation) relax(fixed []bool, steps int64, most int) {
	const sweepsPerLook = 5
	end := r.Budget.Used() + steps
	r.retune(fixed)
	for i := 0; i < most && (i < fewestSweeps || r.Budget.Used() < end) && !r.Budget.Cancelled(); i++ {
		r.sweep()
		if i%sweepsPerLook == 0 {
			r.enliven()
		}
	}
}

// Prices yields each resource that has a price, in units of the objective's level.
func (r *Relaxation) Prices(yield func(resource.ID, float64) bool) {
	for _, row := range r.live {
		if price := r.rows[row].mean; price > 0 && int(row) >= len(level.All) && !yield(r.Resource(row), price/r.Objective.PerUnit) {
			return
		}
	}
}

// Suggest starts the relaxation from a price on a resource, in units of the objective's level.
func (r *Relaxation) Suggest(id resource.ID, price float64) {
	if first := r.first[id.Rule]; first >= 0 {
		r.setMultiplier(first+id.Class*int32(r.table.Rules[id.Rule].Things())+id.Thing, price*r.Objective.PerUnit)
	}
}

// setMultiplier ignores one that cannot be.
func (r *Relaxation) setMultiplier(row int32, price float64) {
	if row >= 0 && int(row) < len(r.rows) && price > 0 && price < math.MaxFloat64 && !math.IsInf(r.Room[row], 1) {
		r.rows[row].multiplier, r.rows[row].mean = price, price
	}
}
