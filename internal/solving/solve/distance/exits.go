package distance

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/route/radix"
)

// Exits knows how far each node of a region is from its border.
type Exits struct {
	in       *instance.Instance
	metrics  []route.Metric
	border   []instance.Node
	to, from [][]float64 // by weight and node; made when first asked for
}

// NewExits returns the exits of a region with a border.
func NewExits(in *instance.Instance, metrics []route.Metric, border []instance.Node) *Exits {
	return &Exits{in, metrics, border, make([][]float64, len(in.Weights)), make([][]float64, len(in.Weights))}
}

// Detour returns a length that no path of a request that leaves the region is under.
func (e *Exits) Detour(request, weight int) float64 {
	if len(e.border) == 0 {
		return math.Inf(1)
	}
	if e.to[weight] == nil {
		e.to[weight] = e.spread(weight, true)
		if e.from[weight] = e.to[weight]; !e.in.Symmetric() || e.in.Weights[weight].Reverse != nil {
			e.from[weight] = e.spread(weight, false)
		}
	}
	r, to, from := &e.in.Requests[request], e.to[weight], e.from[weight]
	return least(r.From, func(v instance.Node) float64 { return to[v] }) +
		least(r.To, func(v instance.Node) float64 { return from[v] }) + AtEnds(r, &e.metrics[weight])
}

// spread runs Dijkstra's algorithm from the whole border, or backward to it.
// It heeds no rule, and so serves every request.
func (e *Exits) spread(weight int, backward bool) []float64 {
	distance, metric, steps := slices.Repeat([]float64{math.Inf(1)}, e.in.Nodes), &e.metrics[weight], e.in.Out()
	if backward {
		steps = e.in.In()
	}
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
			from, to := instance.Node(u), step.Node
			if backward {
				from, to = to, from
			}
			if next := d + metric.Along(step.Arc, from, to); next < distance[step.Node] {
				distance[step.Node] = next
				queue.Push(next, int32(step.Node))
			}
		}
	}
	return distance
}
