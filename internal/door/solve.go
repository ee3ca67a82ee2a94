// Package door is the one way in: the command, the Go library, the HTTP service and the Python
// package all read and solve through it, so that limits, warnings and mistakes mean the same in each.
package door

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/telling/explain"
	"github.com/skein-solver/skein/problem"
)

// Reader reads a problem and compiles it.
type Reader func(context.Context) (*instance.Instance, error)

// Solve reads a problem and solves it, both within the time limit, and ends as coordinator.Run does.
// If the run ends during the reading, the result is unknown and there is no instance.
func Solve(ctx context.Context, read Reader, options coordinator.Options) (*instance.Instance, *problem.Result, error) {
	if err := options.Validate(); err != nil {
		return nil, nil, err
	}
	if options.Started.IsZero() {
		options.Started = time.Now()
	}
	reading, cancel := ctx, func() {}
	if options.TimeLimit > 0 {
		reading, cancel = context.WithDeadline(ctx, options.Started.Add(options.TimeLimit))
	}
	defer cancel()
	in, err := Read(reading, read)
	if result := explain.Unread(err, options.Started); result != nil {
		return nil, result, nil
	} else if err != nil {
		return nil, nil, err
	}
	if options.Logger != nil {
		for _, warning := range in.Warnings() {
			options.Logger.Warn(warning)
		}
	}
	WarnWithoutHiGHS(options)
	result, err := coordinator.Run(ctx, in, options)
	return in, result, err
}

// WarnWithoutHiGHS warns if this machine is to solve jobs, and lacks HiGHS.
func WarnWithoutHiGHS(options coordinator.Options) {
	if options.Workers == 0 || options.Logger == nil {
		return
	}
	if err := highs.Load(); err != nil {
		options.Logger.Warn(fmt.Sprintf("%v; going on with the methods that need no HiGHS", err))
	}
}

// Read calls a reader, and returns the moment ctx ends, even from a file that blocks.
func Read[T any](ctx context.Context, read func(context.Context) (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() { done <- o }()
		defer Recover(&o.err)
		o.value, o.err = read(ctx)
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// Recover turns a panic into an error. It must be deferred.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error; please report it with this text: %v\n%s", cause, debug.Stack())
	}
}
