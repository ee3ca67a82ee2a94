package coordinator

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/problem"
)

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func smallBoard(t *testing.T, seed uint64) *instance.Instance {
	t.Helper()
	in, _, err := board.Planted(board.Spec{Width: 16, Height: 16, Paths: 12, Hops: 8, Within: 0.2, Seed: seed})
	noError(t, err)
	return in
}

func inRegions(state string) Options {
	return Options{Regions: 6, Overlap: Auto, Seed: 1, Gap: 0.01, Workers: 2, State: state}
}

// logFunc passes on the lines of a log.
type logFunc func(line string)

func (f logFunc) Write(line []byte) (int, error) {
	f(string(line))
	return len(line), nil
}

func (f logFunc) logger() *slog.Logger { return slog.New(slog.NewTextHandler(f, nil)) }

// interruptAt runs until the start of the nth job whose line in the log holds the given words.
func interruptAt(t *testing.T, in *instance.Instance, options Options, nth int, words string) *problem.Result {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options.Logger = logFunc(func(line string) {
		if strings.Contains(line, "job started") && strings.Contains(line, words) {
			if nth--; nth == 0 {
				cancel()
			}
		}
	}).logger()
	result, err := Run(ctx, in, options)
	noError(t, err)
	return result
}

func filesOf(t *testing.T, folder string) map[string][]byte {
	t.Helper()
	files := map[string][]byte{}
	noError(t, filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[entry.Name()], err = os.ReadFile(path)
		}
		return err
	}))
	return files
}

func TestPathsDependOnNeitherWorkersNorInterrupts(t *testing.T) {
	in, options := smallBoard(t, 1), inRegions("")
	options.Workers = 1
	want, err := Run(t.Context(), in, options)
	noError(t, err)
	for _, nth := range []int{1, 4, 8} {
		options := inRegions(t.TempDir())
		interruptAt(t, in, options, nth, "")
		if status, err := ReadStatus(options.State); err != nil || status.Stage != Stopped {
			t.Fatalf("interrupted at job %d: %+v, %v", nth, status, err)
		}
		_, got, err := Resume(t.Context(), Options{State: options.State, Workers: nth, Gap: Auto})
		noError(t, err)
		if diff := cmp.Diff(want.Paths, got.Paths); diff != "" || len(got.Paths) != len(in.Requests) {
			t.Errorf("interrupted at job %d: %d paths (-undisturbed +resumed):\n%s", nth, len(got.Paths), diff)
		}
	}
}

func TestFinishedRunGoesOnOnlyIfAskedForMore(t *testing.T) {
	options := inRegions(t.TempDir())
	options.Gap = 0.5
	in, _, err := board.Planted(board.Spec{
		Width: 24, Height: 24, Paths: 30, Hops: 10, Within: 0.2, Weighted: true, Seed: 1,
	})
	noError(t, err)
	first, err := Run(t.Context(), in, options)
	noError(t, err)
	before := filesOf(t, options.State)
	_, again, err := Resume(t.Context(), Options{State: options.State, Workers: 1, Gap: Auto})
	noError(t, err)
	if !cmp.Equal(first.Paths, again.Paths) || again.Bound != first.Bound ||
		!cmp.Equal(before, filesOf(t, options.State), cmp.Comparer(bytes.Equal)) {
		t.Error("resuming a finished run changed its result or its state")
	}
	gap := 0.99 * (first.Objective - first.Bound) / first.Objective
	_, closer, err := Resume(t.Context(), Options{State: options.State, Workers: 2, Gap: gap})
	noError(t, err)
	if len(closer.Jobs) <= len(first.Jobs) || closer.Objective-closer.Bound > gap*closer.Objective {
		t.Errorf("%v over %v, and with a gap of %v: %v over %v", first.Objective, first.Bound, gap, closer.Objective,
			closer.Bound)
	}
}

func TestTimeLimitEndsARunThatMoreTimeContinues(t *testing.T) {
	options := inRegions(t.TempDir())
	options.Child, options.TimeLimit = []string{"sleep", "600"}, 500*time.Millisecond // a solver that never answers
	first, err := Run(t.Context(), smallBoard(t, 1), options)
	noError(t, err)
	_, second, err := Resume(t.Context(), Options{State: options.State, Workers: 2, Gap: Auto, TimeLimit: time.Hour})
	noError(t, err)
	if first.Status != problem.Unknown || !strings.Contains(first.Reason, "time limit") || len(second.Paths) != 12 {
		t.Errorf("%s (%s), then %d paths", first.Status, first.Reason, len(second.Paths))
	}
}

