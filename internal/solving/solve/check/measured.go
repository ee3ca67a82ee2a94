package check

import (
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// FromLengths draws the check's conclusions, flows aside, from lengths that were measured elsewhere:
// by weight and request, one that no path is under, or +Inf if there is no path. It also returns, by
// request, a length in the minimised weight that no path of a valid answer is under.
// Residues that the caller has, by weight, spare it finding them again; any may be nil.
func FromLengths(in *instance.Instance, least [][]float64, residues ...*balance.Residues) (outcome method.Outcome, floors []float64) {
	c := newChecker(in)
	maps.Insert(c.residues, slices.All(residues))
	for i := range in.Requests {
		c.most[i] = in.Requests[i].Max
		if obstacle := c.adopt(least, i); obstacle != nil {
			c.most[i], obstacle.Requests = 0, []int{i}
			if in.Requests[i].Min > 0 {
				return method.Outcome{Infeasible: obstacle}, nil
			}
		}
	}
	outcome.Infeasible = c.checkBalance()
	if outcome.Infeasible != nil {
		return outcome, nil
	}
	paths := 0
	for _, most := range c.most {
		paths = min(paths+most, instance.Unlimited)
	}
	if paths < instance.Unlimited {
		outcome.Cap(paths)
	}
	outcome.Bounds = c.bounds(paths)
	return outcome, c.lowest()
}

// adopt takes over a request's least lengths, and returns what rules out any path of it.
func (c *checker) adopt(least [][]float64, request int) *instance.Reason {
	for weight := range least {
		if obstacle := c.record(request, weight, least[weight][request]); obstacle != nil {
			return obstacle
		}
	}
	return nil
}
