package columns

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/solving/solve/packing"
)

// relaxation solves the linear program over the pools by the method of multipliers (Hestenes, Journal of
// Optimization Theory and Applications 4, 1969), with one sweep over the blocks between updates. Within a block
// it moves shares to the cheapest column, as path equilibration does in traffic assignment (Dafermos and
// Sparrow, 1969). A sweep reads each column once, so the time grows in step with the demands, where
// that of the simplex method grows with their square or worse.
type relaxation struct {
	*pricer
	goal   *goal
	random *rand.Rand

	tariff           // its prices follow the loads
	rows     []row   // by row
	live     []int32 // the rows that have been overloaded; all others are free
	order    []int   // the blocks that have a choice
	rest     []uint8 // by block: the sweeps that it sits out
	contrast []packing.Use
	sweeps   int // since the last round of pricing
}

const (
	// damping is the share of the usual step by which a multiplier moves. With whole steps and
	// blocks that are not solved exactly, prices and loads circle the optimum.
	damping = 0.2

	highestPrice = 1e12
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

func newRelaxation(p *pricer, g *goal, random *rand.Rand) *relaxation {
	r := &relaxation{
		pricer: p, goal: g, random: random, rows: make([]row, len(p.Room)), rest: make([]uint8, len(p.pools)),
	}
	r.perCost, r.Price = g.perCost, make([]float64, len(p.Room))
	if g.ownRow >= 0 {
		r.Price[g.ownRow] = g.perUnit
	}
	return r
}

// start gives the blocks without shares to their cheapest columns, and adds up the loads.
func (r *relaxation) start() {
	for i := range r.rows {
		r.rows[i].load = 0
	}
	for _, pool := range r.pools {
		total := 0.0
		for _, c := range pool {
			total += c.share
		}
		if total == 0 {
			best, _ := pool.cheapest(&r.tariff)
			best.share, total = 1, 1
		}
		for _, c := range pool {
			c.share /= total
			for _, use := range c.uses {
				r.rows[use.Row].load += c.share * use.Amount
			}
			r.budget.Spend(1 + len(c.uses)/usesPerStep)
		}
	}
	clear(r.rest)
	r.enliven()
}

// retune follows a round of pricing.
func (r *relaxation) retune(fixed []bool) {
	r.order, r.sweeps = r.order[:0], 0
	for b, pool := range r.pools {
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
func (r *relaxation) enliven() {
	for i := range r.rows {
		if row := &r.rows[i]; !row.live && (row.load > r.Room[i] || row.multiplier > 0) && !math.IsInf(r.Room[i], 1) {
			row.live, r.live = true, append(r.live, int32(i))
			r.tune(int32(i))
		}
	}
	r.budget.Spend(1 + len(r.rows)/usesPerStep)
}

// tune sets a row's ceiling and stiffness. Its price may not much more than double in a round, since the pools
// know no way round a row that has just become dear. The stiffness grows with the price, so that
// a row whose price must be very high gets there in few rounds.
func (r *relaxation) tune(i int32) {
	const (
		leastCeiling                     = 0.15
		leastStiffness, stiffnessPerToll = 0.05, 0.3
	)
	row, amount := &r.rows[i], r.Typical(i)
	toll := row.multiplier * amount
	row.ceiling = min(2*toll+leastCeiling, highestPrice) / amount
	// The loads of a row with room for many paths swing widely, so it is softer.
	row.stiffness = (leastStiffness + stiffnessPerToll*toll) / (amount * amount * math.Sqrt(math.Sqrt(max(1,
		r.Room[i]/amount))))
	r.Price[i] = row.priceAt(row.load - r.Room[i])
}

// sweep balances each block once, and updates the multipliers.
func (r *relaxation) sweep() {
	r.random.Shuffle(len(r.order), func(i, j int) { r.order[i], r.order[j] = r.order[j], r.order[i] })
	work := 6 * len(r.live)
	r.sweeps++
	for _, b := range r.order {
		if work += 4; r.rest[b] > 0 {
			r.rest[b]--
		} else {
			work += r.balance(b)
		}
	}
	for _, i := range r.live {
		row := &r.rows[i]
		row.multiplier += damping * (r.Price[i] - row.multiplier)
		row.mean += (row.multiplier - row.mean) * 2 / float64(r.sweeps+1)
		r.Price[i] = row.priceAt(row.load - r.Room[i])
	}
	r.budget.Spend(2 + work/usesPerStep)
}

// balance moves a block's shares towards its cheapest column, and returns the rows that it has read.
// A block that is whole, and has no close second, sits out some sweeps.
func (r *relaxation) balance(b int) (work int) {
	const marginPerSweep, longestRest = 0.02, 7
	best, work := r.pools[b].cheapest(&r.tariff)
	margin := float64(longestRest * marginPerSweep)
	for _, c := range r.pools[b] {
		if c != best && c.share > 0 {
			margin, work = 0, work+r.equalise(c, best)
		} else if c != best {
			margin = min(margin, c.value-best.value)
		}
	}
	r.rest[b] = uint8(margin / marginPerSweep)
	return work + 24
}

// equalise moves share from one column to a cheaper one, until their values meet or none is left.
// It returns the rows that it has read.
func (r *relaxation) equalise(from, to *column) (work int) {
	r.contrast = appendContrast(r.contrast[:0], from.uses, to.uses)
	fixed := r.perCost * (to.cost - from.cost)
	// saving is what a further move gains, once so much is moved. It is piecewise linear, and falls.
	saving := func(moved float64) float64 {
		slope := fixed
		for _, change := range r.contrast {
			if row := &r.rows[change.Row]; row.live {
				slope += change.Amount * row.priceAt(row.load+moved*change.Amount-r.Room[change.Row])
			} else {
				slope += change.Amount * r.Price[change.Row]
			}
		}
		work += 2 * len(r.contrast)
		return -slope
	}
	moved := from.share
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
	return work + 2*(len(from.uses)+len(to.uses)+len(r.contrast))
}

// move shifts share between two columns, whose contrast is set.
func (r *relaxation) move(from, to *column, moved float64) {
	from.share, to.share = from.share-moved, to.share+moved
	for _, change := range r.contrast {
		row := &r.rows[change.Row]
		if row.load += moved * change.Amount; row.live {
			r.Price[change.Row] = row.priceAt(row.load - r.Room[change.Row])
		}
	}
}

// appendContrast appends how the load of each row changes from one column to another, where it does.
func appendContrast(contrast, from, to []packing.Use) []packing.Use {
	for len(from) > 0 && len(to) > 0 {
		switch f, t := from[0], to[0]; {
		case f.Row < t.Row:
			contrast, from = append(contrast, packing.Use{Row: f.Row, Amount: -f.Amount}), from[1:]
		case f.Row > t.Row:
			contrast, to = append(contrast, t), to[1:]
		default:
			if from, to = from[1:], to[1:]; f.Amount != t.Amount {
				contrast = append(contrast, packing.Use{Row: f.Row, Amount: t.Amount - f.Amount})
			}
		}
	}
	for _, f := range from {
		contrast = append(contrast, packing.Use{Row: f.Row, Amount: -f.Amount})
	}
	return append(contrast, to...)
}

// duals returns the tariff of the mean multipliers, which is steadier than any one sweep's.
func (r *relaxation) duals() *tariff {
	t := &tariff{r.perCost, packing.Tariff{Price: slices.Clone(r.Price)}}
	for _, i := range r.live {
		t.Price[i] = r.rows[i].mean
	}
	return t
}

// lagrangian returns a value that no answer is under, after a round of pricing under any tariff without excess.
// Each block pays at least its least, and a valid answer pays for no more of a row than its room.
func (r *relaxation) lagrangian(t *tariff) float64 {
	paid, refund := 0.0, 0.0
	for _, least := range r.least {
		paid += least
	}
	for _, i := range r.live {
		refund += t.Price[i] * r.Room[i]
	}
	return paid*(1-rounding) - refund*(1+rounding)
}

// primal returns the value of the shares, and what their overloads are worth at the multipliers.
func (r *relaxation) primal() (value, overload float64) {
	for _, pool := range r.pools {
		for _, c := range pool {
			value += c.share * c.cost * r.perCost
		}
	}
	if own := r.goal.ownRow; own >= 0 {
		value += r.rows[own].load * r.goal.perUnit
	}
	for i := range r.rows {
		if over := r.rows[i].load - r.Room[i]; over > 0 {
			overload += over * (r.rows[i].multiplier + 0.1/r.Typical(int32(i)))
		}
	}
	return value, overload
}
