package columns

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// costs is what the path of one request pays for each step, or +Inf for one that it may not take.
type costs struct {
	along []float64 // by dart, with the node that it enters
	start []float64 // by node; it means nothing but at the request's sources
}

func (c *costs) copy(other *costs) {
	c.along, c.start = append(c.along[:0], other.along...), append(c.start[:0], other.start...)
}

func (c *costs) of(g *instance.Graph, path instance.Path) float64 {
	cost := c.start[path.Nodes[0]]
	for i, a := range path.Arcs {
		cost += c.along[g.Dart(a, path.Nodes[i])]
	}
	return cost
}

func (c *costs) chargeEntering(g *instance.Graph, v instance.Node, toll float64) {
	for _, step := range g.In().Of(v) {
		c.along[g.Dart(step.Arc, step.Node)] += toll
	}
}

// tabulate sets the costs of the selected request to a multiple of a metric, plus the tolls of a tariff.
func (s *bundleSearch) tabulate(c *costs, request int, metric *route.Metric, perLength float64, t *master.Tariff) {
	c.along, c.start = resized(c.along, 2*s.in.Arcs()), resized(c.start, s.in.Nodes)
	for v := range instance.Node(s.in.Nodes) {
		entering := math.Inf(1)
		c.start[v] = math.Inf(1)
		switch {
		case s.view.CanPass(v):
			entering = s.PassToll(t, request, v)
		case s.view.CanEnd(v):
			entering = perLength*metric.End(v) + s.EndToll(t, request, v)
		case s.view.CanStart(v):
			c.start[v] = perLength*metric.End(v) + s.EndToll(t, request, v)
		}
		for _, step := range s.in.In().Of(v) {
			cost := math.Inf(1)
			if u := step.Node; s.view.CanTake(step.Arc, u, v) && (s.view.CanPass(u) || s.view.CanStart(u)) {
				cost = entering + perLength*metric.Along(step.Arc, u, v) + s.ArcToll(t, request, step.Arc)
			}
			c.along[s.in.Dart(step.Arc, step.Node)] = cost
		}
	}
	s.Budget.Spend(s.in.Arcs() / 3)
}

// distances returns, by node, the least cost on to a terminal of the selected request, in the memory of
// a given slice, and the least cost of a whole path.
func (s *bundleSearch) distances(c *costs, ahead []float64) (_ []float64, least float64) {
	ahead, reached := s.spreader.Distances(ahead, s.in.Graph, c.along, s.view.Request().To, search.Backward)
	s.Budget.Spend((1 + s.in.Nodes/16 + reached) * 2 / 3)
	least = math.Inf(1)
	for _, v := range s.view.Request().From {
		least = min(least, c.start[v]+ahead[v])
	}
	return ahead, least
}
