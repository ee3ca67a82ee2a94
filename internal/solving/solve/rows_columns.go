package solve

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/pack"
	"github.com/skein-solver/skein/internal/solving/solve/paths"
)

// columnRows lists the methods that price resources and choose among paths.
func columnRows() []entry {
	return []entry{
		{
			Method: columns.Method, rank: 25, opens: quickRelaxation, wanted: fewBlindSearches, setup: columnsSetup,
			patient: true, splits: true, width: columnsWidth,
		},
		{
			Method: columns.Shortlist, rank: 27, from: 3, wanted: shortlistPays, setup: shortlistSetup,
			patient: true, splits: true, width: func(_ *instance.Instance, _ *method.Outcome, effort int) (int, int) {
				return 1, effort + 1
			},
		},
		{
			Method: paths.Method, rank: 30, opens: manyShortSearches, handicap: pathsHandicap,
			patient: true, splits: true,
		},
		{
			Method: pack.Method, rank: 60, wanted: packPays, handicap: packHandicap, setup: packSetup,
			patient: true, splits: true, width: packWidth,
		},
		{Method: paths.Neighbourhoods, rank: 80, from: 4, wanted: hasManyPaths, handicap: neighbourhoodsHandicap},
	}
}

// carriesTraffic tells the instances on which no other method comes near column generation:
// many paths share each arc, and it can price them.
func carriesTraffic(in *instance.Instance) bool {
	return len(in.Requests) >= manyPaths && !resource.NewTable(in).Common().Arcs &&
		fewBlindSearches(in, nil) && columns.Method.Handles(in)
}

// oversubscribed tells a search whose number of paths is so far from its bound that no proof is in sight.
func oversubscribed(known *method.Outcome) bool {
	const far = 4
	return len(known.Paths) >= manyPaths && known.PathsBound >= len(known.Paths)+far
}

// fewBlindSearches tells whether nearly all paths are shortest ones under some prices.
// Those with stops or a minimum length are found by enumeration.
func fewBlindSearches(in *instance.Instance, _ *method.Outcome) bool {
	const mostNodes = 5000 // of all blind searches together
	blind := 0
	for i := range in.Requests {
		r := &in.Requests[i]
		if r.HasVia() || slices.ContainsFunc(r.Limits, func(l instance.Limit) bool { return l.Min > 0 }) {
			blind++
		}
	}
	return len(in.Requests) >= fewPaths && blind*in.Nodes <= max(mostNodes, len(in.Requests)*in.Nodes/50)
}

// quickRelaxation tells the instances whose relaxation an opening can solve.
func quickRelaxation(in *instance.Instance) bool {
	return columns.RoundSteps(in) <= route.StepsAtEffortZero/10
}

func columnsSetup(in *instance.Instance, _ *method.Outcome) int {
	if carriesTraffic(in) {
		return 0 // its tasks are made large enough
	}
	return 4 * columns.RoundSteps(in)
}

// columnsWidth makes a task large enough to solve the relaxation and round it. Beyond that,
// more effort goes into more dives.
func columnsWidth(in *instance.Instance, known *method.Outcome, effort int) (tasks, each int) {
	const rounds, small, long = 32, 4, 6
	enough := 0
	for route.ForEffort(enough) < int64(rounds*columns.RoundSteps(in)) {
		enough++
	}
	switch {
	case carriesTraffic(in):
		effort = max(effort+1, enough)
	case oversubscribed(known):
		return 2, min(effort, small)
	}
	each = min(effort, max(enough, long))
	return 2 << (effort - each), each
}

// shortlistPays leaves disjoint paths to the path model, which lists columns in each of its branches.
func shortlistPays(in *instance.Instance, _ *method.Outcome) bool {
	return fewBlindSearches(in, nil) && !resource.NewTable(in).Common().Arcs
}

func shortlistSetup(in *instance.Instance, _ *method.Outcome) int {
	return 8*columns.RoundSteps(in) + 3*len(in.Requests)*in.Nodes
}

func pathsHandicap(in *instance.Instance, known *method.Outcome) int {
	if oversubscribed(known) || carriesTraffic(in) {
		return mostHandicap
	}
	return byPaths(2, 0)(in, known)
}

// manyShortSearches tells the small instances with several paths, which the path model mostly proves at once.
func manyShortSearches(in *instance.Instance) bool {
	return len(in.Requests) >= fewPaths && in.Nodes*len(in.Requests) <= 20_000
}

func hasAllPaths(known *method.Outcome) bool {
	return known.Found && len(known.Paths) >= known.PathsBound
}

func packPays(in *instance.Instance, known *method.Outcome) bool {
	return !hasAllPaths(known) || !carriesTraffic(in)
}

// packHandicap holds the method back once only the cost can improve.
func packHandicap(in *instance.Instance, known *method.Outcome) int {
	if hasAllPaths(known) || carriesTraffic(in) {
		return 2
	}
	return byPaths(2, 0)(in, known)
}

func packSetup(in *instance.Instance, _ *method.Outcome) int {
	const reached = 5000 // nodes, by a search in a large network
	return 2 * len(in.Requests) * min(in.Nodes, reached)
}

// packWidth gives an oversubscribed search many short coolings, each from the best answer of the round before.
// They then are most of the work, and no task is long, so many machines pay.
func packWidth(in *instance.Instance, known *method.Outcome, effort int) (tasks, each int) {
	const small, widest = 4, 128
	if !oversubscribed(known) || effort <= small || carriesTraffic(in) {
		return 2, effort
	}
	each = max(small, effort-3)
	for each < effort && route.ForEffort(each) < int64(4*packSetup(in, known)) {
		each++
	}
	return min(2<<(4*(effort-each)), widest), each
}

// hasManyPaths tells an answer of which a neighbourhood is not most.
func hasManyPaths(_ *instance.Instance, known *method.Outcome) bool {
	return len(known.Paths) >= fewPaths
}

func neighbourhoodsHandicap(in *instance.Instance, known *method.Outcome) int {
	if oversubscribed(known) || carriesTraffic(in) {
		return mostHandicap
	}
	return 0
}
