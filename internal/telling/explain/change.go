package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/words"
)

// Change gives one number of a problem a looser value: a request's count or limit, the
// tolerance of a balance rule, or the penalty of a rule that had to hold.
type Change struct {
	Clause
	Value float64
}

// The kinds of change that loosen a balance rule.
const (
	changeWithin = "within"
	changeSpread = "spread"
)

// everyRequest, as the Index of a limit, changes it wherever it is tighter than the value.
const everyRequest = -1

func (c Change) fits(in *instance.Instance) bool {
	if finite(c.Value) == nil || c.Value < 0 || c.Weight < 0 || c.Weight >= len(in.Weights) {
		return false
	}
	switch c.Kind {
	case clauseRequest:
		return c.Index >= 0 && c.Index < len(in.Requests) && c.Value < float64(in.Requests[c.Index].Min)
	case clauseMin, clauseMax:
		return c.Index >= everyRequest && c.Index < len(in.Requests)
	case changeWithin, changeSpread:
		return c.Index >= 0 && c.Index < len(in.Balance)
	case changePenalty:
		return c.Index >= everyHardRule && c.Index < len(in.Apart) && c.Value == 1
	}
	return false
}

func (c Change) key(in *instance.Instance) string {
	switch {
	case c.Kind == changeWithin || c.Kind == changeSpread:
		return in.BalanceKey(c.Index) + "." + c.Kind
	case c.Kind == changePenalty:
		return c.penaltyKey()
	case c.Index == everyRequest:
		return fmt.Sprintf("paths[*].limits.%s.%s", in.Weights[c.Weight].Name, c.Kind)
	case c.Kind == clauseRequest && in.Requests[c.Index].Max > in.Requests[c.Index].Min:
		return c.Clause.key(in) + ".min"
	}
	return c.Clause.key(in)
}

func (c Change) covers(request int) bool { return c.Index == request || c.Index == everyRequest }

// apply returns the changed instance. A tolerance of +Inf drops that part of its rule.
func (c Change) apply(in *instance.Instance) *instance.Instance {
	changed := *in
	changed.Requests, changed.Balance = slices.Clone(in.Requests), slices.Clone(in.Balance)
	switch c.Kind {
	case clauseRequest:
		request := &changed.Requests[c.Index]
		if request.Max == request.Min {
			request.Max = int(c.Value)
		}
		request.Min = int(c.Value)
	case changeWithin, changeSpread:
		for _, i := range sameRule(in, c.Index) {
			c.loosenRule(&changed.Balance[i])
		}
		changed.Balance = slices.DeleteFunc(changed.Balance, func(b instance.Balance) bool {
			return !b.HasWithin && !b.HasSpread
		})
	case changePenalty:
		c.soften(&changed)
	default:
		for r := range changed.Requests {
			if c.covers(r) {
				changed.Requests[r].Limits = c.loosenLimits(changed.Requests[r].Limits)
			}
		}
	}
	return &changed
}

// sameRule returns the balance rules that come from the same entry of the problem file as one of them.
func sameRule(in *instance.Instance, index int) (rules []int) {
	place := func(i int) int { return cmp.Or(in.Balance[i].Place, i+1) }
	for i := range in.Balance {
		if place(i) == place(index) {
			rules = append(rules, i)
		}
	}
	return rules
}

func (c Change) loosenRule(rule *instance.Balance) {
	has, value := &rule.HasWithin, &rule.Within
	if c.Kind == changeSpread {
		has, value = &rule.HasSpread, &rule.Spread
	}
	if math.IsInf(c.Value, 1) {
		*has = false
	} else {
		*value = c.Value
	}
}

func (c Change) loosenLimits(limits []instance.Limit) []instance.Limit {
	limits = slices.Clone(limits)
	for i := range limits {
		switch limit := &limits[i]; {
		case limit.Weight != c.Weight:
		case c.Kind == clauseMin:
			limit.Min = min(limit.Min, c.Value)
		default:
			limit.Max = max(limit.Max, c.Value)
		}
	}
	return limits
}

// current returns the value that the change replaces: of every request's, the tightest.
func (c Change) current(in *instance.Instance) float64 {
	switch c.Kind {
	case clauseRequest:
		return float64(in.Requests[c.Index].Min)
	case changeWithin:
		return in.Balance[c.Index].Within
	case changeSpread:
		return in.Balance[c.Index].Spread
	}
	highestMin, lowestMax := 0.0, math.Inf(1)
	for r := range in.Requests {
		if low, high := in.Requests[r].Window(c.Weight); c.covers(r) {
			highestMin, lowestMax = max(highestMin, low), min(lowestMax, high)
		}
	}
	if c.Kind == clauseMin {
		return highestMin
	}
	return lowestMax
}

// change words a change as an instruction.
func (s *speaker) change(c Change) string {
	value, old := words.Number(c.Value), words.Number(c.current(s.in))
	switch {
	case c.Kind == changeWithin || c.Kind == changeSpread:
		return fmt.Sprintf("raise `%s` of %s from %s to %s", c.Kind, s.in.BalanceKey(c.Index), old, value)
	case c.Kind == clauseRequest && c.Value == 0:
		return "do without " + s.request(c.Index)
	case c.Kind == clauseRequest:
		return fmt.Sprintf("ask for %s in %s instead of %s", words.Count(int(c.Value), "path"), s.request(c.Index), old)
	}
	whose := "every request"
	if c.Index != everyRequest {
		whose = s.request(c.Index)
	}
	if c.Kind == clauseMin {
		return fmt.Sprintf("let %s take as little as %s instead of %s", whose, s.length(c.Value, c.Weight), old)
	}
	return fmt.Sprintf("let %s take up to %s instead of %s", whose, s.length(c.Value, c.Weight), old)
}
