package columns

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// disjointFlow finds the cheapest disjoint paths of one request by successive shortest paths (Suurballe,
// Networks 4, 1974), in O(paths × arcs log nodes) time, for the sake of their duals. Under those tolls each of
// the paths is a shortest one, so a search for one path sees what a bottleneck will cost the others.
//
// Node v is the vertices 2v, which darts enter, and 2v+1, which they leave.
type disjointFlow struct {
	potential, distance []float64 // by vertex
	parent              []edge    // by vertex
	onDart, through     []int     // the paths by dart, and by node
	sharing             sharing
}

// sharing is what each path after the first pays for an arc, and for an inner node: +Inf under a hard rule.
type sharing struct{ arc, node float64 }

// further returns what one more path pays where so many are.
func further(paths int, penalty float64) float64 {
	if paths == 0 {
		return 0
	}
	return penalty
}

// edge is the last step of a way: from a vertex, by a dart or against one, or within a node.
type edge struct {
	from int32 // -1 at a source
	dart instance.Dart
}

// addTolls adds tolls to the costs of the selected request. It returns their sum, or -Inf if there are not so many
// paths. No toll is above the penalty for sharing, so what paths cost and owe is at least their tolled costs
// less that sum, whatever the tolls are.
func (f *disjointFlow) addTolls(s *shortestPaths, c *costs, paths int, shared sharing) (sum float64) {
	f.sharing = shared
	vertices := 2 * s.in.Nodes
	f.potential, f.distance = resized(f.potential, vertices), resized(f.distance, vertices)
	f.parent, f.onDart, f.through = resized(f.parent, vertices), resized(f.onDart, len(c.along)),
		resized(f.through, s.in.Nodes)
	clear(f.potential)
	clear(f.onDart)
	clear(f.through)
	for range paths {
		if !f.augment(s, c) {
			return math.Inf(-1)
		}
	}
	for d, carried := range f.onDart {
		if carried == 0 {
			continue
		}
		u, v := s.in.Ends(instance.Dart(d))
		toll := min(max(0, f.potential[2*v]-f.potential[2*u+1]-c.along[d]), shared.arc)
		c.along[d], sum = c.along[d]+toll, sum+toll
	}
	for v, paths := range f.through {
		if toll := min(f.potential[2*v+1]-f.potential[2*v], shared.node); paths > 0 && toll > 0 {
			c.chargeEntering(s.in.Graph, instance.Node(v), toll)
			sum += toll
		}
	}
	return sum * (1 + rounding)
}

// augment adds a path to the flow, and reports whether it could.
func (f *disjointFlow) augment(s *shortestPaths, c *costs) bool {
	end := f.search(s, c)
	if end < 0 {
		return false
	}
	for vertex, distance := range f.distance {
		f.potential[vertex] += min(distance, f.distance[end])
	}
	for vertex := end; f.parent[vertex].from >= 0; vertex = f.parent[vertex].from {
		if by := f.parent[vertex]; by.dart >= 0 {
			f.onDart[by.dart] += int(1 - 2*(vertex%2))
		} else {
			f.through[vertex/2] += int(2*(vertex%2) - 1)
		}
	}
	return true
}

// search returns the vertex of the nearest terminal in the residual network, or -1.
func (f *disjointFlow) search(s *shortestPaths, c *costs) (end int32) {
	for vertex := range f.distance {
		f.distance[vertex] = math.Inf(1)
	}
	s.heap.Clear()
	reach := func(vertex int32, by edge, cost float64) {
		distance := max(0, cost-f.potential[vertex])
		if by.from >= 0 {
			distance = f.distance[by.from] + max(0, cost+f.potential[by.from]-f.potential[vertex])
		}
		if distance < f.distance[vertex] {
			f.distance[vertex], f.parent[vertex] = distance, by
			s.heap.Push(distance, vertex)
		}
	}
	for _, v := range s.view.Request().From {
		reach(int32(2*v+1), edge{from: -1}, c.start[v])
	}
	for s.heap.Len() > 0 {
		distance, vertex := s.heap.Pop()
		v := instance.Node(vertex / 2)
		if distance > f.distance[vertex] {
			continue
		}
		if s.budget.Spend(1); s.view.CanEnd(v) {
			return vertex
		}
		if vertex%2 == 1 {
			if f.through[v] > 0 {
				reach(vertex-1, edge{vertex, -1}, -further(f.through[v]-1, f.sharing.node))
			}
			for _, step := range s.in.Out().Of(v) {
				d := s.in.Dart(step.Arc, v)
				reach(int32(2*step.Node), edge{vertex, d}, c.along[d]+further(f.onDart[d], f.sharing.arc))
			}
			continue
		}
		reach(vertex+1, edge{vertex, -1}, further(f.through[v], f.sharing.node))
		for _, step := range s.in.In().Of(v) {
			if d := s.in.Dart(step.Arc, step.Node); f.onDart[d] > 0 {
				reach(int32(2*step.Node+1), edge{vertex, d}, -c.along[d]-further(f.onDart[d]-1, f.sharing.arc))
			}
		}
	}
	return -1
}
