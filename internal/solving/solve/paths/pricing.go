package paths

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/search"
)

// worthwhile is the reduced cost under which a path enters the program. It is just past HiGHS's tolerance.
const worthwhile = -2e-7

// pricer turns the duals of the master's rows into prices on steps, and searches under them.
type pricer struct {
	enumerator
	t       *brancher
	x       *terms
	tariff  master.Tariff
	charges []float64       // by weight: positive costs per length that go into the prices
	nodes   []instance.Node // all of them
	starts  []start
}

// start is a first step, with the reduced cost of a path before it and a bound on the whole.
type start struct {
	step        int32
	cost, guess float64
}

func newPricer(t *brancher) *pricer {
	p := &pricer{t: t}
	p.tariff.Price, p.underpaid = make([]float64, len(t.Room)), p.unpaidTolls
	p.shape, p.guide = t.shape, search.NewWindow(t.Steps)
	p.visited, p.credits = make([]bool, t.in.Nodes), make([]float64, len(t.measures))
	p.charges = make([]float64, len(t.measures))
	for v := range instance.Node(t.in.Nodes) {
		p.nodes = append(p.nodes, v)
	}
	return p
}

// setPrices puts the duals of the resources in the tariff.
func (p *pricer) setPrices() {
	clear(p.tariff.Price)
	for row, dual := range p.t.lp.Duals {
		if int(row) >= len(p.Room) {
			continue
		}
		p.tariff.Price[row] = -dual
		if p.IsLoad(row) {
			p.tariff.Price[row] /= p.Room[row]
		}
	}
}

// Raise records a bound on the master's objective in the branch.
func (p *pricer) Raise(bound float64) (beaten bool) {
	p.x.Value = max(p.x.Value, p.t.value(bound))
	return p.t.Beaten(p.x.Bound)
}

// Reaches reports whether the branch's bound rounds to an objective of the master.
func (p *pricer) Reaches(objective float64) bool {
	values := p.t.values
	return values.Step > 0 && values.up(p.x.Value) >= values.up(p.t.value(objective))
}

// Separate finds no cuts.
func (p *pricer) Separate() []int32 { return nil }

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
		cost -= p.t.lp.Dual(p.groupRow(g))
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
			if row := p.t.firstRow(int32(p.request), step); row >= 0 {
				cost -= p.t.lp.Dual(row)
			}
			p.starts = append(p.starts, start{step, cost, p.guess(step, cost, p.startLength(p.key, v))})
		}
	}
	slices.SortStableFunc(p.starts, func(a, b start) int { return cmp.Compare(a.guess, b.guess) })
}

// Price returns paths that would lower the master's objective, and a bound, at most 0, on what the
// reduced costs of any answer in the branch add up to. It reports whether every search was finished.
func (p *pricer) Price() (columns []*column, sum float64, complete bool) {
	const stepsPerSearch, stepsOnceFound = 3000, 100
	var best []int32
	var least float64
	p.found = func(cost float64) {
		best, least, p.under = append(best[:0], p.path...), min(least, cost), cost+worthwhile
		p.left = min(p.left, stepsOnceFound+len(best))
	}
	complete = true
	p.setPrices()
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
			p.t.budget.Spend(p.taken)
			if len(best) > 0 {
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
		columns = append(columns, p.newColumn(p.request, p.path))
		if len(columns) > most {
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
