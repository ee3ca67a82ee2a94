package coordinator

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/problem"
)

// Run solves an instance. If ctx ends or the time is up, it returns the best result so far and
// no error. If the run fails after it has found an answer, that result comes with the error.
//
// A State folder that already holds this problem with these settings is taken up where it stopped,
// with what is left of the TimeLimit.
func Run(ctx context.Context, in *instance.Instance, options Options) (*problem.Result, error) {
	if err := options.prepare(); err != nil {
		return nil, err
	}
	if options.State != "" {
		return runIn(ctx, in, options)
	}
	if options.Kept == nil {
		return drive(ctx, newPackedProblem(in), nil, newSavedRun(options), options)
	}
	temporary, err := os.MkdirTemp("", "skein-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary state folder: %w; set TMPDIR or give --state", err)
	}
	options.State, options.scratch = temporary, true
	result, err := runIn(ctx, in, options)
	if err == nil && options.keeps(ctx, result) && checkpoint.Exists(temporary) {
		options.Kept(temporary)
	} else {
		_ = os.RemoveAll(temporary) // the system clears what is left
	}
	return result, err
}

// keeps reports whether a temporary state outlives a run that ends with the given result.
func (o *Options) keeps(ctx context.Context, result *problem.Result) bool {
	open := result.Status == problem.Unknown || result.Status == problem.Feasible && o.interrupted(ctx)
	return o.Kept != nil && open
}

// interrupted reports whether ctx ended before the time limit did.
func (o *Options) interrupted(ctx context.Context) bool {
	return ctx.Err() != nil && (o.TimeLimit == 0 || time.Since(o.Started) < o.TimeLimit)
}

func runIn(ctx context.Context, in *instance.Instance, options Options) (*problem.Result, error) {
	folder, err := lockState(options)
	if err != nil {
		return nil, err
	}
	defer folder.Unlock()
	packed := newPackedProblem(in)
	if options.shared != nil {
		packed = *options.shared
	}
	saved := newSavedRun(options)
	if checkpoint.Exists(folder.Path) {
		if saved, err = loadSameRun(folder, packed, options); err != nil {
			return nil, err
		}
		if !options.inStudy {
			options.Logger.Warn(fmt.Sprintf("%s already holds this run; going on from there", folder.Path))
		}
		options.Gap, options.restart = max(options.Gap, 0), true
	}
	return drive(ctx, packed, folder, saved, options)
}

// Resume goes on with the run in options.State, and returns its instance too. It ends as Run does.
//
// Without a TimeLimit the run has what is left of the one it had. A finished run gives its result
// at once, unless it gets a TimeLimit or a smaller Gap, or its time ran out before it had an answer,
// or its workers could not do all its jobs.
func Resume(ctx context.Context, options Options) (*instance.Instance, *problem.Result, error) {
	if err := options.prepare(); err != nil {
		return nil, nil, err
	}
	if !checkpoint.Exists(options.State) && !checkpoint.Live(options.State) {
		return nil, nil, refusal{checkpoint.NoRun(options.State)}
	}
	folder, err := lockState(options)
	if err != nil {
		return nil, nil, err
	}
	defer folder.Unlock()
	saved, err := loadRun(folder)
	if err != nil {
		return nil, nil, err
	}
	packed, err := loadProblem(folder.Path, saved.run)
	if err != nil {
		return nil, nil, err
	}
	result, err := drive(ctx, packed, folder, saved, options)
	return packed.in, result, err
}

// ReadResult returns the best result in the state folder of a run that is not going on. It changes nothing.
func ReadResult(ctx context.Context, state string) (*problem.Result, error) {
	saved, err := loadRun(&checkpoint.Folder{Path: state})
	if err != nil {
		return nil, err
	}
	packed, err := loadProblem(state, saved.run)
	if err != nil {
		return nil, err
	}
	d := newDriver(packed, saved, Options{Workers: 1, Started: time.Now(), Logger: slog.New(slog.DiscardHandler)})
	d.ctx, d.cancel = context.WithCancel(ctx)
	defer d.cancel()
	if err := d.restore(saved); err != nil {
		return nil, unreadable(state, err)
	}
	return d.standing(true).result(ctx)
}

// prepare validates the options and fills in their defaults.
func (o *Options) prepare() error {
	*o = o.pooled()
	o.Lease = cmp.Or(o.Lease, defaultLease)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	if o.Started.IsZero() {
		o.Started = time.Now()
	}
	return o.Validate()
}
