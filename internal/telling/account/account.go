// Package account holds a result against what reading its input passed over or left out.
package account

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/problem"
)

// Give puts into a result how its input was read, and warns of what that may have done to its paths,
// or to the reason why it has none.
func Give(result *problem.Result, in *instance.Instance, paths []instance.Path, reason *instance.Reason) {
	result.Reading = in.Account().Decisions
	var warnings []string
	switch result.Status {
	case problem.Infeasible:
		warnings = []string{ofObstacle(in, reason)}
	case problem.Optimal, problem.Feasible:
		warnings = []string{ofAnswer(in, paths), ofUnrouted(in, paths)}
	}
	for _, warning := range warnings {
		if warning != "" {
			result.Warnings = append(slices.Clip(result.Warnings), warning)
		}
	}
}
