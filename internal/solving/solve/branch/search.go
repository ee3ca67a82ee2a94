package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// search is the state of one task.
type search struct {
	in      *instance.Instance
	budget  *route.Budget
	emit    method.Emit
	pace    pace
	outcome method.Outcome

	most  []int     // by request: no answer has more of its paths
	costs []float64 // by request: none of its paths costs less

	count   int     // the number of paths in the answers sought
	best    float64 // the objective of the best such answer; +Inf without one
	ceiling float64 // the most that a better one can cost
	grain   instance.Grain
	open    frontier

	measures []measure
	priced   int     // the index of the priced measure; 0 if there is none
	tolls    float64 // see route.Prices
	pricedAt int     // the count that the prices are for

	board
	rules    []rule
	finder   finder
	corridor corridor
	levels   []windows // by the number of paths that an enumeration has finished
	trial    windows
	handed   windows
	limits   windows // the requests' own
	floor    float64 // the bound of the node being visited
	credit   float64 // steps that enumerations may yet spend in vain
	dive     dive
	history  []*decision

	wantedBy []*slot // by resource; nil between calls of clashes
	found    []clash
}

// measure is a weight whose lengths the search follows. The minimised weight comes first.
type measure struct {
	weight int       // -1 for the priced measure
	arcs   []float64 // by arc
	ends   []float64 // by node, added at both ends of a path; may be nil
	grain  instance.Grain
	total  float64 // no path is longer
}

const cost = 0

func newSearch(in *instance.Instance, budget *route.Budget, emit method.Emit) *search {
	s := &search{in: in, budget: budget, emit: emit, pricedAt: -1}
	s.follow(in.Minimize)
	for i := range in.Requests {
		for _, limit := range in.Requests[i].Limits {
			s.follow(limit.Weight)
		}
	}
	for i := range in.Balance {
		s.rules = append(s.rules, rule{Balance: &in.Balance[i], measure: s.follow(in.Balance[i].Weight)})
	}
	s.grain = in.ObjectiveGrain(s.measures[cost].grain)
	return s
}

// follow returns the measure of a weight, which it adds if need be.
func (s *search) follow(weight int) int {
	if m := slices.IndexFunc(s.measures, func(m measure) bool { return m.weight == weight }); m >= 0 {
		return m
	}
	values := s.in.Weights[weight].Values
	s.measures = append(s.measures, measure{weight: weight, arcs: values, grain: instance.GrainOf(values), total: 2 * sum(values)})
	return len(s.measures) - 1
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// price adds the measure that the cheapest flow of the paths sought gives.
func (s *search) price() {
	if s.pricedAt = s.count; s.priced > 0 {
		s.measures, s.priced = s.measures[:s.priced], 0
	}
	for _, sl := range s.spare {
		sl.base = nil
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
	flow := route.NewCheapestFlow(s.in, requests)
	for more := true; more && flow.Value() < s.count; {
		more = flow.Grow(route.Goal(flow.Value() >= s.in.Required()), s.budget)
	}
	if prices := flow.Prices(); prices.Tolls > 0 {
		s.priced, s.tolls = len(s.measures), prices.Tolls
		s.measures = append(s.measures, measure{
			weight: -1, arcs: prices.Arcs, ends: prices.Ends, total: 2 * (sum(prices.Arcs) + prices.Tolls),
		})
	}
}

// lowerCeiling makes the search look only for answers that beat the one held.
func (s *search) lowerCeiling() {
	s.best, s.ceiling = math.Inf(1), math.Inf(1)
	if s.outcome.Found && len(s.outcome.Paths) >= s.count {
		s.best = s.in.Objective(s.outcome.Paths)
		s.ceiling = s.grain.Down(s.best - max(1e-7*s.best, 1e-8, float64(s.grain)/2))
	}
}

// keep opens a node, unless it cannot hold a better answer.
func (s *search) keep(n node) {
	if n.bound <= s.ceiling && !math.IsInf(n.bound, 1) {
		s.open.push(n)
	}
}

// visit closes a node or replaces it by smaller ones.
func (s *search) visit(n node) {
	s.budget.Spend(10)
	if n.bound > s.ceiling {
		return
	}
	s.history = n.decisions(s.history[:0])
	counts, decided := s.counts(n)
	if !decided {
		return
	}
	if s.pricedAt != s.count {
		s.price()
	}
	began := s.budget.Used()
	s.load(counts, s.history)
	s.floor = n.bound
	w := &s.levels[0]
	if !s.sketch(w) {
		return
	}
	if s.floor = w.bound; s.open.overtakes(w.bound) && !instance.Close(w.bound, n.bound) {
		s.keep(node{last: n.last, bound: w.bound})
		return
	}
	n.bound = w.bound
	s.credit += float64(s.budget.Used() - began)
	s.divide(n)
}

// creditRatio is how many steps of splitting pay for one of an enumeration that fails.
const creditRatio = 3

// divide splits a node on its twins or a clash if it can, and otherwise enumerates it. Where it can split,
// it first tries a short enumeration, as long as those that fail take only a share of the work.
func (s *search) divide(n node) {
	w, began := &s.levels[0], s.budget.Used()
	twin, clashes := s.unorderedTwin(), s.clashes()
	if splits := twin != nil || len(clashes) > 0; !splits || s.credit > 0 {
		if !s.survey(w) {
			return
		}
		s.floor, n.bound = w.bound, w.bound
		work := float64(max(s.budget.Used()-began, 300))
		if clashes = s.clashes(); twin == nil && len(clashes) == 0 {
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
		s.openSteps(n.last, twin, twin.options(s.in), w)
	} else {
		s.splitOn(n, clashes)
	}
	s.credit += float64(s.budget.Used() - began)
}

// offer takes the paths of the slots, all finished, if they are valid and better.
func (s *search) offer() {
	paths := make([]instance.Path, len(s.slots))
	for i, sl := range s.slots {
		paths[i] = instance.Path{Request: sl.request, Nodes: slices.Clone(sl.nodes), Arcs: slices.Clone(sl.arcs)}
	}
	s.budget.Spend(20 + s.in.Arcs()/50)
	if len(verify.Violations(s.in, paths)) == 0 && s.outcome.Offer(s.in, paths, name) {
		s.lowerCeiling()
		s.emit(paths)
	}
}
