package wire

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

func notALength(v float64) bool { return !(v >= 0 && v <= math.MaxFloat64) }

func notACapacity(v float64) bool { return v < 0 || math.IsNaN(v) }

func (n network) validate() error {
	if len(n.Graph.To) != n.Graph.Arcs() || len(n.Weights) == 0 {
		return malformed("the network lacks a column")
	}
	for _, weight := range n.Weights {
		if len(weight.Values) != n.Graph.Arcs() || slices.ContainsFunc(weight.Values, notALength) {
			return malformed("weight %q has a value that is missing, negative or not finite", weight.Name)
		}
	}
	if slices.ContainsFunc(n.Capacity, notACapacity) {
		return malformed("a capacity is negative or not a number")
	}
	return nil
}

// validateRules checks that every number in the rules can be looked up.
func validateRules(in *instance.Instance) error {
	if !within(len(in.Weights), in.Minimize) || in.Disjoint > instance.NotDisjoint {
		return malformed("unknown objective or kind of disjointness")
	}
	if !validArea(in, in.Avoid) || !within(in.Nodes, in.EndsOnly...) {
		return malformed("a closed node or arc is not in the network")
	}
	for i := range in.Requests {
		if !validRequest(in, &in.Requests[i]) {
			return malformed("request %d is out of range", i)
		}
	}
	for i, rule := range in.Balance {
		if !within(len(in.Weights), rule.Weight) || !within(len(in.Requests), rule.Requests...) ||
			rule.Around > instance.AroundNumber || math.IsNaN(rule.Within+rule.Number+rule.Spread) {
			return malformed("balance rule %d is out of range", i)
		}
	}
	return nil
}

func validRequest(in *instance.Instance, r *instance.Request) bool {
	for _, limit := range r.Limits {
		if !within(len(in.Weights), limit.Weight) || math.IsNaN(limit.Min) || math.IsNaN(limit.Max) {
			return false
		}
	}
	for _, arcs := range r.ViaArcs {
		if !within(in.Arcs(), arcs...) {
			return false
		}
	}
	return within(in.Nodes, r.From...) && within(in.Nodes, r.To...) && within(in.Nodes, r.ViaNodes...) &&
		validArea(in, r.Avoid) && 0 <= r.Min && r.Min <= r.Max && r.Max <= instance.Unlimited && !notALength(r.Quantity)
}

func validArea(in *instance.Instance, area instance.Area) bool {
	return within(in.Nodes, area.Nodes...) && within(in.Arcs(), area.Arcs...)
}

func within[T ~int | ~int32](size int, indices ...T) bool {
	return !slices.ContainsFunc(indices, func(i T) bool { return i < 0 || int(i) >= size })
}
