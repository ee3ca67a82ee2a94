package branch

import (
	"flag"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 400, "how many random instances the property tests try")

func discard([]instance.Path) {}

func TestOneTaskProvesWhatTheOracleFinds(t *testing.T) {
	for family, random := range []func(uint64) *instance.Instance{oracle.Random, oracle.Rescaled, oracle.Sparse, oracle.Planned} {
		for seed := range *seeds {
			in := random(seed)
			truth := oracle.Solve(in)
			for _, m := range []method.Method{Method, Refute} {
				report, err := m.Run(t.Context(), in, method.Task{Effort: 8}, discard)
				if err == nil {
					err = truth.CheckProof(in, report.Outcome)
				}
				if err != nil {
					t.Errorf("%s, family %d, seed %d: %v", m.Name, family, seed, err)
				}
			}
		}
	}
}

// inPieces runs a search as rounds of split tasks that each stop at once, with enumerations that do too.
func inPieces(t *testing.T, in *instance.Instance, truth oracle.Truth, parts int) (rounds int, err error) {
	t.Helper()
	var known method.Outcome
	var cursor []byte
	for ; !known.Settled(in, 0); rounds++ {
		task := method.Task{Parts: parts, Known: known, Cursor: cursor}
		cursor = nil
		for task.Part = range parts {
			report, err := solve(t.Context(), in, task, pace{steps: 1 + 20*int64(rounds), stay: 0.02}, discard)
			if err != nil {
				return rounds, err
			}
			if err := truth.Check(in, report.Outcome); err != nil {
				return rounds, err
			}
			known.Merge(in, report.Outcome)
			cursor = slices.Concat(cursor, report.Cursor)
		}
	}
	return rounds, truth.CheckProof(in, known)
}

func TestASearchThatIsStoppedAndSplitLosesNothing(t *testing.T) {
	longest := 0
	for seed := range *seeds {
		in := []func(uint64) *instance.Instance{oracle.Random, oracle.Planned, oracle.Sparse, oracle.Planned}[seed%4](seed)
		rounds, err := inPieces(t, in, oracle.Solve(in), 1+int(seed%3))
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		longest = max(longest, rounds)
	}
	if longest < 10 {
		t.Errorf("no search took more than %d rounds, so little was resumed", longest)
	}
}

// Both ends touch the node in the grid's corner, and each has only one other neighbour. So one path is
// two arcs long, however many long ways the other has.
func TestAPathThatIsShutInIsProvenTooShortAtOnce(t *testing.T) {
	const side = 12
	in := oracle.Grid(side, 1)
	from, to := instance.Node(in.Nodes), instance.Node(in.Nodes+1)
	in.Nodes += 2
	in.From, in.To = append(in.From, from, to, from, to), append(in.To, 0, 0, side-1, side*side-1)
	for i := range in.Weights {
		in.Weights[i].Values = append(in.Weights[i].Values, 1, 1, 1, 1)
	}
	in.Requests = []instance.Request{{From: []instance.Node{from}, To: []instance.Node{to}, Min: 2, Max: 2, Quantity: 1}}
	in.Balance = []instance.Balance{{Weight: 1, Requests: []int{0}, HasWithin: true, Within: 0.1}}
	if report, err := Method.Run(t.Context(), in, method.Task{Effort: 2}, discard); err != nil || report.Infeasible == nil {
		t.Errorf("not proven infeasible: %+v, %v", report.Outcome, err)
	}
}
