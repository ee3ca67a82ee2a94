package explain

import (
	"fmt"
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Clause is one thing that a problem asks for, and that could be left out of it.
type Clause struct {
	Kind   string
	Index  int // of the request, or of the balance or apart rule
	Weight int // of a limit
}

// The kinds of clause, named by their keys in a problem file.
const (
	clauseRequest  = "count"
	clauseMin      = "min"
	clauseMax      = "max"
	clauseVia      = "via"
	clauseAvoid    = "avoid"
	clauseBalance  = "balance"
	clauseAvoidAll = "avoid-all"
	clauseCapacity = "capacity"
	clauseOwnEnds  = "shared_ends"
	clauseOrder    = "via.ordered"
	clauseRoute    = "route"
	clauseTurns    = "avoid.turns"
	clauseTurnsAll = "turns-all"
	clauseApart    = "apart"
)

// key returns the clause's place in the problem file.
func (c Clause) key(in *instance.Instance) string {
	switch c.Kind {
	case clauseBalance:
		return in.BalanceKey(c.Index)
	case clauseApart:
		return fmt.Sprintf("apart[%d]", c.Index)
	case clauseAvoidAll:
		return areaKey(in, in.Avoid, everyRequest)
	case clauseAvoid:
		return fmt.Sprintf("paths[%d].%s", c.Index, areaKey(in, in.Requests[c.Index].Avoid, c.Index))
	case clauseTurnsAll:
		return clauseTurns
	case clauseCapacity, clauseOwnEnds:
		return c.Kind
	case clauseMin, clauseMax:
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

func indices(clauses []Clause, kind string) (found []int) {
	for _, c := range clauses {
		if c.Kind == kind {
			found = append(found, c.Index)
		}
	}
	return found
}

// clausesOf lists what some requests and balance rules ask for, and the other rules that bind them.
// A request stands just before its own clauses.
func clausesOf(in *instance.Instance, requests, rules []int) (clauses []Clause) {
	add := func(present bool, c Clause) {
		if present {
			clauses = append(clauses, c)
		}
	}
	for _, r := range requests {
		request := &in.Requests[r]
		if request.Max == 0 {
			continue
		}
		add(true, Clause{Kind: clauseRequest, Index: r})
		for _, limit := range request.Limits {
			add(limit.Min > 0, Clause{clauseMin, r, limit.Weight})
			add(!math.IsInf(limit.Max, 1), Clause{clauseMax, r, limit.Weight})
		}
		add(request.HasVia(), Clause{Kind: clauseVia, Index: r})
		add(request.Order != nil, Clause{Kind: clauseOrder, Index: r})
		add(request.Route != nil, Clause{Kind: clauseRoute, Index: r})
		add(!empty(request.Avoid), Clause{Kind: clauseAvoid, Index: r})
		add(len(request.Avoid.Turns) > 0, Clause{Kind: clauseTurns, Index: r})
	}
	for _, rule := range rules {
		add(true, Clause{Kind: clauseBalance, Index: rule})
	}
	for _, rule := range hardRules(in, requests) {
		add(true, Clause{Kind: clauseApart, Index: rule})
	}
	add(!empty(in.Avoid), Clause{Kind: clauseAvoidAll})
	add(len(in.Avoid.Turns) > 0, Clause{Kind: clauseTurnsAll})
	add(in.Capacity != nil, Clause{Kind: clauseCapacity})
	add(!in.SharedEnds, Clause{Kind: clauseOwnEnds})
	return clauses
}

// empty reports whether an area has nothing but turns.
func empty(area instance.Area) bool { return len(area.Nodes)+len(area.Arcs)+len(area.Darts) == 0 }
