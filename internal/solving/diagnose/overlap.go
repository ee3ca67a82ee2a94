package diagnose

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// ChangePenalty is the kind of change that lets a hard rule on sharing be broken, at a penalty.
// Its Index is that of an apart rule, or one of these.
const (
	ChangePenalty = "penalty"

	TheDisjointKey = -1
	EveryHardRule  = -2
)

// leastOverlap looks for an answer in which paths share what one hard rule forbids, or else what any does,
// and then lets the solver's first round make that as little as it can.
func leastOverlap(p *prober, in *instance.Instance, obstacle *Obstacle) (*Change, []instance.Path) {
	if in.Required() < 2 || obstacle.OfLengths() {
		return nil, nil
	}
	rules := obstacle.Apart
	if len(rules) == 0 {
		rules = hardRules(in, obstacle.Requests)
	}
	// To share a duct is less of a loss than to share the link itself.
	rules = slices.Concat(
		slices.DeleteFunc(slices.Clone(rules), func(i int) bool { return in.Apart[i].Arcs }),
		slices.DeleteFunc(slices.Clone(rules), func(i int) bool { return !in.Apart[i].Arcs }))
	rules = rules[:min(len(rules), 3)]
	total := len(hardRules(in, in.AllRequests()))
	if in.Disjoint != instance.NotDisjoint {
		rules, total = append(rules, TheDisjointKey), total+1
	}
	if total > 1 {
		rules = append(rules, EveryHardRule)
	}
	for _, rule := range rules {
		change := Change{Clause{Kind: ChangePenalty, Index: rule}, 1}
		soft := change.Apply(in)
		if endless(soft) {
			continue
		}
		outcome := p.decide(soft)
		if outcome.Found {
			return &change, p.solve(soft, method.Outcome{Found: true, Paths: outcome.Paths}, firstRound).Paths
		}
	}
	return nil, nil
}

// hardRules lists the hard apart rules that cover any of some requests.
func hardRules(in *instance.Instance, requests []int) (rules []int) {
	among := make([]bool, len(in.Requests))
	for _, r := range requests {
		among[r] = true
	}
	covers := func(class []int) bool { return slices.ContainsFunc(class, func(r int) bool { return among[r] }) }
	for i := range in.Apart {
		if in.Apart[i].Penalty == 0 && slices.ContainsFunc(in.Apart[i].Classes, covers) {
			rules = append(rules, i)
		}
	}
	return rules
}

// soften gives the change's rules a penalty, in a copy of an instance. The key disjoint becomes the last apart rule.
func (c Change) soften(in *instance.Instance) {
	in.Apart = slices.Clone(in.Apart)
	for i := range in.Apart {
		if in.Apart[i].Penalty == 0 && (c.Index == i || c.Index == EveryHardRule) {
			in.Apart[i].Penalty = int(c.Value)
		}
	}
	if c.Index < 0 && in.Disjoint != instance.NotDisjoint {
		in.Apart = append(in.Apart, instance.Apart{
			Arcs: true, Nodes: in.Disjoint == instance.NodeDisjoint,
			Classes: [][]int{in.AllRequests()}, Penalty: int(c.Value),
		})
		in.Disjoint = instance.NotDisjoint
	}
}
