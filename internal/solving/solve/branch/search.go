package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/search/flow"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/tree"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// solver is the state of one task.
type solver struct {
	in     *instance.Instance
	table  *resource.Table
	budget *route.Budget
	pace   pace
	*method.Incumbent

	most  []int     // by request: no answer has more of its paths
	costs []float64 // by request: none of its paths costs less

	count     int          // the number of paths in the answers sought
	best      verify.Score // of the best such answer; noPenalty and +Inf without one
	beating   float64      // the most that a better one with the same penalty can cost
	ceiling   float64      // the most that a better one can cost in the present state
	penalised bool         // the instance has penalties
	grain     instance.Grain
	tree      *tree.Tree

	measures []measure
	priced   int     // the index of the priced measure; 0 if there is none
	prices   float64 // see flow.Lagrangian
	pricedAt int     // the count that the prices are for

	state
	rules    []rule
	walker   search.Walker
	corridor corridor
	levels   []windows // by the number of paths that an enumeration has finished
	trial    windows
	handed   windows
	limits   windows   // the requests' own
	visited  tree.Node // the one being visited, with its bounds so far
	credit   float64   // steps that enumerations may yet spend in vain
	dive     dive
	history  []tree.Choice
	clashFinder
}

// noPenalty is the penalty of no answer.
const noPenalty = math.MaxInt / 2

// measure is a weight whose lengths the search follows. The minimised weight comes first.
type measure struct {
	route.Metric
	weight   int               // -1 for the priced measure
	residues *balance.Residues // nil for the priced measure
	grain    instance.Grain
	total    float64 // no path is longer
}

const cost = 0

func newSolver(in *instance.Instance, budget *route.Budget, best *method.Incumbent) *solver {
	s := &solver{in: in, table: resource.NewTable(in), budget: budget, Incumbent: best, pricedAt: -1, walker: search.Walker{Budget: budget}}
	s.view, s.penalised = route.NewView(s.table), in.Features().Has(instance.Penalties)
	if slices.ContainsFunc(s.table.Rules, func(r resource.Rule) bool { return r.Penalty > 0 }) {
		s.occupancy = resource.NewOccupancy(s.table)
	}
	for a := instance.Arc(0); int(a) < in.Arcs() && s.table.Limited(); a++ {
		s.room = append(s.room, instance.Above(s.table.Room(a)))
	}
	s.measureOf(in.Minimize)
	for i := range in.Requests {
		for _, limit := range in.Requests[i].Limits {
			s.measureOf(limit.Weight)
		}
	}
	for i := range in.Balance {
		s.rules = append(s.rules, rule{Balance: &in.Balance[i], measure: s.measureOf(in.Balance[i].Weight)})
	}
	s.grain = in.ObjectiveGrain(s.measures[cost].grain)
	return s
}

// measureOf returns the measure of a weight, which it adds if need be.
func (s *solver) measureOf(weight int) int {
	if m := slices.IndexFunc(s.measures, func(m measure) bool { return m.weight == weight }); m >= 0 {
		return m
	}
	m := measure{Metric: route.NewMetric(s.in, weight), weight: weight, residues: balance.NewResidues(s.in, weight)}
	m.grain, m.total = m.residues.Grain(), m.Total()
	s.measures = append(s.measures, m)
	return len(s.measures) - 1
}

