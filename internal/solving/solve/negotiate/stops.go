package negotiate

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/search"
)

// cheapest returns a path that holds the request's via and is not too long.
func (r *router) cheapest(request int) (instance.Path, bool) {
	if !r.in.Requests[request].HasVia() {
		return r.extend(instance.Path{Request: request}, -1, nil)
	}
	const orders = 6
	for try := range orders {
		path, ok := r.visit(request, r.stops(request, try > 0))
		if ok && r.view.Completes(path.Nodes, path.Arcs) {
			return path, true
		}
	}
	return instance.Path{}, false
}

// stop is a node that a path must reach and, for an arc of its via, the arcs that it may then take.
type stop struct {
	node instance.Node
	arcs []instance.Arc
}

// stops puts a request's via in an order: the farthest from the terminals first, or else at random.
// Nodes that have an order of their own keep it.
func (r *router) stops(request int, shuffled bool) []stop {
	var stops []stop
	ahead := r.labels.CostAhead.Ahead
	for _, parallel := range r.in.Requests[request].ViaArcs {
		tail, head := r.in.From[parallel[0]], r.in.To[parallel[0]]
		if !r.in.Directed && (shuffled && r.random.IntN(2) == 0 || !shuffled && ahead(head) > ahead(tail)) {
			tail = head
		}
		stops = append(stops, stop{tail, parallel})
	}
	for _, parallel := range r.in.Requests[request].ViaDarts {
		at := stop{}
		for _, d := range parallel {
			at.node, _ = r.in.Ends(d)
			at.arcs = append(at.arcs, d.Arc())
		}
		stops = append(stops, at)
	}
	for _, v := range r.in.Requests[request].ViaNodes {
		stops = append(stops, stop{node: v})
	}
	if shuffled {
		r.random.Shuffle(len(stops), func(i, j int) { stops[i], stops[j] = stops[j], stops[i] })
	} else {
		slices.SortStableFunc(stops, func(a, b stop) int { return cmp.Compare(ahead(b.node), ahead(a.node)) })
	}
	order := r.in.Requests[request].Order
	for i := range stops {
		if stops[i].arcs == nil && len(order) > 0 {
			stops[i].node, order = order[0], order[1:]
		}
	}
	return stops
}

// visit joins the stops leg by leg. Each leg is the cheapest that leaves the later stops alone.
func (r *router) visit(request int, stops []stop) (instance.Path, bool) {
	way := instance.Path{Request: request}
	var ok bool
	ended := func() bool { return len(way.Arcs) > 0 && r.view.CanEnd(way.Nodes[len(way.Arcs)]) }
	for i, next := range stops {
		if !slices.Contains(way.Nodes, next.node) {
			if ended() {
				return way, false
			}
			way, ok = r.extend(way, next.node, r.laterNodes(stops[i:]))
			if !ok {
				return way, false
			}
		}
		if next.arcs != nil {
			way, ok = r.cross(way, next)
			if !ok {
				return way, false
			}
		}
	}
	if ended() {
		return way, true
	}
	return r.extend(way, -1, nil)
}

// laterNodes lists the nodes of the stops that a leg to the first of them must keep free.
func (r *router) laterNodes(stops []stop) (nodes []instance.Node) {
	for _, s := range stops {
		nodes = append(nodes, s.node)
		if s.arcs != nil {
			nodes = append(nodes, r.in.Other(s.arcs[0], s.node))
		}
	}
	return slices.DeleteFunc(nodes, func(v instance.Node) bool { return v == stops[0].node || r.view.CanStart(v) })
}

// cross takes the cheapest of a stop's arcs from the tip of a way.
func (r *router) cross(way instance.Path, at stop) (instance.Path, bool) {
	head := r.in.Other(at.arcs[0], at.node)
	if way.Nodes[len(way.Arcs)] != at.node || slices.Contains(way.Nodes, head) || r.view.CanEnd(at.node) {
		return way, false
	}
	best, least := search.NoArc, math.Inf(1)
	for _, step := range r.in.Out().Of(at.node) {
		if slices.Contains(at.arcs, step.Arc) && (r.view.CanEnd(head) || r.view.CanPass(head)) && r.view.CanTake(step.Arc, at.node, head) {
			if cost := r.stepCost(at.node, step); cost < least {
				best, least = step.Arc, cost
			}
		}
	}
	way.Nodes, way.Arcs = append(way.Nodes, head), append(way.Arcs, best)
	return way, best != search.NoArc
}

// extend lengthens a way, which may be empty, by the cheapest leg to a stop, or with -1 to a terminal.
func (r *router) extend(way instance.Path, stop instance.Node, closed []instance.Node) (instance.Path, bool) {
	before := r.labels.Settled
	way, ok := r.labels.Extend(way, stop, closed)
	r.work += r.labels.Settled - before
	return way, ok
}
