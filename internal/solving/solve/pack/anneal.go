package pack

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
	"github.com/skein-solver/skein/internal/solving/solve/floor"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// schedule is one cooling. Energies are in paths: routing one more gains 1, less its price.
type schedule struct {
	byCost      bool    // lengths are in the minimised weight, not in hops, which are what takes up room
	priceFactor float64 // how much of the dual prices a path pays
	lengthPrice float64 // what a typical path pays for its length
	hot, cold   float64
	stirring    float64 // the share of moves that start from a routed path
}

var (
	forCount = schedule{priceFactor: 0.55, lengthPrice: 0.12, hot: 0.14, cold: 0.035, stirring: 0.25}
	forCost  = schedule{byCost: true, priceFactor: 0.05, lengthPrice: 0.25, hot: 0.03, cold: 0.004, stirring: 0.5}
)

const (
	leastEviction, mostEviction = 0.02, 0.2 // for each path in the way
	longestDetour               = 0.4       // the most that a way may cost over the request's cheapest
	lackPenalty                 = 2         // for each required path that is not routed

	mostEvicted = 3 // by the first path of a move
	mostChained = 3 // evicted paths that may evict one in turn

	mostCells = 8 << 20 // of all guides together
)

// annealer holds the state of the search.
type annealer struct {
	*finder
	floor  *floor.Floor
	most   []int
	random *rand.Rand
	emit   method.Emit

	best     *method.Outcome
	bestCost float64

	queries  []query   // by request, made on first use
	cheapest []float64 // by request: the price of its way through an empty network
	cells    int
	metrics  map[int]route.Metric // by weight

	plan    schedule
	move    int
	evicted []*floor.Path // in the present move
}

// anneal cools once, from the best answer, over so many steps.
func (a *annealer) anneal(prices []columns.Price, plan schedule, steps int64) {
	a.plan, a.cells, a.metrics = plan, 0, map[int]route.Metric{}
	a.setPrices(prices, a.best.Paths)
	a.floor, a.bestCost = floor.New(a.in), a.in.Objective(a.best.Paths)
	a.queries, a.cheapest = make([]query, len(a.most)), slices.Repeat([]float64{-1}, len(a.most))
	for _, path := range a.best.Paths {
		a.floor.Lay(a.priced(path))
	}
	for end := a.budget.Used() + steps; a.budget.Spend(1) && a.budget.Used() < end; {
		a.move++
		a.floor.Commit()
		a.evicted = a.evicted[:0]
		before := a.energy()
		if a.propose(); a.floor.Changes() == 0 {
			continue
		}
		a.record()
		temperature := plan.cold + (plan.hot-plan.cold)*max(0, float64(end-a.budget.Used())/float64(steps))
		if a.energy() > before+temperature*a.random.ExpFloat64() {
			a.floor.Undo(0)
		}
	}
}

// setPrices takes a part of the dual prices, and puts a price on length.
func (a *annealer) setPrices(prices []columns.Price, start []instance.Path) {
	for _, p := range prices {
		a.prices.Set(p.ID, a.plan.priceFactor*p.Value)
	}
	if a.weight = instance.Hops; a.plan.byCost {
		a.weight = a.in.Minimize
	}
	total := 0.0
	for _, path := range start {
		total += a.scale(path.Request) * a.in.Length(path, a.weight)
	}
	typical := total / float64(len(start))
	if !(typical > 0) {
		a.weight, typical = instance.Hops, math.Sqrt(float64(a.in.Nodes))*a.scale(0)
	}
	a.metric, a.perLength = route.NewMetric(a.in, a.weight), a.plan.lengthPrice/typical
}

func (a *annealer) energy() float64 {
	return a.floor.Price - float64(len(a.floor.Paths)-lackPenalty*a.floor.Lacking)
}

// propose makes one move: it forces in a path that is not routed, or another way for one that is.
func (a *annealer) propose() {
	request := a.random.IntN(len(a.most))
	if paths := a.floor.Paths; len(paths) > 0 && a.random.Float64() < a.plan.stirring {
		old := paths[a.random.IntN(len(paths))]
		request = old.Request
		a.floor.Lift(old)
	} else if !a.wants(request) {
		return
	}
	if !a.insert(request, mostEvicted) {
		return
	}
	for i, chained := 0, 0; i < len(a.evicted); i++ {
		request := a.evicted[i].Request
		if !a.insert(request, 0) && chained < mostChained {
			chained++
			a.insert(request, 1)
		}
	}
}

