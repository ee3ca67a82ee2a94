package columns

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// pricer is the kind of column that routes a block: a path, or a bundle of them.
type pricer struct {
	*master.Program
	*decomposition
	ctx     context.Context
	single  *singleSearch
	bundles *bundleSearch

	patience int // the steps that the search of one block may take
}

// The rows that add up what an answer is judged by before its cost.
var unroutedRow, penaltyRow = master.RowOf(level.Paths), master.RowOf(level.Penalty)

func newPricer(ctx context.Context, in *instance.Instance, task method.Task, best *method.Incumbent) *pricer {
	d := decompose(in)
	p := &pricer{Program: master.NewProgram(d.table, d.private, len(d.blocks), d.most), decomposition: d, ctx: ctx}
	p.Pricer, p.Lister, p.Best = p, p, best
	p.Budget, p.Random = route.NewBudget(ctx, route.ForEffort(task.Effort)), rand.New(rand.NewPCG(task.Seed, 0xc015))
	p.Scales[level.Paths] = master.Scale{Base: -float64(d.paths), Typical: 1, Most: float64(d.paths - in.Required()), Grain: 1}
	p.Scales[level.Penalty] = master.Scale{Base: float64(d.forfeit), Typical: float64(d.table.LeastPenalty()), Most: math.Inf(1), Grain: 1}
	p.single = newSingleSearch(p)
	p.bundles = newBundleSearch(p)
	p.patience = max(4000+20*in.Nodes, int(p.Budget.Left()/int64(12*len(d.blocks))))
	best.Cap(d.paths)
	return p
}

// Column returns the column of a block with some paths, or nil if they are not its own.
func (p *pricer) Column(b int, paths []instance.Path) *master.Column {
	foreign := func(path instance.Path) bool {
		return !slices.ContainsFunc(p.blocks[b].demands, func(d demand) bool { return d.request == path.Request })
	}
	if len(paths) > p.blocks[b].paths || slices.ContainsFunc(paths, foreign) {
		return nil
	}
	return p.newColumn(&p.blocks[b], paths, p.bundles.owed(paths))
}

// newColumn returns the column of a block with some paths, which owe a penalty for what they share.
func (p *pricer) newColumn(b *block, paths []instance.Path, penalty int) *master.Column {
	return p.NewColumn(paths,
		master.Use{Row: unroutedRow, Amount: float64(b.paths - len(paths))},
		master.Use{Row: penaltyRow, Amount: float64(penalty + p.in.MovePenalty*b.lost(paths))})
}

// List enumerates the columns of a block under a limit.
func (p *pricer) List(t *master.Tariff, b int, under float64, steps int, found func(*master.Column) float64) float64 {
	p.bundles.aim(t, &p.blocks[b])
	return p.bundles.list(under, steps, found)
}

// PriceAll prices every block that is not fixed, with one tree for each fan where that pays.
func (p *pricer) PriceAll(t *master.Tariff, fixed []bool) error {
	s, done := p.single, make([]bool, len(p.blocks))
	copy(done, fixed)
	var open []int
	for number := range s.fans {
		open = slices.DeleteFunc(append(open[:0], s.fans[number].blocks...), func(b int) bool { return done[b] })
		if p.Budget.Cancelled() {
			return p.ctx.Err()
		}
		if s.treePays(number, len(open)) {
			s.grow(t, number, open)
			for _, b := range open {
				value, trace := s.fromTree(t, b)
				done[b] = p.settle(t, b, p.bestKnown(t, b), value, trace)
			}
		}
		for _, b := range open {
			if !done[b] {
				p.Price(t, b)
			}
		}
	}
	for b, number := range s.fanOf {
		if number < 0 && !done[b] && !p.Budget.Cancelled() {
			p.Price(t, b)
		}
	}
	return cmp.Or(p.ctx.Err(), p.rescue())
}

