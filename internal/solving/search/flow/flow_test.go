package flow

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func unlimited(t *testing.T) *route.Budget {
	t.Helper()
	return route.NewBudget(t.Context(), math.MaxInt64)
}

// plain returns a random instance cut down to its first request, with no rule that a flow ignores.
func plain(seed uint64, fewest, most int) *instance.Instance {
	in := []func(uint64) *instance.Instance{oracle.Random, oracle.Sparse}[seed%2](seed)
	r := in.Requests[0]
	r.Min, r.Max, r.Limits, r.ViaNodes, r.ViaArcs = fewest, most, nil, nil, nil
	in.Requests, in.Balance = []instance.Request{r}, nil
	return in
}

func TestMaximumFlowCountsThePathsAndItsCutStopsThem(t *testing.T) {
	const asked = 3
	cuts := 0
	for seed := range uint64(300) {
		in := plain(seed, 0, asked)
		if in.Disjoint == instance.NotDisjoint {
			continue
		}
		fit := len(oracle.Solve(in).Paths)
		in.Requests[0].Min = asked
		f := New(resource.NewTable(in))
		f.Choose([]int{0})
		cut, _ := f.Maximize(Required, unlimited(t))
		if f.Value() != fit || (cut == nil) != (fit == asked) {
			t.Fatalf("seed %d: %d paths and the cut %+v, but %d fit", seed, f.Value(), cut, fit)
		}
		if cut == nil {
			continue
		}
		cuts++
		in.Requests[0].Min = 1
		in.Avoid = instance.Area{
			Nodes: instance.SortedSet(slices.Concat(in.Avoid.Nodes, cut.Nodes)), Arcs: instance.SortedSet(slices.Concat(in.Avoid.Arcs, cut.Arcs)),
		}
		if cut.Have != float64(fit) || cut.Need != asked || oracle.Solve(in).Feasible() {
			t.Errorf("seed %d: %+v is no cut of %d paths", seed, *cut, fit)
		}
	}
	if cuts < 50 {
		t.Errorf("only %d instances had a cut", cuts)
	}
}

func TestCheapestFlowCostsTheLeastAtEachCountAndItsPricesProveIt(t *testing.T) {
	for seed := range uint64(300) {
		in := plain(seed, 0, 2)
		truth, c := oracle.Solve(in), NewCheapest(resource.NewTable(in), []int{0})
		for c.Grow(Most, unlimited(t)) {
			if !instance.Close(c.Least().Cost, truth.Least[c.Value()]) {
				t.Fatalf("seed %d: %d paths for %v, want %v", seed, c.Value(), c.Least().Cost, truth.Least)
			}
		}
		dual := c.Dual()
		paths, ok := c.TakePaths(t.Context())
		if !ok || len(paths) != len(truth.Paths) || !instance.Close(in.Objective(paths), in.Objective(truth.Paths)) {
			t.Fatalf("seed %d: took %v, want as good as %v", seed, paths, truth.Paths)
		}
		surplus := -dual.Prices // of the priced lengths over the lengths, which no answer has above 0
		for _, p := range truth.Paths {
			surplus += dual.Metric.End(p.Nodes[0]) + dual.Metric.End(p.Nodes[len(p.Arcs)]) - in.Length(p, in.Minimize)
			for i, a := range p.Arcs {
				surplus += dual.Metric.Along(a, p.Nodes[i], p.Nodes[i+1])
			}
		}
		if math.Abs(surplus) > 1e-6 {
			t.Errorf("seed %d: the prices miss the optimum by %v", seed, surplus)
		}
	}
}

func TestTakingPathsEndsWithItsContext(t *testing.T) {
	in := &instance.Instance{
		Graph:    &instance.Graph{Nodes: 2, From: []instance.Node{0}, To: []instance.Node{1}},
		Weights:  []instance.Weight{{Values: []float64{1}}},
		Disjoint: instance.NotDisjoint, SharedEnds: true,
		Requests: []instance.Request{{From: []instance.Node{0}, To: []instance.Node{1}, Max: 1e6, Quantity: 1}},
	}
	c := NewCheapest(resource.NewTable(in), []int{0})
	c.Grow(Most, unlimited(t))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if paths, ok := c.TakePaths(ctx); ok || c.Value() != 1e6 {
		t.Errorf("took %d of %d paths", len(paths), c.Value())
	}
}