// wants decides whether to try a further path of a request. Dear ones are tried less often.
func (a *annealer) wants(request int) bool {
	count := a.floor.Counts[request]
	if count >= a.most[request] || len(a.floor.Paths) >= mostPaths {
		return false
	}
	a.prepare(request)
	return count < a.in.Requests[request].Min ||
		a.cheapest[request] < a.plan.priceFactor+a.plan.lengthPrice+0.2*a.random.ExpFloat64()
}

// insert lays a path of a request, and evicts at most so many that are in its way.
func (a *annealer) insert(request, evictions int) bool {
	q := a.prepare(request)
	q.move, q.noise, q.eviction = a.move, a.random.Uint32(), math.Inf(1)
	q.under = a.cheapest[request]*(1+mostSurcharge) + longestDetour
	if a.floor.Counts[request] < a.in.Requests[request].Min {
		q.under += lackPenalty
	}
	if evictions > 0 {
		q.eviction = leastEviction + (mostEviction-leastEviction)*a.random.Float64()
		q.under = min(q.under, a.cheapest[request]*(1+mostSurcharge)+q.eviction*(float64(evictions)+1))
	}
	if math.IsInf(a.find(q), 1) {
		return false
	}
	path := a.tree.Path(request, a.end)
	if !a.keepsRules(path) {
		return false
	}
	p, changes, evicted := a.priced(path), a.floor.Changes(), len(a.evicted)
	for other := a.floor.Obstacle(p); other != nil; other = a.floor.Obstacle(p) {
		if len(a.evicted)-evicted == evictions {
			a.floor.Undo(changes)
			a.evicted = a.evicted[:evicted]
			return false
		}
		a.floor.Lift(other)
		a.evicted = append(a.evicted, other)
	}
	a.floor.Lay(p)
	return true
}

// prepare returns the query of a request, with tables while there is room for them.
func (a *annealer) prepare(request int) *query {
	q := &a.queries[request]
	if a.cheapest[request] >= 0 {
		return q
	}
	*q = query{request: request, under: math.Inf(1)}
	if a.cells += a.in.Nodes; a.cells <= min(mostCells, int(a.budget.Left()/8)) {
		perLength := a.perLength * a.scale(request)
		q.guide = a.table(request, func(from instance.Node, step instance.Step) float64 {
			stage := resource.Through
			if a.view.CanEnd(step.Node) {
				stage = resource.Finish
			}
			return perLength*a.metric.Along(step.Arc, from, step.Node) + a.prices.At(stage, step)
		})
	}
	limits := a.in.Requests[request].Limits
	i := slices.IndexFunc(limits, func(l instance.Limit) bool { return !math.IsInf(l.Max, 1) })
	if i >= 0 && q.guide != nil {
		a.cells += a.in.Nodes
		q.limited, q.longest = a.metricOf(limits[i].Weight), instance.Above(limits[i].Max)
		q.reach = a.table(request, func(from instance.Node, step instance.Step) float64 {
			return q.limited.Along(step.Arc, from, step.Node)
		})
	}
	a.cheapest[request] = a.find(&query{request: request, under: math.Inf(1), guide: q.guide})
	q.floor = a.floor
	return q
}

func (a *annealer) metricOf(weight int) route.Metric {
	if _, made := a.metrics[weight]; !made {
		a.metrics[weight] = route.NewMetric(a.in, weight)
	}
	return a.metrics[weight]
}

// keepsRules checks the limits and stops, which the search does not ensure.
func (a *annealer) keepsRules(p instance.Path) bool {
	r := &a.in.Requests[p.Request]
	for _, limit := range r.Limits {
		if balance.Limits(r, limit.Weight).Miss(a.in.Length(p, limit.Weight)) > 0 {
			return false
		}
	}
	return a.view.Completes(p.Nodes, p.Arcs)
}

func (a *annealer) priced(path instance.Path) *floor.Path {
	p := a.floor.Prepare(path)
	p.Price, p.Tag = a.priceOf(path), a.move
	a.budget.Spend(len(p.Arcs))
	return p
}

// record keeps the paths on the floor if they are the best answer yet.
func (a *annealer) record() {
	f, held := a.floor, len(a.best.Paths)
	if f.Lacking > 0 || a.best.Found && (len(f.Paths) < held || len(f.Paths) == held && f.Cost >= a.bestCost*(1-1e-9)) {
		return
	}
	a.budget.Spend(4 * len(f.Paths))
	if paths := f.Answer(); a.best.Offer(a.in, paths, name) {
		a.emit(paths)
	}
	a.bestCost = a.in.Objective(a.best.Paths)
}
