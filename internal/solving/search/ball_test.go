package search

import (
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// toTerminals is Bellman-Ford on a view.
func toTerminals(in *instance.Instance, view *route.View) []float64 {
	metric := route.NewMetric(in, in.Minimize)
	distance := slices.Repeat([]float64{math.Inf(1)}, in.Nodes)
	for range in.Nodes + 1 {
		for u := range instance.Node(in.Nodes) {
			if view.CanEnd(u) {
				distance[u] = 0
			}
			for _, step := range in.Out().Of(u) {
				if (view.CanStart(u) || view.CanPass(u)) && !view.CanStart(step.Node) &&
					view.CanTake(step.Arc, u, step.Node) {
					distance[u] = min(distance[u], distance[step.Node]+metric.Along(step.Arc, u, step.Node))
				}
			}
		}
	}
	return distance
}

func TestGuideIsExactAtTheSourcesAndNeverTooHigh(t *testing.T) {
	for seed := range uint64(500) {
		in := oracle.Mixed(seed)
		if seed%3 == 0 {
			in.Minimize = instance.Hops
		}
		view := route.NewView(resource.NewTable(in))
		guides, field := NewGuides(NewBall(in, view, route.Metrics(in))), NewField(in)
		for request := range in.Requests {
			guide, _ := guides.Of(request, in.Minimize)
			field.Load(guide)
			shortest := math.Inf(1)
			for v, distance := range toTerminals(in, view) {
				if view.CanStart(instance.Node(v)) {
					shortest = min(shortest, distance)
				}
				if ahead := field.Ahead(instance.Node(v)); !math.IsInf(guide.Radius, 1) && ahead > distance+1e-6*guide.Radius {
					t.Fatalf("seed %d: node %d is %v away, not %v", seed, v, distance, ahead)
				}
			}
			if guide.Radius != shortest && !instance.Close(guide.Radius, shortest) {
				t.Fatalf("seed %d: radius %v, want %v", seed, guide.Radius, shortest)
			}
		}
	}
}
