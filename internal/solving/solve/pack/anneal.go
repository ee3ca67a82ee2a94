package pack

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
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
	layout *local.Layout
	most   []int
	random *rand.Rand
	best   *method.Incumbent

	queries  []query   // by request, made on first use
	cheapest []float64 // by request: the price of its way through an empty network
	cells    int

	plan    schedule
	move    int
	evicted []int // the requests of the paths evicted in the present move
}

// anneal cools once, from the best answer, over so many steps.
func (a *annealer) anneal(prices []columns.Price, plan schedule, steps int64) {
	a.plan, a.cells = plan, 0
	a.setPrices(prices, a.best.Paths)
	a.layout = local.NewLayout(a.prices.Table)
	a.queries, a.cheapest = make([]query, len(a.most)), slices.Repeat([]float64{-1}, len(a.most))
	for _, path := range a.best.Paths {
		a.lay(path)
	}
	temperature := func(left float64) float64 { return plan.cold + (plan.hot-plan.cold)*left }
	local.Anneal(a.layout, a, temperature, a.random, a.budget, steps)
}

// Move makes one, and keeps the paths if they are the best answer yet.
func (a *annealer) Move() (rise float64) {
	a.move++
	a.evicted = a.evicted[:0]
	before := a.energy()
	a.propose()
	if a.layout.Changes() > 0 && a.layout.Lacking == 0 {
		a.layout.Offer(a.best, a.budget)
	}
	return a.energy() - before
}

// Settle has nothing to do, as the layout is the whole state.
func (a *annealer) Settle(bool) {}

// setPrices takes a part of the dual prices, and puts a price on length.
func (a *annealer) setPrices(prices []columns.Price, start []instance.Path) {
	for _, p := range prices {
		a.prices.Set(p.ID, a.plan.priceFactor*p.Value)
	}
	a.weight = instance.Hops
	if a.plan.byCost {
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
	a.metric, a.perLength = a.metrics[a.weight], a.plan.lengthPrice/typical
}

func (a *annealer) energy() float64 {
	return a.layout.Price - float64(len(a.layout.Slots)-lackPenalty*a.layout.Lacking)
}

// propose makes one move: it forces in a path that is not routed, or another way for one that is.
func (a *annealer) propose() {
	request := a.random.IntN(len(a.most))
	if paths := a.layout.Slots; len(paths) > 0 && a.random.Float64() < a.plan.stirring {
		old := paths[a.random.IntN(len(paths))]
		request = old.Request
		a.layout.Lift(old)
	} else if !a.wants(request) {
		return
	}
	if !a.insert(request, mostEvicted) {
		return
	}
	for i, chained := 0, 0; i < len(a.evicted); i++ {
		request := a.evicted[i]
		if !a.insert(request, 0) && chained < mostChained {
			chained++
			a.insert(request, 1)
		}
	}
}

// wants decides whether to try a further path of a request. Dear ones are tried less often.
func (a *annealer) wants(request int) bool {
	count := a.layout.Counts[request]
	if count >= a.most[request] || len(a.layout.Slots) >= mostPaths {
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
	if a.layout.Counts[request] < a.in.Requests[request].Min {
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
	if !a.view.Admits(path) {
		return false
	}
	changes, evicted := a.layout.Changes(), len(a.evicted)
	for other := a.layout.Obstacle(path); other != nil; other = a.layout.Obstacle(path) {
		if len(a.evicted)-evicted == evictions {
			a.layout.Undo(changes)
			a.evicted = a.evicted[:evicted]
			return false
		}
		a.layout.Lift(other)
		a.evicted = append(a.evicted, other.Request)
	}
	a.lay(path)
	return true
}

// prepare returns the query of a request, with tables while there is room for them.
func (a *annealer) prepare(request int) *query {
	q := &a.queries[request]
	if a.cheapest[request] >= 0 {
		return q
	}
	*q = query{request: request, under: math.Inf(1)}
	a.cells += a.in.Nodes
	if a.cells <= min(mostCells, int(a.budget.Left()/8)) {
		perLength := a.perLength * a.scale(request)
		q.guide = a.table(request, func(from instance.Node, step instance.Step) float64 {
			return perLength*a.metric.Along(step.Arc, from, step.Node) + a.prices.At(a.view.Stage(step.Node), step)
		})
	}
	limits := a.in.Requests[request].Limits
	i := slices.IndexFunc(limits, func(l instance.Limit) bool { return !math.IsInf(l.Max, 1) })
	if i >= 0 && q.guide != nil {
		a.cells += a.in.Nodes
		q.limited, q.longest = a.metrics[limits[i].Weight], instance.Above(limits[i].Max)
		q.reach = a.table(request, func(from instance.Node, step instance.Step) float64 {
			return q.limited.Along(step.Arc, from, step.Node)
		})
	}
	a.cheapest[request] = a.find(&query{request: request, under: math.Inf(1), guide: q.guide})
	q.layout = a.layout
	return q
}

func (a *annealer) lay(path instance.Path) {
	a.layout.Lay(&local.Slot{Price: a.priceOf(path), Tag: a.move}, path)
	a.budget.Spend(len(path.Arcs))
}
