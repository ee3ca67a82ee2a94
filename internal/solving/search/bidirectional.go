package search

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// Finder measures distances for the request that its View has selected, with a tree from either side.
type Finder struct {
	*route.View
	forward, backward *Tree
	meeting           instance.Node // of the two halves of the last way found
}

// NewFinder returns a finder with no request selected.
func NewFinder(table *resource.Table) *Finder {
	g := table.Instance().Graph
	return &Finder{View: route.NewView(table), forward: NewTree(g), backward: NewTree(g)}
}

func (f *Finder) start(from, to []instance.Node, metric *route.Metric) {
	costs := Costs{View: f.View, Metric: metric, Scale: 1}
	f.forward.Start(costs, Forward)
	f.backward.Start(costs, Backward)
	for _, v := range from {
		f.forward.Seed(v, metric.End(v))
	}
	for _, v := range to {
		f.backward.Seed(v, metric.End(v))
	}
}

// leadsOn reports whether the ways of a tree go on from a node that it has reached.
func (f *Finder) leadsOn(t *Tree, v instance.Node) bool { return f.CanPass(v) || t.Arc(v) == NoArc }

// Distance returns the least length of a way from one set of nodes to another, through nodes
// that a path may pass, whatever its turns; +Inf if there is none. If the budget runs out first, it returns a
// finite number that the distance is not under. It settles only the nodes within half the distance of either side.
func (f *Finder) Distance(from, to []instance.Node, metric *route.Metric, budget *route.Budget) float64 {
	f.start(from, to, metric)
	best := math.Inf(1)
	for {
		radii := f.forward.Radius() + f.backward.Radius()
		if radii >= best || !budget.Spend(1) {
			return min(best, radii)
		}
		near, far := f.forward, f.backward
		if far.heap.Len() < near.heap.Len() {
			near, far = far, near
		}
		u := near.Next()
		if u < 0 {
			continue
		}
		if through := near.Cost(u) + far.Cost(u); through < best && (f.leadsOn(near, u) || f.leadsOn(far, u)) {
			best, f.meeting = through, u
		}
		if f.leadsOn(near, u) {
			near.Expand(u, 0)
		}
	}
}

// Way returns the way that Distance has just found within its budget, between sets with no node in common.
// Where arcs have no length it may visit a node twice.
func (f *Finder) Way(request int) instance.Path {
	way, rest := f.forward.Path(request, f.meeting), f.backward.Path(request, f.meeting)
	way.Nodes = append(way.Nodes, rest.Nodes[1:]...)
	way.Arcs = append(way.Arcs, rest.Arcs...)
	return way
}

// Ellipse appends the nodes that lie on a walk of the selected request of at most some length. It reports false
// if the budget ran out first. It settles the nodes within that length of the sources, and then only its own.
func (f *Finder) Ellipse(nodes []instance.Node, metric *route.Metric, longest float64, budget *route.Budget) ([]instance.Node, bool) {
	sources, terminals := f.Ends()
	f.start(sources, terminals, metric)
	f.forward.Limit = instance.Above(instance.Above(longest))
	for u := f.forward.Next(); u >= 0 && budget.Spend(1); u = f.forward.Next() {
		if f.leadsOn(f.forward, u) {
			f.forward.Expand(u, 0)
		}
	}
	nodes = append(nodes, sources...)
	for u := f.backward.Next(); u >= 0 && budget.Spend(1); u = f.backward.Next() {
		if f.backward.Arc(u) == NoArc || f.CanPass(u) && f.forward.Cost(u)+f.backward.Cost(u) <= f.forward.Limit {
			nodes = append(nodes, u)
			f.backward.Expand(u, 0)
		}
	}
	return nodes, !budget.Out()
}
