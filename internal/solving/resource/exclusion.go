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
func (t *Table) Common() Exclusion { return t.exclusion((*Rule).Universal) }

// Among returns what no two paths of some requests, at least one, may share.
func (t *Table) Among(requests []int) Exclusion {
	return t.exclusion(func(rule *Rule) bool { return rule.BindsAll(requests) })
}

// BindsAll reports whether every two paths of some requests, at least one, compete under the rule.
func (r *Rule) BindsAll(requests []int) bool {
	return r.Universal() || !slices.ContainsFunc(requests, func(other int) bool { return !r.Binds(requests[0], other) })
}

func (t *Table) exclusion(binds func(*Rule) bool) (x Exclusion) {
	for i := range t.Rules {
		if rule := &t.Rules[i]; rule.Penalty == 0 && binds(rule) {
			x.Nodes = x.Nodes || rule.Kind == Node
			x.Arcs = x.Arcs || rule.Kind == Arc || rule.Kind == Span
			x.Ends = x.Ends || rule.Kind == End
		}
	}
	return x
}

// Dues is the penalty that soft rules charge for each path but the first inside a node, and on an arc.
type Dues struct{ Node, Arc int }

// DuesAmong returns what the paths of some requests, at least one, pay at least for sharing with each other.
func (t *Table) DuesAmong(requests []int) (dues Dues) {
	for i := range t.Rules {
		switch rule := &t.Rules[i]; {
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
			sources = slices.Compact(append(sources, rule.Source))
		}
	}
	return sources
}

// Plain reports whether Common and Room are all there is to know: every rule is hard and universal,
// and about nodes, arcs, ends or loads.
func (t *Table) Plain() bool {
	return !slices.ContainsFunc(t.Rules, func(r Rule) bool { return !r.Plain() })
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

// Parts splits the requests into groups that compete for nothing with each other, under the rules that
// links accepts. Each group is sorted, and they are in the order of their first requests.
func (t *Table) Parts(links func(*Rule) bool, bonds [][]int) [][]int {
	parent := make([]int, len(t.in.Requests))
	for i := range parent {
		parent[i] = i
	}
	find := func(i int) int {
		for parent[i] != i {
			parent[i], i = parent[parent[i]], parent[parent[i]]
		}
		return i
	}
	join := func(i, j int) { parent[max(find(i), find(j))] = min(find(i), find(j)) }
	for i := range t.Rules {
		if rule := &t.Rules[i]; links(rule) {
			rule.eachPair(len(parent), join)
		}
	}
	for _, bond := range bonds {
		for _, request := range bond {
			join(bond[0], request)
		}
	}
	var parts [][]int
	place := make([]int, len(parent))
	for i := range parent {
		if find(i) == i {
			place[i], parts = len(parts), append(parts, nil)
		}
		parts[place[find(i)]] = append(parts[place[find(i)]], i)
	}
	return parts
}

// eachPair pairs every covered request with the first that the rule ties it to.
func (r *Rule) eachPair(requests int, pair func(first, other int)) {
	firsts := map[int32]int{}
	for request := range requests {
		class := r.Class(request)
		if class < 0 {
			continue
		}
		if r.Between {
			class = 0
		}
		if _, met := firsts[class]; !met {
			firsts[class] = request
		}
		pair(firsts[class], request)
	}
}
