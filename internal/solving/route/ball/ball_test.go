package ball

import (
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// toTerminals is Bellman-Ford under the access rules.
func toTerminals(in *instance.Instance, access *instance.Access) []float64 {
	distance := slices.Repeat([]float64{math.Inf(1)}, in.Nodes)
	for range in.Nodes + 1 {
		for u := range instance.Node(in.Nodes) {
			if access.CanEnd(u) {
				distance[u] = 0
			}
			for _, step := range in.Out().Of(u) {
				if (access.CanStart(u) || access.CanPass(u)) && !access.CanStart(step.Node) && access.CanUse(step.Arc) {
					distance[u] = min(distance[u], distance[step.Node]+in.Weights[in.Minimize].Values[step.Arc])
				}
			}
		}
	}
	return distance
}

func TestGuideIsExactAtTheSourcesAndNeverTooHigh(t *testing.T) {
	for seed := range uint64(500) {
		in := oracle.Random(seed)
		access := instance.NewAccess(in)
		guides, field := NewGuides(in, access), NewField(in)
		for request := range in.Requests {
			guide, _ := guides.Of(request, in.Minimize)
			field.Load(guide)
			shortest := math.Inf(1)
			for v, distance := range toTerminals(in, access) {
				if access.CanStart(instance.Node(v)) {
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
