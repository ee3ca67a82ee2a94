package resource

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Exclusion sums up what hard rules keep some paths from sharing. It is what flows and degree bounds can use.
type Exclusion struct {
	Nodes bool // a node inside one path is on no other
	Arcs  bool // no arc is on two paths
	Ends  bool // no node is an end of two paths
}

// Common returns what no two paths may share.
func (t *Table) Common() Exclusion { return t.common }

// Among returns what no two paths of some requests, at least one, may share.
func (t *Table) Among(requests []int) Exclusion {
	x := t.common
	for _, index := range t.scopedOf(requests[0]) {
		if rule := &t.Rules[index]; rule.BindsAll(requests) {
			x.add(rule)
		}
	}
	return x
}

// BindsAll reports whether every two paths of some requests, at least one, compete under the rule.
func (r *Rule) BindsAll(requests []int) bool {
	return r.Universal() || !slices.ContainsFunc(requests, func(other int) bool { return !r.Binds(requests[0], other) })
}

// add takes in a rule that binds all the paths.
func (x *Exclusion) add(rule *Rule) {
	if rule.Penalty == 0 {
		x.Nodes = x.Nodes || rule.Kind == Node
		x.Arcs = x.Arcs || rule.Kind == Arc || rule.Kind == Span
		x.Ends = x.Ends || rule.Kind == End
	}
}

// Dues is the penalty that soft rules charge for each path but the first inside a node, and on an arc.
type Dues struct{ Node, Arc int }

// DuesAmong returns what the paths of some requests, at least one, pay at least for sharing with each other.
func (t *Table) DuesAmong(requests []int) (dues Dues) {
	for _, index := range t.Covering(nil, requests[0]) {
		switch rule := &t.Rules[index]; {
		case rule.Penalty == 0 || !rule.BindsAll(requests):
		case rule.Kind == Node:
			dues.Node += rule.Penalty
		case rule.Kind == Arc || rule.Kind == Span:
			dues.Arc += rule.Penalty
		}
	}
	return dues
}

// Sources returns the apart rules behind the hard rules that are accepted, as a Reason lists them.
func (t *Table) Sources(accepts func(*Rule) bool) (sources []int) {
	for i := range t.Rules {
		if rule := &t.Rules[i]; rule.Source >= 0 && rule.Penalty == 0 && accepts(rule) {
			sources = append(sources, rule.Source)
		}
	}
	return slices.Compact(sources)
}

// Plain reports whether Common and Room are all there is to know: every rule is hard and universal,
// and about nodes, arcs, ends or loads.
func (t *Table) Plain() bool {
	return t.scoped == nil && !slices.ContainsFunc(t.Rules, func(r Rule) bool { return !r.Plain() })
}

func (r *Rule) plain() bool { return r.Universal() && r.Penalty == 0 && r.Kind < Span }

// Limited reports whether arcs have capacities.
func (t *Table) Limited() bool { return t.in.Capacity != nil }

// Room returns the quantity that an arc holds, or +Inf. Compare a load with it by instance.AtMost.
func (t *Table) Room(a instance.Arc) float64 {
	if t.in.Capacity == nil {
		return math.Inf(1)
	}
	return t.in.Capacity[a]
}

// MostOn returns a number that the paths of at least some quantity on one arc are not over, up to instance.Unlimited.
func (t *Table) MostOn(a instance.Arc, quantity float64, x Exclusion) int {
	most := float64(instance.Unlimited)
	if x.Arcs {
		most = 1
	}
	if t.in.Capacity != nil {
		most = min(most, instance.Above(t.in.Capacity[a])/quantity)
	}
	return int(most)
}

// Reserved returns the nodes that no path may pass, because another ends there in every valid answer.
func (t *Table) Reserved() (nodes []instance.Node) {
	if t.Common().Nodes {
		for i := range t.in.Requests {
			nodes = append(nodes, t.in.Requests[i].CertainEnds()...)
		}
	}
	return nodes
}

// LeastPenalty returns the least that any one breach or move costs, or 1 if none does.
func (t *Table) LeastPenalty() int {
	least := math.MaxInt
	if len(t.in.Previous) > 0 {
		least = t.in.MovePenalty
	}
	for i := range t.Rules {
		if t.Rules[i].Penalty > 0 {
			least = min(least, t.Rules[i].Penalty)
		}
	}
	if least == math.MaxInt {
		return 1
	}
	return max(least, 1)
}
