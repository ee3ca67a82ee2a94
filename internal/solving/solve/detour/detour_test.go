package detour

import (
	"errors"
	"testing"

	"github.com/skein-solver/skein/internal/solving/instance"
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
		if err = errors.Join(err, truth.Check(in, report.Outcome)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if tried++; !report.Found || !instance.Close(in.Objective(report.Paths), in.Objective(truth.Paths)) {
			missed = append(missed, seed)
		}
	}
	if len(missed) > instances/20 {
		t.Errorf("missed the optimum for the seeds %v", missed)
	}
}

func TestItPadsThreeRoutesToWithinTwoPercentOfTheProvenOptimum(t *testing.T) {
	in := oracle.Grid(12, 1)
	in.Requests = []instance.Request{{From: []instance.Node{12*5 + 4}, To: []instance.Node{12*5 + 7}, Min: 3, Max: 3, Quantity: 1}}
	in.Balance = []instance.Balance{{Weight: 1, Requests: []int{0}, HasWithin: true, Within: 0.02}}
	proof, err := branch.Method.Run(t.Context(), in, method.Task{Effort: 8}, discard)
	if err != nil || !proof.Settled(in, 0) {
		t.Fatalf("no proof to compare with: %v", err)
	}
	report, err := run(t.Context(), in, method.Task{Effort: 4}, discard)
	got, want := in.Objective(report.Paths), in.Objective(proof.Paths)
	if broken := verify.Violations(in, report.Paths); err != nil || len(broken) > 0 || got > 1.02*want {
		t.Errorf("%v against %v: %v, %v", got, want, broken, err)
	}
}