// lattices returns, by measure, the lengths that the paths of a request can have.
func (s *solver) lattices(request int) []balance.Lattice {
	lattices := make([]balance.Lattice, len(s.measures))
	for i, m := range s.measures {
		if m.residues != nil {
			lattices[i] = m.residues.Of(&s.in.Requests[request])
		}
	}
	return lattices
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// price adds the measure that the cheapest flow of the paths sought gives.
func (s *solver) price() {
	s.pricedAt = s.count
	if s.priced > 0 {
		s.measures, s.priced = s.measures[:s.priced], 0
	}
	for _, ag := range s.spare {
		ag.base = nil
	}
	var requests []int
	for i, most := range s.most {
		if most > 0 {
			requests = append(requests, i)
		}
	}
	if s.count < 2 || len(requests) == 0 {
		return
	}
	cheapest := flow.NewCheapest(s.table, requests)
	for more := true; more && cheapest.Value() < s.count; {
		more = cheapest.Grow(flow.Goal(cheapest.Value() >= s.in.Required()), s.budget)
	}
	if dual := cheapest.Dual(); dual.Prices > 0 {
		s.priced, s.prices = len(s.measures), dual.Prices
		s.measures = append(s.measures, measure{Metric: dual.Metric, weight: -1, total: dual.Metric.Total()})
	}
}

// noteBest makes the search look only for answers that beat the one held.
func (s *solver) noteBest() {
	s.best, s.beating = verify.Score{Penalty: noPenalty, Cost: math.Inf(1)}, math.Inf(1)
	if s.Found && len(s.Paths) >= s.count {
		s.best = s.Have
		s.beating = s.grain.Down(s.best.Cost - max(1e-7*s.best.Cost, 1e-8, float64(s.grain)/2))
	}
	s.setCeiling()
}

// penalty returns the least of any answer in the present state.
func (s *solver) penalty() int { return max(s.visited.Penalty, s.incurred()) }

func (s *solver) setCeiling() { s.ceiling = s.ceilingAt(s.penalty()) }

// ceilingAt returns the most that an answer with at least some penalty can cost, and still be better.
func (s *solver) ceilingAt(penalty int) float64 {
	switch {
	case penalty < s.best.Penalty:
		return math.Inf(1)
	case penalty == s.best.Penalty:
		return s.beating
	}
	return -1
}

// Beaten reports whether no answer within a bound is better than the best.
func (s *solver) Beaten(b tree.Bound) bool {
	return b.Value > s.ceilingAt(b.Penalty) || math.IsInf(b.Value, 1)
}

// Visit closes a node or replaces it by smaller ones.
func (s *solver) Visit(n tree.Node) error {
	s.visit(n)
	return nil
}

func (s *solver) visit(n tree.Node) {
	s.budget.Spend(10)
	s.history = n.Choices(s.history[:0])
	counts, decided := s.counts(n)
	if !decided || !s.decidesKept(n, counts) {
		return
	}
	if s.pricedAt != s.count {
		s.price()
	}
	began := s.budget.Used()
	s.visited = n
	s.load(counts, s.history)
	if !s.estimateWindows(&s.levels[0]) {
		return
	}
	s.raiseBounds()
	if s.tree.Overtakes(s.visited) && (s.visited.Penalty > n.Penalty || !instance.Close(s.visited.Value, n.Value)) {
		s.tree.Open(s.visited)
		return
	}
	s.credit += float64(s.budget.Used() - began)
	s.divide()
}

// raiseBounds gives the node being visited the bounds that its state and windows show.
func (s *solver) raiseBounds() { s.visited.Penalty, s.visited.Value = s.penalty(), s.levels[0].bound }

// creditRatio is how many steps of splitting pay for one of an enumeration that fails.
const creditRatio = 3

// divide splits a node on its twins or a clash if it can, and otherwise enumerates it. Where it can split,
// it first tries a short enumeration, as long as those that fail take only a share of the work.
func (s *solver) divide() {
	n, w, began := s.visited, &s.levels[0], s.budget.Used()
	twin, clashes := s.unorderedTwin(), s.clashes()
	if splits := twin != nil || len(clashes) > 0; !splits || s.credit > 0 {
		if !s.tightenWindows(w) {
			return
		}
		s.raiseBounds()
		work := float64(max(s.budget.Used()-began, 300))
		clashes = s.clashes()
		if twin == nil && len(clashes) == 0 {
			s.enumerate(n, int64(min(s.pace.stay*work, max(work, float64(s.pace.steps)))), true)
			return
		}
		if s.enumerate(n, int64(s.pace.glance*work), false) || !s.narrow(w) {
			return
		}
		s.credit -= creditRatio * float64(s.budget.Used()-began)
		began = s.budget.Used()
	}
	if twin != nil {
		s.openSteps(n.Last, twin, twin.Options(), w)
	} else {
		s.splitOn(n, clashes)
	}
	s.credit += float64(s.budget.Used() - began)
}

// offer takes the paths of the agents, all finished, if they are valid and better.
func (s *solver) offer() {
	paths := make([]instance.Path, len(s.agents))
	for i, ag := range s.agents {
		paths[i] = instance.Path{Request: ag.request, Nodes: slices.Clone(ag.Nodes), Arcs: slices.Clone(ag.Arcs)}
	}
	s.budget.Spend(20 + s.in.Arcs()/50)
	if s.Try(paths) {
		s.noteBest()
	}
}
