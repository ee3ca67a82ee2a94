package route

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Finder measures distances for the request that its View has selected.
// It is not safe for concurrent use.
type Finder struct {
	*View
	forward, backward frontier
	bridge            bridge // of the last way found
}

// bridge is the step at which the two directions of a search meet.
type bridge struct {
	from, to instance.Node
	arc      instance.Arc
}

const noArc instance.Arc = -1

// frontier is one direction of Dijkstra's algorithm (Numerische Mathematik 1, 1959).
type frontier struct {
	steps     *instance.Adjacency
	distance  []float64 // +Inf but for the touched nodes
	reachedBy []instance.Arc
	touched   []instance.Node
	heap      Heap
}

// NewFinder returns a finder with no request selected.
func NewFinder(table *resource.Table) *Finder {
	in := table.Instance()
	return &Finder{
		View:     NewView(table),
		forward:  frontier{steps: in.Out(), distance: Infinities(in.Nodes), reachedBy: make([]instance.Arc, in.Nodes)},
		backward: frontier{steps: in.In(), distance: Infinities(in.Nodes), reachedBy: make([]instance.Arc, in.Nodes)},
	}
}

// Infinities returns n times +Inf.
func Infinities(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Inf(1)
	}
	return values
}

func (s *frontier) start(nodes []instance.Node, metric *Metric) {
	for _, v := range s.touched {
		s.distance[v] = math.Inf(1)
	}
	s.touched = s.touched[:0]
	s.heap.Clear()
	for _, v := range nodes {
		s.reach(v, noArc, metric.End(v))
	}
}

func (s *frontier) reach(v instance.Node, by instance.Arc, distance float64) {
	if math.IsInf(s.distance[v], 1) {
		s.touched = append(s.touched, v)
	}
	s.distance[v], s.reachedBy[v] = distance, by
	s.heap.Push(distance, int32(v))
}

// Distance returns the least length of a way from one set of nodes to another, through nodes
// that a path may pass, whatever its turns; +Inf if there is none. If the budget runs out first, it returns a
// finite number that the distance is not under. It searches from both sides, so it settles
// only the nodes within half the distance of either.
func (f *Finder) Distance(from, to []instance.Node, metric *Metric, budget *Budget) float64 {
	f.forward.start(from, metric)
	f.backward.start(to, metric)
	best := math.Inf(1)
	for _, v := range from {
		best = min(best, f.forward.distance[v]+f.backward.distance[v])
	}
	for f.forward.heap.Len() > 0 && f.backward.heap.Len() > 0 {
		if radii := f.forward.heap.Least() + f.backward.heap.Least(); radii >= best || !budget.Spend(1) {
			return min(best, radii)
		}
		near, far := &f.forward, &f.backward
		if far.heap.Len() < near.heap.Len() {
			near, far = far, near
		}
		best = f.settleNext(near, far, metric, best)
	}
	return best
}

// settleNext settles the nearest node of one side, and returns the length of the best way to the other so far.
func (f *Finder) settleNext(near, far *frontier, metric *Metric, best float64) float64 {
	distance, u := near.heap.Pop()
	if distance > near.distance[u] {
		return best
	}
	for _, step := range near.steps.Of(instance.Node(u)) {
		from, to := instance.Node(u), step.Node
		if near == &f.backward {
			from, to = to, from
		}
		next := distance + metric.Along(step.Arc, from, to)
		if next >= near.distance[step.Node] || !f.CanTake(step.Arc, from, to) {
			continue
		}
		if through := next + far.distance[step.Node]; through < best {
			best, f.bridge = through, bridge{from, to, step.Arc}
		}
		if f.CanPass(step.Node) {
			near.reach(step.Node, step.Arc, next)
		}
	}
	return best
}

// Way returns the way that Distance has just found within its budget, between sets with no node in common.
// Where arcs have no length it may visit a node twice.
func (f *Finder) Way(request int) instance.Path {
	p := instance.Path{Request: request}
	trace := func(side *frontier, v instance.Node) {
		for p.Nodes = append(p.Nodes, v); side.reachedBy[v] != noArc; p.Nodes = append(p.Nodes, v) {
			p.Arcs, v = append(p.Arcs, side.reachedBy[v]), f.in.Other(side.reachedBy[v], v)
		}
	}
	trace(&f.forward, f.bridge.from)
	slices.Reverse(p.Nodes)
	slices.Reverse(p.Arcs)
	p.Arcs = append(p.Arcs, f.bridge.arc)
	trace(&f.backward, f.bridge.to)
	return p
}
