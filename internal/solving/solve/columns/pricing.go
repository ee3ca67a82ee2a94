package columns

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
)

// pricer finds the cheapest columns under a tariff, and keeps them in the pools.
type pricer struct {
	*bundleSearch
	pools []pool
	least []float64 // by block: no column is under it at the prices of the last round

	patience int // the steps that the search of one block may take
}

func newPricer(s *shortestPaths) *pricer {
	blocks := len(s.blocks)
	return &pricer{
		bundleSearch: newBundleSearch(s), pools: make([]pool, blocks), least: make([]float64, blocks),
		patience: max(4000+20*s.in.Nodes, int(s.budget.Left()/int64(12*blocks))),
	}
}

// priceAll prices every block that is not fixed, with one tree for each fan. Fixed may be nil.
func (p *pricer) priceAll(t *tariff, fixed []bool) {
	var open, hard []int
	for number := range p.fans {
		open = slices.DeleteFunc(append(open[:0], p.fans[number].blocks...), func(b int) bool {
			return fixed != nil && fixed[b]
		})
		if len(open) == 1 {
			p.priceOne(t, open[0])
		}
		if len(open) <= 1 || p.cancelled() {
			continue
		}
		p.grow(t, number, open)
		for _, b := range open {
			request := p.blocks[b].demands[0].request
			value, end := p.fromTree(t, request)
			if !p.settle(t, b, p.bestKnown(t, b), value, func() instance.Path {
				return p.tree.Path(request, end)
			}) {
				hard = append(hard, b)
			}
		}
	}
	for b, number := range p.fanOf {
		if number < 0 && (fixed == nil || !fixed[b]) {
			hard = append(hard, b)
		}
	}
	for _, b := range hard {
		if !p.cancelled() {
			p.priceOne(t, b)
		}
	}
}

func (p *pricer) cancelled() bool { return p.ctx.Err() != nil }

// bestKnown returns the least value in a block's pool.
func (p *pricer) bestKnown(t *tariff, b int) float64 {
	best, work := p.pools[b].cheapest(t)
	if p.budget.Spend(1 + work/usesPerStep); best == nil {
		return math.Inf(1)
	}
	return best.value
}

// priceOne adds a block's cheapest column to its pool, and sets its least value.
func (p *pricer) priceOne(t *tariff, b int) {
	known := p.bestKnown(t, b)
	floor := 0.0
	if p.fanOf[b] >= 0 {
		value, source := p.find(t, b, known)
		request := p.blocks[b].demands[0].request
		if p.settle(t, b, known, value, func() instance.Path { return p.tree.Path(request, source) }) {
			return
		}
		if floor = p.least[b]; !p.Exact() {
			// Paying for a risk wherever it is met gives no bound, but a path that goes round the dear ones.
			full := &tariff{t.perCost, packing.Tariff{Price: t.Price, Excess: p.noPrices.Price,
				Slack: p.noPrices.Price}}
			value, source = p.find(full, b, math.Inf(1))
			p.settle(full, b, p.bestKnown(t, b), value, func() instance.Path { return p.tree.Path(request, source) })
			known = p.bestKnown(t, b)
		}
	}
	p.least[b] = max(floor, p.deepen(t, b, known))
}

// worthwhile is the share by which a column must beat those at hand.
const worthwhile = 1e-9

// settle prices a block of one path, given its shortest. It reports false if that breaks
// one of its rules, or pays more for its risks than the search could see.
func (p *pricer) settle(t *tariff, b int, known, shortest float64, trace func() instance.Path) bool {
	demand := &p.blocks[b].demands[0]
	moved := func(paths int) float64 { return t.Toll(penaltyRow, float64(paths*p.in.MovePenalty)) }
	least := shortest + moved(len(demand.old))
	for _, nodes := range demand.old {
		if path, value := p.follow(t, demand.request, nodes); value+moved(len(demand.old)-1) < least {
			least, trace = value+moved(len(demand.old)-1), func() instance.Path { return path }
		}
	}
	if none := t.Toll(unroutedRow, 1) + moved(len(demand.old)); demand.min == 0 && none < least {
		least, trace = none, nil
	}
	if p.least[b] = min(least, known); least >= known*(1-worthwhile) {
		return true
	}
	var paths []instance.Path
	if trace != nil {
		if paths = append(paths, trace()); !p.admits(paths[0]) {
			return false
		}
	}
	c := p.newColumn(&p.blocks[b], paths, 0)
	c.value = t.value(c)
	p.pools[b].add(c)
	p.budget.Spend(4 + len(c.uses)/2)
	return p.Exact() || t.Excess != nil || c.value <= least*(1+worthwhile)
}

// deepen looks for a column under the best known by iterative deepening (Korf, Artificial Intelligence 27, 1985),
// and returns a value that none is under. Without a limit, a depth-first search would lose its way.
func (p *pricer) deepen(t *tariff, b int, known float64) (least float64) {
	p.aim(t, &p.blocks[b])
	steps := p.patience
	found := func(c *column) {
		p.pools[b].add(c)
		known, p.under = c.value, c.value*(1-worthwhile)
	}
	step := 0.0
	for limit := 0.0; least < known*(1-2*worthwhile); limit = least + step {
		if limit > 0 && known < least+8*step {
			limit = known
		}
		missed := p.list(max(min(limit, known*(1-worthwhile)), math.SmallestNonzeroFloat64), steps, found)
		if least, steps = max(least, min(missed, known)), p.left; steps <= 0 {
			break
		}
		step = max(2*step, p.sights[0].least/16, t.perCost*p.typicalCost/4)
	}
	if steps <= 0 { // the limit may still be far under any column, so take what comes
		p.list(known*(1-worthwhile), p.patience/2, found)
	}
	return least
}

// trim drops the dearest columns of large pools, by the values last set, but for those with a share.
func (p *pricer) trim(b int, most int) {
	if len(p.pools[b]) <= most {
		return
	}
	slices.SortStableFunc(p.pools[b], func(x, y *column) int { return cmp.Compare(x.value, y.value) })
	kept := slices.DeleteFunc(p.pools[b][most:], func(c *column) bool { return c.share == 0 })
	p.pools[b] = p.pools[b][:most+len(kept)]
}
