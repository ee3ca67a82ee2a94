package search

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
)

// Ball is a Tree without tolls around one end of a request. That lets it use a radix heap, or a breadth-first
// search where all arcs are equally long: see BenchmarkDistances.
// It ignores forbidden turns, stops and what a metric adds at a path's ends, so its distances are lower bounds.
type Ball struct {
	in      *instance.Instance
	view    *route.View
	metrics []route.Metric
	uniform []float64 // by weight: the length of every arc; 0 if they differ, and -1 until known

	step     float64 // uniform, for the present weight
	next     int     // in reached, which is the queue if step is set
	metric   *route.Metric
	backward bool
	steps    *instance.Adjacency
	distance []float64      // by node; +Inf until reached
	last     []instance.Arc // by node: the arc that reached it; -1 at a seed
	reached  []instance.Node
	queue    queue.Radix
}

// Uniform returns the length that every step has in a weight, or 0 if they differ.
func Uniform(w *instance.Weight) float64 {
	if len(w.Values) == 0 || w.Reverse != nil || w.OfNode != nil ||
		slices.ContainsFunc(w.Values, func(value float64) bool { return value != w.Values[0] }) {
		return 0
	}
	return w.Values[0]
}

// NewBall returns a search on a view, whose selected request it changes.
func NewBall(in *instance.Instance, view *route.View, metrics []route.Metric) *Ball {
	s := &Ball{in: in, view: view, metrics: metrics, uniform: slices.Repeat([]float64{-1}, len(metrics))}
	s.distance, s.last = make([]float64, in.Nodes), make([]instance.Arc, in.Nodes)
	for v := range s.distance {
		s.distance[v] = math.Inf(1)
	}
	return s
}

// Start selects a request and begins at its sources, or at its terminals if backward.
func (s *Ball) Start(request, weight int, backward bool) {
	for _, v := range s.reached {
		s.distance[v] = math.Inf(1)
	}
	s.reached = s.reached[:0]
	s.queue.Reset()
	s.view.Select(request)
	s.metric, s.backward = &s.metrics[weight], backward
	seeds, steps := s.in.Requests[request].From, s.in.Out()
	if backward {
		seeds, steps = s.in.Requests[request].To, s.in.In()
	}
	if s.uniform[weight] < 0 {
		s.uniform[weight] = Uniform(&s.in.Weights[weight])
	}
	s.steps, s.step, s.next = steps, s.uniform[weight], 0
	for _, v := range seeds {
		if s.view.CanStart(v) || s.view.CanEnd(v) {
			s.distance[v], s.last[v] = 0, -1
			s.reached = append(s.reached, v)
			s.queue.Push(0, int32(v))
		}
	}
}

// Arrived reports whether v is at the other end of the request from the seeds.
func (s *Ball) Arrived(v instance.Node) bool {
	if s.backward {
		return s.view.CanStart(v)
	}
	return s.view.CanEnd(v)
}

// Next returns the nearest node not yet returned, or a distance of +Inf when there is none.
func (s *Ball) Next() (instance.Node, float64) {
	if s.step > 0 {
		return s.nextByBreadth()
	}
	for !s.queue.Empty() {
		d, item := s.queue.Pop()
		u := instance.Node(item)
		if d > s.distance[u] {
			continue
		}
		if !s.Arrived(u) {
			s.relax(u, d)
		}
		return u, d
	}
	return -1, math.Inf(1)
}

func (s *Ball) nextByBreadth() (instance.Node, float64) {
	if s.next == len(s.reached) {
		return -1, math.Inf(1)
	}
	u, distance := s.reached[s.next], s.distance
	d := distance[u]
	s.next++
	if !s.view.CanPass(u) && s.Arrived(u) {
		return u, d
	}
	for _, step := range s.steps.Of(u) {
		v := step.Node
		if distance[v] <= math.MaxFloat64 || !s.view.CanPass(v) && !s.Arrived(v) {
			continue
		}
		if s.backward && s.view.CanTake(step.Arc, v, u) || !s.backward && s.view.CanTake(step.Arc, u, v) {
			distance[v], s.last[v], s.reached = d+s.step, step.Arc, append(s.reached, v)
		}
	}
	return u, d
}

func (s *Ball) relax(u instance.Node, d float64) {
	distance := s.distance
	for _, step := range s.steps.Of(u) {
		v, known := step.Node, distance[step.Node]
		if known <= d {
			continue
		}
		from, to := u, v
		if s.backward {
			from, to = v, u
		}
		next := d + s.metric.Along(step.Arc, from, to)
		if next >= known || !s.view.CanPass(v) && !s.Arrived(v) || !s.view.CanTake(step.Arc, from, to) {
			continue
		}
		if known > math.MaxFloat64 {
			s.reached = append(s.reached, v)
		}
		distance[v], s.last[v] = next, step.Arc
		s.queue.Push(next, int32(v))
	}
}

// Trace returns the nodes of the shortest way from a seed to v, which Next has returned.
func (s *Ball) Trace(v instance.Node) []instance.Node {
	nodes := []instance.Node{v}
	for s.last[v] >= 0 {
		v = s.in.Other(s.last[v], v)
		nodes = append(nodes, v)
	}
	slices.Reverse(nodes)
	return nodes
}

// Distance returns that of a node which Next has returned. For any other it is at least that of the last one.
func (s *Ball) Distance(v instance.Node) float64 { return s.distance[v] }
