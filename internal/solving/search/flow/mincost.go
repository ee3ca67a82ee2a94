package flow

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Cheapest is a flow that costs the least for as many paths as it carries, once it has the required ones.
//
// It grows by successive shortest paths under potentials (Tomizawa, Networks 1, 1971), which for
// two paths is Suurballe's algorithm. Each search stops at the first terminal and changes only
// the potentials of what it settled, so it takes O(arcs log nodes) at most and often far less.
type Cheapest struct {
	flow      *Flow
	metric    route.Metric
	potential []float64
	distance  []float64 // of the reached vertices
	heap      queue.Heap
	cost      float64
	penalty   int
	fine      float64 // the length that stands for a unit of penalty: more than any flow costs
}

// NewCheapest returns the empty flow of some requests, at least one.
func NewCheapest(table *resource.Table, requests []int) *Cheapest {
	f := New(table)
	f.Choose(requests)
	return &Cheapest{
		flow: f, metric: route.NewMetric(f.in, f.in.Minimize),
		potential: make([]float64, f.vertices), distance: make([]float64, f.vertices),
	}
}

// Penalise makes an empty flow of at most so many paths put first the penalties for sharing nodes and arcs.
// The cost of an edge is then convex in its load, which successive shortest paths allow.
func (c *Cheapest) Penalise(paths int) {
	f := c.flow
	f.dues = f.table.DuesAmong(f.requests)
	if f.dues != (resource.Dues{}) {
		c.fine = 4 * float64(paths) * max(c.metric.Total(), 1)
	}
}

// Penalised reports whether the flow weighs any penalty.
func (c *Cheapest) Penalised() bool { return c.fine > 0 }

// Value returns the number of paths that the flow carries.
func (c *Cheapest) Value() int { return c.flow.value }

// Least returns a score that no answer with as many paths of these requests, or more, beats in penalty
// and then in cost, once the required paths are all carried.
func (c *Cheapest) Least() verify.Score {
	rounding := 1e-14 * c.fine * float64(c.penalty) // of lengths beside the fines
	return verify.Score{Paths: c.flow.value, Penalty: c.penalty, Cost: max(0, c.cost-rounding) * c.flow.quantity}
}

// Grow adds one path or several of the same cost, and reports whether it could.
// After a false, the budget tells whether more paths might have fitted.
func (c *Cheapest) Grow(goal Goal, budget *route.Budget) bool {
	end := c.nearestEnd(goal, budget)
	if end == nil {
		return false
	}
	f, length, penalty := c.flow, 0.0, 0
	for vertex := end.vertex; f.parent[vertex].to != root; vertex = f.parent[vertex].to {
		length, penalty = length+c.length(f.parent[vertex].edge), penalty+c.due(f.parent[vertex].edge)
	}
	paths := f.augment(end, goal)
	c.cost, c.penalty = c.cost+length*float64(paths), c.penalty+penalty*paths
	return true
}

// length returns what a further path on a residual edge adds to the lengths.
func (c *Cheapest) length(edge int32) float64 {
	switch f := c.flow; {
	case edge < 0:
		return -c.length(^edge)
	case edge < f.nodeEdge:
		return c.metric.OnEdge(edge)
	case edge >= f.linkEdge && f.links[edge-f.linkEdge].node >= 0:
		return c.metric.End(f.links[edge-f.linkEdge].node)
	}
	return 0
}

// due returns what a further path on a residual edge adds to the penalty.
func (c *Cheapest) due(edge int32) int {
	switch f := c.flow; {
	case c.fine == 0:
	case edge >= 0 && f.carried[edge] > 0:
		return f.due(edge)
	case edge < 0 && f.carried[^edge] > 1:
		return -f.due(^edge)
	}
	return 0
}

// seed puts the hubs that want paths on the heap. It returns the least potential
// of the terminals' hubs that want one, which is +Inf if none does.
func (c *Cheapest) seed(goal Goal) (lowest float64) {
	f := c.flow
	f.forget()
	c.heap.Clear()
	for i := range f.hubs[sourceSide] {
		if h := &f.hubs[sourceSide][i]; h.wants(goal) > 0 {
			f.attach(h.vertex, 0, root)
			c.distance[h.vertex] = -c.potential[h.vertex]
			c.heap.Push(c.distance[h.vertex], h.vertex)
			if goal == Required {
				break // they must all be routed, in any order, and a search from one hub stays near it
			}
		}
	}
	lowest = math.Inf(1)
	for i := range f.hubs[terminalSide] {
		if h := &f.hubs[terminalSide][i]; h.wants(goal) > 0 {
			lowest = min(lowest, c.potential[h.vertex])
		}
	}
	return lowest
}

