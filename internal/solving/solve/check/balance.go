package check

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// checkBalance looks for a rule under which one required path must be too long for another.
func (c *checker) checkBalance() *instance.Reason {
	for i := range c.in.Balance {
		rule := &c.in.Balance[i]
		obstacle := c.checkNumber(rule)
		if obstacle == nil {
			obstacle = c.checkExtremes(rule)
		}
		if obstacle == nil {
			obstacle = c.checkResidues(rule)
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
	if !balance.AroundNumber(rule) {
		return nil
	}
	top := balance.Band(rule, rule.Number).High
	for _, i := range rule.Requests {
		if shortest := c.shortest[rule.Weight][i]; shortest > instance.Above(top) {
			c.most[i] = 0
			if c.in.Requests[i].Min > 0 {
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
	least := leastAllowed(rule, longest)
	for _, i := range rule.Requests {
		if high := balance.Limits(&c.in.Requests[i], rule.Weight).High; instance.Above(high) < c.lattice(i, rule.Weight).Up(least) {
			c.most[i] = 0
			if c.in.Requests[i].Min > 0 {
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

// leastAllowed returns a length that no path of a rule is under, if one of them is at least longest.
func leastAllowed(rule *instance.Balance, longest float64) float64 {
	extremes := balance.Unknown.With(balance.Window{Low: longest, High: math.Inf(1)})
	return balance.Allowed(rule, extremes, balance.Centre(rule, extremes)).Low
}

// checkResidues looks for required paths whose lengths cannot come as close as a rule wants, however long they are.
func (c *checker) checkResidues(rule *instance.Balance) *instance.Reason {
	widest := math.Inf(1)
	if rule.HasSpread {
		widest = rule.Spread
	}
	if rule.HasWithin && rule.Within == 0 {
		widest = 0
	}
	if math.IsInf(widest, 1) && !balance.AroundNumber(rule) {
		return nil
	}
	var lattices []balance.Lattice
	var requests []int // one for each lattice
	for _, i := range rule.Requests {
		l := c.lattice(i, rule.Weight)
		if c.in.Requests[i].Min == 0 || slices.Contains(lattices, l) {
			continue
		}
		if balance.AroundNumber(rule) && l.Round(balance.Band(rule, rule.Number).Loose()).Empty() {
			return &instance.Reason{Cause: instance.Residue, Requests: []int{i}, Have: l.Step}
		}
		lattices, requests = append(lattices, l), append(requests, i)
	}
	spread, step := balance.LeastSpread(lattices, c.residuesOf(rule.Weight).Grain())
	// The tolerance grows with the lengths, so the longest path possible sets it.
	if spread > widest && spread-widest > 4*balance.Slack*max(1, c.metric(rule.Weight).Total()) {
		return &instance.Reason{Cause: instance.Residue, Requests: requests, Have: step}
	}
	return nil
}
