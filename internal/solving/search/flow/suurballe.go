package flow

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
)

// Tolls finds the cheapest disjoint paths of one request by successive shortest paths (Suurballe,
// Networks 4, 1974), in O(paths × arcs log nodes) time, for the sake of their duals. Under those tolls each of
// the paths is a shortest one, so a search for one path sees what a bottleneck will cost the others.
//
// Node v is the vertices 2v, which darts enter, and 2v+1, which they leave.
type Tolls struct {
	Graph  *instance.Graph
	View   *route.View
	Budget *route.Budget

	along, start        []float64
	heap                queue.Heap
	potential, distance []float64  // by vertex
	parent              []lastStep // by vertex
	onDart, through     []int      // the paths by dart, and by node
	sharing             Sharing
}

// Sharing is what each path after the first pays for an arc, and for an inner node: +Inf under a hard rule.
type Sharing struct{ Arc, Node float64 }

// further returns what one more path pays where so many are.
func further(paths int, penalty float64) float64 {
	if paths == 0 {
		return 0
	}
	return penalty
}

// lastStep is the last step of a way: from a vertex, by a dart or against one, or within a node.
type lastStep struct {
	from int32 // -1 at a source
	dart instance.Dart
}

// Add adds tolls to the selected request's costs by dart, beside which it has costs by source.
// It returns their sum, or -Inf if there are not so many paths.
// No toll is above the penalty for sharing, so what paths cost and owe is at least their tolled costs
// less that sum, whatever the tolls are.
func (f *Tolls) Add(along, start []float64, paths int, shared Sharing) (sum float64) {
	f.along, f.start, f.sharing = along, start, shared
	if vertices := 2 * f.Graph.Nodes; f.parent == nil {
		f.potential, f.distance, f.parent = make([]float64, vertices), make([]float64, vertices), make([]lastStep, vertices)
		f.onDart, f.through = make([]int, len(along)), make([]int, f.Graph.Nodes)
	}
	clear(f.potential)
	clear(f.onDart)
	clear(f.through)
	for range paths {
		if !f.augment() {
			return math.Inf(-1)
		}
	}
	for d, carried := range f.onDart {
		if carried == 0 {
			continue
		}
		u, v := f.Graph.Ends(instance.Dart(d))
		toll := min(max(0, f.potential[2*v]-f.potential[2*u+1]-f.along[d]), shared.Arc)
		f.along[d], sum = f.along[d]+toll, sum+toll
	}
	for v, paths := range f.through {
		if toll := min(f.potential[2*v+1]-f.potential[2*v], shared.Node); paths > 0 && toll > 0 {
			for _, step := range f.Graph.In().Of(instance.Node(v)) {
				along[f.Graph.Dart(step.Arc, step.Node)] += toll
			}
			sum += toll
		}
	}
	return sum * (1 + 1e-11) // for rounding
}

// augment adds a path to the flow, and reports whether it could.
func (f *Tolls) augment() bool {
	end := f.search()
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
func (f *Tolls) search() (end int32) {
	for vertex := range f.distance {
		f.distance[vertex] = math.Inf(1)
	}
	f.heap.Clear()
	reach := func(vertex int32, by lastStep, cost float64) {
		distance := max(0, cost-f.potential[vertex])
		if by.from >= 0 {
			distance = f.distance[by.from] + max(0, cost+f.potential[by.from]-f.potential[vertex])
		}
		if distance < f.distance[vertex] {
			f.distance[vertex], f.parent[vertex] = distance, by
			f.heap.Push(distance, vertex)
		}
	}
	for _, v := range f.View.Request().From {
		reach(int32(2*v+1), lastStep{from: -1}, f.start[v])
	}
	for f.heap.Len() > 0 {
		distance, vertex := f.heap.Pop()
		v := instance.Node(vertex / 2)
		if distance > f.distance[vertex] {
			continue
		}
		f.Budget.Spend(1)
		if f.View.CanEnd(v) {
			return vertex
		}
		if vertex%2 == 1 {
			if f.through[v] > 0 {
				reach(vertex-1, lastStep{vertex, -1}, -further(f.through[v]-1, f.sharing.Node))
			}
			for _, step := range f.Graph.Out().Of(v) {
				d := f.Graph.Dart(step.Arc, v)
				reach(int32(2*step.Node), lastStep{vertex, d}, f.along[d]+further(f.onDart[d], f.sharing.Arc))
			}
			continue
		}
		reach(vertex+1, lastStep{vertex, -1}, further(f.through[v], f.sharing.Node))
		for _, step := range f.Graph.In().Of(v) {
			if d := f.Graph.Dart(step.Arc, step.Node); f.onDart[d] > 0 {
				reach(int32(2*step.Node+1), lastStep{vertex, d}, -f.along[d]-further(f.onDart[d]-1, f.sharing.Arc))
			}
		}
	}
	return -1
}
