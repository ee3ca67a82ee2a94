package diagnose

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// crossing is a step from one node to another.
type crossing struct {
	arc      instance.Arc
	from, to instance.Node
}

// gate says where one path may go.
type gate interface {
	starts(instance.Node) bool
	ends(instance.Node) bool
	visits(instance.Node) bool // at its start, its end or inside
	takes(instance.Arc, instance.Node, instance.Node) bool
}

// barrier is what stops every way between a request's ends: ends that are closed, and closed steps.
type barrier struct {
	ends  []instance.Node
	steps []crossing
}

// The directions of a search.
const (
	forwards = iota
	backwards
)

// reach tells, for one request after another, whether a gate lets any walk join its ends.
//
// It searches breadth first from both ends, which takes O(arcs) time at worst. Thousands of requests mostly
// have the same few causes, so it keeps the larger pockets that it has found closed, and a tree of ways to and
// from one hub. Neither is trusted: their steps are put to the gate of each request that they might serve.
type reach struct {
	in   *instance.Instance
	gate gate
	work *int // steps left to look at

	search int32
	seen   [2][]int32 // by direction and node: the last search that came there
	queues [2][]instance.Node

	pockets  []pocket
	inPocket []uint64 // by node: a bit for each pocket

	hub      [2][]instance.Step // by direction and node: the step towards the hub; arc -1 without one
	hubNode  instance.Node
	sinceHub int // steps of successful searches since the hub was chosen
}

// pocket is a set of nodes, with all the steps that leave it or, backwards, enter it.
type pocket struct {
	direction int
	border    []crossing
}

func newReach(in *instance.Instance, g gate, work *int) *reach {
	return &reach{in: in, gate: g, work: work, seen: [2][]int32{make([]int32, in.Nodes), make([]int32, in.Nodes)}}
}

func (r *reach) steps(direction int, v instance.Node) []instance.Step {
	if direction == forwards {
		return r.in.Out().Of(v)
	}
	return r.in.In().Of(v)
}

func cross(direction int, v instance.Node, step instance.Step) crossing {
	if direction == forwards {
		return crossing{step.Arc, v, step.Node}
	}
	return crossing{step.Arc, step.Node, v}
}

// opens reports whether the gate lets a search in some direction take a step.
func (r *reach) opens(direction int, c crossing) bool {
	*r.work--
	far := c.to
	if direction == backwards {
		far = c.from
	}
	return r.gate.takes(c.arc, c.from, c.to) && r.gate.visits(far)
}

// find returns the barrier between a request's ends, or nil if a walk joins them. It does not know
// if the work has run out.
func (r *reach) find(request *instance.Request) (b *barrier, known bool) {
	var open, closed [2][]instance.Node
	for direction, ends := range [2][]instance.Node{request.From, request.To} {
		for _, v := range ends {
			if direction == forwards && r.gate.starts(v) || direction == backwards && r.gate.ends(v) {
				open[direction] = append(open[direction], v)
			} else {
				closed[direction] = append(closed[direction], v)
			}
		}
		if len(open[direction]) == 0 {
			return &barrier{ends: ends}, true
		}
	}
	closedEnds := slices.Concat(closed[:]...)
	switch border, enclosed := r.recall(open); {
	case enclosed:
		return &barrier{closedEnds, border}, true
	case r.meetsAtHub(open):
		return nil, true
	case *r.work <= 0:
		return nil, false
	}
	before := *r.work
	direction, met := r.meet(open)
	if !met {
		return &barrier{closedEnds, r.enclose(direction)}, true
	}
	r.sinceHub += before - *r.work
	if r.sinceHub > 16*r.in.Arcs() {
		r.plantHub(r.queues[forwards][len(r.queues[forwards])-1])
	}
	return nil, true
}

// meet grows the smaller side until the two meet, or else one of them, which it returns, is exhausted.
func (r *reach) meet(ends [2][]instance.Node) (direction int, met bool) {
	r.search++
	for direction := range ends {
		r.queues[direction] = append(r.queues[direction][:0], ends[direction]...)
		for _, v := range ends[direction] {
			r.seen[direction][v] = r.search
		}
	}
	var next [2]int
	for direction = forwards; next[direction] < len(r.queues[direction]); direction = 1 - direction {
		v := r.queues[direction][next[direction]]
		next[direction]++
		for _, step := range r.steps(direction, v) {
			if r.seen[direction][step.Node] == r.search || !r.opens(direction, cross(direction, v, step)) {
				continue
			}
			if r.seen[1-direction][step.Node] == r.search {
				return direction, true
			}
			r.seen[direction][step.Node] = r.search
			r.queues[direction] = append(r.queues[direction], step.Node)
		}
	}
	return direction, false
}

// enclose returns the border of the side that a search has exhausted, and keeps it if it was costly to find.
func (r *reach) enclose(direction int) (border []crossing) {
	const worthKeeping, mostPockets = 64, 64
	for _, v := range r.queues[direction] {
		for _, step := range r.steps(direction, v) {
			if r.seen[direction][step.Node] != r.search {
				border = append(border, cross(direction, v, step))
			}
		}
	}
	if len(r.queues[direction]) < worthKeeping {
		return border
	}
	if r.inPocket == nil || len(r.pockets) == mostPockets {
		r.pockets, r.inPocket = nil, make([]uint64, r.in.Nodes)
	}
	for _, v := range r.queues[direction] {
		r.inPocket[v] |= 1 << len(r.pockets)
	}
	r.pockets = append(r.pockets, pocket{direction, border})
	return border
}

// recall returns the border of a known pocket that holds all of one side and none of the other, if it is closed.
func (r *reach) recall(ends [2][]instance.Node) (border []crossing, enclosed bool) {
	if r.pockets == nil {
		return nil, false
	}
	all, some := [2]uint64{^uint64(0), ^uint64(0)}, [2]uint64{}
	for direction := range ends {
		for _, v := range ends[direction] {
			all[direction] &= r.inPocket[v]
			some[direction] |= r.inPocket[v]
		}
	}
	for i, p := range r.pockets {
		separates := (all[p.direction]&^some[1-p.direction])>>i&1 != 0
		if separates && !slices.ContainsFunc(p.border, func(c crossing) bool { return r.opens(p.direction, c) }) {
			return p.border, true
		}
	}
	return nil, false
}

func (r *reach) plantHub(hub instance.Node) {
	r.hubNode, r.sinceHub = hub, 0
	for direction := range r.hub {
		tree := slices.Repeat([]instance.Step{{Arc: -1}}, r.in.Nodes)
		for queue := []instance.Node{hub}; len(queue) > 0; queue = queue[1:] {
			for _, step := range r.steps(1-direction, queue[0]) {
				if tree[step.Node].Arc < 0 && r.opens(1-direction, cross(1-direction, queue[0], step)) {
					tree[step.Node], queue = instance.Step{Arc: step.Arc, Node: queue[0]}, append(queue, step.Node)
				}
			}
		}
		r.hub[direction] = tree
	}
}

// meetsAtHub reports whether the tree's ways from the first start to the hub, and on to the first end, are open.
func (r *reach) meetsAtHub(ends [2][]instance.Node) bool {
	for direction, tree := range r.hub {
		if tree == nil {
			return false
		}
		for v := ends[direction][0]; v != r.hubNode; v = tree[v].Node {
			if tree[v].Arc < 0 || !r.opens(direction, cross(direction, v, tree[v])) {
				return false
			}
		}
	}
	return true
}
