// Package skein finds many disjoint paths that meet length rules.
//
// Describe a problem with package [problem], in code or in a file, and pass it to [Solve].
// Every answer has passed the verifier, and every bound holds for the whole problem.
package skein

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/problem"
)

// ErrOptions marks an error in the [Options]. One in the problem is a [problem.ErrInput].
var ErrOptions = coordinator.ErrOptions

// Options are the settings of a run. The zero value has the defaults of `skein solve`,
// and each field is the flag of the same name.
type Options struct {
	// TimeLimit ends the run with its best answer; it includes reading the network.
	// Without it a run ends at a proof, at the Gap, or when it has an answer and gains no more.
	TimeLimit time.Duration

	// Gap ends the run once objective − bound is at most this share of the objective.
	Gap float64

	Regions  int    // 1 solves the network whole; 0 leaves the choice to the problem
	Overlap  *int   // in hops; nil leaves the choice to the problem
	NoRepair bool   // one forward pass over the regions only
	Method   string // "auto" (or ""), or "arc" for the plain arc model in HiGHS
	Seed     uint64 // 0 means 1
	Workers  int    // jobs solved at once; 0 means one for each core

	// State is a folder for the checkpoint, which `skein status` and `skein resume` take.
	// Without it nothing is left on disk.
	State string

	// Logger, if set, gets warnings, such as that HiGHS is missing, and events at level Info.
	Logger *slog.Logger

	// Progress, if set, is called from one goroutine at a time, at most ten times a second and
	// once at the end. The run waits for it.
	Progress func(Progress)
}

// Progress is where a run stands.
type Progress struct {
	Elapsed time.Duration

	// Regions counts the regions of the current pass, and is 0 while the network is solved whole.
	Regions, RegionsDone int

	// Status is that of the result if the run ended now. The fields below have a meaning
	// only if it is Feasible or Optimal.
	Status            problem.Status
	Paths, PathsBound int
	Objective, Bound  float64
}

// Solve solves a problem in this process, and starts no other. It may be called concurrently.
//
// An infeasible problem is a result, not an error. So is a run that the time limit or ctx ends:
// it returns its best answer so far, or the status [problem.Unknown].
func Solve(ctx context.Context, p *problem.Problem, options Options) (*problem.Result, error) {
	if p == nil {
		return nil, fmt.Errorf("%w: the problem is nil", problem.ErrInput)
	}
	if options.Gap < 0 { // the coordinator has a use for -1
		return nil, fmt.Errorf("%w: Gap %v: use a share from 0 to 1", ErrOptions, options.Gap)
	}
	read := func(ctx context.Context) (*instance.Instance, error) { return problem.CompileContext(ctx, p) }
	_, result, err := door.Solve(ctx, read, options.forRun())
	return result, err
}

// Mistake is one thing that is wrong with a problem. Only its Message is always known.
type Mistake struct {
	Place      string // the key in the problem, such as paths[0].from, or the column of a table
	File       string
	Line       int
	Value      string // what stands there
	Message    string // what is wrong, and how to mend it
	Suggestion string // what was likely meant
}

// Mistakes returns, as data, the mistakes in an error that is a [problem.ErrInput] or an [ErrOptions].
// For any other error it returns nil.
func Mistakes(err error) []Mistake {
	var mistakes []Mistake
	for _, m := range door.Mistakes(err, "") {
		mistakes = append(mistakes, Mistake{m.Key, m.File, m.Line, m.Value, m.Message, m.Suggestion})
	}
	return mistakes
}

func (o Options) forRun() coordinator.Options {
	run := coordinator.Options{
		Regions: o.Regions, Overlap: *cmp.Or(o.Overlap, new(coordinator.Auto)), NoRepair: o.NoRepair, Method: o.Method,
		Seed: cmp.Or(o.Seed, 1), Gap: o.Gap, TimeLimit: o.TimeLimit, Started: time.Now(),
		Workers: cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), State: o.State, Logger: o.Logger,
	}
	if o.Progress != nil {
		run.Progress = func(p coordinator.Progress) {
			o.Progress(Progress{
				Elapsed: time.Duration(p.Seconds * float64(time.Second)),
				Regions: p.Regions, RegionsDone: p.RegionsDone,
				Status: p.Status, Paths: p.Paths, PathsBound: p.PathsBound, Objective: p.Objective, Bound: p.Bound,
			})
		}
	}
	return run
}
