package partition

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// positions returns a point for every node: the network's own if it has them all, and otherwise made up.
func positions(in *instance.Instance) (x, y []float64) {
	if p := in.Places; p != nil && len(p.X) == in.Nodes && in.Nodes > 0 {
		if known, spread := placed(in); known && spread {
			return p.X, p.Y
		}
	}
	return landmarks(in.Graph)
}

// placed reports whether every node that has an arc has a position, and whether not all are the same.
func placed(in *instance.Instance) (known, spread bool) {
	x, y := in.Places.X, in.Places.Y
	for v := range instance.Node(in.Nodes) {
		if math.IsNaN(x[v]+y[v]) && len(in.Out().Of(v))+len(in.In().Of(v)) > 0 {
			return false, false
		}
		spread = spread || x[v] != x[0] || y[v] != y[0]
	}
	return true, spread
}

// landmarks places each node by its hops from four far-apart nodes of its component: along one axis
// between the two farthest apart, and along the other across it. Components lie side by side.
func landmarks(g *instance.Graph) (x, y []float64) {
	x, y = make([]float64, g.Nodes), make([]float64, g.Nodes)
	w, done, left := newWalker(g), make([]bool, g.Nodes), 0.0
	for start := range instance.Node(g.Nodes) {
		if done[start] {
			continue
		}
		// add walks from a landmark, adds the hops to an axis, and returns the node that scores best.
		add := func(from instance.Node, axis []float64, sign, across float64) instance.Node {
			best, most := from, math.Inf(-1)
			w.start(from)
			for hops := 0.0; len(w.ring) > 0; hops++ {
				for _, v := range w.ring {
					axis[v] += sign * hops
					if score := hops - across*math.Abs(x[v]); score > most {
						best, most = v, score
					}
				}
				w.step()
			}
			return best
		}
		west := add(start, x, 0, 0)
		add(add(west, x, 1, 0), x, -1, 0)
		component := slices.Clone(w.seen)
		middle := slices.MinFunc(component, func(u, v instance.Node) int { return int(math.Abs(x[u]) - math.Abs(x[v])) })
		add(add(add(middle, y, 0, 2), y, 1, 2), y, -1, 0)

		shift := left - x[west]
		for _, v := range component {
			done[v], x[v] = true, x[v]+shift
			left = max(left, x[v]+1)
		}
	}
	return x, y
}
