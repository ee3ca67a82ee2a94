package local

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
)

// Congestion is a negotiation among the blocks of a program, each of which holds one column. It starts from dual
// prices, so it knows from the first round which blocks should give way. A row's Price is its history, and its
// Excess the pressure on it.
type Congestion struct {
	*master.Program
	objective *master.Objective
	duals     []float64
	tariff    *master.Tariff
	chosen    []*master.Column

	eager   bool    // every block that overloads a row searches the network, and no other moves
	history float64 // if it is eager: what a round adds to the price of a row, for each path too many
	credit  int64   // unless it is eager: the steps that may go into searches
	work    int     // rows read in this round
	rounds  int
	parties []int
}

// The shares by which prices move.
const (
	dualShare      = 0.5 // of a dual price that is paid even where there is room
	growth         = 0.1 // of the excess price of an overloaded row, in each round
	historyShare   = 0.1 // of the pressure that an overloaded row keeps as its price
	pressureShare  = 0.2 // of the pressure that is added to all other excess prices
	decay          = 0.2 // of the way back to the duals, after a valid answer
	idleRounds     = 4   // a block that overloads nothing looks at its pool once in so many rounds
	mostOverload   = 4   // in typical paths: more adds no further to the history of a round
	searchesPerUse = 10  // steps of search, for each that goes into the pools
)

// NewCongestion starts from one column of each block, and from dual prices by row.
func NewCongestion(p *master.Program, o *master.Objective, duals []float64, chosen []*master.Column) *Congestion {
	c := &Congestion{Program: p, objective: o, duals: duals, chosen: chosen, tariff: o.Tariff(len(p.Room))}
	c.tariff.Excess, c.tariff.Slack = make([]float64, len(p.Room)), slices.Clone(p.Room)
	if o.Level != level.Cost {
		c.tariff.PerCost = 0.01 / p.Scales[level.Cost].Typical // short paths leave room
	}
	for i, price := range duals {
		if int32(i) != master.RowOf(o.Level) {
			c.tariff.Price[i], c.tariff.Excess[i] = dualShare*price, (1-dualShare)*price
		}
	}
	for _, column := range chosen {
		c.take(column, 1)
	}
	return c
}

// Settle presses hard until no row is overloaded, and offers the answer. It is the quickest way to a first one.
// A round costs a search for each block that is left, so it gives up where those stay many.
func (c *Congestion) Settle() {
	const early, mostLeftEarly, late, mostLeftLate = 2, 0.9, 33, 0.05
	const cheap = 2_000_000 // steps that it may take however it stands
	hopeless := func() bool {
		left := float64(len(c.parties)) / float64(len(c.chosen))
		many := c.rounds >= early && left > mostLeftEarly || c.rounds >= late && left > mostLeftLate
		return many && c.Budget.Used() > cheap || c.Budget.Out()
	}
	c.eager, c.history = true, 0.3
	plan := Schedule{Pressure: 0.3, Growth: 1.4, Most: 1e4, Rounds: 2000, Stall: 300}
	if len(Negotiate(c, plan, c.Random, hopeless)) == 0 {
		c.Offer(c.chosen)
	}
}

// Improve keeps crossing the border of the valid answers: prices rise until the answer is valid, and then sink
// towards the duals again. It stops once the goal is no longer pursued, or the task has taken twice as long as up to
// the last gain. Tasks differ in their pressure, since no one size suits all instances.
func (c *Congestion) Improve() {
	const leastPressure, pressureRange = 0.03, 8
	plan := Schedule{Pressure: leastPressure * math.Pow(pressureRange, c.Random.Float64()), Growth: 1.06, Rounds: math.MaxInt}
	plan.Most = 100 * plan.Pressure
	for i := range c.duals {
		c.tariff.Excess[i] += plan.Pressure / c.Typical(int32(i))
	}
	for gained := c.Budget.Used(); c.Best.Pursued(c.objective.Goal); c.relent() {
		for _, b := range c.Random.Perm(len(c.chosen)) {
			c.Yield(b, 0)
		}
		if len(Negotiate(c, plan, c.Random, c.Budget.Out)) > 0 {
			return
		}
		if c.Offer(c.chosen) {
			gained = c.Budget.Used()
		}
		if c.Budget.Used() > 2*gained || c.Budget.Out() {
			return
		}
	}
}

// Press makes overloads dearer, and returns the blocks that have a part in one, and a few others.
func (c *Congestion) Press(pressure float64) []int {
	t, overloaded := c.tariff, 0
	c.Budget.Spend(4 + (c.work+2*len(t.Slack))/master.UsesPerStep)
	c.credit, c.work = min(c.credit, 0)+int64(searchesPerUse*c.work/master.UsesPerStep), 0
	if slices.Min(t.Slack) >= 0 {
		return nil
	}
	for i, slack := range t.Slack {
		if slack < 0 {
			overloaded++
		}
		typical := c.Typical(int32(i))
		switch rise := pressure / typical; {
		case c.eager:
			// The pressure multiplies the history, so a path that must overload some row picks one that is new to it.
			t.Price[i] += c.history * min(max(-slack, 0)/typical, mostOverload) / typical
			t.Excess[i] = rise + pressure*t.Price[i]
		case slack < 0:
			t.Excess[i] = min(t.Excess[i]*(1+growth)+rise, master.HighestPrice)
			t.Price[i] += historyShare * rise
		default:
			t.Excess[i] += pressureShare * rise
		}
	}
	// Thousands of paths may cross one overloaded row, and most of them have no way round it worth finding.
	c.credit = min(c.credit, int64(overloaded*c.Nodes()))
	c.parties = c.parties[:0]
	c.rounds++
	for b, column := range c.chosen {
		c.work += master.UsesPerStep + len(column.Uses)
		if c.overloads(column) || !c.eager && (b+c.rounds)%idleRounds == 0 {
			c.parties = append(c.parties, b)
		}
	}
	return c.parties
}

// Yield gives a block the cheapest column at hand. If it overloads a row, it may search for a new one first.
func (c *Congestion) Yield(b, _ int) {
	old := c.chosen[b]
	overloads := c.overloads(old)
	if !overloads && (c.eager || len(c.Pools[b]) == 1) {
		return
	}
	c.take(old, -1)
	searches := overloads && (c.eager || c.credit > 0)
	if searches {
		before := c.Budget.Used()
		c.Pricer.Price(c.tariff, b)
		c.credit -= c.Budget.Used() - before
	}
	best, read := c.Pools[b].Cheapest(c.tariff)
	old.Share, best.Share, c.chosen[b] = 0, 1, best
	c.work += master.UsesPerStep + 2*read
	c.take(best, 1)
	if searches {
		c.Pools[b].Trim(2 * c.PoolSize())
	}
}

func (c *Congestion) take(column *master.Column, times float64) {
	for _, use := range column.Uses {
		c.tariff.Slack[use.Row] -= times * use.Amount
	}
}

func (c *Congestion) overloads(column *master.Column) bool {
	return slices.ContainsFunc(column.Uses, func(use master.Use) bool { return c.tariff.Slack[use.Row] < 0 })
}

func (c *Congestion) relent() {
	for i, dual := range c.duals {
		c.tariff.Excess[i] *= 1 - decay
		if int32(i) != master.RowOf(c.objective.Level) {
			c.tariff.Price[i] += decay * (dualShare*dual - c.tariff.Price[i])
		}
	}
}
