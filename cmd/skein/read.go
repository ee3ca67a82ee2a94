package main

import (
	"context"
	"time"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// read reads the problem. It returns the moment a signal comes or a limit other than 0 ends,
// even from a file that blocks.
func (r *run) read(line *problemFlags, limit time.Duration) (*instance.Instance, error) {
	ctx, cancel := r.cmd.Context(), func() {}
	if limit > 0 {
		ctx, cancel = context.WithDeadline(ctx, r.options.Started.Add(limit))
	}
	defer cancel()
	type outcome struct {
		in  *instance.Instance
		err error
	}
	r.console.Show("reading " + r.title())
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() {
			if cause := recover(); cause != nil {
				o.err = panicError(cause)
			}
			done <- o
		}()
		o.in, o.err = line.compile(ctx, r.operand)
	}()
	select {
	case o := <-done:
		if o.err == nil {
			logWarnings(r.options.Logger, o.in)
		}
		r.console.Show("starting")
		return o.in, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
