// Package master is column generation (Dantzig and Wolfe, Operations Research 8, 1960). Its rows come from the
// sharing rules, and its columns from a method's pricer.
//
// There are two ways to the duals. A Relaxation finds rough ones for any number of blocks, by multipliers; a Simplex
// finds exact ones in HiGHS, for a tree that changes the program from node to node. Either gives a Lagrangian bound,
// which is worked out here and holds however wrong the duals are. Either can then list the columns whose reduced
// cost leaves them a chance, and have HiGHS choose among them.
package master

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Rounding is more than the relative error of any sum of loads or prices.
const Rounding = 1e-11

// Pricer is a kind of column. It knows the rules within a block, and the Program those between blocks.
type Pricer interface {
	// Price adds a block's cheapest column under a tariff to its pool, and sets its Least.
	Price(t *Tariff, block int)
	// PriceAll does so for each block that is not fixed. Fixed may be nil.
	PriceAll(t *Tariff, fixed []bool) error
}

// Lister is a Pricer whose columns make answers. All that goes beyond a bound needs one.
type Lister interface {
	Pricer
	// List calls found for each column of a block whose value is under a limit, which found returns anew, within so
	// many steps. It returns a value that none of the others is under.
	List(t *Tariff, block int, under float64, steps int, found func(*Column) float64) (missed float64)
	// Column returns the column of a block with some paths, or nil if they are not its own.
	Column(block int, paths []instance.Path) *Column
	// Deal returns the paths of a valid answer by block.
	Deal(answer []instance.Path) [][]instance.Path
}

// Scale says how a level follows from the columns: it is Base plus their amounts.
type Scale struct {
	Base    float64
	Typical float64 // an amount that is worth a few arcs, or for the cost that of one arc
	Most    float64 // no answer's amounts add up to more
	Grain   instance.Grain
}

// Program is a master problem: each block takes one column, and no row's load may exceed its room.
// Its first rows add up the levels, one for each of level.All.
type Program struct {
	*Rows
	Pricer Pricer
	Lister Lister // the same, or nil
	Scales map[*level.Level]Scale
	Pools  []Pool    // by block
	Least  []float64 // by block: no column is under it at the prices of the last round

	Best   *method.Incumbent
	Budget *route.Budget
	Random *rand.Rand

	in      *instance.Instance
	measure instance.Measure // of the minimised weight
	scratch []Use
}

// RowOf returns the row that adds up a level.
func RowOf(l *level.Level) int32 { return int32(slices.Index(level.All, l)) }

// NewProgram returns a program with empty pools, in which each request has at most so many paths. Kept is as for
// NewRows. It knows the Scale of the cost; the caller sets the others, and the exported fields that are nil.
func NewProgram(table *resource.Table, kept []bool, blocks int, most []int) *Program {
	in := table.Instance()
	p := &Program{
		Rows: NewRows(table, len(level.All), kept), Pools: make([]Pool, blocks), Least: make([]float64, blocks),
		in: in, measure: in.Measure(in.Minimize),
	}
	cost := Scale{Typical: p.measure.Typical * p.Quantity, Grain: in.ObjectiveGrain(instance.Grain(p.measure.Grain))}
	for request, paths := range most {
		cost.Most += float64(paths) * in.Requests[request].Quantity * p.measure.Longest
	}
	p.Scales = map[*level.Level]Scale{level.Cost: cost}
	return p
}

// PoolSize returns how many columns a block keeps besides those with a share.
// Where the blocks are few, each is split over more.
func (p *Program) PoolSize() int { return min(max(4, 4000/max(len(p.Pools), 1)), 24) }

// amountOf returns how much a column has of a level.
func amountOf(c *Column, l *level.Level) float64 {
	if l == level.Cost {
		return c.Cost
	}
	row := RowOf(l)
	for _, use := range c.Uses[:min(len(c.Uses), int(row)+1)] {
		if use.Row == row {
			return use.Amount
		}
	}
	return 0
}

// Incumbent returns the columns of the best answer, which it adds to the pools, or nil.
func (p *Program) Incumbent() (chosen []*Column) {
	if p.Best.Found {
		for b, paths := range p.Lister.Deal(p.Best.Paths) {
			chosen = append(chosen, p.Pools[b].Add(p.Lister.Column(b, paths)))
		}
	}
	return chosen
}

// Offer keeps one column of each block if they make a valid answer that is better than the best.
func (p *Program) Offer(chosen []*Column) bool {
	p.Budget.Spend(len(chosen) / 8)
	if p.Best.Found && !p.mayBeat(chosen) {
		return false
	}
	var paths []instance.Path
	for _, c := range chosen {
		paths = append(paths, c.Paths...)
		p.Budget.Spend(2 + len(c.Uses)/4)
	}
	p.Budget.Spend(100 + p.in.Nodes/8)
	return p.Best.Try(paths)
}

func (p *Program) mayBeat(chosen []*Column) bool {
	for _, l := range p.Best.Levels {
		amount := p.Scales[l].Base
		for _, c := range chosen {
			amount += amountOf(c, l)
		}
		if have := l.Amount(p.Best.Have); math.Abs(amount-have) > Rounding*math.Abs(have) {
			return amount < have
		}
	}
	return false
}

// Nodes returns the size of the network, which is about the most steps that a search takes.
func (p *Program) Nodes() int { return p.in.Nodes }
