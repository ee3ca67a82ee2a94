// Package search holds every search that a priority queue drives. Each keeps its arrays between calls, costs only
// what it explores, and is not safe for concurrent use.
//
// Tree and Spreader serve most callers. The others are specialised, and bench_test.go measures what each gains.
package search

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
)

// Costs says what each step of a search costs, which is never negative.
type Costs struct {
	// Darts holds the cost of each dart, or +Inf where it is closed. Unless it is nil, it is all that counts.
	Darts []float64

	// Otherwise a step that View allows costs Scale times its length in Metric, and its Toll.
	View   *route.View
	Metric *route.Metric
	Scale  float64
	// Toll, which may be nil, is asked only of steps that may gain. They are given in the direction of travel.
	Toll func(from instance.Node, step instance.Step) float64
}

// Tree grows a tree of cheapest ways from some seeds, or backwards to them, by Dijkstra's algorithm (Numerische
// Mathematik 1, 1959), in O(arcs log nodes) time at most. With Ahead it is A* (Hart, Nilsson and Raphael, 1968).
//
// Its caller takes each node from Next, and says by Expand which of them a way may go on from.
type Tree struct {
	Costs
	// Ahead, unless nil, is a consistent lower bound on the cost from a node to the goal.
	Ahead func(instance.Node) float64
	// Rough allows for an Ahead that rounding has made inconsistent, by settling a node again if need be.
	Rough bool
	// Limit leaves out the nodes whose cost and Ahead come to as much. It may be lowered at any time.
	Limit float64
	// Settled and Scanned count the nodes and the steps that the present search has looked at.
	Settled, Scanned int

	graph    *instance.Graph
	backward bool
	labels   []label
	stamp    uint32
	heap     queue.Heap
}

type label struct {
	cost  float64
	arc   instance.Arc // by which the node was reached
	stamp uint32       // Tree.stamp once it is reached, and one more once it is settled
}

// NoArc is the arc by which a seed is reached.
const NoArc instance.Arc = -1

// deeperFirst breaks ties between equally good ways in favour of the one that has come farthest.
const deeperFirst = 1 - 1e-12

// Direction says whether a search follows the arcs or goes against them.
type Direction bool

// The directions.
const (
	Forward  Direction = false
	Backward Direction = true
)

func (d Direction) steps(g *instance.Graph) *instance.Adjacency {
	if d == Backward {
		return g.In()
	}
	return g.Out()
}

// NewTree returns a tree for the searches of one graph.
func NewTree(g *instance.Graph) *Tree { return &Tree{graph: g, labels: make([]label, g.Nodes)} }

// Start begins a search without seeds, Ahead or Limit.
func (t *Tree) Start(costs Costs, direction Direction) {
	t.Costs, t.backward = costs, direction == Backward
	t.Ahead, t.Rough, t.Limit = nil, false, math.Inf(1)
	t.Settled, t.Scanned = 0, 0
	t.stamp += 2
	t.heap.Clear()
}

// Seed lets ways begin at a node, at some cost. No way leads back to it.
func (t *Tree) Seed(v instance.Node, cost float64) { t.reach(v, NoArc, cost) }

// Close keeps all ways off a node.
func (t *Tree) Close(v instance.Node) { t.labels[v] = label{math.Inf(1), NoArc, t.stamp + 1} }

func (t *Tree) reach(v instance.Node, by instance.Arc, cost float64) {
	key := cost
	if t.Ahead != nil {
		key = cost*deeperFirst + t.Ahead(v)
	}
	if key < t.Limit {
		t.labels[v] = label{cost, by, t.stamp}
		t.heap.Push(key, int32(v))
	}
}

// Next settles the most promising node that is left under the Limit, and returns it, or else -1.
func (t *Tree) Next() instance.Node {
	for t.Radius() < t.Limit {
		_, v := t.heap.Pop()
		if l := &t.labels[v]; l.stamp == t.stamp {
			l.stamp++
			t.Settled++
			return instance.Node(v)
		}
	}
	return -1
}

// Radius returns a cost that no node which is yet to be settled is under.
func (t *Tree) Radius() float64 {
	if t.heap.Len() == 0 {
		return math.Inf(1)
	}
	return t.heap.Least()
}

// Expand goes on from a settled node, for passing which a way pays a toll.
func (t *Tree) Expand(u instance.Node, toll float64) {
	labels, stamp := t.labels, t.stamp
	here, steps := labels[u].cost+toll, Direction(t.backward).steps(t.graph).Of(u)
	t.Scanned += len(steps)
	for _, step := range steps {
		best := math.MaxFloat64
		if there := &labels[step.Node]; there.stamp >= stamp {
			if there.stamp > stamp && !t.Rough || there.arc == NoArc {
				continue
			}
			best = there.cost
		}
		tail, head := u, step.Node
		if t.backward {
			tail, head = head, tail
		}
		cost := here
		if t.Darts != nil {
			cost += t.Darts[t.graph.Dart(step.Arc, tail)]
		} else {
			cost += t.Scale * t.Metric.Along(step.Arc, tail, head)
			if cost >= best || !t.View.CanTake(step.Arc, tail, head) {
				continue
			}
			if t.Toll != nil {
				cost += t.Toll(tail, instance.Step{Arc: step.Arc, Node: head})
			}
		}
		if cost < best {
			t.reach(step.Node, step.Arc, cost)
		}
	}
}

// Reached reports whether the search has come to a node, or closed it.
func (t *Tree) Reached(v instance.Node) bool { return t.labels[v].stamp >= t.stamp }

// Cost returns that of the best way to a node so far, or +Inf.
func (t *Tree) Cost(v instance.Node) float64 {
	if !t.Reached(v) {
		return math.Inf(1)
	}
	return t.labels[v].cost
}

// Arc returns the arc by which a node was reached.
func (t *Tree) Arc(v instance.Node) instance.Arc { return t.labels[v].arc }

// Path returns the way between a node that was reached and its seed, in the direction of travel.
func (t *Tree) Path(request int, v instance.Node) instance.Path {
	hops := 0
	for u := v; t.Arc(u) != NoArc; u = t.graph.Other(t.Arc(u), u) {
		hops++
	}
	path := instance.Path{Request: request, Nodes: make([]instance.Node, hops+1), Arcs: make([]instance.Arc, hops)}
	path.Nodes[0] = v
	for i := range hops {
		path.Arcs[i] = t.Arc(path.Nodes[i])
		path.Nodes[i+1] = t.graph.Other(path.Arcs[i], path.Nodes[i])
	}
	if !t.backward {
		slices.Reverse(path.Nodes)
		slices.Reverse(path.Arcs)
	}
	return path
}
