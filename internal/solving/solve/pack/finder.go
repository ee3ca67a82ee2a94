package pack

import (
	"cmp"
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// query says what way to look for.
type query struct {
	request int
	under   float64 // it must cost less than this

	// With a layout, each path in the way costs eviction, and one that was laid in this move blocks.
	layout   *local.Layout
	eviction float64
	move     int

	noise uint32 // if not 0, it seeds a random surcharge on each arc

	// The guide holds, by node, a price that no way on to a terminal is under, and reach a length in the
	// limited weight. Either may be nil.
	guide, reach []float64
	limited      route.Metric
	longest      float64
}

// trail is what the way to a settled node has come to.
type trail struct {
	length  float64     // in the limited weight
	crossed *local.Slot // the last path that it has paid for
}

// finder looks for cheap ways. A way pays the prices of its resources, and perLength for its length in metric.
type finder struct {
	in     *instance.Instance
	budget *route.Budget
	view   *route.View

	prices     *resource.Prices
	metrics    []route.Metric // by weight
	weight     int
	metric     route.Metric
	perLength  float64
	byQuantity bool // paths share arcs, so each pays for its length by the unit

	tree     *search.Tree
	spreader search.Spreader
	darts    []float64
	trails   []trail       // by node
	end      instance.Node // of the last way found
}

func newFinder(in *instance.Instance, budget *route.Budget) *finder {
	table := resource.NewTable(in)
	return &finder{
		in: in, budget: budget, view: route.NewView(table), prices: resource.NewPrices(table),
		metrics: route.Metrics(in), byQuantity: !table.Common().Arcs, tree: search.NewTree(in.Graph), trails: make([]trail, in.Nodes),
	}
}

// scale returns how many times a request's path pays for its length.
func (f *finder) scale(request int) float64 {
	if f.byQuantity {
		return f.in.Requests[request].Quantity
	}
	return 1
}

// find returns the cost of a way for a query, or +Inf. It keeps one way to each node, so with a layout, a reach
// or turns it may miss the cheapest.
func (f *finder) find(q *query) float64 {
	r, tree := &f.in.Requests[q.request], f.tree
	f.view.Select(q.request)
	f.prices.Select(q.request)
	tree.Start(search.Costs{
		View: f.view, Metric: &f.metric, Scale: f.perLength * f.scale(q.request),
		Toll: func(from instance.Node, step instance.Step) float64 { return f.toll(q, from, step) },
	}, search.Forward)
	tree.Limit = q.under
	if q.guide != nil {
		tree.Ahead = func(v instance.Node) float64 { return q.guide[v] }
	}
	for _, v := range r.From {
		if step := (instance.Step{Arc: search.NoArc, Node: v}); f.view.CanStart(v) {
			tree.Seed(v, f.prices.At(resource.Start, step)+q.evicting(resource.Start, step, nil))
		}
	}
	f.end = tree.Next()
	for ; f.end >= 0 && !f.view.CanEnd(f.end); f.end = tree.Next() {
		f.follow(q, f.end)
		tree.Expand(f.end, 0)
	}
	f.budget.Spend(2 + len(r.From) + len(r.To) + tree.Settled + tree.Scanned/3)
	if f.end < 0 {
		return math.Inf(1)
	}
	return tree.Cost(f.end)
}

// follow sets the trail of a node that has just been settled.
func (f *finder) follow(q *query, v instance.Node) {
	step, stage, here := instance.Step{Arc: f.tree.Arc(v), Node: v}, resource.Start, trail{}
	if step.Arc != search.NoArc {
		u := f.in.Other(step.Arc, v)
		stage, here = resource.Through, f.trails[u]
		if q.reach != nil {
			here.length += q.limited.Along(step.Arc, u, v)
		}
	}
	if q.layout != nil && !math.IsInf(q.eviction, 1) {
		here.crossed = cmp.Or(q.layout.InTheWay(q.request, stage, step), here.crossed)
	}
	f.trails[v] = here
}

// toll returns what a step from a settled node costs beyond its length.
func (f *finder) toll(q *query, u instance.Node, step instance.Step) float64 {
	v, stage, here := step.Node, f.view.Stage(step.Node), &f.trails[u]
	if stage == resource.Finish && !f.view.CanEnd(v) || !f.view.CanTurn(f.tree.Arc(u), u, step.Arc) ||
		q.reach != nil && here.length+q.limited.Along(step.Arc, u, v)+q.reach[v] > q.longest {
		return math.Inf(1)
	}
	length, toll := f.tree.Scale*f.metric.Along(step.Arc, u, v), f.prices.At(stage, step)
	if q.noise != 0 {
		toll += (length + toll) * mostSurcharge * route.Scatter(q.noise, step.Arc)
	}
	if q.guide != nil && f.tree.Cost(u)+length+toll+q.guide[v] >= q.under {
		return math.Inf(1) // which spares a look at the layout
	}
	return toll + q.evicting(stage, step, here.crossed)
}

// evicting returns what a step pays for a path in its way, unless that is the one last paid for.
func (q *query) evicting(stage resource.Stage, step instance.Step, paid *local.Slot) float64 {
	if q.layout == nil {
		return 0
	}
	switch other := q.layout.InTheWay(q.request, stage, step); {
	case other == nil || other == paid:
		return 0
	case other.Tag == q.move:
		return math.Inf(1)
	}
	return q.eviction
}

// mostSurcharge is the share of its price that noise may add to an arc.
const mostSurcharge = 0.15

// priceOf returns what a path pays.
func (f *finder) priceOf(p instance.Path) float64 {
	return f.prices.Paid(p) + f.perLength*f.scale(p.Request)*f.in.Length(p, f.weight)
}

// table returns, by node, the least sum on to a terminal of the request of what each step costs.
func (f *finder) table(request int, cost func(from instance.Node, step instance.Step) float64) []float64 {
	f.view.Select(request)
	f.prices.Select(request)
	f.darts = search.Tabulate(f.darts, f.in.Graph, f.view, cost)
	table, reached := f.spreader.Distances(nil, f.in.Graph, f.darts, f.in.Requests[request].To, search.Backward)
	f.budget.Spend(2 * reached)
	return table
}
