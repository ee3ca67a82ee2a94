package diagnose

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Change gives one number of a problem a looser value: a request's count or limit, the
// tolerance of a balance rule, or the penalty of a rule that had to hold.
type Change struct {
	Clause
	Value float64
}

// The kinds of change that loosen a balance rule.
const (
	ChangeWithin = "within"
	ChangeSpread = "spread"
)

// EveryRequest is the Index of a limit that changes wherever it is tighter than the value.
const EveryRequest = -1

func (c Change) fits(in *instance.Instance) bool {
	if math.IsNaN(c.Value) || math.IsInf(c.Value, 0) || c.Value < 0 || c.Weight < 0 || c.Weight >= len(in.Weights) {
		return false
	}
	switch c.Kind {
	case ClauseRequest:
		return c.Index >= 0 && c.Index < len(in.Requests) && c.Value < float64(in.Requests[c.Index].Min)
	case ClauseMin, ClauseMax:
		return c.Index >= EveryRequest && c.Index < len(in.Requests)
	case ChangeWithin, ChangeSpread:
		return c.Index >= 0 && c.Index < len(in.Balance)
	case ChangePenalty:
		return c.Index >= EveryHardRule && c.Index < len(in.Apart) && c.Value == 1
	}
	return false
}

func (c Change) covers(request int) bool { return c.Index == request || c.Index == EveryRequest }

// Apply returns the changed instance. A tolerance of +Inf drops that part of its rule.
func (c Change) Apply(in *instance.Instance) *instance.Instance {
	changed := *in
	changed.Requests, changed.Balance = slices.Clone(in.Requests), slices.Clone(in.Balance)
	switch c.Kind {
	case ClauseRequest:
		request := &changed.Requests[c.Index]
		if request.Max == request.Min {
			request.Max = int(c.Value)
		}
		request.Min = int(c.Value)
	case ChangeWithin, ChangeSpread:
		for _, i := range sameRule(in, c.Index) {
			c.loosenRule(&changed.Balance[i])
		}
		changed.Balance = slices.DeleteFunc(changed.Balance, func(b instance.Balance) bool {
			return !b.HasWithin && !b.HasSpread
		})
	case ChangePenalty:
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
	if c.Kind == ChangeSpread {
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
		case c.Kind == ClauseMin:
			limit.Min = min(limit.Min, c.Value)
		default:
			limit.Max = max(limit.Max, c.Value)
		}
	}
	return limits
}

// Current returns the value that the change replaces: of every request's, the tightest.
func (c Change) Current(in *instance.Instance) float64 {
	switch c.Kind {
	case ClauseRequest:
		return float64(in.Requests[c.Index].Min)
	case ChangeWithin:
		return in.Balance[c.Index].Within
	case ChangeSpread:
		return in.Balance[c.Index].Spread
	}
	highestMin, lowestMax := 0.0, math.Inf(1)
	for r := range in.Requests {
		if low, high := in.Requests[r].Window(c.Weight); c.covers(r) {
			highestMin, lowestMax = max(highestMin, low), min(lowestMax, high)
		}
	}
	if c.Kind == ClauseMin {
		return highestMin
	}
	return lowestMax
}
