package diagnose

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// shrink returns a part of some conflicting clauses that still conflicts.
//
// It is a deletion filter (Chinneck and Dravnieks, 1991) that drops blocks of halving size, so k
// culprits among n clauses take O(k log n) probes. A block goes only once the rest is proven
// infeasible: the result is always a true conflict, and a minimal one if every probe was decided.
func shrink(p *prober, in *instance.Instance, core []Clause) []Clause {
	for size := len(core); size > 1; {
		size = (size + 1) / 2
		for end := len(core); end > 0; end -= size {
			rest := withoutOrphans(slices.Concat(core[:max(0, end-size)], core[min(end, len(core)):]))
			part := keep(in, rest)
			if !p.affords(part, opening) {
				return core
			}
			if part.Required() > 0 && p.decide(part).Infeasible != nil {
				core = rest
			}
		}
	}
	return core
}

func setOf(clauses []Clause) map[Clause]bool {
	set := make(map[Clause]bool, len(clauses))
	for _, c := range clauses {
		set[c] = true
	}
	return set
}

// withoutOrphans drops the clauses of requests that are gone, and the order of a via that is.
func withoutOrphans(clauses []Clause) []Clause {
	kept := setOf(clauses)
	return slices.DeleteFunc(clauses, func(c Clause) bool {
		switch c.Kind {
		case ClauseOrder:
			return !kept[Clause{Kind: ClauseRequest, Index: c.Index}] || !kept[Clause{Kind: ClauseVia, Index: c.Index}]
		case ClauseMin, ClauseMax, ClauseVia, ClauseAvoid, ClauseRoute, ClauseTurns:
			return !kept[Clause{Kind: ClauseRequest, Index: c.Index}]
		}
		return false
	})
}

// keep returns the instance with only the given clauses. It is a relaxation: what remains of
// any valid answer is valid in it. So a tolerance goes with any request that moves its mean.
func keep(in *instance.Instance, clauses []Clause) *instance.Instance {
	kept, part := setOf(clauses), *in
	part.Requests, part.Balance = make([]instance.Request, len(in.Requests)), nil
	for r, request := range in.Requests {
		part.Requests[r] = keepOfRequest(request, r, kept)
	}
	gone := func(r int) bool { return part.Requests[r].Max < in.Requests[r].Max }
	for _, index := range indices(clauses, ClauseBalance) {
		rule := in.Balance[index]
		rule.HasWithin = rule.HasWithin && !slices.ContainsFunc(meanOf(in, &rule), gone)
		if rule.HasWithin || rule.HasSpread {
			part.Balance = append(part.Balance, rule)
		}
	}
	part.Apart = nil
	for _, index := range indices(clauses, ClauseApart) {
		part.Apart = append(part.Apart, in.Apart[index])
	}
	part.Avoid = keepOfArea(in.Avoid, kept[Clause{Kind: ClauseAvoidAll}], kept[Clause{Kind: ClauseTurnsAll}])
	part.SharedEnds = !kept[Clause{Kind: ClauseOwnEnds}]
	if !kept[Clause{Kind: ClauseCapacity}] {
		part.Capacity = nil
	}
	return &part
}

func keepOfArea(area instance.Area, places, turns bool) instance.Area {
	if !places {
		area = instance.Area{Turns: area.Turns}
	}
	if !turns {
		area.Turns = nil
	}
	return area
}

func keepOfRequest(request instance.Request, r int, kept map[Clause]bool) instance.Request {
	if !kept[Clause{Kind: ClauseRequest, Index: r}] {
		request.Min, request.Max = 0, 0
	}
	if !kept[Clause{Kind: ClauseVia, Index: r}] {
		request.ViaNodes, request.ViaArcs, request.ViaDarts = nil, nil, nil
	}
	if !kept[Clause{Kind: ClauseOrder, Index: r}] {
		request.Order = nil
	}
	if !kept[Clause{Kind: ClauseRoute, Index: r}] {
		request.Route = nil
	}
	request.Avoid = keepOfArea(request.Avoid, kept[Clause{Kind: ClauseAvoid, Index: r}],
		kept[Clause{Kind: ClauseTurns, Index: r}])
	limits := request.Limits
	request.Limits = nil
	for _, limit := range limits {
		if !kept[Clause{ClauseMin, r, limit.Weight}] {
			limit.Min = 0
		}
		if !kept[Clause{ClauseMax, r, limit.Weight}] {
			limit.Max = math.Inf(1)
		}
		if limit.Min > 0 || !math.IsInf(limit.Max, 1) {
			request.Limits = append(request.Limits, limit)
		}
	}
	return request
}
