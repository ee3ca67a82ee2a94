package main

import (
	"context"
	"log/slog"

	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/lookalike"
)

// read reads the problem. It returns the moment a signal comes, even from a file that blocks.
func (r *run) read(line *problemFlags) (*instance.Instance, error) {
	r.console.Show("reading " + r.title())
	in, err := door.Read(r.cmd.Context(), func(ctx context.Context) (*instance.Instance, error) {
		return line.compile(ctx, r.operand)
	})
	logWarnings(r.options.Logger, in)
	r.console.Show("starting")
	return in, err
}

// logWarnings shows what reading a problem warned of.
func logWarnings(log *slog.Logger, in *instance.Instance) {
	for _, warning := range in.Warnings() {
		log.Warn(warning)
	}
}

// warnOfLookAlikes serves a network that no problem was compiled on.
func warnOfLookAlikes(log *slog.Logger, in *instance.Instance) {
	for _, warning := range lookalike.Warnings(in) {
		log.Warn(warning)
	}
}
