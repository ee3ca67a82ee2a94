package negotiate

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	boards "github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestRoutingBreaksNoRuleButCountsAndBalance(t *testing.T) {
	for seed := range uint64(1500) {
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
		in, hidden, err := boards.Planted(boards.Spec{
			Width: 40, Height: 40, Paths: 36, Hops: 20, Within: 0.1, Weighted: weighted, Seed: 4,
		})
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

func TestRouteStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Route(ctx, oracle.Random(1), Brief{Patience: 1 << 60, Polish: 1 << 60})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestPersistentRoutingKeepsItsRulesAndLosesNothing(t *testing.T) {
	for seed := range uint64(700) {
		in := oracle.Mixed(seed)
		in.Balance = nil
		if seed%2 == 0 {
			in.Minimize = instance.Hops
		}
		first, _ := Route(t.Context(), in, Brief{Seed: seed, Patience: 3000})
		if len(local.Lacking(in, first.Paths)) > 0 {
			continue
		}
		second, _ := Route(t.Context(), in, Brief{Seed: seed, Start: first.Paths, Polish: 2000, Persist: true})
		other, _ := Route(t.Context(), in, Brief{Seed: seed + 1, Patience: 3000})
		joined := local.NewRecombiner(resource.NewTable(in), first.Paths, func(instance.Path) float64 { return 0 })
		if len(local.Lacking(in, other.Paths)) == 0 {
			joined.Adopt(other.Paths)
		}
		for _, paths := range [][]instance.Path{second.Paths, joined.Paths()} {
			if broken := verify.Violations(in, paths); len(broken) > 0 {
				t.Fatalf("seed %d: %v", seed, broken)
			}
			if before, after := verify.ScoreOf(in, first.Paths), verify.ScoreOf(in, paths); before.Better(after) {
				t.Fatalf("seed %d: the score went from %+v to %+v", seed, before, after)
			}
		}
	}
}

func TestRecombiningTakesTheBetterHalfOfEachRouting(t *testing.T) {
	in, hidden, err := boards.Planted(boards.Spec{Width: 60, Height: 60, Paths: 30, Hops: 14, Within: -1, Seed: 2})
	if err != nil {
		t.Fatal(err)
	}
	var routings [2][]instance.Path
	for side := range routings {
		half := *in
		half.Requests = slices.Clone(in.Requests)
		for _, path := range hidden {
			if path.Request%2 == side {
				half.Requests[path.Request].Route = path.Nodes
			}
		}
		routing, _ := Route(t.Context(), &half, Brief{Start: hidden, Polish: 1e5})
		routings[side] = routing.Paths
	}
	joined := local.NewRecombiner(resource.NewTable(in), routings[0], func(instance.Path) float64 { return 0 })
	gained := joined.Adopt(routings[1])
	cost := in.Objective(joined.Paths())
	if broken := verify.Violations(in, joined.Paths()); len(broken) > 0 || !gained || cost != joined.Cost() ||
		cost >= min(in.Objective(routings[0]), in.Objective(routings[1])) {
		t.Errorf("%v from %v and %v: %v", cost, in.Objective(routings[0]), in.Objective(routings[1]), broken)
	}
}

func TestMethodMostlyFindsTheLeastPenalty(t *testing.T) {
	tried, best := 0, 0
	for seed := range uint64(500) {
		in := oracle.Planned(seed)
		if truth := oracle.Solve(in); truth.Feasible() {
			report, err := Method.Do(t.Context(), in, method.Task{Seed: seed}, func([]instance.Path) {})
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			score := report.Score(in)
			tried++
			if report.Found && score.Paths == truth.Best.Paths && score.Penalty == truth.Best.Penalty {
				best++
			}
		}
	}
	if 10*best < 9*tried {
		t.Errorf("only %d of %d answers have the most paths and the least penalty", best, tried)
	}
}
