package explain

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/words"
)

// changePenalty is the kind of change that lets a hard rule on sharing be broken, at a penalty.
// Its Index is that of an apart rule, or one of these.
const (
	changePenalty = "penalty"

	theDisjointKey = -1
	everyHardRule  = -2
)

// leastOverlap looks for an answer in which paths share what one hard rule forbids, or else what any does,
// and then lets the solver's first round make that as little as it can.
func leastOverlap(p *prober, in *instance.Instance, s *speaker) (*Change, []instance.Path) {
	if in.Required() < 2 || s.ofLengths() {
		return nil, nil
	}
	rules := s.Apart
	if len(rules) == 0 {
		rules = hardRules(in, s.Requests)
	}
	// To share a duct is less of a loss than to share the link itself.
	rules = slices.Concat(
		slices.DeleteFunc(slices.Clone(rules), func(i int) bool { return in.Apart[i].Arcs }),
		slices.DeleteFunc(slices.Clone(rules), func(i int) bool { return !in.Apart[i].Arcs }))
	rules = rules[:min(len(rules), 3)]
	total := len(hardRules(in, upTo(len(in.Requests))))
	if in.Disjoint != instance.NotDisjoint {
		rules, total = append(rules, theDisjointKey), total+1
	}
	if total > 1 {
		rules = append(rules, everyHardRule)
	}
	for _, rule := range rules {
		change := Change{Clause{Kind: changePenalty, Index: rule}, 1}
		soft := change.apply(in)
		if endless(soft) {
			continue
		}
		if outcome := p.decide(soft); outcome.Found {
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
		if in.Apart[i].Penalty == 0 && (c.Index == i || c.Index == everyHardRule) {
			in.Apart[i].Penalty = int(c.Value)
		}
	}
	if c.Index < 0 && in.Disjoint != instance.NotDisjoint {
		in.Apart = append(in.Apart, instance.Apart{
			Arcs: true, Nodes: in.Disjoint == instance.NodeDisjoint,
			Classes: [][]int{upTo(len(in.Requests))}, Penalty: int(c.Value),
		})
		in.Disjoint = instance.NotDisjoint
	}
}

func (c Change) penaltyKey() string {
	switch c.Index {
	case theDisjointKey:
		return "disjoint"
	case everyHardRule:
		return "apart[*].penalty"
	}
	return fmt.Sprintf("apart[%d].penalty", c.Index)
}

// overlap words a change of a penalty as an instruction, with what its answer shares.
func (s *speaker) overlap(c Change, paths []instance.Path) string {
	by := "arc"
	if s.in.Disjoint == instance.NodeDisjoint {
		by = "node"
	}
	var how string
	switch {
	case c.Index >= 0:
		how = fmt.Sprintf("add `penalty: 1` to apart[%d]", c.Index)
	case c.Index == everyHardRule && s.in.Disjoint == instance.NotDisjoint:
		how = "add `penalty: 1` to each hard apart rule"
	default:
		how = fmt.Sprintf("replace `disjoint` by `apart: [{by: %s, penalty: 1}]`", by)
		if c.Index == everyHardRule {
			how += " and add `penalty: 1` to each hard apart rule"
		}
	}
	soft := c.apply(s.in)
	clashes := slices.DeleteFunc(verify.Shared(soft, paths), func(clash verify.Clash) bool {
		return clash.Rule < len(s.in.Apart) && s.in.Apart[clash.Rule].Penalty > 0
	})
	if len(clashes) == 0 {
		return "allow the least overlap: " + how
	}
	return fmt.Sprintf("allow the least overlap, such as %s: %s (--least-overlap)",
		firstFew(clashes, s.shared, "and"), how)
}

func (s *speaker) shared(clash verify.Clash) string {
	switch clash.Kind {
	case verify.NodeThing:
		return s.in.NodeName(instance.Node(clash.A))
	case verify.SpanThing:
		return s.span(instance.Node(clash.A), instance.Node(clash.B))
	case verify.RiskThing:
		return s.risk(instance.Risk{Column: clash.A, Number: clash.B})
	default:
		return s.arc(instance.Arc(clash.A))
	}
}

// apartRule names a rule with what it keeps paths from sharing.
func (s *speaker) apartRule(index int) string {
	rule := &s.in.Apart[index]
	var by []string
	if rule.Nodes {
		by = append(by, "node")
	} else if rule.Arcs {
		by = append(by, "arc")
	}
	if rule.Spans {
		by = append(by, "span")
	}
	for _, column := range rule.Risks {
		by = append(by, s.in.Risks[column].Name)
	}
	return fmt.Sprintf("apart[%d] (no shared %s)", index, words.List(by, "or"))
}
