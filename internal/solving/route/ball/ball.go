// Package ball grows a ball of shortest paths around one end of a request, a node at a time,
// so that its caller pays only for the nodes it asks for.
package ball

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/route/radix"
)

// Search is Dijkstra's algorithm on a request's view, with reused memory: O(ball) time for a ball.
// It ignores forbidden turns, stops and what a metric adds at a path's ends, so its distances are lower bounds.
type Search struct {
	in      *instance.Instance
	view    *route.View
	metrics []route.Metric

	metric   *route.Metric
	backward bool
	steps    *instance.Adjacency
	distance []float64      // by node; +Inf until reached
	last     []instance.Arc // by node: the arc that reached it; -1 at a seed
	reached  []instance.Node
	queue    radix.Queue
}

// Metrics returns the metric of each weight.
func Metrics(in *instance.Instance) []route.Metric {
	metrics := make([]route.Metric, len(in.Weights))
	for weight := range metrics {
		metrics[weight] = route.NewMetric(in, weight)
	}
	return metrics
}

// New returns a search on a view, whose selected request it changes.
func New(in *instance.Instance, view *route.View, metrics []route.Metric) *Search {
	s := &Search{in: in, view: view, metrics: metrics}
	s.distance, s.last = make([]float64, in.Nodes), make([]instance.Arc, in.Nodes)
	for v := range s.distance {
		s.distance[v] = math.Inf(1)
	}
	return s
}

// Start selects a request and begins at its sources, or at its terminals if backward.
func (s *Search) Start(request, weight int, backward bool) {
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
	s.steps = steps
	for _, v := range seeds {
		if s.view.CanStart(v) || s.view.CanEnd(v) {
			s.distance[v], s.last[v] = 0, -1
			s.reached = append(s.reached, v)
			s.queue.Push(0, int32(v))
		}
	}
}

// Arrived reports whether v is at the other end of the request from the seeds.
func (s *Search) Arrived(v instance.Node) bool {
	if s.backward {
		return s.view.CanStart(v)
	}
	return s.view.CanEnd(v)
}

// Next returns the nearest node not yet returned, or a distance of +Inf when there is none.
func (s *Search) Next() (instance.Node, float64) {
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

func (s *Search) relax(u instance.Node, d float64) {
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
func (s *Search) Trace(v instance.Node) []instance.Node {
	nodes := []instance.Node{v}
	for s.last[v] >= 0 {
		v = s.in.Other(s.last[v], v)
		nodes = append(nodes, v)
	}
	slices.Reverse(nodes)
	return nodes
}

// Distance returns that of a node which Next has returned. For any other it is at least that of the last one.
func (s *Search) Distance(v instance.Node) float64 { return s.distance[v] }
