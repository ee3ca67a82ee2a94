package columns

import (
	"math"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// disjointFlow finds the cheapest disjoint paths of one request by successive shortest paths (Suurballe,
// Networks 4, 1974), in O(paths × arcs log nodes) time, for the sake of their duals. Under those tolls each of
// the paths is a shortest one, so a search for one path sees what a bottleneck will cost the others.
//
// Node v is the vertices 2v, which darts enter, and 2v+1, which they leave.
type disjointFlow struct {
	potential, distance []float64 // by vertex
	parent              []edge    // by vertex
	onDart              []bool
	through             []int // by node
}

// edge is the last step of a way: from a vertex, by a dart or against one, or within a node.
type edge struct {
	from int32 // -1 at a source
	dart instance.Dart
}

// addTolls adds tolls to the costs of the selected request, whose paths share no arc, and if apartByNode no inner
// node. It returns their sum, or -Inf if there are not so many paths. Such paths pay each toll at most once,
// so their costs add up to at least their tolled costs less that sum, whatever the tolls are.
func (f *disjointFlow) addTolls(s *shortestPaths, c *costs, paths int, apartByNode bool) (sum float64) {
	vertices := 2 * s.in.Nodes
	f.potential, f.distance = resized(f.potential, vertices), resized(f.distance, vertices)
	f.parent, f.onDart, f.through = resized(f.parent, vertices), resized(f.onDart, len(c.along)), resized(f.through, s.in.Nodes)
	clear(f.potential)
	clear(f.onDart)
	clear(f.through)
	for range paths {
		if !f.augment(s, c, apartByNode) {
			return math.Inf(-1)
		}
	}
	for d, carried := range f.onDart {
		if !carried {
			continue
		}
		u, v := s.in.Ends(instance.Dart(d))
		toll := max(0, f.potential[2*v]-f.potential[2*u+1]-c.along[d])
		c.along[d], sum = c.along[d]+toll, sum+toll
	}
	for v, paths := range f.through {
		if toll := f.potential[2*v+1] - f.potential[2*v]; apartByNode && paths > 0 && toll > 0 {
			c.chargeEntering(s.in.Graph, instance.Node(v), toll)
			sum += toll
		}
	}
	return sum * (1 + rounding)
}

// augment adds a path to the flow, and reports whether it could.
func (f *disjointFlow) augment(s *shortestPaths, c *costs, apartByNode bool) bool {
	end := f.search(s, c, apartByNode)
	if end < 0 {
		return false
	}
	for vertex, distance := range f.distance {
		f.potential[vertex] += min(distance, f.distance[end])
	}
	for vertex := end; f.parent[vertex].from >= 0; vertex = f.parent[vertex].from {
		if by := f.parent[vertex]; by.dart >= 0 {
			f.onDart[by.dart] = vertex%2 == 0
		} else {
			f.through[vertex/2] += int(2*(vertex%2) - 1)
		}
	}
	return true
}

// search returns the vertex of the nearest terminal in the residual network, or -1.
func (f *disjointFlow) search(s *shortestPaths, c *costs, apartByNode bool) (end int32) {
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
		leaving := vertex%2 == 1
		if leaving && f.through[v] > 0 || !leaving && (f.through[v] == 0 || !apartByNode) {
			reach(vertex^1, edge{vertex, -1}, 0)
		}
		if leaving {
			for _, step := range s.in.Out().Of(v) {
				if d := s.in.Dart(step.Arc, v); !f.onDart[d] {
					reach(int32(2*step.Node), edge{vertex, d}, c.along[d])
				}
			}
			continue
		}
		for _, step := range s.in.In().Of(v) {
			if d := s.in.Dart(step.Arc, step.Node); f.onDart[d] {
				reach(int32(2*step.Node+1), edge{vertex, d}, -c.along[d])
			}
		}
	}
	return -1
}
