package main

import (
	"math"
	"slices"
)

const (
	firstPressure, pressureGrowth = 0.1, 1.3 // of the present congestion
	historyStep                   = 0.3
	mostRounds                    = 1000
)

type router struct {
	*chip
	load, history []float64 // by edge
	pressure      float64

	// These are by node, and hold for the search whose number is in reached.
	cost    []float64
	via     []int32
	reached []int32
	search  int32
	open    queue
}

// negotiate returns the edges of each net's route, or nil if it finds no valid answer.
//
// It is PathFinder (McMurchie and Ebeling, FPGA 1995) with the usual economies: searches are A*, and
// after the first round only the nets on overfull edges are routed again.
func negotiate(c *chip) [][]int32 {
	r := &router{
		chip: c, load: make([]float64, len(c.edges)), history: make([]float64, len(c.edges)), pressure: firstPressure,
		cost: make([]float64, len(c.nodes)), via: make([]int32, len(c.nodes)), reached: make([]int32, len(c.nodes)),
	}
	routes := make([][]int32, len(c.nets))
	for round := range mostRounds {
		for i, route := range routes {
			if round > 0 && !slices.ContainsFunc(route, r.overfull) {
				continue
			}
			r.carry(route, -1)
			routes[i] = r.cheapest(c.nets[i], route[:0])
			if routes[i] == nil {
				return nil
			}
			r.carry(routes[i], 1)
		}
		if !r.remember() {
			return routes
		}
		r.pressure *= pressureGrowth
	}
	return nil
}

func (r *router) overfull(e int32) bool { return r.load[e] > r.edges[e].capacity }

func (r *router) carry(route []int32, nets float64) {
	for _, e := range route {
		r.load[e] += nets
	}
}

// remember adds the overflow to the history, and reports whether there is any.
func (r *router) remember() (congested bool) {
	for e := range r.edges {
		if over := r.load[e] - r.edges[e].capacity; over > 0 {
			r.history[e] += historyStep * over
			congested = true
		}
	}
	return congested
}

func (r *router) price(e int32) float64 {
	over := max(r.load[e]+1-r.edges[e].capacity, 0)
	return (r.edges[e].length + r.history[e]) * (1 + r.pressure*over)
}

// cheapest appends the edges of a net's cheapest route. It returns nil if there is none.
func (r *router) cheapest(n net, route []int32) []int32 {
	goal := &r.nodes[n.to]
	r.search++
	r.open = r.open[:0]
	r.reached[n.from], r.cost[n.from] = r.search, 0
	r.open.push(entry{node: n.from})
	for len(r.open) > 0 {
		next := r.open.pop()
		if next.cost > r.cost[next.node] {
			continue
		}
		if next.node == n.to {
			return r.trace(n, route)
		}
		for _, e := range r.nodes[next.node].edges {
			v, cost := r.edges[e].other(next.node), next.cost+r.price(e)
			if r.reached[v] != r.search || cost < r.cost[v] {
				r.reached[v], r.cost[v], r.via[v] = r.search, cost, e
				ahead := math.Abs(r.nodes[v].x-goal.x) + math.Abs(r.nodes[v].y-goal.y)
				r.open.push(entry{cost + ahead, cost, v})
			}
		}
	}
	return nil
}

func (r *router) trace(n net, route []int32) []int32 {
	for v := n.to; v != n.from; v = r.edges[r.via[v]].other(v) {
		route = append(route, r.via[v])
	}
	slices.Reverse(route)
	return route
}

type entry struct {
	estimate, cost float64
	node           int32
}

// before breaks ties towards the goal, or a search would fill the whole box around a net.
func (e entry) before(other entry) bool {
	return e.estimate < other.estimate || e.estimate == other.estimate && e.cost > other.cost
}

// queue is a binary heap. That of the standard library would allocate, and flatter skein.
type queue []entry

func (q *queue) push(e entry) {
	*q = append(*q, e)
	heap := *q
	for i := len(heap) - 1; i > 0 && heap[i].before(heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
}

func (q *queue) pop() entry {
	heap, last := *q, len(*q)-1
	first := heap[0]
	heap[0] = heap[last]
	*q = heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[i]) {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	return first
}
