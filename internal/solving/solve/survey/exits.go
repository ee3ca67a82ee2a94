package survey

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route/radix"
)

// exits knows how far each node of a region is from its border.
type exits struct {
	in       *instance.Instance
	border   []instance.Node
	to, from [][]float64 // by weight and node; made when first asked for
}

func newExits(in *instance.Instance, border []instance.Node) *exits {
	return &exits{in, border, make([][]float64, len(in.Weights)), make([][]float64, len(in.Weights))}
}

// detour returns a length that no path of a request that leaves the region is under.
func (e *exits) detour(request, weight int) float64 {
	if len(e.border) == 0 {
		return math.Inf(1)
	}
	if e.to[weight] == nil {
		e.to[weight] = e.spread(e.in.In(), weight)
		if e.from[weight] = e.to[weight]; e.in.Directed {
			e.from[weight] = e.spread(e.in.Out(), weight)
		}
	}
	return nearest(e.in.Requests[request].From, e.to[weight]) + nearest(e.in.Requests[request].To, e.from[weight])
}

func nearest(nodes []instance.Node, distance []float64) float64 {
	least := math.Inf(1)
	for _, v := range nodes {
		least = min(least, distance[v])
	}
	return least
}

// spread runs Dijkstra's algorithm from the whole border, heeding no rule, so that it serves every request.
func (e *exits) spread(steps *instance.Adjacency, weight int) []float64 {
	distance, values := slices.Repeat([]float64{math.Inf(1)}, e.in.Nodes), e.in.Weights[weight].Values
	var queue radix.Queue
	for _, v := range e.border {
		distance[v] = 0
		queue.Push(0, int32(v))
	}
	for !queue.Empty() {
		d, u := queue.Pop()
		if d > distance[u] {
			continue
		}
		for _, step := range steps.Of(instance.Node(u)) {
			if next := d + values[step.Arc]; next < distance[step.Node] {
				distance[step.Node] = next
				queue.Push(next, int32(step.Node))
			}
		}
	}
	return distance
}