// bestKnown returns the least value in a block's pool.
func (p *pricer) bestKnown(t *master.Tariff, b int) float64 {
	best, work := p.Pools[b].Cheapest(t)
	p.Budget.Spend(1 + work/master.UsesPerStep)
	if best == nil {
		return math.Inf(1)
	}
	return best.Value
}

// Price adds a block's cheapest column to its pool, and sets its least value.
func (p *pricer) Price(t *master.Tariff, b int) {
	known, floor := p.bestKnown(t, b), 0.0
	if p.single.fanOf[b] >= 0 {
		value, trace := p.single.find(t, b, known*(1-worthwhile))
		if p.settle(t, b, known, min(value, known*(1-worthwhile)), trace) {
			return
		}
		floor = p.Least[b]
		if !p.Exact() {
			// Paying for a risk wherever it is met gives no bound, but a path that goes round the dear ones.
			full := &master.Tariff{PerCost: t.PerCost, Price: t.Price, Excess: p.bundles.free.Price, Slack: p.bundles.free.Price}
			value, trace = p.single.find(full, b, math.Inf(1))
			p.settle(full, b, p.bestKnown(t, b), value, trace)
			known = p.bestKnown(t, b)
		}
	}
	p.Least[b] = max(floor, p.deepen(t, b, known))
}

// worthwhile is the share by which a column must beat those at hand.
const worthwhile = 1e-9

// settle prices a block of one path, given its shortest. It reports false if that breaks
// one of its rules, or pays more for its risks than the search could see.
func (p *pricer) settle(t *master.Tariff, b int, known, shortest float64, trace func() instance.Path) bool {
	demand := &p.blocks[b].demands[0]
	moved := func(paths int) float64 { return t.Toll(penaltyRow, float64(paths*p.in.MovePenalty)) }
	least := shortest + moved(len(demand.old))
	for _, old := range demand.old {
		if path, value := p.single.follow(t, old); value+moved(len(demand.old)-1) < least {
			least, trace = value+moved(len(demand.old)-1), func() instance.Path { return path }
		}
	}
	if none := t.Toll(unroutedRow, 1) + moved(len(demand.old)); demand.min == 0 && none < least {
		least, trace = none, nil
	}
	p.Least[b] = min(least, known)
	if least >= known*(1-worthwhile) {
		return true
	}
	var paths []instance.Path
	if trace != nil {
		paths = append(paths, trace())
		if !p.single.admits(paths[0]) {
			return false
		}
	}
	c := p.newColumn(&p.blocks[b], paths, 0)
	c.Value = t.Value(c)
	p.Pools[b].Add(c)
	return p.Exact() || t.Excess != nil || c.Value <= least*(1+worthwhile)
}

// deepen looks for a column under the best known by iterative deepening (Korf, Artificial Intelligence 27, 1985),
// and returns a value that none is under. Without a limit, a depth-first search would lose its way.
func (p *pricer) deepen(t *master.Tariff, b int, known float64) (least float64) {
	p.bundles.aim(t, &p.blocks[b])
	steps := p.patience
	found := func(c *master.Column) float64 {
		p.Pools[b].Add(c)
		known = c.Value
		return known * (1 - worthwhile)
	}
	step := 0.0
	for limit := 0.0; least < known*(1-2*worthwhile); limit = least + step {
		if limit > 0 && known < least+8*step {
			limit = known
		}
		missed := p.bundles.list(max(min(limit, known*(1-worthwhile)), math.SmallestNonzeroFloat64), steps, found)
		least, steps = max(least, min(missed, known)), p.bundles.left
		if steps <= 0 {
			break
		}
		step = max(2*step, p.bundles.views[0].least/16, t.PerCost*p.Scales[level.Cost].Typical/4)
	}
	if steps <= 0 { // the limit may still be far under any column, so take what comes
		p.bundles.list(known*(1-worthwhile), p.patience/2, found)
	}
	return least
}
