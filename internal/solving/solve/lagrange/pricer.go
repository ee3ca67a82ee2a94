package lagrange

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/route/ball"
	"github.com/skein-solver/skein/internal/solving/route/radix"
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

	guides   *ball.Guides
	field    *ball.Field
	distance []float64
	last     []instance.Arc
	reached  []instance.Node
	queue    radix.Queue
}

func newPricer(table *resource.Table, brief Brief) *pricer {
	in := table.Instance()
	metrics, view := ball.Metrics(in), route.NewView(table)
	return &pricer{
		in: in, view: view, metric: &metrics[in.Minimize], lows: brief.Lows,
		exits:  distance.NewExits(in, metrics, brief.Border),
		guides: ball.NewGuides(ball.New(in, view, metrics)), field: ball.NewField(in),
		distance: slices.Repeat([]float64{math.Inf(1)}, in.Nodes), last: make([]instance.Arc, in.Nodes),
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

// search is A* for a request's cheapest path. It returns a bound on that path's cost.
func (p *pricer) search(request int, price stepPrice) (instance.Path, float64) {
	guide, work := p.guides.Of(request, p.in.Minimize)
	if p.steps += work; math.IsInf(guide.Radius, 1) {
		return instance.Path{}, guide.Radius
	}
	p.begin(request, guide, price)
	for !p.queue.Empty() {
		key, item := p.queue.Pop()
		u := instance.Node(item)
		d := p.distance[u]
		if p.view.CanEnd(u) {
			return p.trace(request, u), d * (1 - 2e-7) // the guide's rounding may hide a path that much cheaper
		}
		if key > (d+p.field.Ahead(u))*(1+1e-5) {
			continue // u has been reached more cheaply since
		}
		p.steps++
		for _, step := range p.in.Out().Of(u) {
			v, next := step.Node, d+p.metric.Along(step.Arc, u, step.Node)
			switch {
			case next >= p.distance[v] || !p.view.CanTake(step.Arc, u, v):
			case p.view.CanPass(v):
				p.reach(step, next+price(resource.Through, step))
			case p.view.CanEnd(v):
				p.reach(step, next+price(resource.Finish, step)+p.metric.End(v))
			}
		}
	}
	return instance.Path{}, math.Inf(1)
}

func (p *pricer) begin(request int, guide *ball.Guide, price stepPrice) {
	for _, v := range p.reached {
		p.distance[v] = math.Inf(1)
	}
	p.reached = p.reached[:0]
	p.queue.Reset()
	p.field.Load(guide)
	p.view.Select(request)
	for _, v := range p.in.Requests[request].From {
		if start := (instance.Step{Arc: -1, Node: v}); p.view.CanStart(v) {
			p.reach(start, price(resource.Start, start)+p.metric.End(v))
		}
	}
}

func (p *pricer) reach(step instance.Step, cost float64) {
	if v := step.Node; cost < p.distance[v] {
		p.distance[v], p.last[v], p.reached = cost, step.Arc, append(p.reached, v)
		p.queue.Push(cost+p.field.Ahead(v), int32(v))
	}
}

func (p *pricer) trace(request int, v instance.Node) instance.Path {
	path := instance.Path{Request: request, Nodes: []instance.Node{v}}
	for p.last[v] >= 0 {
		path.Arcs = append(path.Arcs, p.last[v])
		v = p.in.Other(p.last[v], v)
		path.Nodes = append(path.Nodes, v)
	}
	slices.Reverse(path.Nodes)
	slices.Reverse(path.Arcs)
	return path
}
