package arc

import (
	"flag"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/paths"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 300, "how many random instances to try")

func solve(t *testing.T, in *instance.Instance) method.Report {
	t.Helper()
	report, err := Method.Run(t.Context(), in, method.Task{Effort: 10}, func([]instance.Path) {})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestAloneItProvesWhatExhaustiveSearchFinds(t *testing.T) {
	for seed := range *seeds {
		in := []func(uint64) *instance.Instance{oracle.Random, oracle.Planned, oracle.Planned}[seed%3](seed)
		if err := oracle.Solve(in).CheckProof(in, solve(t, in).Outcome); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestClaimsStayTrueAtAnyScale(t *testing.T) {
	for seed := range *seeds / 2 {
		in := oracle.Rescaled(seed)
		if err := oracle.Solve(in).Check(in, solve(t, in).Outcome); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// With lengths that add up to about 270, the rule's tolerance is just under HiGHS's own.
func TestEqualLengthsOnABoardAreNotCalledInfeasible(t *testing.T) {
	in, err := board.Escape(board.Spec{Width: 12, Height: 12, Paths: 4, Seed: 4})
	if err != nil {
		t.Fatal(err)
	}
	ignore := func([]instance.Path) {}
	witness, err := paths.Method.Run(t.Context(), in, method.Task{Effort: 6}, ignore)
	if err != nil || !witness.Found {
		t.Fatalf("the path model found no answer: %v", err)
	}
	got, err := Method.Run(t.Context(), in, method.Task{}, ignore)
	if cost := in.Objective(witness.Paths); err != nil || got.Infeasible != nil || got.Bound(4) > cost {
		t.Errorf("got %+v, %v; but an answer costs %v", got.Outcome, err, cost)
	}
}
