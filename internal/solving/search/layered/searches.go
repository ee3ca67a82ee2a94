package layered

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

const (
	mostEdges = 4 << 20 // of all the graphs that are kept: about 40 MB
	slack     = 4       // the arcs by which a graph's paths may exceed the fewest
)

// Searches keeps a layered graph for each request. It is not safe for concurrent use.
type Searches struct {
	*builder
	sweeper sweeper
	kept    []keptGraph // by request
	edges   int
}

type keptGraph struct {
	*graph
	fewest, most int // arcs
}

// New returns searches in the minimised weight, which change the view's selected request.
// It returns nil unless all arcs are equally long, and longer than 0.
func New(table *resource.Table, view *route.View, metrics []route.Metric) *Searches {
	in := table.Instance()
	unit := search.Uniform(&in.Weights[in.Minimize])
	if unit == 0 {
		return nil
	}
	byNode := !slices.ContainsFunc(table.Rules, func(rule resource.Rule) bool {
		return rule.Kind != resource.Node && rule.Kind != resource.End && !rule.Guarded
	})
	return &Searches{
		builder: newBuilder(in, view, metrics), kept: make([]keptGraph, len(in.Requests)),
		sweeper: sweeper{unit: unit, byNode: byNode},
	}
}

// Cheapest returns a request's cheapest path in a window, whose low end is not under its distance, or the zero path.
// It reports false if it cannot tell: the graph would be too large, or prices are so high that a longer path may win.
func (s *Searches) Cheapest(request int, window balance.Window, price Price) (path instance.Path, sure bool) {
	fewest := int(min(math.Ceil(instance.Below(window.Low)/s.unit), mostLayers))
	most := int(min(instance.Above(window.High)/s.unit, 2*mostLayers))
	k := &s.kept[request]
	if k.fewest != fewest || k.most < min(most, fewest+slack) {
		*k = (keptGraph{nil, fewest, min(most, fewest+slack)})
		if s.edges < mostEdges && k.most < mostLayers {
			k.graph = s.build(request, k.fewest, k.most)
		}
		if k.graph != nil {
			s.edges += len(k.edges)
		}
	}
	if k.graph == nil {
		return instance.Path{}, false
	}
	path, arcs := s.sweeper.cheapest(k.graph, price, most)
	s.Work += s.sweeper.work
	return path, most <= k.most || arcs <= float64(k.most+2)
}
