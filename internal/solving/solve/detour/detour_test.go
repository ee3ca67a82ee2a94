package detour

import (
	"errors"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/branch"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func discard([]instance.Path) {}

func TestItNearlyAlwaysFindsTheOptimumOfSmallInstances(t *testing.T) {
	const instances = 100
	var missed []uint64
	for seed, tried := uint64(0), 0; tried < instances; seed++ {
		in := []func(uint64) *instance.Instance{oracle.Random, oracle.Sparse}[seed%2](seed)
		for i := range in.Requests {
			in.Requests[i].Max = in.Requests[i].Min
		}
		if !suits(in) || in.Required() < 2 {
			continue
		}
		truth := oracle.Solve(in)
		if !truth.Feasible() {
			continue
		}
		report, err := run(t.Context(), in, method.Task{Seed: seed}, discard)
		err = errors.Join(err, truth.Check(in, report.Outcome))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		tried++
		if !report.Found || !instance.Close(in.Objective(report.Paths), in.Objective(truth.Paths)) {
			missed = append(missed, seed)
		}
	}
	if len(missed) > instances/20 {
		t.Errorf("missed the optimum for the seeds %v", missed)
	}
}

func TestItMostlyPadsThreeRoutesToWithinTwoPercentOfTheProvenOptimum(t *testing.T) {
	in := oracle.Grid(12, 1)
	in.Requests = []instance.Request{{From: []instance.Node{12*5 + 4}, To: []instance.Node{12*5 + 7}, Min: 3, Max: 3, Quantity: 1}}
	in.Balance = []instance.Balance{{Weight: 1, Requests: []int{0}, HasWithin: true, Within: 0.02}}
	proof, err := branch.Method.Run(t.Context(), in, method.Task{Effort: 8}, discard)
	if err != nil || !proof.Settled(in, 0) {
		t.Fatalf("no proof to compare with: %v", err)
	}
	var costs []float64
	for seed := range uint64(5) {
		report, err := run(t.Context(), in, method.Task{Effort: 4, Seed: seed}, discard)
		if broken := verify.Violations(in, report.Paths); err != nil || len(broken) > 0 {
			t.Fatalf("seed %d: %v, %v", seed, broken, err)
		}
		costs = append(costs, in.Objective(report.Paths))
	}
	slices.Sort(costs)
	if median, want := costs[2], in.Objective(proof.Paths); median > 1.02*want {
		t.Errorf("%v against %v", costs, want)
	}
}
