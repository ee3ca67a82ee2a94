package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

const (
	mostSweepRuns = 10_000

	// mostSweptArcs bounds the memory of the runs that a sweep chooses to have at once.
	mostSweptArcs = 16 << 20
)

// sweeper carries out a sweep. Its record on disk lists the finished runs, and each other run
// has a state folder of its own, so that a sweep killed at any point loses no finished job.
// One goroutine owns its fields.
type sweeper struct {
	problem packedProblem
	options Options
	record  sweepRecord
	begin   func(table *sweep.Table)

	best     *problem.Result // of the finished runs
	cutShort *problem.Result // the best of the others

	running  int
	ended    chan sweptRun
	progress chan sweptProgress
}

type sweptRun struct {
	index  int
	result *problem.Result
	err    error
}

type sweptProgress struct {
	index int
	Progress
}

// Sweep solves an instance once for each combination of a grid, each time with the whole time limit.
// The runs share one pool, and Options.Parallel says how many go on at once. Options.Progress follows the
// first that is not finished; before each such run, begin, which may be nil, gets the table so far.
// If ctx ends or a run fails it returns what it has, and ResumeSweep goes on.
func Sweep(
	ctx context.Context, in *instance.Instance, grid sweep.Grid, options Options, begin func(*sweep.Table),
) (*sweep.Result, error) {
	if err := validateGrid(grid, options); err != nil {
		return nil, err
	}
	s := &sweeper{options: options, begin: begin, record: sweepRecord{
		Table:  sweep.Table{Grid: grid, Gap: max(0, options.Gap), Runs: []sweep.Run{}},
		Method: options.Method, NoRepair: options.NoRepair, TimeLimit: options.TimeLimit, Parallel: options.Parallel,
	}}
	if options.State != "" {
		return s.start(ctx, in)
	}
	state, err := os.MkdirTemp("", "skein-sweep-")
	if err != nil {
		return nil, err
	}
	s.options.State, s.options.scratch = state, true
	result, err := s.start(ctx, in)
	if result != nil && len(result.Runs) < grid.Size() && options.Kept != nil {
		options.Kept(state)
		return result, err
	}
	return result, errors.Join(err, os.RemoveAll(state))
}

func (s *sweeper) start(ctx context.Context, in *instance.Instance) (*sweep.Result, error) {
	unlock, err := claimEmptyFolder(s.options.State)
	if err != nil {
		return nil, err
	}
	defer unlock()
	if s.problem, err = storeProblem(s.options.State, in, !s.options.scratch); err != nil {
		return nil, err
	}
	if err := s.record.write(s.options.State); err != nil {
		return nil, err
	}
	return s.finish(ctx)
}

// ResumeSweep goes on with the sweep in options.State, without repeating its finished runs.
// TimeLimit and Parallel, and a gap other than Auto, replace the sweep's own for the runs that are left.
func ResumeSweep(ctx context.Context, options Options, begin func(*sweep.Table)) (*sweep.Result, error) {
	unlock, err := lockFolder(options.State)
	if err != nil {
		return nil, err
	}
	defer unlock()
	s := &sweeper{options: options, begin: begin}
	if s.record, err = readSweepRecord(options.State); err != nil {
		return nil, err
	}
	s.record.TimeLimit = cmp.Or(options.TimeLimit, s.record.TimeLimit)
	s.record.Parallel = cmp.Or(options.Parallel, s.record.Parallel)
	if options.Gap != Auto {
		s.record.Gap = options.Gap
	}
	if s.problem, err = readProblem(options.State); err != nil {
		return nil, err
	}
	return s.finish(ctx)
}

func (s *sweeper) finish(ctx context.Context) (_ *sweep.Result, err error) {
	if s.best, err = s.readBest(); err != nil {
		return nil, err
	}
	for _, run := range s.record.Runs {
		_ = os.RemoveAll(runFolder(s.options.State, run.Number-1)) // a kill may have left it, and it does no harm
	}
	if waiting := s.record.Unfinished(); len(waiting) > 0 && ctx.Err() == nil {
		err = s.solveAll(ctx, waiting)
	}
	switch best := better(s.best, s.cutShort); {
	case best != nil:
		return &sweep.Result{Table: s.record.Table, Best: best}, err
	case err != nil:
		return nil, err
	}
	none := &problem.Result{Status: problem.Unknown, Reason: "The sweep was stopped before its first run."}
	return &sweep.Result{Table: s.record.Table, Best: none}, nil
}

