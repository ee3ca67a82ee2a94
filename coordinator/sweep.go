package coordinator

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/skein-solver/skein/internal/running/sweep"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/problem"
)

const mostSweepRuns = 10_000

// sweeper carries out a sweep. Its record on disk lists the finished runs, and each other run
// has a state folder of its own, so that a sweep killed at any point loses no finished job.
type sweeper struct {
	in      *instance.Instance
	options Options
	record  sweepRecord
	best    *problem.Result
	begin   func(table *sweep.Table)
}

// Sweep solves an instance once for each combination of a grid, one run after another, each with
// the whole time limit. Before a run it calls begin, which may be nil, with the table so far.
// If ctx ends or a run fails it returns what it has, and ResumeSweep goes on.
func Sweep(ctx context.Context, in *instance.Instance, grid sweep.Grid, options Options, begin func(*sweep.Table)) (*sweep.Result, error) {
	if err := validateGrid(grid, options); err != nil {
		return nil, err
	}
	s := &sweeper{in: in, options: options, begin: begin, record: sweepRecord{
		Format: sweepFormat,
		Table:  sweep.Table{Grid: grid, Gap: max(0, options.Gap), Runs: []sweep.Run{}},
		Method: options.Method, NoRepair: options.NoRepair, TimeLimit: options.TimeLimit,
	}}
	if options.State != "" {
		return s.start(ctx)
	}
	state, err := os.MkdirTemp("", "skein-sweep-")
	if err != nil {
		return nil, err
	}
	s.options.State, s.options.scratch = state, true
	result, err := s.start(ctx)
	if result != nil && len(result.Runs) < grid.Size() && options.Kept != nil {
		options.Kept(state)
		return result, err
	}
	return result, errors.Join(err, os.RemoveAll(state))
}

func (s *sweeper) start(ctx context.Context) (*sweep.Result, error) {
	unlock, err := claimEmptyFolder(s.options.State)
	if err != nil {
		return nil, err
	}
	defer unlock()
	if err := storeInstance(s.options.State, s.in); err != nil {
		return nil, err
	}
	if err := s.record.write(s.options.State); err != nil {
		return nil, err
	}
	return s.finish(ctx)
}

// ResumeSweep goes on with the sweep in options.State, without repeating its finished runs.
// A time limit, and a gap other than Auto, replace the sweep's own for the runs that are left.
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
	if options.TimeLimit > 0 {
		s.record.TimeLimit = options.TimeLimit
	}
	if options.Gap != Auto {
		s.record.Gap = options.Gap
	}
	if s.in, err = loadInstance(options.State); err != nil {
		return nil, err
	}
	return s.finish(ctx)
}

func (s *sweeper) finish(ctx context.Context) (*sweep.Result, error) {
	var err error
	if s.best, err = s.readBest(); err != nil {
		return nil, err
	}
	for len(s.record.Runs) < s.record.Grid.Size() && ctx.Err() == nil && err == nil {
		err = s.next(ctx)
	}
	switch {
	case s.best == nil && err != nil:
		return nil, err
	case s.best == nil:
		s.best = &problem.Result{Status: problem.Unknown, Reason: "The sweep was stopped before its first run."}
	}
	return &sweep.Result{Table: s.record.Table, Best: s.best}, err
}

// next does the first run that is not finished. One that is cut short counts only towards the best result.
func (s *sweeper) next(ctx context.Context) error {
	if s.begin != nil {
		s.begin(&s.record.Table)
	}
	index := len(s.record.Runs)
	result, err := s.solve(ctx, index)
	if result != nil {
		run := sweep.NewRun(s.record.Grid.Setting(index), result)
		isBest := s.best == nil || run.Beats(sweep.NewRun(sweep.Setting{}, s.best))
		if isBest {
			s.best = result
		}
		if err == nil && ctx.Err() == nil {
			err = s.keep(run, result, isBest)
		}
	}
	if err != nil {
		return fmt.Errorf("run %d of the sweep: %w", index+1, err)
	}
	return nil
}

// solve does run i, or the rest of it.
func (s *sweeper) solve(ctx context.Context, i int) (*problem.Result, error) {
	options, setting := s.options, s.record.Grid.Setting(i)
	options.Regions, options.Overlap, options.Seed = setting.Regions, setting.Overlap, setting.Seed
	options.Method, options.NoRepair, options.Gap = s.record.Method, s.record.NoRepair, s.record.Gap
	options.TimeLimit, options.Started = s.record.TimeLimit, time.Now()
	options.State, options.Kept, options.sharedInstance = runFolder(s.options.State, i), nil, true

	status, err := ReadStatus(options.State)
	if err != nil {
		// A run that has not written its status has done no work.
		if err := os.RemoveAll(options.State); err != nil {
			return nil, err
		}
		return Run(ctx, s.in, options)
	}
	// Rows compare only if every run has had the same time.
	options.Started = options.Started.Add(-time.Duration(status.Seconds * float64(time.Second)))
	_, result, err := Resume(ctx, options)
	return result, err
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
