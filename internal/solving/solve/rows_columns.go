package solve

import (
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/pack"
	"github.com/skein-solver/skein/internal/solving/solve/paths"
)

// columnRows lists the methods that price resources and choose among paths.
func columnRows() []entry {
	twice := func(_ *instance.Instance, _ *method.Outcome, effort int) (int, int) { return 2, effort }
	return []entry{
		{Method: paths.Method, rank: 30, opens: manyShortSearches, handicap: byPaths(2, 0), patient: true, splits: true},
		{Method: pack.Method, rank: 60, handicap: packHandicap, setup: packSetup, patient: true, width: twice},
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
