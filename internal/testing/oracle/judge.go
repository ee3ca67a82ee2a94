package oracle

import (
	"errors"
	"fmt"
	"math"

	"github.com/skein-solver/skein/internal/solving/instance"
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
		if count := len(o.Paths); count >= len(t.Least) || !atMost(t.Least[count], in.Objective(o.Paths)) {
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
		for count, least := range t.Least {
			if b.Fewest <= count && count <= b.Most && !atMost(b.Value, least) {
				return fmt.Errorf("bound %+v is above an answer of %d paths for %v", b, count, least)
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
	return fmt.Errorf("not settled: the optimum is %d paths for %v, and the outcome %+v",
		len(t.Paths), t.Least[len(t.Paths)], o)
}

func atMost(a, b float64) bool { return a <= b || instance.Close(a, b) }
