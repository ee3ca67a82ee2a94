//go:build linux

package faulttest

import (
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/problem"
)

func TestRestartedSolveHasWhatIsLeftOfItsTime(t *testing.T) {
	t.Parallel()
	const limit = 5.0
	r, command := other.newRun(t)
	// No worker comes, so only the clock ends the run.
	command = append(command, "--listen", "127.0.0.1:0", "--workers", "0", "--lease", "500ms", "--time-limit", "5s")
	spent := func() float64 {
		if status, err := coordinator.ReadStatus(r.state()); err == nil {
			return status.Seconds
		}
		return 0
	}
	r.process = start(t, command...)
	r.until(t, "half of the time", func() bool { return spent() >= limit/2 })
	r.kill()
	before := spent()

	start(t, command...).expectExit(t, 4)
	after := spent()
	if after < limit || after >= before+limit {
		t.Errorf("killed after %v s of %v, the run ended after %v s", before, limit, after)
	}
	third := start(t, command...)
	if third.expectExit(t, 4); spent() != after || len(third.events("listening")) > 0 {
		t.Errorf("with no time left, the run went on from %v s to %v s", after, spent())
	}
}

func TestKilledSweepGoesOnFromItsCheckpointsAlone(t *testing.T) {
	t.Parallel()
	sweep := func(flags ...string) *run {
		r, command := usual.newRun(t)
		command[1] = "sweep"
		r.process = start(t, slices.Concat(command, []string{"--seed", "1,2,3,4"}, flags)...)
		return r
	}
	broker := startServer(t)
	worker := startWorker(t, broker.url)
	first := sweep(remote(broker.url, "--parallel", "2")...)
	first.until(t, "stored jobs of two runs", func() bool {
		return len(first.events("job stored", field{"run", "1"})) > 0 &&
			len(first.events("job stored", field{"run", "2"})) > 0
	})
	worker.signal(t, syscall.SIGSTOP)
	first.kill()
	statuses, err := filepath.Glob(filepath.Join(first.state(), "run-*", "skein.status"))
	if must(t, err); len(statuses) == 0 {
		t.Fatal("no run was under way")
	}
	for _, path := range statuses {
		must(t, os.Truncate(path, 0)) // as a power cut leaves it
	}

	second, undisturbed := first.resume(t, "--workers", "2"), sweep("--workers", "1", "--parallel", "1")
	if diff := cmp.Diff(undisturbed.result(t).Paths, second.result(t).Paths); diff != "" {
		t.Errorf("the best paths (-undisturbed +resumed):\n%s", diff)
	}
	if resumed := len(second.events("resumed")); resumed < len(statuses) {
		t.Errorf("%d of %d runs went on from their checkpoints", resumed, len(statuses))
	}
	expectNothingSolvedTwice(t, first, second)
	if diff := cmp.Diff(rowsOf(t, undisturbed), rowsOf(t, second)); diff != "" {
		t.Errorf("the table (-undisturbed +resumed):\n%s", diff)
	}
}

// rowsOf returns what a sweep's table says of each run, but for its times.
func rowsOf(t *testing.T, r *run) (rows [][]any) {
	t.Helper()
	status, err := coordinator.ReadSweepStatus(r.state())
	must(t, err)
	for _, row := range status.Runs {
		if row.Stats.Work <= 0 || row.Status == problem.Unknown {
			t.Errorf("a row without work or answer: %+v", row)
		}
		rows = append(rows, []any{row.Number, row.Setting, row.Objective, row.Bound, row.Stats.Iterations})
	}
	return rows
}
