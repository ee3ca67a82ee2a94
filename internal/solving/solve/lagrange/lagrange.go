// Package lagrange bounds what the required paths of a region must cost, by Lagrangian relaxation
// (Held and Karp, 1971) of the nodes and arcs that they compete for.
//
// Put a price on each resource, and let every path choose alone. No valid answer costs less than
// those paths with their prices, less the price of all that the resources hold. Other regions' paths
// are left out, so the bounds of regions with different requests add up.
package lagrange

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Proves is the kinds of rule under which the bound holds. Those that it ignores only remove answers.
const Proves = distance.Proves

// Brief asks for the bound of a region, which must hold every end and stop of its requests.
type Brief struct {
	distance.Brief

	Lows   []float64        // by request: no path of a valid answer is shorter in the minimised weight
	Prices []resource.Price // to begin with
	Seed   uint64

	Work int64 // in search steps
}

// Bound is a cost that the required paths are not under, and the prices that show it.
type Bound struct {
	Value  float64
	Prices []resource.Price
	Work   int64
}

// mostCopies is how many of one request's paths have a say in the prices.
const mostCopies = 16

// Raise returns the best bound that some work reaches. Its only error is ctx's.
func Raise(ctx context.Context, in *instance.Instance, brief Brief) (Bound, error) {
	const within = 1e-5
	p, rest := newPricer(ctx, in, brief)
	r := p.Relax(p.Best.Goal(level.Cost))
	for _, price := range brief.Prices {
		rule := slices.IndexFunc(p.table.Rules, func(r resource.Rule) bool { return r.Kind == price.Kind && r.Plain() })
		if rule >= 0 && price.Thing >= 0 && int(price.Thing) < p.table.Rules[rule].Things() {
			r.Suggest(resource.ID{Rule: int32(rule), Thing: price.Thing}, float64(price.Value))
		}
	}
	_, err := r.Generate(within, brief.Work)
	bound := Bound{Value: p.Best.Bound(in.Required()) + rest, Work: p.Budget.Used()}
	for id, price := range r.Prices {
		if rule := &p.table.Rules[id.Rule]; rule.Plain() && price*r.Objective.PerUnit > 1e-4 {
			bound.Prices = append(bound.Prices, resource.Price{Kind: rule.Kind, Thing: id.Thing, Value: float32(price)})
		}
	}
	return bound, err
}

// pricer has a block for each required path. A column without a path stands for one that leaves the region,
// or has length to spare, and so pays for nothing.
type pricer struct {
	*master.Program
	ctx      context.Context
	table    *resource.Table
	requests []int // by block
	lows     []float64

	view   *route.View
	metric *route.Metric
	exits  *distance.Exits
	guides *search.Guides
	field  *search.Field
	tree   *search.Tree
}

// newPricer returns too the least cost of the paths that have no block.
func newPricer(ctx context.Context, in *instance.Instance, brief Brief) (p *pricer, rest float64) {
	table, metrics := resource.NewTable(in), route.Metrics(in)
	p = &pricer{
		ctx: ctx, table: table, lows: brief.Lows, view: route.NewView(table), metric: &metrics[in.Minimize],
		exits: distance.NewExits(in, metrics, brief.Border), field: search.NewField(in), tree: search.NewTree(in.Graph),
	}
	p.guides = search.NewGuides(search.NewBall(in, p.view, metrics))
	for i, r := range in.Requests {
		p.requests = append(p.requests, slices.Repeat([]int{i}, min(r.Min, mostCopies))...)
		if r.Min > mostCopies {
			rest += float64(r.Min-mostCopies) * r.Quantity * brief.Lows[i]
		}
	}
	p.Program = master.NewProgram(table, nil, len(p.requests), nil)
	p.Scales[level.Paths] = master.Scale{Base: -float64(in.Required())}
	// The region's own lengths say nothing of a path that leaves it.
	p.Scales[level.Cost] = master.Scale{Typical: p.Scales[level.Cost].Typical, Most: math.Inf(1)}
	p.Pricer, p.Best = p, method.NewIncumbent(in, method.Outcome{}, "", nil)
	p.Budget, p.Random = route.NewBudget(ctx, math.MaxInt64), rand.New(rand.NewPCG(brief.Seed, 0x1a6))
	return p, rest
}

// PriceAll prices each block.
func (p *pricer) PriceAll(t *master.Tariff, _ []bool) error {
	for b := 0; b < len(p.requests) && !p.Budget.Cancelled(); b++ {
		p.Price(t, b)
	}
	return p.ctx.Err()
}

// Price sets a value that no path of a block in a valid answer is under, in the whole network.
func (p *pricer) Price(t *master.Tariff, b int) {
	in, request := p.table.Instance(), p.requests[b]
	quantity := in.Requests[request].Quantity
	scale, low := t.PerCost*quantity, p.lows[request]
	free := func(length float64) { p.Pools[b].Add(&master.Column{Cost: quantity * length}) }
	least := scale * max(low, p.exits.Detour(request, in.Minimize))
	known, work := p.Pools[b].Cheapest(t)
	p.Budget.Spend(1 + work/master.UsesPerStep)
	if known != nil {
		least = min(least, known.Value)
	}
	if least > scale*low*(1+1e-9) {
		path, inside := p.search(t, request, least)
		if inside < scale*low*(1-1e-6) {
			p.Pools[b] = nil
			free(low)
		} else if inside < least {
			p.Pools[b].Add(p.NewColumn([]instance.Path{path}))
		}
		least = min(least, inside) * (1 - 2e-7) // the guide's rounding may hide a path that much cheaper
	}
	p.Least[b] = max(least, scale*low)
	if math.IsInf(least, 1) { // no valid answer exists, which others will prove
		p.Least[b] = scale * low
	}
	if detour := p.exits.Detour(request, in.Minimize); len(p.Pools[b]) == 0 || scale*detour <= p.Least[b]*(1+1e-6) {
		free(p.Least[b] / scale)
	}
}

// search returns a request's cheapest path in the region and its value, or +Inf if none is under a limit.
func (p *pricer) search(t *master.Tariff, request int, under float64) (instance.Path, float64) {
	guide, work := p.guides.Of(request, p.table.Instance().Minimize)
	p.field.Load(guide)
	p.view.Select(request)
	tree, scale := p.tree, t.PerCost*p.view.Request().Quantity
	defer func() { p.Budget.Spend(int(work) + tree.Settled) }()
	atEnd := func(v instance.Node) float64 { return scale*p.metric.End(v) + p.EndToll(t, request, v) }
	tree.Start(search.Costs{View: p.view, Metric: p.metric, Scale: scale, Toll: func(_ instance.Node, step instance.Step) float64 {
		switch {
		case p.view.CanPass(step.Node):
			return p.ArcToll(t, request, step.Arc) + p.PassToll(t, request, step.Node)
		case p.view.CanEnd(step.Node):
			return p.ArcToll(t, request, step.Arc) + atEnd(step.Node)
		}
		return math.Inf(1)
	}}, search.Forward)
	tree.Limit, tree.Rough = under, true
	tree.Ahead = func(v instance.Node) float64 { return scale * p.field.Ahead(v) }
	for _, v := range p.view.Request().From {
		if p.view.CanStart(v) {
			tree.Seed(v, atEnd(v))
		}
	}
	for u := tree.Next(); u >= 0; u = tree.Next() {
		if p.view.CanEnd(u) {
			return tree.Path(request, u), tree.Cost(u)
		}
		tree.Expand(u, 0)
	}
	return instance.Path{}, math.Inf(1)
}
