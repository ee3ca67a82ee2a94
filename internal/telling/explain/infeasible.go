package explain

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/problem"
)

// Fill sets the Reason, Obstacle and Nearest of an infeasible result. It verifies the finding's
// paths against the changed instance; if the finding is wrong it is left out, and Fill says why.
func Fill(result *problem.Result, in *instance.Instance, reason *instance.Reason, finding diagnose.Finding) error {
	s := newSpeaker(in, reason)
	err := finding.Check(in, reason)
	if err != nil {
		finding = diagnose.Finding{}
	}
	if len(finding.Core) > 0 {
		s.Narrow(finding.Core)
	}
	s.bothWays = finding.BothWays
	result.Reason, result.Obstacle, result.Nearest = s.sentence(), s.obstacle(), nil
	offer := func(change *diagnose.Change, text string, paths []instance.Path) {
		result.Nearest = &problem.Nearest{
			Change: text, Key: changeKey(in, *change), Value: change.Value,
			Objective: in.Objective(paths), Paths: problem.NamePaths(in, paths),
		}
	}
	if finding.Change != nil {
		offer(finding.Change, s.change(*finding.Change), finding.Paths)
	}
	// Whoever writes apart rules would rather see what must be shared than lose a path.
	switch overlap := finding.Overlap; {
	case overlap == nil:
	case finding.Change == nil || finding.Change.Kind == diagnose.ClauseRequest && overlap.Index != diagnose.TheDisjointKey:
		offer(overlap, s.overlap(*overlap, finding.OverlapPaths), finding.OverlapPaths)
	default:
		result.Reason += " To have all paths, " + s.overlap(*overlap, finding.OverlapPaths) + "."
	}
	if finding.Overlap != nil && finding.Overlap.Index == diagnose.TheDisjointKey && isTraffic(in) {
		result.Reason += " If the requests may share nodes and arcs, as traffic does, set `disjoint: none`."
	}
	return err
}

// isTraffic tells a matrix of demands, whose author seldom means the paths to be disjoint.
func isTraffic(in *instance.Instance) bool {
	return len(in.Requests) > 1 && !slices.ContainsFunc(in.Requests, func(r instance.Request) bool { return r.Max > 1 }) &&
		(in.Capacity != nil || slices.ContainsFunc(in.Requests, func(r instance.Request) bool { return r.Quantity != 1 }))
}
