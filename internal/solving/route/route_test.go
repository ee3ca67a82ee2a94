package route

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func unlimited(t *testing.T) *Budget {
	t.Helper()
	return NewBudget(t.Context(), math.MaxInt64)
}

// plain returns a random instance cut down to its first request, with no rule that a flow ignores.
func plain(seed uint64, fewest, most int) *instance.Instance {
	in := []func(uint64) *instance.Instance{oracle.Random, oracle.Sparse}[seed%2](seed)
	r := in.Requests[0]
	r.Min, r.Max, r.Limits, r.ViaNodes, r.ViaArcs = fewest, most, nil, nil, nil
	in.Requests, in.Balance = []instance.Request{r}, nil
	return in
}

func TestHeapPopsInOrderOfKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var heap Heap
	var held []float64
	for range 5000 {
		if key := float64(random.IntN(200)); len(held) == 0 || random.IntN(5) < 3 {
			heap.Push(key, int32(key))
			held = append(held, key)
			continue
		}
		want := slices.Min(held)
		held = slices.Delete(held, slices.Index(held, want), slices.Index(held, want)+1)
		if key, item := heap.Pop(); key != want || item != int32(want) || heap.Len() != len(held) {
			t.Fatalf("popped %v, %v with %d left; want %v with %d", key, item, heap.Len(), want, len(held))
		}
	}
}

func TestABudgetRunsOutWithItsStepsOrItsContext(t *testing.T) {
	b := NewBudget(t.Context(), 10)
	b.Within(4, func(part *Budget) {
		if !part.Spend(4) || part.Spend(1) {
			t.Error("a part of 4 steps did not end after 4")
		}
	})
	if b.Left() != 5 || !b.Spend(5) || b.Spend(1) || !b.Out() {
		t.Errorf("a budget of 10 did not end after 10: %+v", b)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if NewBudget(ctx, math.MaxInt64).Spend(1) {
		t.Error("a budget outlived its context")
	}
}

func TestDistanceIsTheShortestPathOrUnderItIfCutShort(t *testing.T) {
	for seed := range uint64(400) {
		in, want := plain(seed, 1, 1), math.Inf(1)
		if truth := oracle.Solve(in); truth.Feasible() {
			want = in.Length(truth.Paths[0], in.Minimize)
		}
		f, metric := NewFinder(resource.NewTable(in)), NewMetric(in, in.Minimize)
		f.Select(0)
		from, to := f.Ends()
		if got := f.Distance(from, to, &metric, NewBudget(t.Context(), 2)); !instance.AtMost(got, want) {
			t.Errorf("seed %d: cut short at %v, which is over %v", seed, got, want)
		}
		if got := f.Distance(from, to, &metric, unlimited(t)); got != want && !instance.Close(got, want) {
			t.Errorf("seed %d: distance %v, want %v", seed, got, want)
		}
	}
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
		f := NewFlow(resource.NewTable(in))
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
		truth, c := oracle.Solve(in), NewCheapestFlow(resource.NewTable(in), []int{0})
		for c.Grow(Most, unlimited(t)) {
			if !instance.Close(c.Least().Cost, truth.Least[c.Value()]) {
				t.Fatalf("seed %d: %d paths for %v, want %v", seed, c.Value(), c.Least().Cost, truth.Least)
			}
		}
		dual := c.Dual()
		paths, ok := c.TakePaths()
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
