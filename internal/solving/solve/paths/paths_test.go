package paths

import (
	"flag"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 600, "how many random instances to try")

// solve runs rounds of tasks, each split into so many parts, until the method is spent.
func solve(t *testing.T, in *instance.Instance, parts int) (known method.Outcome) {
	t.Helper()
	var cursor []byte
	for spent, round := false, 0; !spent && !known.Settled(in, 0) && round < 200; round++ {
		task := method.Task{Parts: parts, Known: known, Cursor: cursor}
		cursor = nil
		for task.Part = range max(parts, 1) {
			report, err := Method.Do(t.Context(), in, task, func([]instance.Path) {})
			if err != nil {
				t.Fatal(err)
			}
			known.Merge(in, report.Outcome)
			cursor, spent = append(cursor, report.Cursor...), spent || report.Spent
		}
	}
	return known
}

func TestAloneItProvesWhatExhaustiveSearchFinds(t *testing.T) {
	for seed := range *seeds {
		in := oracle.Random(seed)
		if err := oracle.Solve(in).CheckProof(in, solve(t, in, int(seed%3))); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestItProvesUnderThePlannersRulesThatHaveRows(t *testing.T) {
	var met instance.Features
	for seed := range *seeds {
		in := oracle.Planned(seed)
		in.Previous, in.Apart = nil, slices.DeleteFunc(in.Apart, func(rule instance.Apart) bool {
			return rule.Penalty > 0
		})
		truth, check := oracle.Solve(in), oracle.Truth.CheckProof
		if slices.ContainsFunc(in.Apart, func(rule instance.Apart) bool { return rule.Between }) {
			check = oracle.Truth.Check
		}
		if err := check(truth, in, solve(t, in, int(seed%3))); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		met |= in.Features()
	}
	if met != knows {
		t.Errorf("the instances had the features %b, want %b", met, knows)
	}
}

func TestClaimsStayTrueAtAnyScale(t *testing.T) {
	for seed := range *seeds / 2 {
		in := oracle.Rescaled(seed)
		if err := oracle.Solve(in).Check(in, solve(t, in, 0)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