// better returns the first of two results, either of which may be nil, unless the second beats it.
func better(a, b *problem.Result) *problem.Result {
	if a == nil || b != nil && sweep.NewRun(sweep.Setting{}, b).Beats(sweep.NewRun(sweep.Setting{}, a)) {
		return b
	}
	return a
}

// solveAll does the given runs. The first to fail stops the others.
func (s *sweeper) solveAll(ctx context.Context, waiting []int) (failure error) {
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
	defer s.options.Pool.drop(s.problem.whole)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s.ended, s.progress = make(chan sweptRun), make(chan sweptProgress)
	joined := time.NewTicker(progressPace) // workers may have
	defer joined.Stop()
	for followed := -1; ; {
		for ; len(waiting) > 0 && s.running < s.atOnce() && ctx.Err() == nil; waiting = waiting[1:] {
			s.running++
			go s.solve(ctx, waiting[0], s.optionsOf(waiting[0]))
		}
		if s.running == 0 {
			return failure
		}
		if first := s.record.FirstUnfinished(); first != followed && s.begin != nil {
			s.begin(&s.record.Table)
		}
		followed = s.record.FirstUnfinished()
		select {
		case <-joined.C:
		case p := <-s.progress:
			if p.index == followed {
				s.options.Progress(p.Progress)
			}
		case run := <-s.ended:
			s.running--
			if err := s.takeIn(run, ctx.Err() == nil); err != nil && failure == nil {
				failure = fmt.Errorf("run %d of the sweep: %w", run.index+1, err)
				stop()
			}
		}
	}
}

// atOnce returns how many runs should go on.
func (s *sweeper) atOnce() int {
	switch {
	case s.record.Parallel > 0:
		return s.record.Parallel
	case s.record.TimeLimit > 0:
		return 1
	}
	// One more than the slots fills the gaps between rounds and runs.
	return max(1, min(s.options.Pool.slots()+1, mostSweptArcs/(s.problem.in.Arcs()+1)))
}

func (s *sweeper) optionsOf(i int) Options {
	options, setting := s.options, s.record.Grid.Setting(i)
	options.Regions, options.Overlap, options.Seed = setting.Regions, setting.Overlap, setting.Seed
	options.Method, options.NoRepair, options.Gap = s.record.Method, s.record.NoRepair, s.record.Gap
	options.TimeLimit, options.Started = s.record.TimeLimit, time.Now()
	options.State, options.Kept, options.Watch, options.shared = runFolder(s.options.State, i), nil, nil, &s.problem
	options.Logger = options.Logger.With("run", i+1)
	if options.Progress != nil {
		options.Progress = func(p Progress) { s.progress <- sweptProgress{i, p} }
	}
	return options
}

// solve does run i, or what its checkpoint has left of it and of its time.
func (s *sweeper) solve(ctx context.Context, i int, options Options) {
	result, err := Run(ctx, options.shared.in, options)
	s.ended <- sweptRun{i, result, err}
}

// takeIn records a run that has ended. One that was cut short counts only towards the best result.
func (s *sweeper) takeIn(run sweptRun, uninterrupted bool) error {
	if run.err == nil && uninterrupted {
		return s.keep(run.index, run.result)
	}
	s.cutShort = better(s.cutShort, run.result)
	return run.err
}

// validateGrid reports the first combination that is wrong with the options.
func validateGrid(g sweep.Grid, options Options) error {
	if size := g.Size(); size < 1 || size > mostSweepRuns {
		return fmt.Errorf("%w: a sweep of %d runs: use from 1 to %d", ErrOptions, size, mostSweepRuns)
	}
	for i := range g.Size() {
		setting := g.Setting(i)
		options.Regions, options.Overlap = setting.Regions, setting.Overlap
		if err := options.Validate(); err != nil {
			return err
		}
	}
	return nil
}