func TestFolderOfAnotherRunIsLeftAlone(t *testing.T) {
	options := inRegions(t.TempDir())
	interruptAt(t, smallBoard(t, 1), options, 2, "")
	before := filesOf(t, options.State)
	refused := func(in *instance.Instance, options Options, want string) {
		if _, err := Run(t.Context(), in, options); !errors.Is(err, ErrOptions) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	refused(smallBoard(t, 2), options, "holds another problem")
	options.Seed++
	refused(smallBoard(t, 1), options, "other settings (--regions 6 --overlap auto --method auto --seed 1)")
	if !cmp.Equal(before, filesOf(t, options.State), cmp.Comparer(bytes.Equal)) {
		t.Error("the folder has changed")
	}
}

func TestDamagedStateIsRefused(t *testing.T) {
	sound := t.TempDir()
	interruptAt(t, smallBoard(t, 1), inRegions(sound), 2, "")
	for _, name := range []string{"skein.db", "skein.problem"} {
		state := t.TempDir()
		noError(t, os.CopyFS(state, os.DirFS(sound)))
		noError(t, os.Truncate(filepath.Join(state, name), 1000))
		_, _, err := Resume(t.Context(), Options{State: state, Workers: 1})
		if !errors.Is(err, checkpoint.ErrDamaged) || !errors.Is(err, ErrOptions) ||
			!strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestJobsThatKillTheirSolverEndTheRunUntilItHasHealthyWorkers(t *testing.T) {
	options := inRegions(t.TempDir())
	options.Child = []string{"sh", "-c", "echo out of memory >&2; exit 9"}
	result, err := Run(t.Context(), smallBoard(t, 1), options)
	noError(t, err)
	if result.Status != problem.Unknown ||
		!strings.Contains(result.Reason, "(exit status 9): out of memory) in 3 tries") {
		t.Errorf("%s: %s", result.Status, result.Reason)
	}
	_, result, err = Resume(t.Context(), Options{State: options.State, Workers: 2, Gap: Auto})
	if noError(t, err); len(result.Paths) != 12 || len(result.Warnings) == 0 {
		t.Errorf("resumed, it is %s with the warnings %q", result.Status, result.Warnings)
	}
}

func TestRunWithTimeLeftEndsOnceEveryJobFails(t *testing.T) {
	in, _, err := board.Planted(board.Spec{Width: 80, Height: 80, Paths: 70, Hops: 24, Within: 0.2, Weighted: true, Seed: 1})
	noError(t, err)
	options := Options{Regions: 2, Overlap: Auto, Seed: 1, Gap: 1, Workers: 2, State: t.TempDir()}
	first, err := Run(t.Context(), in, options)
	noError(t, err)
	_, second, err := Resume(t.Context(), Options{
		State: options.State, Workers: 2, TimeLimit: 24 * time.Hour, Child: []string{"sh", "-c", "exit 9"},
	})
	noError(t, err)
	if second.Objective != first.Objective || !strings.Contains(strings.Join(second.Warnings, ""), "exit status 9") {
		t.Errorf("%v, then %v with the warnings %q", first.Objective, second.Objective, second.Warnings)
	}
}

func TestSolverThatCannotStartIsAnError(t *testing.T) {
	options := inRegions("")
	options.Child = []string{filepath.Join(t.TempDir(), "missing")}
	if _, err := Run(t.Context(), smallBoard(t, 1), options); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestTemporaryStateOutlivesOnlyAnOpenRun(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	options, kept := inRegions(""), ""
	options.Kept = func(state string) { kept = state }
	_, err := Run(t.Context(), smallBoard(t, 1), options)
	if left := filesOf(t, temporary); err != nil || kept != "" || len(left) > 0 {
		t.Errorf("a finished run left %d files; %v", len(left), err)
	}
	if result := interruptAt(t, smallBoard(t, 1), options, 1, ""); result.Status != problem.Unknown || kept == "" {
		t.Fatalf("an interrupted run is %s, with its state in %q", result.Status, kept)
	}
	if _, result, err := Resume(t.Context(), Options{State: kept, Workers: 2, Gap: Auto}); err != nil ||
		len(result.Paths) != 12 {
		t.Errorf("resuming gave %+v, %v", result, err)
	}
}

// BenchmarkTinyRun is the cost of the broker and the checkpoint, with next to nothing to solve.
func BenchmarkTinyRun(b *testing.B) {
	in, _, err := board.Planted(board.Spec{Width: 4, Height: 4, Paths: 1, Hops: 2, Within: -1, Seed: 1})
	for b.Loop() && err == nil {
		_, err = Run(b.Context(), in, Options{Workers: 2})
	}
	if err != nil {
		b.Fatal(err)
	}
}
