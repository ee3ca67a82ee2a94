package coordinator

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/problem"
)

const mostSweepRuns = 10_000

// sweeper is the kind of study that has a run for each combination of a grid.
type sweeper struct {
	study
	record sweepRecord
	begin  func(table *sweep.Table)

	problems map[int]*sweptProblem // by variant: those that runs are on
	followed int

	best     *problem.Result // of the finished runs
	cutShort *problem.Result // the best of the others
}

// sweptProblem is read, packed and sent once for all its runs.
type sweptProblem struct {
	packedProblem
	running int
}

func newSweeper(options Options, begin func(*sweep.Table)) *sweeper {
	s := &sweeper{begin: begin, problems: map[int]*sweptProblem{}, followed: -1}
	s.study = study{options: options, effort: &s.record.Effort, inTurn: true, kind: s}
	return s
}

// Sweep solves an instance once for each combination of a grid, each time with the whole time limit.
// The runs share one pool, and Options.Parallel says how many go on at once. Options.Progress follows the
// first that is not finished; before each such run, begin, which may be nil, gets the table so far.
// If ctx ends or a run fails it returns what it has, and ResumeSweep goes on.
func Sweep(
	ctx context.Context, in *instance.Instance, grid sweep.Grid, options Options, begin func(*sweep.Table),
) (*sweep.Result, error) {
	return Vary(ctx, func([]string) (*instance.Instance, error) { return in, nil }, grid, options, begin)
}

// Vary is Sweep for a grid that also varies keys of the problem. Before any run, compile is called with the
// changes of each variant. It serves skein's own packages.
func Vary(ctx context.Context, compile func(changes []string) (*instance.Instance, error), grid sweep.Grid,
	options Options, begin func(*sweep.Table),
) (result *sweep.Result, err error) {
	if err := validateGrid(grid, options); err != nil {
		return nil, err
	}
	err = inNewFolder(options, func(options Options) (bool, error) {
		s := newSweeper(options, begin)
		s.record = sweepRecord{
			Table: sweep.Table{Grid: grid, Gap: max(0, options.Gap), Runs: []sweep.Run{}}, Effort: effortOf(options),
		}
		err := s.store(compile)
		if err == nil {
			result, err = s.finish(ctx)
		}
		return result != nil && len(result.Runs) < grid.Size(), err
	})
	return result, err
}

// store writes a new sweep. If a variant has a mistake, the folder is left empty for the next try.
func (s *sweeper) store(compile func(changes []string) (*instance.Instance, error)) error {
	grid, state := s.record.Grid, s.options.State
	for variant := range grid.Variants() {
		changes := grid.Changes(variant * grid.PerVariant())
		in, err := compile(changes)
		if err != nil && changes != nil {
			for earlier := range variant {
				_ = os.RemoveAll(s.record.problemFolder(state, earlier)) // the mistake is the error to tell
			}
			return fmt.Errorf("with %s: %w", strings.Join(changes, " and "), err)
		} else if err != nil {
			return err
		}
		folder := s.record.problemFolder(state, variant)
		if err := os.MkdirAll(folder, 0o750); err != nil {
			return err
		}
		stored, err := storeProblem(folder, in, !s.options.scratch)
		if err != nil {
			return err
		}
		if variant == 0 {
			s.problems[0] = &sweptProblem{packedProblem: stored}
		}
	}
	return s.record.write(state)
}

// ResumeSweep goes on with the sweep in options.State, without repeating its finished runs.
// TimeLimit and Parallel, and a gap other than Auto, replace the sweep's own for the runs that are left.
func ResumeSweep(ctx context.Context, options Options, begin func(*sweep.Table)) (*sweep.Result, error) {
	unlock, err := lockFolder(options.State)
	if err != nil {
		return nil, err
	}
	defer unlock()
	s := newSweeper(options, begin)
	if s.record, err = readSweepRecord(options.State); err != nil {
		return nil, err
	}
	renewEffort(&s.record.Effort, &s.record.Gap, options)
	return s.finish(ctx)
}

func (s *sweeper) finish(ctx context.Context) (_ *sweep.Result, err error) {
	if s.best, err = s.readBest(); err != nil {
		return nil, err
	}
	for _, run := range s.record.Runs {
		_ = os.RemoveAll(s.record.runFolder(s.options.State, run.Number-1)) // a kill may have left it, and it does no harm
	}
	err = s.solveAll(ctx, s.record.Unfinished())
	s.dropIdleProblems()
	switch best := better(s.best, s.cutShort); {
	case best != nil:
		return &sweep.Result{Table: s.record.Table, Best: best}, err
	case err != nil:
		return nil, err
	}
	none := &problem.Result{Status: problem.Unknown, Reason: "The sweep was stopped before its first run."}
	return &sweep.Result{Table: s.record.Table, Best: none}, nil
}

// problemOf returns the problem of run i. Runs begin in their order, so an earlier one that is idle is done with.
func (s *sweeper) problemOf(i int) (*sweptProblem, error) {
	variant := i / s.record.Grid.PerVariant()
	if s.problems[variant] == nil {
		s.dropIdleProblems()
		stored, err := readProblem(s.record.problemFolder(s.options.State, variant))
		if err != nil {
			return nil, err
		}
		s.problems[variant] = &sweptProblem{packedProblem: stored}
	}
	return s.problems[variant], nil
}

func (s *sweeper) dropIdleProblems() {
	for variant, p := range s.problems {
		if p.running > 0 {
			continue
		}
		delete(s.problems, variant)
		if s.options.Pool != nil {
			s.options.Pool.drop(p.whole)
		}
	}
}

func (s *sweeper) open(i int, options *Options) (*instance.Instance, error) {
	p, err := s.problemOf(i)
	if err != nil {
		return nil, err
	}
	p.running++
	s.arcs = p.in.Arcs()
	setting := s.record.Grid.Setting(i)
	options.Regions, options.Overlap, options.Seed = setting.Regions, setting.Overlap, setting.Seed
	options.Gap, options.State, options.shared = s.record.Gap, s.record.runFolder(s.options.State, i), &p.packedProblem
	return p.in, nil
}

// close records a finished run. One that was cut short counts only towards the best result.
func (s *sweeper) close(i int, result *problem.Result, finished bool) error {
	s.problems[i/s.record.Grid.PerVariant()].running--
	if finished {
		return s.keep(i, result)
	}
	s.cutShort = better(s.cutShort, result)
	return nil
}

func (s *sweeper) follow() int {
	first := s.record.FirstUnfinished()
	if first != s.followed && s.begin != nil {
		s.begin(&s.record.Table)
	}
	s.followed = first
	return first
}

// better returns the first of two results, either of which may be nil, unless the second beats it.
func better(a, b *problem.Result) *problem.Result {
	if a == nil || b != nil && sweep.NewRun(sweep.Setting{}, b).Beats(sweep.NewRun(sweep.Setting{}, a)) {
		return b
	}
	return a
}

// validateGrid reports the first combination that is wrong with the options.
func validateGrid(g sweep.Grid, options Options) error {
	if size := g.Size(); size < 1 || size > mostSweepRuns {
		return fmt.Errorf("%w: a sweep of %d runs: use from 1 to %d", ErrOptions, size, mostSweepRuns)
	}
	for i := range g.PerVariant() {
		setting := g.Setting(i)
		options.Regions, options.Overlap = setting.Regions, setting.Overlap
		if err := options.Validate(); err != nil {
			return err
		}
	}
	return nil
}
