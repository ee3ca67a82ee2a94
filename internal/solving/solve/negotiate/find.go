package negotiate

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// find returns a path in the windows of an empty slot that is cheap under the present tolls.
func (r *router) find(s *slot) (instance.Path, bool) {
	if !r.aim(s) {
		return instance.Path{}, false
	}
	const blendings = 6
	for try := range blendings {
		path, ok := r.cheapest(s.request)
		if !ok {
			break
		}
		over := slices.IndexFunc(s.windows, func(w window) bool {
			return !instance.AtMost(r.in.Length(path, w.weight), w.high)
		})
		if over < 0 {
			return r.pad(s, path)
		}
		weight := s.windows[over].weight
		factor := r.tolls.unit / r.units[weight] * math.Pow(4, float64(try-1))
		r.search.blends = append(r.search.blends, blend{r.in.Weights[weight].Values, factor})
	}
	return instance.Path{}, false
}

// findAnyhow is find, with the slot's windows stretched if nothing fits them as they are.
func (r *router) findAnyhow(s *slot) (instance.Path, bool) {
	if path, ok := r.find(s); ok {
		return path, true
	}
	kept := slices.Clone(s.windows)
	for _, arcs := range []float64{2, 8, 32, math.Inf(1)} {
		if !r.loosen(s, arcs) {
			break
		}
		if path, ok := r.find(s); ok {
			r.stretch(s, path)
			return path, true
		}
	}
	s.windows = kept
	return instance.Path{}, false
}

// loosen raises a slot's windows by some typical arcs, and reports whether any had room.
func (r *router) loosen(s *slot, arcs float64) (loosened bool) {
	for i := range s.windows {
		if w := &s.windows[i]; w.high < w.ceiling {
			w.high, loosened = min(w.high+arcs*r.units[w.weight], w.ceiling), true
		}
	}
	return loosened
}

// cheapest returns a path that holds the request's via and is not too long.
func (r *router) cheapest(request int) (instance.Path, bool) {
	if !r.in.Requests[request].HasVia() {
		return r.extend(instance.Path{Request: request}, -1, nil)
	}
	const orders = 6
	for try := range orders {
		if path, ok := r.visit(request, r.stops(request, try > 0)); ok {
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
func (r *router) stops(request int, shuffled bool) []stop {
	var stops []stop
	ahead := r.search.costAhead.Ahead
	for _, parallel := range r.in.Requests[request].ViaArcs {
		tail, head := r.in.From[parallel[0]], r.in.To[parallel[0]]
		if !r.in.Directed && (shuffled && r.random.IntN(2) == 0 || !shuffled && ahead(head) > ahead(tail)) {
			tail = head
		}
		stops = append(stops, stop{tail, parallel})
	}
	for _, v := range r.in.Requests[request].ViaNodes {
		stops = append(stops, stop{node: v})
	}
	if shuffled {
		r.random.Shuffle(len(stops), func(i, j int) { stops[i], stops[j] = stops[j], stops[i] })
	} else {
		slices.SortStableFunc(stops, func(a, b stop) int { return cmp.Compare(ahead(b.node), ahead(a.node)) })
	}
	return stops
}

// visit joins the stops leg by leg. Each leg is the cheapest that leaves the later stops alone.
func (r *router) visit(request int, stops []stop) (instance.Path, bool) {
	way := instance.Path{Request: request}
	var ok bool
	ended := func() bool { return len(way.Arcs) > 0 && r.access.CanEnd(way.Nodes[len(way.Arcs)]) }
	for i, next := range stops {
		if !slices.Contains(way.Nodes, next.node) {
			if ended() {
				return way, false
			}
			if way, ok = r.extend(way, next.node, r.laterNodes(stops[i:])); !ok {
				return way, false
			}
		}
		if next.arcs != nil {
			if way, ok = r.cross(way, next); !ok {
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
	return slices.DeleteFunc(nodes, func(v instance.Node) bool { return v == stops[0].node || r.access.CanStart(v) })
}

// cross takes the cheapest of a stop's arcs from the tip of a way.
func (r *router) cross(way instance.Path, at stop) (instance.Path, bool) {
	head := r.in.Other(at.arcs[0], at.node)
	if way.Nodes[len(way.Arcs)] != at.node || slices.Contains(way.Nodes, head) || r.access.CanEnd(at.node) {
		return way, false
	}
	best, least := instance.Arc(-1), math.Inf(1)
	for _, a := range at.arcs {
		step := instance.Step{Arc: a, Node: head}
		cost := math.Inf(1)
		if r.access.CanPass(head) {
			cost = r.search.costs[a] + r.tolls.pass(step)
		} else if r.access.CanEnd(head) {
			cost = r.search.costs[a] + r.tolls.finish(step)
		}
		if cost < least && r.access.CanUse(a) {
			best, least = a, cost
		}
	}
	way.Nodes, way.Arcs = append(way.Nodes, head), append(way.Arcs, best)
	return way, best >= 0
}