// nearestEnd finds the cheapest way to a terminals' hub that wants a path, and updates the potentials.
func (c *Cheapest) nearestEnd(goal Goal, budget *route.Budget) (end *hub) {
	f, lowest, best := c.flow, c.seed(goal), math.Inf(1)
	for c.heap.Len() > 0 && c.heap.Least() < best && !math.IsInf(lowest, 1) {
		if !budget.Spend(1) {
			return nil
		}
		distance, vertex := c.heap.Pop()
		if distance > c.distance[vertex] {
			continue
		}
		if h := f.terminalHub(vertex); h != nil && h.wants(goal) > 0 && distance+c.potential[vertex]-lowest < best {
			end, best = h, distance+c.potential[vertex]-lowest
		}
		c.relax(vertex, distance)
	}
	if end != nil {
		for _, vertex := range f.reached {
			c.potential[vertex] += min(c.distance[vertex]-best, 0)
		}
	}
	return end
}

func (c *Cheapest) relax(vertex int32, distance float64) {
	f := c.flow
	for _, r := range f.around(vertex) {
		if f.has(r.to) && c.distance[r.to] <= distance || f.room(r.edge) <= 0 {
			continue
		}
		next := distance
		if reduced := c.length(r.edge) + c.fine*float64(c.due(r.edge)) + c.potential[vertex] - c.potential[r.to]; reduced > 0 {
			next += reduced // only rounding makes it negative
		}
		if !f.has(r.to) || next < c.distance[r.to] {
			f.attach(r.to, r.edge, vertex)
			c.distance[r.to] = next
			c.heap.Push(next, r.to)
		}
	}
}

// TakePaths splits the flow into simple paths, which uses it up. It returns false if some path joins ends that
// no request pairs, or if ctx ends first. The paths may still break rules that a flow ignores.
func (c *Cheapest) TakePaths(ctx context.Context) (paths []instance.Path, ok bool) {
	f := c.flow
	byHubs := map[[2]int]*claimants{}
	for i, request := range f.requests {
		hubs := [2]int{f.hubOf[sourceSide][i], f.hubOf[terminalSide][i]}
		if byHubs[hubs] == nil {
			byHubs[hubs] = &claimants{}
		}
		byHubs[hubs].needy = append(byHubs[hubs].needy, request)
		byHubs[hubs].willing = byHubs[hubs].needy
	}
	routed := make([]int, len(f.in.Requests))
	for i, start := range f.hubs[sourceSide] {
		for range start.carrying {
			path, end := f.takePath(start.vertex)
			path.Request = byHubs[[2]int{i, int(end - f.hubs[terminalSide][0].vertex)}].next(f.in, routed)
			if path.Request < 0 || len(path.Arcs) == 0 || ctx.Err() != nil {
				return nil, false
			}
			routed[path.Request]++
			paths = append(paths, path)
		}
	}
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	return paths, true
}

// claimants are the requests between two hubs that may yet lack a required path, and that may yet take any.
type claimants struct{ needy, willing []int }

// next returns the request that gets a further path, or -1. There may be no claimants at all.
func (c *claimants) next(in *instance.Instance, routed []int) int {
	if c == nil {
		return -1
	}
	for ; len(c.needy) > 0; c.needy = c.needy[1:] {
		if r := c.needy[0]; routed[r] < in.Requests[r].Min {
			return r
		}
	}
	for ; len(c.willing) > 0; c.willing = c.willing[1:] {
		if r := c.willing[0]; routed[r] < in.Requests[r].Max {
			return r
		}
	}
	return -1
}

// takePath removes one unit of flow from a hub on, and returns its way without the cycles.
func (f *Flow) takePath(vertex int32) (path instance.Path, end int32) {
	place := map[instance.Node]int{}
	for f.terminalHub(vertex) == nil {
		list := f.around(vertex)
		next := list[slices.IndexFunc(list, func(r residual) bool { return r.edge >= 0 && f.carried[r.edge] > 0 })]
		f.carried[next.edge]--
		if next.edge < f.nodeEdge {
			if len(path.Nodes) == 0 {
				path.Nodes = append(path.Nodes, instance.Node(vertex/2))
				place[path.Nodes[0]] = 0
			}
			v := instance.Node(next.to / 2)
			if i, seen := place[v]; seen && i < len(path.Nodes) && path.Nodes[i] == v {
				path.Nodes, path.Arcs = path.Nodes[:i+1], path.Arcs[:i]
			} else {
				place[v] = len(path.Nodes)
				path.Nodes, path.Arcs = append(path.Nodes, v), append(path.Arcs, instance.Arc(next.edge/2))
			}
		}
		vertex = next.to
	}
	return path, vertex
}
