package pack

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/floor"
)

// query says what way to look for.
type query struct {
	request int
	under   float64 // it must cost less than this

	// With a floor, each path in the way costs eviction, and one that was laid in this move blocks.
	floor    *floor.Floor
	eviction float64
	move     int

	noise uint32 // if not 0, it seeds a random surcharge on each arc

	// The guide holds, by node, a price that no way on to a terminal is under, and reach a length in the
	// limited weight. Either may be nil.
	guide, reach []float32
	limited      route.Metric
	longest      float64
}

type label struct {
	cost, length float64
	crossed      *floor.Path // the last path that was paid for
	search       uint32
	arc          instance.Arc // -1 at the start
	settled      bool
}

// finder looks for cheap ways. A way pays the prices of its resources, and perLength for its length in metric.
type finder struct {
	in     *instance.Instance
	budget *route.Budget
	view   *route.View

	prices     *resource.Prices
	weight     int
	metric     route.Metric
	perLength  float64
	byQuantity bool // paths share arcs, so each pays for its length by the unit

	heap   route.Heap
	labels []label
	search uint32
	end    instance.Node // of the last way found
}

func newFinder(in *instance.Instance, budget *route.Budget) *finder {
	table := resource.NewTable(in)
	return &finder{
		in: in, budget: budget, view: route.NewView(table), prices: resource.NewPrices(table),
		byQuantity: !table.Common().Arcs, labels: make([]label, in.Nodes),
	}
}

// scale returns how many times a request's path pays for its length.
func (f *finder) scale(request int) float64 {
	if f.byQuantity {
		return f.in.Requests[request].Quantity
	}
	return 1
}

// find is an A* search (Hart, Nilsson and Raphael, 1968), in O(arcs log nodes) time at most. It returns the cost
// of the way found, or +Inf. It keeps one label a node, so with a floor, a reach or turns it may miss the cheapest.
func (f *finder) find(q *query) float64 {
	r, out := &f.in.Requests[q.request], f.in.Out()
	f.view.Select(q.request)
	f.prices.Select(q.request)
	f.search++
	f.heap.Clear()
	for _, v := range r.From {
		if step := (instance.Step{Arc: -1, Node: v}); f.view.CanStart(v) {
			f.arrive(q, resource.Start, step, label{cost: f.prices.At(resource.Start, step), arc: -1})
		}
	}
	work := 2 + len(r.From) + len(r.To)
	defer func() { f.budget.Spend(work) }()
	for f.heap.Len() > 0 {
		_, item := f.heap.Pop()
		u := instance.Node(item)
		here := &f.labels[u]
		if here.settled {
			continue
		}
		if here.settled = true; f.view.CanEnd(u) {
			f.end = u
			return here.cost
		}
		steps := out.Of(u)
		work += 1 + len(steps)/3
		f.relax(q, u, steps)
	}
	return math.Inf(1)
}

func (f *finder) relax(q *query, u instance.Node, steps []instance.Step) {
	here, perLength, turns := &f.labels[u], f.perLength*f.scale(q.request), f.view.TurnsAt(u)
	for _, step := range steps {
		there, stage := &f.labels[step.Node], resource.Through
		if there.search == f.search && (there.settled || there.cost <= here.cost) {
			continue
		}
		if !f.view.CanPass(step.Node) {
			if stage = resource.Finish; !f.view.CanEnd(step.Node) {
				continue
			}
		}
		if !f.view.CanTake(step.Arc, u, step.Node) || turns && !f.view.CanTurn(here.arc, u, step.Arc) {
			continue
		}
		price := perLength*f.metric.Along(step.Arc, u, step.Node) + f.prices.At(stage, step)
		if q.noise != 0 {
			price += price * mostSurcharge * route.Scatter(q.noise, step.Arc)
		}
		next := label{cost: here.cost + price, crossed: here.crossed, arc: step.Arc}
		if q.reach != nil {
			next.length = here.length + q.limited.Along(step.Arc, u, step.Node)
			if next.length+float64(q.reach[step.Node]) > q.longest {
				continue
			}
		}
		f.arrive(q, stage, step, next)
	}
}

func (f *finder) arrive(q *query, stage resource.Stage, step instance.Step, next label) {
	there, under, ahead := &f.labels[step.Node], q.under, 0.0
	if q.guide != nil {
		ahead = float64(q.guide[step.Node])
	}
	if under -= ahead; there.search == f.search {
		under = min(under, there.cost)
	}
	if !(next.cost < under) {
		return
	}
	if q.floor != nil {
		if other := q.floor.InTheWay(q.request, stage, step); other != nil && other != next.crossed {
			if next.cost, next.crossed = next.cost+q.eviction, other; other.Tag == q.move || next.cost >= under {
				return
			}
		}
	}
	next.search = f.search
	*there = next
	f.heap.Push(next.cost+ahead, int32(step.Node))
}

// mostSurcharge is the share of its price that noise may add to an arc.
const mostSurcharge = 0.15

// way returns the last way found.
func (f *finder) way(request int) instance.Path {
	hops := 0
	for v := f.end; f.labels[v].arc >= 0; v = f.in.Other(f.labels[v].arc, v) {
		hops++
	}
	path := instance.Path{Request: request, Nodes: make([]instance.Node, hops+1), Arcs: make([]instance.Arc, hops)}
	path.Nodes[hops] = f.end
	for i := hops - 1; i >= 0; i-- {
		path.Arcs[i] = f.labels[path.Nodes[i+1]].arc
		path.Nodes[i] = f.in.Other(path.Arcs[i], path.Nodes[i+1])
	}
	return path
}

// priceOf returns what a path pays.
func (f *finder) priceOf(p instance.Path) float64 {
	return f.prices.Paid(p) + f.perLength*f.scale(p.Request)*f.in.Length(p, f.weight)
}

// table returns, by node, the least sum on to a terminal of the request of what each step costs.
func (f *finder) table(
	request int, cost func(stage resource.Stage, from instance.Node, step instance.Step) float64,
) []float32 {
	table := make([]float32, f.in.Nodes)
	for v := range table {
		table[v] = float32(math.Inf(1))
	}
	f.view.Select(request)
	f.prices.Select(request)
	f.heap.Clear()
	_, terminals := f.view.Ends()
	for _, v := range terminals {
		table[v] = 0
		f.heap.Push(0, int32(v))
	}
	for f.heap.Len() > 0 {
		sum, item := f.heap.Pop()
		v, stage := instance.Node(item), resource.Finish
		if float32(sum) > table[v] {
			continue
		}
		if f.budget.Spend(2); f.view.CanPass(v) {
			stage = resource.Through
		}
		for _, step := range f.in.In().Of(v) {
			u := step.Node
			next := sum + cost(stage, u, instance.Step{Arc: step.Arc, Node: v})
			if float32(next) < table[u] && f.view.CanTake(step.Arc, u, v) {
				if table[u] = float32(next); f.view.CanPass(u) {
					f.heap.Push(next, int32(u))
				}
			}
		}
	}
	return table
}
