package flow

import "slices"

// Goal says how many paths a flow should carry.
type Goal bool

// The goals of a flow. A flow that goes for Most after Required keeps its required paths.
const (
	Required Goal = false // each request's Min
	Most     Goal = true  // up to each request's Max
)

// wants returns how many more paths the hub should carry.
func (h *hub) wants(goal Goal) int {
	if goal == Most {
		return h.max - h.carrying
	}
	return h.min - h.carrying
}

// Value returns the number of paths that the flow carries.
func (f *Flow) Value() int { return f.value }

// augment sends as much as fits along the search tree's way to a terminals' hub.
func (f *Flow) augment(end *hub, goal Goal) int {
	amount, vertex := end.wants(goal), end.vertex
	for ; f.parent[vertex].to != root; vertex = f.parent[vertex].to {
		amount = min(amount, int(f.room(f.parent[vertex].edge)))
	}
	start := &f.hubs[sourceSide][vertex-f.hubs[sourceSide][0].vertex]
	amount = min(amount, start.wants(goal))
	for vertex = end.vertex; vertex != start.vertex; vertex = f.parent[vertex].to {
		if edge := f.parent[vertex].edge; edge < 0 {
			f.carried[^edge] -= int32(amount)
		} else {
			f.carried[edge] += int32(amount)
			f.loaded = append(f.loaded, edge)
		}
	}
	start.carrying += amount
	end.carrying += amount
	f.value += amount
	return amount
}

// tree is the vertices that a search has reached, each with the edge and vertex it came by.
type tree struct {
	parent  []residual
	reached []int32
}

// The parents that are no vertex. Vertex numbers are never negative.
const (
	unreached = -1
	root      = -2
)

func (t *tree) resize(vertices int) {
	t.forget()
	if len(t.parent) < vertices {
		t.parent = slices.Repeat([]residual{{to: unreached}}, vertices+spareRoom)
	}
}

func (t *tree) forget() {
	for _, vertex := range t.reached {
		t.parent[vertex].to = unreached
	}
	t.reached = t.reached[:0]
}

func (t *tree) has(vertex int32) bool { return t.parent[vertex].to != unreached }

func (t *tree) attach(vertex, edge, parent int32) {
	if !t.has(vertex) {
		t.reached = append(t.reached, vertex)
	}
	t.parent[vertex] = residual{edge, parent}
}
