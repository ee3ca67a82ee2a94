package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

// mostStudiedArcs bounds the memory of the runs that a study chooses to have at once.
const mostStudiedArcs = 16 << 20

// study solves many problems on one pool: the runs of a sweep, or the failures of a plan. Its kind keeps a record
// of the finished runs, and each other run has a state folder of its own, so that a study killed at any point
// loses no finished job. One goroutine owns it, and makes every call of its kind.
type study struct {
	options Options // State is the study's folder
	effort  *sweep.Effort
	arcs    int  // of a typical run
	inTurn  bool // the runs are timed against each other, so under a time limit each gets all workers
	kind    studyKind
}

type studyKind interface {
	// open returns the problem of run i, and sets those of its options that differ between runs.
	open(i int, options *Options) (*instance.Instance, error)
	// close takes a run that has ended. Unless it has finished, it was cut short and its result may be nil.
	close(i int, result *problem.Result, finished bool) error
	// follow is called before each wait, and returns the run whose progress is shown.
	follow() int
}

type endedRun struct {
	index  int
	folder string
	result *problem.Result
	err    error
}

type runProgress struct {
	index int
	Progress
}

func effortOf(options Options) sweep.Effort {
	return sweep.Effort{
		Method: options.Method, NoRepair: options.NoRepair, TimeLimit: options.TimeLimit, Parallel: options.Parallel,
	}
}

// renewEffort applies what a resume may change for the runs that are left.
func renewEffort(effort *sweep.Effort, gap *float64, options Options) {
	effort.TimeLimit = cmp.Or(options.TimeLimit, effort.TimeLimit)
	effort.Parallel = cmp.Or(options.Parallel, effort.Parallel)
	if options.Gap != Auto {
		*gap = options.Gap
	}
}

// solveAll does the given runs. The first to fail stops the others.
func (s *study) solveAll(ctx context.Context, waiting []int) (failure error) {
	if len(waiting) == 0 || ctx.Err() != nil {
		return nil
	}
	if err := s.options.prepare(); err != nil {
		return err
	}
	if s.options.Pool == nil {
		pool, err := openPool(s.options)
		if err != nil {
			return err
		}
		defer pool.Close()
		s.options.Pool = pool
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	fail := func(i int, err error) {
		if err != nil && failure == nil {
			failure = fmt.Errorf("run %d of the study: %w", i+1, err)
			stop()
		}
	}
	ended, progress := make(chan endedRun), make(chan runProgress)
	joined := time.NewTicker(progressPace) // workers may have
	defer joined.Stop()
	for running := 0; ; {
		for ; len(waiting) > 0 && running < s.atOnce() && ctx.Err() == nil; waiting = waiting[1:] {
			err := s.start(ctx, waiting[0], ended, progress)
			if err == nil {
				running++
			}
			fail(waiting[0], err)
		}
		if running == 0 {
			return failure
		}
		followed := s.kind.follow()
		select {
		case <-joined.C:
		case p := <-progress:
			if p.index == followed {
				s.options.Progress(p.Progress)
			}
		case run := <-ended:
			running--
			fail(run.index, s.takeIn(run, ctx.Err() == nil))
		}
	}
}

// atOnce returns how many runs should go on.
func (s *study) atOnce() int {
	// One more than the slots fills the gaps between rounds and runs.
	spare := 1
	switch {
	case s.effort.Parallel > 0:
		return s.effort.Parallel
	case s.effort.TimeLimit > 0 && s.inTurn:
		return 1
	case s.effort.TimeLimit > 0:
		spare = 0
	}
	return max(1, min(s.options.Pool.slots()+spare, mostStudiedArcs/(s.arcs+1)))
}

// start begins run i, or what its checkpoint has left of it and of its time.
func (s *study) start(ctx context.Context, i int, ended chan<- endedRun, progress chan<- runProgress) error {
	options := s.options
	options.Method, options.NoRepair, options.TimeLimit = s.effort.Method, s.effort.NoRepair, s.effort.TimeLimit
	options.State, options.Kept, options.Watch, options.inStudy = runFolder(options.State, i), nil, nil, true
	options.Logger = options.Logger.With("run", i+1)
	if options.Progress != nil {
		options.Progress = func(p Progress) { progress <- runProgress{i, p} }
	}
	in, err := s.kind.open(i, &options)
	if err != nil {
		return err
	}
	options.Started = time.Now()
	go func() {
		result, err := Run(ctx, in, options)
		ended <- endedRun{i, options.State, result, err}
	}()
	return nil
}

func (s *study) takeIn(run endedRun, uninterrupted bool) error {
	finished := run.err == nil && uninterrupted
	if err := s.kind.close(run.index, run.result, finished); err != nil || !finished {
		return errors.Join(run.err, err)
	}
	return os.RemoveAll(run.folder)
}

func runFolder(state string, i int) string { return filepath.Join(state, fmt.Sprintf("run-%d", i+1)) }

// inNewFolder calls begin with options whose State is an empty folder, locked. A temporary one is kept
// only if begin says that the study can be resumed.
func inNewFolder(options Options, begin func(Options) (resumable bool, err error)) (err error) {
	if options.State == "" {
		options.scratch = true
		options.State, err = os.MkdirTemp("", "skein-study-")
		if err != nil {
			return fmt.Errorf("cannot make a temporary state folder: %w; set TMPDIR or give --state", err)
		}
	}
	unlock, err := claimEmptyFolder(options.State)
	if err != nil {
		return err
	}
	defer unlock()
	resumable, err := begin(options)
	switch {
	case !options.scratch:
		return err
	case resumable && options.Kept != nil:
		options.Kept(options.State)
		return err
	}
	return errors.Join(err, os.RemoveAll(options.State))
}

// claimEmptyFolder makes and locks the folder of a new study.
func claimEmptyFolder(state string) (unlock func(), err error) {
	if err := os.MkdirAll(state, 0o777); err != nil {
		return nil, fmt.Errorf("%w: --state: %w", ErrOptions, err)
	}
	if unlock, err = lockFolder(state); err != nil {
		return nil, err
	}
	if entries, err := os.ReadDir(state); err != nil || len(entries) > 0 {
		unlock()
		return nil, fmt.Errorf("%w: --state %s is not empty; go on with `skein resume`, or name a new folder",
			ErrOptions, state)
	}
	return unlock, nil
}

// lockFolder keeps other studies out of a folder.
func lockFolder(state string) (unlock func(), err error) {
	unlock, err = checkpoint.LockStudy(state)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOptions, err)
	}
	return unlock, nil
}
