// Package diagnose finds out why a problem has no answer, what would give it one, and why an answer leaves
// requests unrouted. It searches and solves, by counted work, and gives data: telling/explain has the words.
package diagnose

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Obstacle is a reason whose numbers all fit its instance.
type Obstacle struct {
	instance.Reason
	Core []Clause // what takes part in a Conflict
}

// NewObstacle ignores numbers that the instance lacks, since a reason may come from another machine.
func NewObstacle(in *instance.Instance, reason *instance.Reason) *Obstacle {
	o := &Obstacle{Reason: *reason}
	o.Requests, o.Rules = below(o.Requests, len(in.Requests)), below(o.Rules, len(in.Balance))
	o.Nodes, o.Arcs = below(o.Nodes, in.Nodes), below(o.Arcs, in.Arcs())
	o.Apart = slices.DeleteFunc(below(o.Apart, len(in.Apart)), func(i int) bool { return in.Apart[i].Penalty > 0 })
	o.Risks = slices.DeleteFunc(slices.Clone(o.Risks), func(r instance.Risk) bool {
		return r.Column < 0 || int(r.Column) >= len(in.Risks) || r.Number < 0 ||
			int(r.Number) >= in.Risks[r.Column].Count
	})
	known := o.OfLengths() || o.Cause == instance.NoRoute || o.Cause == instance.Cut
	if !known || len(o.Requests) == 0 || o.Weight < 0 || o.Weight >= len(in.Weights) {
		o.Cause = instance.Conflict
		if len(o.Requests) == 0 {
			o.Requests, o.Rules = in.AllRequests(), upTo(len(in.Balance))
		}
		o.Narrow(clausesOf(in, o.Requests, o.Rules))
	}
	return o
}

// OfLengths reports whether the cause lies in the lengths of paths in some weight.
func (o *Obstacle) OfLengths() bool {
	return o.Cause == instance.TooFar || o.Cause == instance.Imbalance || o.Cause == instance.Residue
}

// Narrow restricts a conflict to some clauses.
func (o *Obstacle) Narrow(core []Clause) {
	o.Core, o.Requests, o.Rules = core, indices(core, ClauseRequest), indices(core, ClauseBalance)
	o.Apart = indices(core, ClauseApart)
}

func below[T ~int | ~int32](items []T, n int) []T {
	return slices.DeleteFunc(slices.Clone(items), func(i T) bool { return i < 0 || int(i) >= n })
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
