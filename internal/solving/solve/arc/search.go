package arc

import (
	"context"
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// search solves the model for its present goal until its optimum is a valid answer, or the
// work runs out. It returns a bound on the model's objective, and whether more work is useless.
func (s *solver) search(ctx context.Context) (bound float64, finished bool, err error) {
	// Setting a solve up takes about as long as so many iterations.
	const iterationsPerSolve = 50
	bound = math.Inf(-1)
	options := highs.Options{Seed: s.task.Seed}
	for options.Iterations = s.iterations(); options.Iterations > 0; {
		var cycles [][]instance.Node
		options.Improved = func(values []float64) { cycles = append(cycles, s.consider(values)...) }
		if s.Found {
			options.Start = s.model.Encode(s.Paths)
		}
		result, err := highs.Solve(ctx, &s.model.Program, options)
		if err != nil {
			return bound, false, err
		}
		s.Stats.Iterations += result.Iterations
		if result.Status == highs.Infeasible {
			s.conflict()
		}
		if result.Status == highs.Infeasible || result.Status == highs.Failed {
			return bound, true, nil
		}
		bound = max(bound, result.Bound)
		for _, cycle := range cycles {
			s.remember(cycle)
		}
		if result.Status == highs.Stopped {
			break
		}
		if s.stands(result.Values) {
			return bound, true, nil
		}
		options.Iterations -= result.Iterations + iterationsPerSolve
	}
	return bound, false, nil
}

// consider keeps a solution's paths if they are valid without its cycles, which it returns.
func (s *solver) consider(values []float64) [][]instance.Node {
	paths, cycles := s.model.Decode(values)
	s.Try(paths)
	return cycles
}

// stands reports whether the model's optimum is a valid answer. If not, the model no longer allows it.
func (s *solver) stands(values []float64) bool {
	paths, cycles := s.model.Decode(values)
	switch {
	case len(verify.Violations(s.in, paths)) == 0:
		return true
	case len(cycles) > 0:
		s.Stats.SubtourSolves++
	default:
		s.model.Exclude(s.model.Taken(values))
	}
	return false
}
