package check

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// checkBalance looks for a rule under which one required path must be too long for another.
func (c *checker) checkBalance() *instance.Reason {
	for i := range c.in.Balance {
		rule := &c.in.Balance[i]
		obstacle := c.checkNumber(rule)
		if obstacle == nil {
			obstacle = c.checkExtremes(rule)
		}
		if obstacle != nil {
			obstacle.Rules, obstacle.Weight = []int{i}, rule.Weight
			return obstacle
		}
	}
	return nil
}

// checkNumber compares each request with a window around a given number.
func (c *checker) checkNumber(rule *instance.Balance) *instance.Reason {
	if !rule.HasWithin || rule.Around != instance.AroundNumber {
		return nil
	}
	top := (1 + rule.Within) * rule.Number
	for _, i := range rule.Requests {
		if shortest := c.shortest[rule.Weight][i]; shortest > instance.Above(top) {
			if c.most[i] = 0; c.in.Requests[i].Min > 0 {
				return &instance.Reason{Cause: instance.TooFar, Requests: []int{i}, Have: shortest, Need: top}
			}
		}
	}
	return nil
}

func (c *checker) checkExtremes(rule *instance.Balance) *instance.Reason {
	far, longest := c.farthest(rule)
	if far < 0 {
		return nil
	}
	floor := c.floor(rule, longest)
	for _, i := range rule.Requests {
		if _, high := c.in.Requests[i].Window(rule.Weight); instance.Above(high) < floor {
			if c.most[i] = 0; c.in.Requests[i].Min > 0 {
				return &instance.Reason{Cause: instance.Imbalance, Requests: slices.Compact([]int{far, i}), Have: longest, Need: high}
			}
		}
	}
	return nil
}

// farthest returns the required request of a rule whose paths must be longest, or -1.
func (c *checker) farthest(rule *instance.Balance) (request int, length float64) {
	request = -1
	for _, i := range rule.Requests {
		if shortest := c.shortest[rule.Weight][i]; c.in.Requests[i].Min > 0 && shortest >= length {
			request, length = i, shortest
		}
	}
	return request, length
}

// floor returns a length that no path of a rule is under, if one of them is at least longest.
func (c *checker) floor(rule *instance.Balance, longest float64) float64 {
	floor := 0.0
	if rule.HasWithin {
		floor = max(floor, instance.Below((1-rule.Within)*leastCentre(rule, longest)))
	}
	if rule.HasSpread {
		floor = max(floor, instance.Below(longest)-rule.Spread)
	}
	return c.grain(rule.Weight).Up(floor)
}

func leastCentre(rule *instance.Balance, longest float64) float64 {
	if rule.Around == instance.AroundNumber {
		return rule.Number
	}
	return math.Max(0, instance.Below(longest)/(1+rule.Within))
}
