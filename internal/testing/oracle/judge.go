package oracle

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Check returns an error if any claim of the outcome is false.
func (t Truth) Check(in *instance.Instance, o method.Outcome) error {
	if o.Infeasible != nil && t.Feasible() {
		return fmt.Errorf("called infeasible (%+v), but %v is valid", *o.Infeasible, t.Paths)
	}
	if o.Found {
		if broken := verify.Violations(in, o.Paths); len(broken) > 0 {
			return fmt.Errorf("%s gave an invalid answer: %q", o.Winner, broken)
		}
		have := o.Score(in)
		if !slices.ContainsFunc(t.Front, func(s verify.Score) bool {
			return s.Paths == have.Paths && s.Penalty <= have.Penalty && atMost(s.Cost, have.Cost)
		}) {
			return fmt.Errorf("the oracle missed the valid answer %v", o.Paths)
		}
	}
	if o.Capped && t.Feasible() && o.PathsBound < len(t.Paths) {
		return fmt.Errorf("capped at %d paths, but %v is valid", o.PathsBound, t.Paths)
	}
	for _, b := range o.Bounds {
		if math.IsInf(b.Value, 0) || math.IsNaN(b.Value) {
			return fmt.Errorf("bound %+v is not finite", b)
		}
		for _, s := range t.Front {
			void := b.Unless > 0 && s.Penalty >= b.Unless
			if b.Fewest <= s.Paths && s.Paths <= b.Most && (s.Penalty < b.Penalty || !void && !atMost(b.Value, s.Cost)) {
				return fmt.Errorf("bound %+v is above an answer with %+v", b, s)
			}
		}
	}
	return nil
}

// CheckProof is Check for an exact method: the outcome must also settle the instance.
func (t Truth) CheckProof(in *instance.Instance, o method.Outcome) error {
	if err := t.Check(in, o); err != nil || o.Settled(in, 0) {
		return err
	}
	if !t.Feasible() {
		return errors.New("infeasible, but not proven so")
	}
	return fmt.Errorf("not settled: the optimum is %+v, and the outcome %+v", t.Best, o)
}

func atMost(a, b float64) bool { return a <= b || instance.Close(a, b) }
