package solve

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/branch"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/reduce"
)

// Up to fewPaths, a search that enumerates paths beats one that solves linear programs.
// From manyPaths on it has little hope.
const (
	fewPaths  = 5
	manyPaths = 24
)

func byPaths(few, more int) func(*instance.Instance, *method.Outcome) int {
	return func(_ *instance.Instance, known *method.Outcome) int {
		if known.PathsBound <= fewPaths {
			return few
		}
		return more
	}
}

func whereOthersFit(in *instance.Instance, _ *method.Outcome) int {
	if small(in) {
		return 1
	}
	return 0
}

func branchHandicap(in *instance.Instance, known *method.Outcome) int {
	if known.PathsBound >= manyPaths {
		return mostHandicap
	}
	return byPaths(0, 1)(in, known)
}

// checkSetup keeps the check from running again until it can do more than in the opening.
func checkSetup(in *instance.Instance, _ *method.Outcome) int { return check.LeastSteps(in) }

func branchSetup(in *instance.Instance, known *method.Outcome) int {
	return 4 * known.PathsBound * in.Nodes
}

func noAnswerOfFew(in *instance.Instance, known *method.Outcome) bool {
	return !known.Found && known.PathsBound <= fewPaths && branchFits(in, known)
}

func always(*instance.Instance) bool { return true }

func small(in *instance.Instance) bool { return in.Nodes <= 20_000 }

func branchFits(in *instance.Instance, known *method.Outcome) bool {
	return branch.Fits(in, known.PathsBound)
}

// partsSteps is about what an opening on each part takes.
func partsSteps(in *instance.Instance) int { return len(reduce.Groups(in)) * (in.Nodes + in.Arcs()) }

// partsAreAll tells the problems that are many small ones with rules of their own, such as protected services.
// A method on the whole would only do what their openings do, and more slowly.
func partsAreAll(in *instance.Instance) bool {
	groups, paths := reduce.Groups(in), 0
	if len(groups) < manyPaths || slices.ContainsFunc(groups, func(g []int) bool { return len(g) >= manyPaths }) {
		return false
	}
	for i := range in.Requests {
		paths += min(in.Requests[i].Max, 2)
	}
	return 2*paths >= 3*len(groups) && !cheapParts(in)
}

func partsSetup(in *instance.Instance, _ *method.Outcome) int {
	if partsAreAll(in) {
		return 0 // it has tasks enough
	}
	return partsSteps(in)
}

// partsWidth shares the openings out, so that no task is long.
func partsWidth(in *instance.Instance, _ *method.Outcome, effort int) (tasks, each int) {
	const stepsOfTask, widest = 20 * route.StepsAtEffortZero, 32
	if effort < splitEffort && !partsAreAll(in) {
		return 1, effort
	}
	return min(max(partsSteps(in)/stepsOfTask, 2), widest), effort
}

func cheapParts(in *instance.Instance) bool { return partsSteps(in) <= 20*route.StepsAtEffortZero }
