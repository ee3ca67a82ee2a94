package wire

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

func notALength(v float64) bool { return !(v >= 0 && v <= math.MaxFloat64) }

func notACapacity(v float64) bool { return v < 0 || math.IsNaN(v) }

func (n network) validate() error {
	if len(n.Graph.To) != n.Graph.Arcs() || len(n.Weights) == 0 {
		return malformed("the network lacks a column")
	}
	if ways := n.Graph.Ways; ways != nil && (n.Graph.Directed || len(ways) != n.Graph.Arcs()) {
		return malformed("the one-way arcs do not fit the network")
	}
	for _, weight := range n.Weights {
		if len(weight.Values) != n.Graph.Arcs() || slices.ContainsFunc(weight.Values, notALength) ||
			slices.ContainsFunc(weight.Reverse, notALength) || slices.ContainsFunc(weight.OfNode, notALength) {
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
	lists := listChecker{in, map[any]bool{}}
	if !lists.validArea(in.Avoid) || !within(in.Nodes, in.EndsOnly...) {
		return malformed("a closed node or arc is not in the network")
	}
	for i := range in.Requests {
		if !lists.validRequest(&in.Requests[i]) {
			return malformed("request %d is out of range", i)
		}
	}
	for i, rule := range in.Balance {
		if !within(len(in.Weights), rule.Weight) || !within(len(in.Requests), rule.Requests...) ||
			rule.Around > instance.AroundNumber || math.IsNaN(rule.Within+rule.Number+rule.Spread) {
			return malformed("balance rule %d is out of range", i)
		}
	}
	for i := range in.Apart {
		if !validApart(in, &in.Apart[i]) {
			return malformed("apart rule %d is out of range", i)
		}
	}
	if in.MovePenalty < 0 || slices.ContainsFunc(in.Previous, func(old instance.OldPath) bool {
		return !within(len(in.Requests), old.Request) || !within(in.Nodes, old.Nodes...) ||
			!within(in.Arcs(), old.Barred...) || !slices.IsSorted(old.Barred)
	}) {
		return malformed("an earlier path or its penalty is out of range")
	}
	return nil
}

func validApart(in *instance.Instance, rule *instance.Apart) bool {
	return rule.Penalty >= 0 && within(len(in.Risks), rule.Risks...) && (!rule.Between || len(rule.Classes) == 2) &&
		!slices.ContainsFunc(rule.Classes, func(class []int) bool { return !within(len(in.Requests), class...) })
}

// listChecker reads a long list once, however many requests share it.
type listChecker struct {
	in      *instance.Instance
	checked map[any]bool // by listAddress
}

func validList[T ~int32](c listChecker, size int, list []T) bool {
	if len(list) < longList {
		return within(size, list...)
	}
	address := listAddress[T]{&list[0], len(list)}
	c.checked[address] = c.checked[address] || within(size, list...)
	return c.checked[address]
}

func (c listChecker) validRequest(r *instance.Request) bool {
	in := c.in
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
	for _, darts := range r.ViaDarts {
		if !within(2*in.Arcs(), darts...) {
			return false
		}
	}
	return validList(c, in.Nodes, r.From) && validList(c, in.Nodes, r.To) && c.validArea(r.Avoid) &&
		within(in.Nodes, r.ViaNodes...) && within(in.Nodes, r.Order...) && within(in.Nodes, r.Route...) &&
		0 <= r.Min && r.Min <= r.Max && r.Max <= instance.Unlimited && !notALength(r.Quantity)
}

func (c listChecker) validArea(area instance.Area) bool {
	in := c.in
	return validList(c, in.Nodes, area.Nodes) && validList(c, in.Arcs(), area.Arcs) &&
		validList(c, 2*in.Arcs(), area.Darts) && !slices.ContainsFunc(area.Turns, func(t instance.Turn) bool {
		return !within(in.Nodes, t.At) || !within(in.Arcs(), t.In, t.Out)
	})
}

func within[T ~int | ~int32](size int, indices ...T) bool {
	return !slices.ContainsFunc(indices, func(i T) bool { return i < 0 || int(i) >= size })
}
