package explain

import (
	"fmt"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
)

// clauseKey returns the clause's place in the problem file.
func clauseKey(in *instance.Instance, c diagnose.Clause) string {
	switch c.Kind {
	case diagnose.ClauseBalance:
		return in.BalanceKey(c.Index)
	case diagnose.ClauseApart:
		return fmt.Sprintf("apart[%d]", c.Index)
	case diagnose.ClauseAvoidAll:
		return areaKey(in, in.Avoid, diagnose.EveryRequest)
	case diagnose.ClauseAvoid:
		return fmt.Sprintf("paths[%d].%s", c.Index, areaKey(in, in.Requests[c.Index].Avoid, c.Index))
	case diagnose.ClauseTurnsAll:
		return diagnose.ClauseTurns
	case diagnose.ClauseCapacity, diagnose.ClauseOwnEnds:
		return c.Kind
	case diagnose.ClauseMin, diagnose.ClauseMax:
		return fmt.Sprintf("paths[%d].limits.%s.%s", c.Index, in.Weights[c.Weight].Name, c.Kind)
	}
	return fmt.Sprintf("paths[%d].%s", c.Index, c.Kind)
}

// areaKey tells which key an avoided area comes from, as far as a compiled problem shows it.
func areaKey(in *instance.Instance, area instance.Area, request int) string {
	if filterOf(in, request) != "" && len(area.Nodes)+len(area.Darts) == 0 {
		return "where"
	}
	return "avoid"
}

func changeKey(in *instance.Instance, c diagnose.Change) string {
	switch {
	case c.Kind == diagnose.ChangeWithin || c.Kind == diagnose.ChangeSpread:
		return in.BalanceKey(c.Index) + "." + c.Kind
	case c.Kind == diagnose.ChangePenalty:
		return penaltyKey(c)
	case c.Index == diagnose.EveryRequest:
		return fmt.Sprintf("paths[*].limits.%s.%s", in.Weights[c.Weight].Name, c.Kind)
	case c.Kind == diagnose.ClauseRequest && in.Requests[c.Index].Max > in.Requests[c.Index].Min:
		return clauseKey(in, c.Clause) + ".min"
	}
	return clauseKey(in, c.Clause)
}

func penaltyKey(c diagnose.Change) string {
	switch c.Index {
	case diagnose.TheDisjointKey:
		return "disjoint"
	case diagnose.EveryHardRule:
		return "apart[*].penalty"
	}
	return fmt.Sprintf("apart[%d].penalty", c.Index)
}
