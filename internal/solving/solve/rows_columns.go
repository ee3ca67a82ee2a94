package solve

import (
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/pack"
	"github.com/skein-solver/skein/internal/solving/solve/paths"
)

// columnRows lists the methods that price resources and choose among paths.
func columnRows() []entry {
	twice := func(_ *instance.Instance, _ *method.Outcome, effort int) (int, int) { return 2, effort }
	return []entry{
		{
			Method: columns.Method, rank: 25, opens: fewShortSearches, wanted: fewBlindSearches, setup: columnsSetup,
			patient: true, splits: true, width: columnsWidth,
		},
		{Method: paths.Method, rank: 30, opens: manyShortSearches, handicap: byPaths(2, 0), patient: true, splits: true},
		{Method: pack.Method, rank: 60, handicap: packHandicap, setup: packSetup, patient: true, splits: true, width: twice},
		{Method: paths.Neighbourhoods, rank: 80, from: 4, wanted: hasManyPaths},
	}
}

// packHandicap holds the method back once only the cost can improve.
func packHandicap(in *instance.Instance, known *method.Outcome) int {
	if known.Found && len(known.Paths) >= known.PathsBound {
		return 2
	}
	return byPaths(2, 0)(in, known)
}

func packSetup(in *instance.Instance, _ *method.Outcome) int {
	const reached = 5000 // nodes, by a search in a large network
	return 2 * len(in.Requests) * min(in.Nodes, reached)
}

// manyShortSearches tells the small instances with several paths, which the path model mostly proves at once.
func manyShortSearches(in *instance.Instance) bool {
	return len(in.Requests) >= fewPaths && in.Nodes*len(in.Requests) <= 20_000
}

// hasManyPaths tells an answer of which a neighbourhood is not most.
func hasManyPaths(_ *instance.Instance, known *method.Outcome) bool {
	return len(known.Paths) >= fewPaths
}

// fewShortSearches tells the instances whose relaxation an opening can solve.
func fewShortSearches(in *instance.Instance) bool {
	return len(in.Requests) >= fewPaths && columns.RoundSteps(in) <= route.StepsAtEffortZero/10
}

// fewBlindSearches tells whether nearly all paths are shortest ones under some prices.
// Those with stops or a minimum length are found by enumeration.
func fewBlindSearches(in *instance.Instance, _ *method.Outcome) bool {
	blind := 0
	for i := range in.Requests {
		if r := &in.Requests[i]; r.HasVia() || slices.ContainsFunc(r.Limits, func(l instance.Limit) bool { return l.Min > 0 }) {
			blind++
		}
	}
	return len(in.Requests) >= fewPaths && blind*in.Nodes <= 5000
}

// carriesTraffic tells the instances on which no other method comes near column generation:
// many paths share each arc.
func carriesTraffic(in *instance.Instance) bool {
	return len(in.Requests) >= manyPaths && !resource.NewTable(in).Common().Arcs
}

func columnsSetup(in *instance.Instance, _ *method.Outcome) int {
	if carriesTraffic(in) {
		return 0 // its tasks are made large enough
	}
	return 4 * columns.RoundSteps(in)
}

func columnsWidth(in *instance.Instance, _ *method.Outcome, effort int) (tasks, each int) {
	const rounds = 32
	if carriesTraffic(in) {
		for effort++; route.ForEffort(effort) < int64(rounds*columns.RoundSteps(in)); {
			effort++
		}
	}
	return 2, effort
}
