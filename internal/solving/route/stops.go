package route

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// HoldsStops reports whether the nodes and arcs of a path hold every via of a request, in any order that it asks for.
func HoldsStops(g *instance.Graph, r *instance.Request, nodes []instance.Node, arcs []instance.Arc) bool {
	for _, v := range r.ViaNodes {
		if !slices.Contains(nodes, v) {
			return false
		}
	}
	for _, parallel := range r.ViaArcs {
		if !slices.ContainsFunc(parallel, func(a instance.Arc) bool { return slices.Contains(arcs, a) }) {
			return false
		}
	}
	takes := func(d instance.Dart) bool {
		i := slices.Index(arcs, d.Arc())
		return i >= 0 && g.Dart(d.Arc(), nodes[i]) == d
	}
	for _, parallel := range r.ViaDarts {
		if !slices.ContainsFunc(parallel, takes) {
			return false
		}
	}
	for _, v := range r.Order {
		i := slices.Index(nodes, v)
		if i < 0 {
			return false
		}
		nodes = nodes[i:]
	}
	return true
}
