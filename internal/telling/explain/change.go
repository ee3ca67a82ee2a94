package explain

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/words"
)

// change words a change as an instruction.
func (s *speaker) change(c diagnose.Change) string {
	value, old := words.Number(c.Value), words.Number(c.Current(s.in))
	switch {
	case c.Kind == diagnose.ChangeWithin || c.Kind == diagnose.ChangeSpread:
		return fmt.Sprintf("raise `%s` of %s from %s to %s", c.Kind, s.in.BalanceKey(c.Index), old, value)
	case c.Kind == diagnose.ClauseRequest && c.Value == 0:
		return "do without " + s.request(c.Index)
	case c.Kind == diagnose.ClauseRequest:
		return fmt.Sprintf("ask for %s in %s instead of %s", words.Count(int(c.Value), "path"), s.request(c.Index), old)
	}
	whose := "every request"
	if c.Index != diagnose.EveryRequest {
		whose = s.request(c.Index)
	}
	if c.Kind == diagnose.ClauseMin {
		return fmt.Sprintf("let %s take as little as %s instead of %s", whose, s.length(c.Value, c.Weight), old)
	}
	return fmt.Sprintf("let %s take up to %s instead of %s", whose, s.length(c.Value, c.Weight), old)
}

// overlap words a change of a penalty as an instruction, with what its answer shares.
func (s *speaker) overlap(c diagnose.Change, paths []instance.Path) string {
	by := "arc"
	if s.in.Disjoint == instance.NodeDisjoint {
		by = "node"
	}
	var how string
	switch {
	case c.Index >= 0:
		how = fmt.Sprintf("add `penalty: 1` to apart[%d]", c.Index)
	case c.Index == diagnose.EveryHardRule && s.in.Disjoint == instance.NotDisjoint:
		how = "add `penalty: 1` to each hard apart rule"
	default:
		how = fmt.Sprintf("replace `disjoint` by `apart: [{by: %s, penalty: 1}]`", by)
		if c.Index == diagnose.EveryHardRule {
			how += " and add `penalty: 1` to each hard apart rule"
		}
	}
	soft := c.Apply(s.in)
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
