package main

import (
	"log/slog"

	"github.com/skein-solver/skein/internal/reading/lookalike"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// warnOfLookAlikes serves a network that no problem was compiled on.
func warnOfLookAlikes(log *slog.Logger, in *instance.Instance) {
	for _, warning := range lookalike.Warnings(in) {
		log.Warn(warning)
	}
}

// logWarnings shows what reading a problem warned of.
func logWarnings(log *slog.Logger, in *instance.Instance) {
	for _, warning := range in.Warnings() {
		log.Warn(warning)
	}
}
