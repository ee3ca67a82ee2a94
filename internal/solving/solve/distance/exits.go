package distance

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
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
		e.to[weight] = e.spread(weight, search.Backward)
		e.from[weight] = e.to[weight]
		if !e.in.Symmetric() || e.in.Weights[weight].Reverse != nil {
			e.from[weight] = e.spread(weight, search.Forward)
		}
	}
	r, to, from := &e.in.Requests[request], e.to[weight], e.from[weight]
	return least(r.From, func(v instance.Node) float64 { return to[v] }) +
		least(r.To, func(v instance.Node) float64 { return from[v] }) + AtEnds(r, &e.metrics[weight])
}

// spread measures from the whole border, or backward to it. It heeds no rule, and so serves every request.
func (e *Exits) spread(weight int, direction search.Direction) []float64 {
	darts := search.Tabulate(nil, e.in.Graph, nil, func(from instance.Node, step instance.Step) float64 {
		return e.metrics[weight].Along(step.Arc, from, step.Node)
	})
	distance, _ := new(search.Spreader).Distances(nil, e.in.Graph, darts, e.border, direction)
	return distance
}
