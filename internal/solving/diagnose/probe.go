package diagnose

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// A variant gets the solver's opening and, if that decides nothing, its first round too.
const (
	opening    = 0
	firstRound = 2
)

// What the solver does in one unit of work, and what the methods of a first round take together.
const (
	arcsPerUnit    = 10_000 // prepared and checked
	pathsPerUnit   = 4      // routed
	firstRoundWork = 16
)

// prober solves variants of an instance until its work is used up, or it has failed.
type prober struct {
	ctx  context.Context
	seed uint64
	work int
	err  error
}

func checkPrice(in *instance.Instance) int { return 1 + (in.Nodes+in.Arcs())/arcsPerUnit }

func price(in *instance.Instance, effort int) int {
	paths := 0
	for _, request := range in.Requests {
		paths += max(request.Min, min(request.Max, 1))
	}
	work := checkPrice(in) + min(paths, in.Arcs())/pathsPerUnit
	if effort == firstRound {
		return 2*work + firstRoundWork
	}
	return work
}

func (p *prober) affords(in *instance.Instance, effort int) bool {
	return p.err == nil && p.work >= price(in, effort)
}

// decide looks for any answer, or a proof that there is none. It may end with neither.
func (p *prober) decide(in *instance.Instance) (known method.Outcome) {
	in = withoutPenalties(withoutIdlePaths(in))
	known = p.solve(in, known, opening)
	if !known.Found && known.Infeasible == nil {
		return p.solve(in, known, firstRound)
	}
	return known
}

func (p *prober) solve(in *instance.Instance, known method.Outcome, effort int) method.Outcome {
	if !p.affords(in, effort) || endless(in) {
		return known
	}
	outcome, err := solve.Serial(p.ctx, in, solve.Options{Method: "auto", Seed: p.seed}, known, effort)
	if err != nil {
		p.err = err
		return known
	}
	if effort == opening && outcome.Infeasible != nil && outcome.Infeasible.Cause != instance.Conflict {
		p.work -= checkPrice(in) // nothing was routed
	} else {
		p.work -= max(price(in, effort), int((outcome.Stats.Iterations-known.Stats.Iterations)/route.StepsAtEffortZero))
	}
	return outcome
}

// withoutPenalties drops the rules that only rank answers.
func withoutPenalties(in *instance.Instance) *instance.Instance {
	hard := *in
	hard.Previous, hard.MovePenalty = nil, 0
	hard.Apart = slices.DeleteFunc(slices.Clone(in.Apart), func(rule instance.Apart) bool { return rule.Penalty > 0 })
	return &hard
}

// withoutIdlePaths drops the optional paths that cannot help to meet any rule.
// Those that count towards a mean can: they may move it.
func withoutIdlePaths(in *instance.Instance) *instance.Instance {
	counted := make([]bool, len(in.Requests))
	for i := range in.Balance {
		for _, r := range meanOf(in, &in.Balance[i]) {
			counted[r] = true
		}
	}
	lean := *in
	lean.Requests = slices.Clone(in.Requests)
	for r := range lean.Requests {
		if !counted[r] {
			lean.Requests[r].Max = lean.Requests[r].Min
		}
	}
	return &lean
}

// meanOf returns the requests whose paths set a rule's centre.
func meanOf(in *instance.Instance, rule *instance.Balance) []int {
	switch {
	case !rule.HasWithin || rule.Around == instance.AroundNumber:
		return nil
	case rule.Around == instance.AroundAll:
		return in.AllRequests()
	}
	return rule.Requests
}

// endless reports whether an instance may have any number of paths, which no solver takes.
// Dropping a rule can lead there, by opening an arc without a capacity.
func endless(in *instance.Instance) bool {
	if in.Disjoint != instance.NotDisjoint || !in.SharedEnds ||
		in.Capacity != nil && !slices.Contains(in.Capacity, math.Inf(1)) {
		return false
	}
	for r, apart := range in.OwnPathsApart() {
		if !apart && in.Requests[r].Max == instance.Unlimited {
			return true
		}
	}
	return false
}
