package layered

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Costs are whole numbers, so that a sweep needs no branch. Their low bits name the node that a walk goes to next.
const (
	resolution = 1 << 16 // of an arc
	forbidden  = 1 << 34
	nodeBits   = 16
)

// sweeper is the memory of cheapest.
type sweeper struct {
	unit   float64 // the length of every arc
	work   int64   // of the last search
	byNode bool    // prices do not depend on the arc by which an inner node is reached

	*graph
	prices []float64 // by node
	costs  []int64   // by step, shifted by nodeBits, with its head
	toGo   []toGo    // by state

	visited     []bool // by node
	trail, best []uint16
	least       int64 // the cost of best
	budget      int
}

// toGo is the cost of the cheapest walk from a state, and of the cheapest that goes to another node next.
type toGo struct{ first, second int64 }

// Price gives what a step costs beyond its length. It is not negative.
type Price func(stage resource.Stage, step instance.Step) float64

// cheapest returns the cheapest path of a graph with at most some arcs, or the zero path, and its cost in arcs.
// It takes O(graph) time.
//
// A sweep finds the cheapest walks that never turn straight back (Christofides, Mingozzi and Toth, 1981).
// They guide a short depth-first search for a path, which mostly is the first that it tries.
func (s *sweeper) cheapest(g *graph, price Price, most int) (instance.Path, float64) {
	s.graph = g
	s.charge(price)
	s.sweep(most)
	s.least, s.best, s.trail = forbidden, s.best[:0], s.trail[:0]
	budget := 600 + len(g.states)/8
	s.budget, s.visited = budget, slices.Grow(s.visited[:0], len(g.nodes))[:len(g.nodes)]
	s.descend(0, 0)
	s.work = int64(len(g.edges)/16 + len(g.nodes)/4 + (budget-s.budget)/2)
	if len(s.best) == 0 {
		return instance.Path{}, math.Inf(1)
	}
	path := instance.Path{
		Request: g.request, Nodes: make([]instance.Node, len(s.best)), Arcs: make([]instance.Arc, len(s.best)-1),
	}
	for i, k := range s.best {
		path.Nodes[i] = g.nodes[g.steps[k].head].Node
		if i > 0 {
			path.Arcs[i-1] = g.steps[k].arc
		}
	}
	return path, float64(s.least)/resolution - 1
}

func (s *sweeper) charge(price Price) {
	s.prices = slices.Grow(s.prices[:0], len(s.nodes))[:len(s.nodes)]
	for i, v := range s.nodes {
		s.prices[i] = math.NaN()
		if s.byNode && v.stage == resource.Through {
			s.prices[i] = price(v.stage, instance.Step{Node: v.Node})
		}
	}
	s.costs = slices.Grow(s.costs[:0], len(s.steps))[:len(s.steps)]
	scale := resolution / s.unit
	for i, step := range s.steps {
		extra := s.prices[step.head]
		if math.IsNaN(extra) {
			v := s.nodes[step.head]
			extra = price(v.stage, instance.Step{Arc: step.arc, Node: v.Node})
		}
		cost := int64(forbidden)
		if scaled := resolution + extra*scale; scaled < forbidden {
			cost = int64(scaled)
		}
		s.costs[i] = cost<<nodeBits | int64(step.head)
	}
}

func (s *sweeper) sweep(most int) {
	count := len(s.states) - 1
	s.toGo = slices.Grow(s.toGo[:0], count)[:count]
	toGos, costs, end := s.toGo, s.costs, s.states[count].first
	for i := count - 1; i >= 0; i-- {
		at := s.states[i]
		first, second := int64(forbidden<<nodeBits), int64(forbidden<<nodeBits)
		if at.first == end && i > 0 && int(at.layer) <= most {
			first, second = 0, 0
		}
		for _, e := range s.edges[at.first:end] {
			cost := costs[e.step] + toGos[e.to].without(at.node)
			first, second = min(first, cost), min(second, max(first, cost))
		}
		toGos[i], end = toGo{first, second}, at.first
	}
}

// without returns the shifted cost of the cheapest walk that does not go to a node next.
func (t toGo) without(node uint16) int64 {
	cost := t.first
	if uint16(cost) == node {
		cost = t.second
	}
	return cost &^ (1<<nodeBits - 1)
}

// descend tries the ways on from a state, the most promising first, while they may beat the best path.
func (s *sweeper) descend(from uint16, cost int64) {
	at := s.states[from]
	edges := s.edges[at.first:s.states[from+1].first]
	if len(edges) == 0 && from > 0 {
		s.least, s.best = cost, append(s.best[:0], s.trail...)
		return
	}
	// The index of an edge breaks ties, so that each is taken once without sorting.
	for tried := int64(-1); ; {
		next := int64(math.MaxInt64)
		for i, e := range edges {
			key := s.costs[e.step]&^(1<<nodeBits-1) + s.toGo[e.to].without(at.node) + int64(i)
			if key > tried && key < next && !s.visited[uint16(s.costs[e.step])] {
				next = key
			}
		}
		tried = next
		if cost+next>>nodeBits >= s.least {
			return
		}
		s.budget--
		if s.budget < 0 {
			return
		}
		e := edges[uint16(next)]
		head := uint16(s.costs[e.step])
		s.visited[head], s.trail = true, append(s.trail, e.step)
		s.descend(e.to, cost+s.costs[e.step]>>nodeBits)
		s.visited[head], s.trail = false, s.trail[:len(s.trail)-1]
	}
}
