package columns

import (
	"flag"
	"testing"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 600, "how many random instances to try")

// solve runs rounds of tasks, each split into so many parts, until the instance is settled.
func solve(tb testing.TB, in *instance.Instance, parts int, efforts ...int) (known method.Outcome) {
	tb.Helper()
	var cursor []byte
	for round, effort := range efforts {
		task := method.Task{Effort: effort, Parts: parts, Known: known, Cursor: cursor}
		cursor = nil
		for task.Part = range max(parts, 1) {
			task.Seed = uint64(100*round + task.Part)
			report, err := Method.Do(tb.Context(), in, task, func([]instance.Path) {})
			if err != nil {
				tb.Fatal(err)
			}
			if known.Merge(in, report.Outcome); known.Settled(in, 0) {
				return known
			}
			cursor = append(cursor, report.Cursor...)
		}
	}
	return known
}

func TestItAgreesWithExhaustiveSearch(t *testing.T) {
	tried, whole, unsettled := 0, 0, 0
	for seed := range *seeds {
		in := []func(uint64) *instance.Instance{oracle.Planned, oracle.Mixed, oracle.Planned, oracle.Rescaled}[seed%4](seed)
		if !Method.Handles(in) {
			continue
		}
		tried++
		got := solve(t, in, int(seed%3), 0, 0, 0, 0, 0, 0)
		if err := oracle.Solve(in).Check(in, got); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		if whole++; !got.Settled(in, 0) {
			unsettled++
		}
	}
	t.Log(tried, whole, unsettled)
}
