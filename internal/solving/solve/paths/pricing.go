package paths

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
)

// worthwhile is the reduced cost under which a path enters the program. It is just past HiGHS's tolerance.
const worthwhile = -2e-7

// pricer turns the duals of the master's rows into prices on steps, and searches under them.
type pricer struct {
	enumerator
	t       *tree
	layout  *layout
	x       *terms
	duals   []float64 // by row
	tariff  packing.Tariff
	charges []float64       // by weight: positive costs per length that go into the prices
	nodes   []instance.Node // all of them
	starts  []start
}

// start is a first step, with the reduced cost of a path before it and a bound on the whole.
type start struct {
	step        int32
	cost, guess float64
}

func newPricer(t *tree, l *layout) *pricer {
	p := &pricer{t: t, layout: l}
	p.tariff.Price, p.underpaid = make([]float64, len(t.Room)), p.unpaidTolls
	p.shape, p.guide = t.shape, search.NewWindow(t.Steps)
	p.visited, p.credits = make([]bool, t.in.Nodes), make([]float64, len(t.measures))
	p.charges = make([]float64, len(t.measures))
	for v := range instance.Node(t.in.Nodes) {
		p.nodes = append(p.nodes, v)
	}
	return p
}

// setDuals takes duals of any quality, and returns their part of the Lagrangian bound.
func (p *pricer) setDuals(x *terms, duals []float64) (bound float64) {
	p.x, p.duals = x, append(p.duals[:0], duals...)
	size := 0.0
	for i, row := range p.layout.rows {
		side := row.High
		if duals[i] > 0 {
			side = row.Low
		}
		if math.IsInf(side, 0) {
			p.duals[i], side = 0, 0
		}
		bound, size = bound+p.duals[i]*side, size+math.Abs(p.duals[i]*side)
		if row.resource >= 0 {
			if p.tariff.Price[row.resource] = -p.duals[i]; p.IsLoad(row.resource) {
				p.tariff.Price[row.resource] /= p.Room[row.resource]
			}
		}
	}
	return bound - rounding*size
}

// eachRequest calls visit for each request that may have paths, with a guide for reduced costs under limit.
func (p *pricer) eachRequest(limit float64, visit func()) {
	for c := range p.classes {
		waiting := slices.DeleteFunc(slices.Clone(p.classes[c].requests), func(r int) bool {
			return p.x.counts[r].High == 0
		})
		for len(waiting) > 0 {
			var alike []int
			leader := waiting[0]
			waiting = slices.DeleteFunc(waiting, func(r int) bool {
				if slices.ContainsFunc(p.x.Bans, func(b ban) bool {
					return b.First == anyStep && b.binds(r) != b.binds(leader)
				}) {
					return false
				}
				alike = append(alike, r)
				return true
			})
			lift := p.impose(leader)
			p.prepare(int32(c), alike, limit)
			for _, p.request = range alike {
				p.listStarts()
				visit()
			}
			lift()
		}
	}
}

// constant returns the part of the reduced cost that all paths of a request have.
func (p *pricer) constant(request int) float64 {
	cost := p.t.costPerPath()
	for _, g := range p.groupsOf[request] {
		cost -= p.duals[g]
	}
	return cost
}

func (p *pricer) listStarts() {
	p.starts = p.starts[:0]
	constant := p.constant(p.request)
	for _, v := range p.sources[p.request] {
		atSource := constant + p.EndToll(&p.tariff, p.request, v)
		for weight, charge := range p.charges {
			atSource += charge * p.startLength(weight, v)
		}
		for step := p.FirstOut[v]; step < p.FirstOut[v+1]; step++ {
			cost := atSource
			if row := p.layout.firstRow[[2]int32{int32(p.request), step}]; row > 0 {
				cost -= p.duals[row]
			}
			p.starts = append(p.starts, start{step, cost, p.guess(step, cost, p.startLength(p.key, v))})
		}
	}
	slices.SortStableFunc(p.starts, func(a, b start) int { return cmp.Compare(a.guess, b.guess) })
}

// improve returns paths that would lower the master's objective, and a bound, at most 0, on what the
// reduced costs of any answer in the branch add up to. It reports whether every search was finished.
func (p *pricer) improve() (columns []*column, sum float64, complete bool) {
	const stepsPerSearch, stepsOnceFound = 3000, 100
	var best []int32
	var least float64
	p.found = func(cost float64) {
		best, least, p.under = append(best[:0], p.path...), min(least, cost), cost+worthwhile
		p.left = min(p.left, stepsOnceFound+len(best))
	}
	complete = true
	p.eachRequest(0, func() {
		least, p.missed = 0, 0
		wanted := len(columns) + int(min(p.x.counts[p.request].High, 30)) + 1
		for _, s := range p.starts {
			if len(columns) == wanted || s.guess >= worthwhile {
				p.missed = min(p.missed, s.guess)
				break
			}
			steps := int(min(stepsPerSearch<<(2*p.x.Tries), max(p.t.budget.Left(), stepsPerSearch)))
			best, p.under, p.left, p.taken = best[:0], worthwhile, steps, 0
			p.from(s.step, s.cost, p.x.Bans)
			if p.t.budget.Spend(p.taken); len(best) > 0 {
				columns = append(columns, p.newColumn(p.request, best))
			}
		}
		complete = complete && p.missed >= least+worthwhile
		sum += p.x.counts[p.request].High * (min(least+worthwhile, p.missed)*(1+rounding) - search.TieBreak)
	})
	return columns, sum, complete
}

// enumerate returns all paths with a reduced cost under limit, or false if there are more than most.
func (p *pricer) enumerate(limit float64, most int) (columns []*column, complete bool) {
	const stepsPerPath = 40
	p.found = func(float64) {
		if columns = append(columns, p.newColumn(p.request, p.path)); len(columns) > most {
			p.left = 0
		}
	}
	p.under, p.left, p.taken = limit, most*stepsPerPath, 0
	p.eachRequest(limit, func() {
		for _, s := range p.starts {
			if s.guess < limit && p.left > 0 {
				p.from(s.step, s.cost, p.x.Bans)
			}
		}
	})
	p.t.budget.Spend(p.taken + 20*len(columns))
	return columns, p.left > 0
}
