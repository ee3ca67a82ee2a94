package master

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Relaxation solves the linear program over the pools by the method of multipliers (Hestenes, Journal of
// Optimization Theory and Applications 4, 1969), with one sweep over the blocks between updates. Within a block
// it moves shares to the cheapest column, as path equilibration does in traffic assignment (Dafermos and
// Sparrow, 1969). A sweep reads each column once, so the time grows in step with the demands, where
// that of the simplex method grows with their square or worse.
type Relaxation struct {
	*Program
	Objective *Objective
	Progress

	tariff   *Tariff // its prices follow the loads
	rows     []row   // by row
	live     []int32 // the rows that have been overloaded; all others are free
	order    []int   // the blocks that have a choice
	rest     []uint8 // by block: the sweeps that it sits out
	contrast []Use
	sweeps   int // since the last round of pricing
}

const (
	// damping is the share of the usual step by which a multiplier moves. With whole steps and
	// blocks that are not solved exactly, prices and loads circle the optimum.
	damping = 0.2

	// HighestPrice keeps prices that grow without end finite.
	HighestPrice = 1e12
)

// row is the state of one row. Its price is its multiplier plus its stiffness times its overload.
type row struct {
	load, multiplier, stiffness float64
	mean                        float64 // of the multiplier in this round, the later sweeps weighing more
	ceiling                     float64 // on its price, until the next round of pricing
	live                        bool
}

func (r *row) priceAt(overload float64) float64 {
	price := r.multiplier + r.stiffness*overload
	if price <= 0 {
		return 0
	} else if price > r.ceiling {
		return r.ceiling
	}
	return price
}

// Relax returns the relaxation for a goal, without prices.
func (p *Program) Relax(goal method.Goal) *Relaxation {
	r := &Relaxation{Program: p, Objective: p.Aim(goal), rows: make([]row, len(p.Room)), rest: make([]uint8, len(p.Pools))}
	r.tariff = r.Objective.Tariff(len(p.Room))
	return r
}

// start gives the blocks without shares to their cheapest columns, and adds up the loads.
func (r *Relaxation) start() {
	for i := range r.rows {
		r.rows[i].load = 0
	}
	for _, pool := range r.Pools {
		total := 0.0
		for _, c := range pool {
			total += c.Share
		}
		if total == 0 {
			best, _ := pool.Cheapest(r.tariff)
			best.Share, total = 1, 1
		}
		for _, c := range pool {
			c.Share /= total
			for _, use := range c.Uses {
				r.rows[use.Row].load += c.Share * use.Amount
			}
			r.Budget.Spend(1 + len(c.Uses)/UsesPerStep)
		}
	}
	clear(r.rest)
	r.enliven()
}

// retune follows a round of pricing.
func (r *Relaxation) retune(fixed []bool) {
	r.order, r.sweeps = r.order[:0], 0
	for b, pool := range r.Pools {
		if len(pool) > 1 && (fixed == nil || !fixed[b]) {
			r.order = append(r.order, b)
		}
	}
	for _, i := range r.live {
		r.tune(i)
	}
	r.enliven()
}

// enliven starts to price the rows that are overloaded.
func (r *Relaxation) enliven() {
	for i := range r.rows {
		if row := &r.rows[i]; !row.live && (row.load > r.Room[i] || row.multiplier > 0) && !math.IsInf(r.Room[i], 1) {
			row.live, r.live = true, append(r.live, int32(i))
			r.tune(int32(i))
		}
	}
	r.Budget.Spend(1 + len(r.rows)/UsesPerStep)
}

// tune sets a row's ceiling and stiffness. Its price may not much more than double in a round, since the pools
// know no way round a row that has just become dear. The stiffness grows with the price, so that
// a row whose price must be very high gets there in few rounds.
func (r *Relaxation) tune(i int32) {
	const (
		leastCeiling                     = 0.15
		leastStiffness, stiffnessPerToll = 0.05, 0.3
	)
	row, amount := &r.rows[i], r.Typical(i)
	toll := row.multiplier * amount
	row.ceiling = min(2*toll+leastCeiling, HighestPrice) / amount
	// The loads of a row with room for many paths swing widely, so it is softer.
	row.stiffness = (leastStiffness + stiffnessPerToll*toll) / (amount * amount * math.Sqrt(math.Sqrt(max(1,
		r.Room[i]/amount))))
	r.tariff.Price[i] = row.priceAt(row.load - r.Room[i])
}

// sweep balances each block once, and updates the multipliers.
func (r *Relaxation) sweep() {
	r.Random.Shuffle(len(r.order), func(i, j int) { r.order[i], r.order[j] = r.order[j], r.order[i] })
	work := 6 * len(r.live)
	r.sweeps++
	for _, b := range r.order {
		work += 4
		if r.rest[b] > 0 {
			r.rest[b]--
		} else {
			work += r.balance(b)
		}
	}
	for _, i := range r.live {
		row := &r.rows[i]
		row.multiplier += damping * (r.tariff.Price[i] - row.multiplier)
		row.mean += (row.multiplier - row.mean) * 2 / float64(r.sweeps+1)
		r.tariff.Price[i] = row.priceAt(row.load - r.Room[i])
	}
	r.Budget.Spend(2 + work/UsesPerStep)
}

// balance moves a block's shares towards its cheapest column, and returns the rows that it has read.
// A block that is whole, and has no close second, sits out some sweeps.
func (r *Relaxation) balance(b int) (work int) {
	const marginPerSweep, longestRest = 0.02, 7
	best, work := r.Pools[b].Cheapest(r.tariff)
	margin := float64(longestRest * marginPerSweep)
	for _, c := range r.Pools[b] {
		if c != best && c.Share > 0 {
			margin, work = 0, work+r.equalise(c, best)
		} else if c != best {
			margin = min(margin, c.Value-best.Value)
		}
	}
	r.rest[b] = uint8(margin / marginPerSweep)
	return work + 24
}

// equalise moves share from one column to a cheaper one, until their values meet or none is left.
// It returns the rows that it has read.
func (r *Relaxation) equalise(from, to *Column) (work int) {
	r.contrast = appendContrast(r.contrast[:0], from.Uses, to.Uses)
	fixed := r.tariff.PerCost * (to.Cost - from.Cost)
	// saving is what a further move gains, once so much is moved. It is piecewise linear, and falls.
	saving := func(moved float64) float64 {
		slope := fixed
		for _, change := range r.contrast {
			if row := &r.rows[change.Row]; row.live {
				slope += change.Amount * row.priceAt(row.load+moved*change.Amount-r.Room[change.Row])
			} else {
				slope += change.Amount * r.tariff.Price[change.Row]
			}
		}
		work += 2 * len(r.contrast)
		return -slope
	}
	moved := from.Share
	if first, last := saving(0), saving(moved); first <= 0 {
		return work
	} else if last < 0 {
		all := moved
		moved *= first / (first - last)
		if middle := saving(moved); middle < 0 {
			moved *= first / (first - middle)
		} else {
			moved += (all - moved) * middle / (middle - last)
		}
	}
	r.move(from, to, moved)
	return work + 2*(len(from.Uses)+len(to.Uses)+len(r.contrast))
}

// move shifts share between two columns, whose contrast is set.
func (r *Relaxation) move(from, to *Column, moved float64) {
	from.Share, to.Share = from.Share-moved, to.Share+moved
	for _, change := range r.contrast {
		row := &r.rows[change.Row]
		row.load += moved * change.Amount
		if row.live {
			r.tariff.Price[change.Row] = row.priceAt(row.load - r.Room[change.Row])
		}
	}
}

// duals returns the tariff of the mean multipliers, which is steadier than any one sweep's.
func (r *Relaxation) duals() *Tariff {
	t := &Tariff{PerCost: r.tariff.PerCost, Price: slices.Clone(r.tariff.Price)}
	for _, i := range r.live {
		t.Price[i] = r.rows[i].mean
	}
	return t
}

// lagrangian returns a value that no answer is under, after a round of pricing under any tariff without excess.
// Each block pays at least its least, and a valid answer pays for no more of a row than its room.
func (r *Relaxation) lagrangian(t *Tariff) float64 {
	paid, refund := 0.0, 0.0
	for _, least := range r.Least {
		paid += least
	}
	for _, i := range r.live {
		refund += t.Price[i] * r.Room[i]
	}
	return paid*(1-Rounding) - refund*(1+Rounding)
}

// primal returns the value of the shares, and what their overloads are worth at the multipliers.
func (r *Relaxation) primal() (value, overload float64) {
	for _, pool := range r.Pools {
		for _, c := range pool {
			value += c.Share * c.Cost * r.tariff.PerCost
		}
	}
	value += r.rows[RowOf(r.Objective.Level)].load * r.Objective.PerUnit
	for i := range r.rows {
		if over := r.rows[i].load - r.Room[i]; over > 0 {
			overload += over * (r.rows[i].multiplier + 0.1/r.Typical(int32(i)))
		}
	}
	return value, overload
}
