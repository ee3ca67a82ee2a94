package diagnose

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Clause is one thing that a problem asks for, and that could be left out of it.
type Clause struct {
	Kind   string
	Index  int // of the request, or of the balance or apart rule
	Weight int // of a limit
}

// The kinds of clause, named by their keys in a problem file. The values are a stored format.
const (
	ClauseRequest  = "count"
	ClauseMin      = "min"
	ClauseMax      = "max"
	ClauseVia      = "via"
	ClauseAvoid    = "avoid"
	ClauseBalance  = "balance"
	ClauseAvoidAll = "avoid-all"
	ClauseCapacity = "capacity"
	ClauseOwnEnds  = "shared_ends"
	ClauseOrder    = "via.ordered"
	ClauseRoute    = "route"
	ClauseTurns    = "avoid.turns"
	ClauseTurnsAll = "turns-all"
	ClauseApart    = "apart"
)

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
		add(true, Clause{Kind: ClauseRequest, Index: r})
		for _, limit := range request.Limits {
			add(limit.Min > 0, Clause{ClauseMin, r, limit.Weight})
			add(!math.IsInf(limit.Max, 1), Clause{ClauseMax, r, limit.Weight})
		}
		add(request.HasVia(), Clause{Kind: ClauseVia, Index: r})
		add(request.Order != nil, Clause{Kind: ClauseOrder, Index: r})
		add(request.Route != nil, Clause{Kind: ClauseRoute, Index: r})
		add(request.Avoid.HasPlaces(), Clause{Kind: ClauseAvoid, Index: r})
		add(len(request.Avoid.Turns) > 0, Clause{Kind: ClauseTurns, Index: r})
	}
	for _, rule := range rules {
		add(true, Clause{Kind: ClauseBalance, Index: rule})
	}
	for _, rule := range hardRules(in, requests) {
		add(true, Clause{Kind: ClauseApart, Index: rule})
	}
	add(in.Avoid.HasPlaces(), Clause{Kind: ClauseAvoidAll})
	add(len(in.Avoid.Turns) > 0, Clause{Kind: ClauseTurnsAll})
	add(in.Capacity != nil, Clause{Kind: ClauseCapacity})
	add(!in.SharedEnds, Clause{Kind: ClauseOwnEnds})
	return clauses
}
