package search

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
)

// Spreader fills tables of distances over the whole network. Its zero value is ready for use.
type Spreader struct {
	heap queue.Heap
}

// Distances returns, by node, the least cost from some seeds or backwards to them, under costs by dart.
// It uses the memory of a given table, and returns too how many nodes it has reached.
func (s *Spreader) Distances(
	table []float64, g *instance.Graph, darts []float64, seeds []instance.Node, direction Direction,
) (_ []float64, reached int) {
	table = slices.Grow(table[:0], g.Nodes)[:g.Nodes]
	for v := range table {
		table[v] = math.Inf(1)
	}
	for _, v := range seeds {
		table[v] = 0
	}
	return table, s.Spread(table, g, darts, seeds, direction, nil)
}

// Spread lowers a table of distances from its values at some seeds, by Dijkstra's algorithm. It leaves alone the nodes
// that are fixed, which may be nil, and returns how many nodes it has settled.
func (s *Spreader) Spread(
	table []float64, g *instance.Graph, darts []float64, seeds []instance.Node, direction Direction, fixed []bool,
) (settled int) {
	steps, flip := direction.steps(g), instance.Dart(0)
	if direction == Backward {
		flip = 1
	}
	for _, v := range seeds {
		if !math.IsInf(table[v], 1) {
			s.heap.Push(table[v], int32(v))
		}
	}
	for s.heap.Len() > 0 {
		here, item := s.heap.Pop()
		u := instance.Node(item)
		if here > table[u] {
			continue
		}
		settled++
		for _, step := range steps.Of(u) {
			next := here + darts[g.Dart(step.Arc, u)^flip]
			if next < table[step.Node] && (fixed == nil || !fixed[step.Node]) {
				table[step.Node] = next
				s.heap.Push(next, int32(step.Node))
			}
		}
	}
	return settled
}

// Tabulate returns costs by dart, in the memory of a given table: those of a function on the steps that the selected
// request of a view may take, and +Inf on the others. Without a view, it may take all.
func Tabulate(
	darts []float64, g *instance.Graph, view *route.View, cost func(from instance.Node, step instance.Step) float64,
) []float64 {
	darts = slices.Grow(darts[:0], 2*g.Arcs())[:2*g.Arcs()]
	for d := range darts {
		darts[d] = math.Inf(1)
	}
	for u := range instance.Node(g.Nodes) {
		if view != nil && !view.CanPass(u) && !view.CanStart(u) {
			continue
		}
		for _, step := range g.Out().Of(u) {
			if view == nil || (view.CanPass(step.Node) || view.CanEnd(step.Node)) && view.CanTake(step.Arc, u, step.Node) {
				darts[g.Dart(step.Arc, u)] = cost(u, step)
			}
		}
	}
	return darts
}

// Infinities returns n times +Inf.
func Infinities(n int) []float64 { return slices.Repeat([]float64{math.Inf(1)}, n) }
