package job

import (
	"context"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/negotiate"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Routing asks for the paths of a region. They may miss the goals, and required ones may
// be lacking, but no more than at the start.
type Routing struct {
	negotiate.Brief

	// Exact, unless 0, is the effort that the portfolio, with HiGHS, gets to do better than the router.
	Exact int
}

func (r *Routing) do(ctx context.Context, in *instance.Instance) (method.Outcome, error) {
	routing, err := negotiate.Route(ctx, in, r.Brief)
	if Shortfall(in, routing.Paths) > Shortfall(in, r.Start) {
		routing.Paths = r.Start
	}
	outcome := method.Outcome{
		Paths: routing.Paths, Winner: negotiate.Method.Name, Stats: method.Stats{Iterations: routing.Work},
	}
	if err != nil || r.Exact == 0 {
		return outcome, err
	}

	windowed := balance.Windowed(in, r.Goals)
	var known method.Outcome
	if len(verify.Violations(windowed, outcome.Paths)) == 0 {
		known.Offer(windowed, outcome.Paths, outcome.Winner)
	}
	exact, err := solve.Serial(ctx, windowed, solve.Options{Seed: r.Seed}, known, r.Exact)
	exact.Stats.Relaxed = false // of the region alone
	outcome.Stats.Add(exact.Stats)
	if err != nil || !exact.Found {
		return outcome, err
	}
	// The windows say nothing of the mean, so the router tops the paths up to it again.
	routing, err = negotiate.Route(ctx, in, negotiate.Brief{
		Goals: r.Goals, Start: exact.Paths, Seed: r.Seed, Pinned: r.Pinned,
	})
	outcome.Paths, outcome.Winner = routing.Paths, exact.Winner
	return outcome, err
}

// Shortfall returns how many required paths are lacking.
func Shortfall(in *instance.Instance, paths []instance.Path) int {
	counts, short := make([]int, len(in.Requests)), in.Required()
	for _, path := range paths {
		counts[path.Request]++
		if counts[path.Request] <= in.Requests[path.Request].Min {
			short--
		}
	}
	return short
}
