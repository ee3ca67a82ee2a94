package layered

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

const (
	mostEdges     = 8 << 20 // of all the graphs that are kept: about 80 MB
	mostWidenings = 8
)

// Searches keeps a layered graph for each request, no wider than its prices have made necessary.
type Searches struct {
	*router
	unit    float64
	uniform float64     // the length of every arc, or 0 if they differ
	kept    []keptGraph // by request
	edges   int
}

type keptGraph struct {
	*graph
	low, longest float64
	widenings    int
	tooLarge     bool
}

// NewSearches returns searches in the minimised weight, which change the view's selected request.
// Unit is the length of a typical arc. They are not safe for concurrent use.
func NewSearches(table *resource.Table, view *route.View, metrics []route.Metric, unit float64) *Searches {
	in := table.Instance()
	s := &Searches{router: newRouter(table, view, metrics, unit), unit: unit, kept: make([]keptGraph, len(in.Requests))}
	if w := &in.Weights[in.Minimize]; len(w.Values) > 0 && w.Reverse == nil && w.OfNode == nil &&
		!slices.ContainsFunc(w.Values, func(value float64) bool { return value != w.Values[0] }) {
		s.uniform = w.Values[0]
	}
	return s
}

// Fits reports whether the searches into a window count a path of some length. They meet a window's
// low end only where all arcs are equally long.
func (s *Searches) Fits(length float64, window balance.Window) bool {
	return instance.AtMost(length, window.High) && (s.uniform == 0 || instance.AtMost(window.Low, length))
}

// Cheapest returns the cheapest path of a request in a window, if that costs under a limit, and else the zero path.
// It returns too a cost, at most the limit, that no path in the window is under. The path may lie outside the
// window unless all arcs are equally long. It reports false if the request's graph would be too large.
func (s *Searches) Cheapest(
	request int, window balance.Window, price Price, limit float64,
) (path instance.Path, least float64, ok bool) {
	k := &s.kept[request]
	if k.low != window.Low || k.longest > window.High {
		s.drop(k)
		*k = keptGraph{low: window.Low}
	}
	for !k.tooLarge {
		if k.graph == nil {
			s.widen(request, k, window)
			continue
		}
		path, least = s.cheapest(k.graph, price, limit)
		// A path that the graph lacks is longer than this, whatever its prices.
		beyond := k.longest
		if s.uniform > 0 {
			beyond = (math.Floor(k.longest/s.uniform+1e-10) + 1) * s.uniform
		}
		if least <= beyond || k.longest >= window.High {
			return path, least, true
		}
		s.drop(k)
	}
	return instance.Path{}, 0, false
}

func (s *Searches) drop(k *keptGraph) {
	if k.graph != nil {
		s.edges, k.graph = s.edges-len(k.edges), nil
	}
}

// widen builds a request's first graph, or one with room for longer paths.
func (s *Searches) widen(request int, k *keptGraph, window balance.Window) {
	slack := max(3*s.unit, (k.longest-window.Low)/2)
	k.longest = min(max(k.longest, window.Low)+slack, window.High)
	fewestArcs := 0
	if s.uniform > 0 {
		fewestArcs = int(min(math.Ceil(instance.Below(window.Low)/s.uniform), mostLayers))
	}
	if k.widenings++; s.edges < mostEdges && k.widenings <= mostWidenings {
		k.graph = s.build(request, fewestArcs, k.longest)
	}
	if k.tooLarge = k.graph == nil; !k.tooLarge {
		s.edges += len(k.edges)
	}
}

// Paid returns the prices of a path's steps.
func Paid(path instance.Path, price Price) float64 {
	last := len(path.Arcs) - 1
	total := price(resource.Start, instance.Step{Arc: -1, Node: path.Nodes[0]})
	for i, a := range path.Arcs[:last] {
		total += price(resource.Through, instance.Step{Arc: a, Node: path.Nodes[i+1]})
	}
	return total + price(resource.Finish, instance.Step{Arc: path.Arcs[last], Node: path.Nodes[last+1]})
}
