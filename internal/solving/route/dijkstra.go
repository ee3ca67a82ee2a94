package route

import (
	"math"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// Finder measures distances for the request that its Access has selected.
// It is not safe for concurrent use.
type Finder struct {
	*instance.Access
	forward, backward frontier
}

// frontier is one direction of Dijkstra's algorithm (Numerische Mathematik 1, 1959).
type frontier struct {
	steps    *instance.Adjacency
	distance []float64 // +Inf but for the touched nodes
	touched  []instance.Node
	heap     Heap
}

// NewFinder returns a finder with no request selected.
func NewFinder(in *instance.Instance) *Finder {
	return &Finder{
		Access:   instance.NewAccess(in),
		forward:  frontier{steps: in.Out(), distance: Infinities(in.Nodes)},
		backward: frontier{steps: in.In(), distance: Infinities(in.Nodes)},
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

func (s *frontier) start(nodes []instance.Node) {
	for _, v := range s.touched {
		s.distance[v] = math.Inf(1)
	}
	s.touched = s.touched[:0]
	s.heap.Clear()
	for _, v := range nodes {
		s.reach(v, 0)
	}
}

func (s *frontier) reach(v instance.Node, distance float64) {
	if math.IsInf(s.distance[v], 1) {
		s.touched = append(s.touched, v)
	}
	s.distance[v] = distance
	s.heap.Push(distance, int32(v))
}

// Distance returns the least length of a way from one set of nodes to another, through nodes
// that a path may pass; +Inf if there is none. If the budget runs out first, it returns a
// finite number that the distance is not under. It searches from both sides, so it settles
// only the nodes within half the distance of either.
func (f *Finder) Distance(from, to []instance.Node, weights []float64, budget *Budget) float64 {
	f.forward.start(from)
	f.backward.start(to)
	best := math.Inf(1)
	for _, v := range from {
		best = min(best, f.backward.distance[v])
	}
	for f.forward.heap.Len() > 0 && f.backward.heap.Len() > 0 {
		if radii := f.forward.heap.Least() + f.backward.heap.Least(); radii >= best || !budget.Spend(1) {
			return min(best, radii)
		}
		near, far := &f.forward, &f.backward
		if far.heap.Len() < near.heap.Len() {
			near, far = far, near
		}
		best = min(best, f.settleNext(near, far, weights))
	}
	return best
}

// settleNext settles the nearest node of one side, and returns the best way it finds to the other.
func (f *Finder) settleNext(near, far *frontier, weights []float64) float64 {
	best := math.Inf(1)
	distance, u := near.heap.Pop()
	if distance > near.distance[u] {
		return best
	}
	for _, step := range near.steps.Of(instance.Node(u)) {
		next := distance + weights[step.Arc]
		if next >= near.distance[step.Node] || !f.CanUse(step.Arc) {
			continue
		}
		if through := next + far.distance[step.Node]; through < best {
			best = through
		}
		if f.CanPass(step.Node) {
			near.reach(step.Node, next)
		}
	}
	return best
}

// Ends returns the nodes at which the paths of the selected request, r, may start and end.
func (f *Finder) Ends(r *instance.Request) (sources, terminals []instance.Node) {
	for _, v := range r.From {
		if f.CanStart(v) {
			sources = append(sources, v)
		}
	}
	for _, v := range r.To {
		if f.CanEnd(v) {
			terminals = append(terminals, v)
		}
	}
	return sources, terminals
}
