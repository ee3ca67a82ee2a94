package coordinator

import (
	"context"
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/problem"
)

// killedSample copies a folder that release 50b0948 left when it got SIGKILL in mid-round.
// The boards are those of examples/generate with -weighted, and
//
//	divided, sweep: -side 24 -paths 30 -hops 10
//	undivided:      -side 18 -paths 22 -hops 14 -within 0.02 -seed 4
func killedSample(t *testing.T, name string) string {
	t.Helper()
	return copyOfSample(t, filepath.Join("testdata", "killed-50b0948", name))
}

func TestFrozenKilledRunsKeepTheirAnswerAndGoOn(t *testing.T) {
	for name, sample := range map[string]struct {
		paths         int
		best, optimum float64 // the optimum is the bound that the run had reached, too
	}{"divided": {30, 3944, 3925}, "undivided": {22, 4444, 4422}} {
		t.Run(name, func(t *testing.T) {
			resume := func(ctx context.Context, progress func(Progress)) *problem.Result {
				options := Options{State: killedSample(t, name), Workers: 2, Gap: Auto, Progress: progress}
				in, result, err := Resume(ctx, options)
				noError(t, err)
				if broken := problem.Verify(in, result); len(broken) > 0 || len(result.Paths) != sample.paths {
					t.Fatalf("%s with %d paths; broken rules: %v", result.Status, len(result.Paths), broken)
				}
				if result.Objective > sample.best || int(result.Bound+0.5) != int(sample.optimum) {
					t.Errorf("objective %v and bound %v, where the folder has %v and %v",
						result.Objective, result.Bound, sample.best, sample.optimum)
				}
				return result
			}
			stopped, stop := context.WithCancel(t.Context())
			stop()
			stored := len(resume(stopped, nil).Jobs)

			const enough = 12
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			result := resume(ctx, func(p Progress) {
				if p.JobsDone >= stored+enough {
					cancel()
				}
			})
			if len(result.Jobs) <= stored || len(result.Warnings) > 0 {
				t.Errorf("%d jobs after the %d stored; warnings: %q", len(result.Jobs), stored, result.Warnings)
			}
		})
	}
}

func TestFrozenKilledSweepKeepsItsRowsAndGoesOn(t *testing.T) {
	const gap = 0.02 // the run that was killed had come within it
	result, err := ResumeSweep(t.Context(), Options{State: killedSample(t, "sweep"), Workers: 2, Gap: gap}, nil)
	noError(t, err)
	if len(result.Runs) != 4 || result.Best.Status != problem.Optimal || result.Best.Objective != 3925 {
		t.Fatalf("%d runs, and the best is %s at %v", len(result.Runs), result.Best.Status, result.Best.Objective)
	}
	if seconds := result.Runs[1].Stats.Seconds; seconds != 0.372329 {
		t.Errorf("a finished run was repeated, and took %v s", seconds)
	}
	if killed := result.Runs[2]; killed.Objective != 3994 || killed.FirstAnswer > 0.094 {
		t.Errorf("the killed run lost its answer of 3994: %+v", killed)
	}
}

func TestFrozenKilledRunIsKnownToTheSameCommand(t *testing.T) {
	spec := board.Spec{Width: 24, Height: 24, Paths: 30, Hops: 10, Within: 0.2, Weighted: true, Seed: 1}
	generated, _, err := board.Planted(spec)
	noError(t, err)
	path, err := board.Write(t.TempDir(), generated)
	noError(t, err)
	p, err := problem.Load(path)
	noError(t, err)
	in, err := problem.Compile(p)
	noError(t, err)
	options := inRegions(killedSample(t, "divided"))
	result, err := Run(t.Context(), in, options)
	if noError(t, err); result.Objective != 3944 {
		t.Errorf("objective %v, where the folder has one within the gap", result.Objective)
	}
}
