package negotiate

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// preferPrevious returns the cheapest of a path that was found, if any, and the earlier paths
// that an empty connection could keep.
func (r *router) preferPrevious(c *connection, best instance.Path) instance.Path {
	least := math.Inf(1)
	for old := range r.layout.Lost(c.Request) {
		if best.Arcs != nil && math.IsInf(least, 1) {
			least = r.chargeFor(best) + r.congestion.penalty(r.in.MovePenalty)*keepingWorth
		}
		if path, cost := r.view.Retrace(old, r.stepCost); !math.IsInf(cost, 1) && r.inWindows(c, path) {
			if charge := r.chargeFor(path); charge < least && r.admits(path) {
				best, least = path, charge
			}
		}
	}
	return best
}

// stepCost returns the cost of a step of the selected request with its congestion.
func (r *router) stepCost(from instance.Node, step instance.Step) float64 {
	return r.metrics[r.in.Minimize].Along(step.Arc, from, step.Node) + r.congestion.at(r.view.Stage(step.Node), step)
}

// keepingWorth weighs a penalty that is due once for a whole path against those that are due at each step.
const keepingWorth = 8

// chargeFor returns the cost of a path of the selected request with its congestion, as a search adds it up.
func (r *router) chargeFor(path instance.Path) float64 {
	total := r.in.Length(path, r.in.Minimize) + r.congestion.at(resource.Start, instance.Step{Node: path.Nodes[0]})
	for i, a := range path.Arcs {
		total += r.congestion.at(r.view.Stage(path.Nodes[i+1]), instance.Step{Arc: a, Node: path.Nodes[i+1]})
	}
	return total
}
