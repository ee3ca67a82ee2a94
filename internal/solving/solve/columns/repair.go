package columns

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
)

// round dives from the relaxation, and repairs what that gives.
func (s *solver) round(r *relaxation, proof *certificate) error {
	// A long dive gains little over one that takes a fifth as long as the relaxation.
	chosen := r.dive(min((s.end-s.budget.Used())/2, max(s.budget.Used()/5, 16*route.StepsAtEffortZero)))
	s.newRepair(r.goal, proof.Price, chosen).run()
	return nil
}

// repair is a local search over one column a block, in which rows may be overloaded at a price. It is negotiated
// congestion (McMurchie and Ebeling, FPGA 1995) that starts from the dual prices, so it knows from the first pass
// which demands should give way. While a row is overloaded its prices rise; after each valid answer all sink
// towards the duals again, so the search keeps crossing the border of the valid answers.
type repair struct {
	*solver
	goal   *goal
	duals  []float64
	tariff tariff
	chosen []*column
	order  []int

	increment float64 // of a price, for a typical path
	credit    int64   // steps that may go into searches of the network
	stale     int     // passes since the last valid answer
}

// The shares by which prices move. Tasks differ in their increments, since no one size suits all instances.
const (
	dualShare      = 0.5 // of a dual price that is paid even where there is room
	growth         = 0.1 // of the excess price of an overloaded row, in each pass
	historyShare   = 0.1 // of the increment that an overloaded row keeps as its price
	pressureShare  = 0.2 // of the increment that is added to all other excess prices
	impatience     = 0.1 // by which the increment grows with each stale pass
	idlePasses     = 4   // a block that overloads nothing looks at its pool once in so many stale passes
	decay          = 0.2
	searchesPerUse = 10 // steps of search, for each that goes into the pools
)

func (s *solver) newRepair(g *goal, duals []float64, chosen []*column) *repair {
	const leastIncrement, incrementRange = 0.03, 8
	r := &repair{
		solver: s, goal: g, duals: duals, chosen: chosen, order: s.random.Perm(len(chosen)),
		increment: leastIncrement * math.Pow(incrementRange, s.random.Float64()),
	}
	rows := len(s.Room)
	r.tariff = tariff{g.perCost, packing.Tariff{
		Price: make([]float64, rows), Excess: make([]float64, rows), Slack: slices.Clone(s.Room),
	}}
	if g.part != leastCost {
		r.tariff.perCost = 0.01 / s.typicalCost // short paths leave room
	}
	for i, price := range duals {
		r.tariff.Price[i] = dualShare * price
		r.tariff.Excess[i] = (1-dualShare)*price + r.increment/r.Typical(int32(i))
	}
	if g.ownRow >= 0 {
		r.tariff.Price[g.ownRow] = g.perUnit
	}
	for _, c := range chosen {
		r.take(c, 1)
	}
	return r
}

// run makes passes until the goal is no longer pursued, or the task has taken twice as long as up to the last gain.
// A long task stops soon after a first answer, since that may be all that the user is waiting for.
func (r *repair) run() {
	const short = 16 * route.StepsAtEffortZero
	for gained := r.budget.Used(); r.hasTime() && r.pursued(r.goal); {
		if r.pass(); r.raisePrices() {
			continue
		}
		used, first := r.budget.Used(), !r.Found
		if r.offer(r.chosen) {
			gained = used
		} else if used > 2*gained {
			return
		}
		if first && r.Found {
			r.end = min(r.end, max(used+min(used/8, short), short))
		}
		r.lowerPrices()
	}
}

// pass gives each block in turn the cheapest column at hand. Some of those that overload a row search for a new one.
func (r *repair) pass() {
	r.random.Shuffle(len(r.order), func(i, j int) { r.order[i], r.order[j] = r.order[j], r.order[i] })
	work := 0
	for _, b := range r.order {
		old := r.chosen[b]
		overloads := r.overloads(old)
		searches := overloads && r.credit > 0
		work += usesPerStep + len(old.uses)
		if !overloads && (len(r.pools[b]) == 1 || (b+r.stale)%idlePasses != 0 && r.stale > 0) {
			continue
		}
		if r.take(old, -1); searches {
			before := r.budget.Used()
			r.priceOne(&r.tariff, b)
			r.credit -= r.budget.Used() - before
		}
		best, read := r.pools[b].cheapest(&r.tariff)
		old.share, best.share, r.chosen[b], work = 0, 1, best, work+2*read
		if r.take(best, 1); searches {
			r.trim(b, 2*r.poolSize())
		}
	}
	r.budget.Spend(work / usesPerStep)
	r.credit = min(r.credit, 0) + int64(searchesPerUse*work/usesPerStep)
}

func (r *repair) take(c *column, times float64) {
	for _, use := range c.uses {
		r.tariff.Slack[use.Row] -= times * use.Amount
	}
}

func (r *repair) overloads(c *column) bool {
	return slices.ContainsFunc(c.uses, func(use packing.Use) bool { return r.tariff.Slack[use.Row] < 0 })
}

// raisePrices reports whether a row is overloaded, and if so makes overloads dearer.
func (r *repair) raisePrices() bool {
	t := &r.tariff
	if r.budget.Spend(4 + 2*len(t.Slack)/usesPerStep); slices.Min(t.Slack) >= 0 {
		return false
	}
	r.stale++
	overloaded := 0
	for i, slack := range t.Slack {
		increment := r.increment * (1 + impatience*float64(r.stale)) / r.Typical(int32(i))
		if slack < 0 {
			overloaded++
			t.Price[i] += historyShare * increment
			t.Excess[i] = min(t.Excess[i]*(1+growth)+increment, highestPrice)
		} else {
			t.Excess[i] += pressureShare * increment
		}
	}
	// Thousands of paths may cross one overloaded row, and most of them have no way round it worth finding.
	r.credit = min(r.credit, int64(overloaded*r.in.Nodes))
	return true
}

func (r *repair) lowerPrices() {
	r.stale = 0
	for i, dual := range r.duals {
		if r.tariff.Excess[i] *= 1 - decay; int32(i) != r.goal.ownRow {
			r.tariff.Price[i] += decay * (dualShare*dual - r.tariff.Price[i])
		}
	}
}
