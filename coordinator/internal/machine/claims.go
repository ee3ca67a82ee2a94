package machine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// checkOutcome checks all that can be checked of an outcome without solving again:
// its answer is valid, and its claims are well formed and agree with that answer.
func checkOutcome(in *instance.Instance, o method.Outcome) error {
	if o.Found {
		if err := valid(in, o.Paths); err != nil {
			return err
		}
	}
	for _, b := range o.Bounds {
		if !finite(b.Value) || b.Penalty < 0 || b.Unless < 0 {
			return fmt.Errorf("a bound is %v, with a penalty of %d to %d", b.Value, b.Penalty, b.Unless)
		}
	}
	if o.Stats.Relaxed && !finite(o.Stats.Relaxation) {
		return fmt.Errorf("the relaxation is %v", o.Stats.Relaxation)
	}
	if o.Infeasible != nil && !wellFormed(in, o.Infeasible) {
		return errors.New("the reason for infeasibility names something that the problem lacks")
	}
	return refute(in, o, o)
}

func valid(in *instance.Instance, paths []instance.Path) error {
	if broken := verify.Violations(in, paths); len(broken) > 0 {
		return errors.New(broken[0])
	}
	return nil
}

// validBarCounts is valid for a draft, which may lack paths and be out of balance.
func validBarCounts(in *instance.Instance, paths []instance.Path) error {
	lenient := *in
	lenient.Balance, lenient.Requests = nil, slices.Clone(in.Requests)
	for i := range lenient.Requests {
		lenient.Requests[i].Min = 0
	}
	return valid(&lenient, paths)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func wellFormed(in *instance.Instance, r *instance.Reason) bool {
	unknown := func(risk instance.Risk) bool {
		return !below([]int32{risk.Column}, len(in.Risks)) || !below([]int32{risk.Number}, in.Risks[risk.Column].Count)
	}
	return below(r.Requests, len(in.Requests)) && below(r.Rules, len(in.Balance)) &&
		below(r.Apart, len(in.Apart)) && !slices.ContainsFunc(r.Risks, unknown) &&
		below(r.Nodes, in.Nodes) && below(r.Arcs, in.Arcs()) && below([]int{r.Weight}, len(in.Weights))
}

func below[T ~int | ~int32](indices []T, limit int) bool {
	return !slices.ContainsFunc(indices, func(i T) bool { return i < 0 || int(i) >= limit })
}

func hasClaims(o method.Outcome) bool { return o.Infeasible != nil || o.Capped || len(o.Bounds) > 0 }

func samePath(a, b instance.Path) bool {
	return a.Request == b.Request && slices.Equal(a.Arcs, b.Arcs) && slices.Equal(a.Nodes, b.Nodes)
}

// refute returns an error if the witness holds an answer that the claims say cannot exist.
func refute(in *instance.Instance, claims, witness method.Outcome) error {
	if !witness.Found || !hasClaims(claims) {
		return nil
	}
	have := witness.Score(in)
	count, objective := have.Paths, have.Cost
	least := claims.Least(count, have.Penalty)
	switch bound := least.Cost; {
	case claims.Infeasible != nil:
		return errors.New("it claims infeasibility, but there is a valid answer")
	case claims.Capped && claims.PathsBound < count:
		return fmt.Errorf("it claims at most %d paths, but a valid answer has %d", claims.PathsBound, count)
	case least.Penalty > have.Penalty:
		return fmt.Errorf("it claims a penalty of at least %d, but a valid answer has %d", least.Penalty, have.Penalty)
	case bound > objective && !instance.Close(bound, objective):
		return fmt.Errorf("it claims a bound of %v, but a valid answer costs %v", bound, objective)
	}
	return nil
}

// merge adds one verified outcome to another. A verified answer outranks any claim,
// so the claims that an answer of either refutes are dropped.
func merge(in *instance.Instance, into *method.Outcome, other method.Outcome) {
	dropRefuted(in, into, other)
	dropRefuted(in, &other, *into)
	into.Merge(in, other)
}

func dropRefuted(in *instance.Instance, claims *method.Outcome, witness method.Outcome) {
	if refute(in, *claims, witness) != nil {
		claims.Bounds, claims.Infeasible = nil, nil
		claims.Capped = claims.Capped && claims.PathsBound >= len(witness.Paths)
	}
}

// standing is what a user sees of an outcome; a round gains if it changes.
type standing struct {
	found       bool
	pathsBound  int
	have, least verify.Score
}

func standingOf(in *instance.Instance, o *method.Outcome) standing {
	have := o.Score(in)
	return standing{o.Found, o.PathsBound, have, o.Least(max(have.Paths, in.Required()), have.Penalty)}
}
