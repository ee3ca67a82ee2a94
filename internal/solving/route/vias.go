package route

import (
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// HoldsVias reports whether the nodes and arcs of a path hold every via of a request.
func HoldsVias(r *instance.Request, nodes []instance.Node, arcs []instance.Arc) bool {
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
	return true
}
