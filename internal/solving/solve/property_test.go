package solve

import (
	"flag"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/flow"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 1000, "how many random instances the property tests try")

type solved struct {
	in *instance.Instance
	oracle.Truth
}

// samples holds the instance of each seed, of every family in turn.
var samples = sync.OnceValue(func() (all []solved) {
	for seed := range *seeds {
		in := oracle.Mixed(seed)
		all = append(all, solved{in, oracle.Solve(in)})
	}
	return all
})

// runAlone runs one task of a method, and fails the test if anything it emits or claims is false.
func runAlone(t *testing.T, s solved, task method.Task) method.Report {
	t.Helper()
	report, err := Run(t.Context(), s.in, task, func(paths []instance.Path) {
		if err := s.Check(s.in, method.Outcome{Found: true, Paths: paths}); err != nil {
			t.Errorf("seed %d: emitted: %v", task.Seed, err)
		}
	})
	if err == nil {
		err = s.Check(s.in, report.Outcome)
	}
	if err != nil {
		t.Fatalf("seed %d: %v", task.Seed, err)
	}
	return report
}

// Each method runs from nothing and from a poor answer in turn. It must add something often enough
// to show that it was exercised.
func TestEachMethodAloneClaimsOnlyWhatIsTrue(t *testing.T) {
	for _, e := range table() {
		if e.Name == "core" {
			continue // it needs a large network, and its package tests it on small ones
		}
		t.Run(e.Name, func(t *testing.T) {
			t.Parallel()
			handled, gained := exercise(t, &e)
			t.Logf("added something on %d of %d instances", gained, handled)
			if gained == 0 || gained < handled/50 {
				t.Error("that is too seldom")
			}
		})
	}
}

// exercise runs a method alone on the samples, and counts those that it took and those that it added something to.
func exercise(t *testing.T, e *entry) (handled, gained int) {
	t.Helper()
	const repeated = 10
	for seed, s := range samples() {
		// A method that may use all its effort every time gets a tenth of the instances.
		slow := e.kind == finder && e.Name != "congestion" || e.Name == "arc"
		if !e.Handles(s.in) || slow && handled > seed/10 {
			continue
		}
		task := method.Task{Method: e.Name, Seed: uint64(seed)}
		if handled%2 == 1 && s.Feasible() {
			task.Known.Offer(s.in, s.Poor, "oracle")
		}
		report := runAlone(t, s, task)
		if task.Known.Gains(s.in, report.Outcome) {
			gained++
		}
		handled++
		if handled%repeated == 0 {
			if diff := cmp.Diff(report, runAlone(t, s, task)); diff != "" {
				t.Fatalf("seed %d: a second run differs:\n%s", seed, diff)
			}
		}
	}
	return handled, gained
}

func TestCheckAlwaysCapsThePathsOrNamesAnObstacle(t *testing.T) {
	causes := map[instance.Cause]int{}
	for seed, s := range samples() {
		report := runAlone(t, s, method.Task{Method: "check", Seed: uint64(seed)})
		switch why := report.Infeasible; {
		case why == nil && (!report.Capped || report.PathsBound >= instance.Unlimited):
			t.Errorf("seed %d: no finite cap: %+v", seed, report)
		case why == nil:
		case len(why.Requests) == 0 || why.Cause == instance.Cut && why.Have >= why.Need:
			t.Errorf("seed %d: %+v explains nothing", seed, *why)
		default:
			causes[why.Cause]++
		}
	}
	for _, cause := range []instance.Cause{instance.NoRoute, instance.Cut, instance.TooFar} {
		if causes[cause] == 0 {
			t.Errorf("no instance showed the cause %q", cause)
		}
	}
}

func TestFlowProvesOneRequestWhoseRulesItHolds(t *testing.T) {
	for seed, s := range samples() {
		if len(s.in.Requests) > 1 || !flow.Suits(s.in) {
			continue
		}
		report := runAlone(t, s, method.Task{Method: "flow", Seed: uint64(seed)})
		if err := s.CheckProof(s.in, report.Outcome); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
