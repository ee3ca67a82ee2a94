package explain

import (
	"context"
	"errors"
	"time"

	"github.com/skein-solver/skein/problem"
)

// Unread returns the result of a run whose reading of the problem was cut short with err,
// or nil if err is nil or a failure.
func Unread(err error, started time.Time) *problem.Result {
	result := &problem.Result{
		Format: 1, Status: problem.Unknown, Paths: []problem.Path{},
		Stats: problem.Stats{Seconds: time.Since(started).Seconds()},
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		result.Reason = "The time limit ended while the problem was being read; raise --time-limit."
	case errors.Is(err, context.Canceled):
		result.Reason = "The run was stopped while the problem was being read; start it again."
	default:
		return nil
	}
	return result
}
