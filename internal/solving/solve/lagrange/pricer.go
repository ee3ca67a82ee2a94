package lagrange

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
)

// pricer finds each request's cheapest path at some prices.
type pricer struct {
	in     *instance.Instance
	view   *route.View
	metric *route.Metric
	lows   []float64
	exits  *distance.Exits
	steps  int64

	guides *search.Guides
	field  *search.Field
	tree   *search.Tree
}

func newPricer(table *resource.Table, brief Brief) *pricer {
	in := table.Instance()
	metrics, view := route.Metrics(in), route.NewView(table)
	return &pricer{
		in: in, view: view, metric: &metrics[in.Minimize], lows: brief.Lows,
		exits:  distance.NewExits(in, metrics, brief.Border),
		guides: search.NewGuides(search.NewBall(in, view, metrics)), field: search.NewField(in),
		tree: search.NewTree(in.Graph),
	}
}

// stepPrice gives what a step costs beyond its length.
type stepPrice func(stage resource.Stage, step instance.Step) float64

// cheapest returns a request's cheapest path, given its present one, which may have no arcs. It returns too a cost that
// no path of a valid answer is under, in the whole network, and whether that rests on the path. It does not if
// the path costs less than the request's low, or if one that leaves the region may be cheaper.
func (p *pricer) cheapest(present instance.Path, price stepPrice) (path instance.Path, least float64, rests bool) {
	request, low := present.Request, p.lows[present.Request]
	p.steps += int64(1 + len(present.Arcs)/2)
	if present.Arcs != nil {
		if cost := p.charge(present, price); cost <= low*(1+1e-9) {
			return present, low, cost >= low*(1-1e-6)
		}
	}
	path, inside := p.search(request, price)
	path.Request, least = request, min(inside, p.exits.Detour(request, p.in.Minimize))
	if math.IsInf(least, 1) {
		return path, low, false
	}
	return path, max(least, low), least == inside && inside >= low*(1-1e-6)
}

func (p *pricer) charge(path instance.Path, price stepPrice) float64 {
	last := len(path.Arcs) - 1
	total := p.in.Length(path, p.in.Minimize) + price(resource.Start, instance.Step{Arc: -1, Node: path.Nodes[0]})
	for i, a := range path.Arcs[:last] {
		total += price(resource.Through, instance.Step{Arc: a, Node: path.Nodes[i+1]})
	}
	return total + price(resource.Finish, instance.Step{Arc: path.Arcs[last], Node: path.Nodes[last+1]})
}

// search returns a request's cheapest path, and a bound on its cost.
func (p *pricer) search(request int, price stepPrice) (instance.Path, float64) {
	guide, work := p.guides.Of(request, p.in.Minimize)
	p.steps += work
	p.field.Load(guide)
	p.view.Select(request)
	p.tree.Start(search.Costs{View: p.view, Metric: p.metric, Scale: 1, Toll: func(_ instance.Node, step instance.Step) float64 {
		switch {
		case p.view.CanPass(step.Node):
			return price(resource.Through, step)
		case p.view.CanEnd(step.Node):
			return price(resource.Finish, step) + p.metric.End(step.Node)
		}
		return math.Inf(1)
	}}, search.Forward)
	p.tree.Ahead = p.field.Ahead
	for _, v := range p.in.Requests[request].From {
		if p.view.CanStart(v) {
			p.tree.Seed(v, price(resource.Start, instance.Step{Arc: search.NoArc, Node: v})+p.metric.End(v))
		}
	}
	for u := p.tree.Next(); u >= 0; u = p.tree.Next() {
		if p.view.CanEnd(u) {
			return p.tree.Path(request, u), p.tree.Cost(u) * (1 - 1e-5) // the guide's rounding may hide a path that much cheaper
		}
		p.steps++
		p.tree.Expand(u, 0)
	}
	return instance.Path{}, math.Inf(1)
}
