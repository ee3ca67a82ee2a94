package negotiate

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	boards "github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestRoutingBreaksNoRuleButCountsAndBalance(t *testing.T) {
	for seed := range uint64(3000) {
		in := oracle.Mixed(seed)
		routing, err := Route(t.Context(), in, Brief{Seed: seed, Patience: 3000, Polish: 500})
		if err != nil {
			t.Fatal(err)
		}
		lenient := *in
		lenient.Balance, lenient.Requests = nil, slices.Clone(in.Requests)
		for i := range lenient.Requests {
			lenient.Requests[i].Min = 0
		}
		if broken := verify.Violations(&lenient, routing.Paths); len(broken) > 0 {
			t.Fatalf("seed %d: %v", seed, broken)
		}
	}
}

func TestMethodMatchesLengthsOnACrowdedBoardForLessThanItsHiddenAnswer(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		in, hidden, err := boards.Planted(boards.Spec{Width: 40, Height: 40, Paths: 36, Hops: 20, Within: 0.1, Weighted: weighted, Seed: 4})
		if err != nil {
			t.Fatal(err)
		}
		report, err := Method.Run(t.Context(), in, method.Task{Effort: 4}, func([]instance.Path) {})
		if broken := verify.Violations(in, report.Paths); err != nil || len(broken) > 0 {
			t.Fatal(err, broken)
		}
		if cost, known := in.Objective(report.Paths), in.Objective(hidden); cost > known {
			t.Errorf("it costs %v, and the hidden answer %v", cost, known)
		}
	}
}

func TestGoalsPadNoMoreThanTheRuleNeeds(t *testing.T) {
	in := &instance.Instance{
		Requests: make([]instance.Request, 3),
		Balance:  []instance.Balance{{Requests: []int{0, 1, 2}, HasWithin: true, Within: 0.2}},
	}
	samples := []Sample{{0, []float64{10}}, {1, []float64{100}}, {2, []float64{100}}}
	// x = 0.8 (x + 200) / 3
	const want = 160 / 2.2
	if goals := PlanGoals(in, []float64{1}, samples, 0); len(goals) != 1 || math.Abs(goals[0].Low-want) > 1e-6 {
		t.Errorf("%+v, want a minimum of %v", goals, want)
	}
	if samples[1].Lengths[0] != 100 {
		t.Errorf("a long path grew to %v", samples[1].Lengths[0])
	}
}

func TestRouteStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Route(ctx, oracle.Random(1), Brief{Patience: 1 << 60, Polish: 1 << 60}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
