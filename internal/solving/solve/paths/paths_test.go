package paths

import (
	"flag"
	"testing"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 1000, "how many random instances to try")

// solve runs rounds of tasks, each split into so many parts, until the method is spent.
func solve(t *testing.T, in *instance.Instance, parts, crowdedRows int) (known method.Outcome) {
	t.Helper()
	var cursor []byte
	for spent, round := false, 0; !spent && !known.Settled(in, 0) && round < 200; round++ {
		task := method.Task{Parts: parts, Known: known, Cursor: cursor}
		cursor = nil
		for task.Part = range max(parts, 1) {
			s := newSolver(in, nil, task.Known, func([]instance.Path) {})
			s.crowdedRows = crowdedRows
			report, err := s.run(t.Context(), task)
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
		if err := oracle.Solve(in).CheckProof(in, solve(t, in, int(seed%3), crowdedRows)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestClaimsStayTrueAtAnyScale(t *testing.T) {
	for seed := range *seeds / 2 {
		in := oracle.Rescaled(seed)
		if err := oracle.Solve(in).Check(in, solve(t, in, 0, []int{crowdedRows, -1}[seed%2])); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestSketchedBoxesLoseNothing(t *testing.T) {
	for seed := range *seeds / 2 {
		in := oracle.Random(seed)
		if err := oracle.Solve(in).CheckProof(in, solve(t, in, int(seed%3), -1)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
