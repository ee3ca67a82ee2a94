package paths

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// counting reports whether the value that the tree minimises is minus the number of paths. Otherwise it is
// the objective, among the answers with a fixed number.
func (t *brancher) counting() bool { return t.level == level.Paths }

const (
	// hopsWeight is the most that all hops of an answer cost when paths are counted.
	// It steers towards short paths, which leave the most room.
	hopsWeight = 0.01

	typicalCost = 8 // of an arc in the master, which keeps HiGHS's tolerance out of sight
)

func (t *brancher) costPerPath() float64 {
	if t.counting() {
		return -1
	}
	return 0
}

func (t *brancher) costPerLength(request, weight int) float64 {
	switch {
	case !t.counting() && weight == t.in.Minimize:
		return t.scale * t.in.Requests[request].Quantity
	case !t.counting() || weight != instance.Hops:
		return 0
	case !t.arcsApart:
		return hopsWeight / (float64(t.in.Nodes) * float64(t.mostPaths))
	}
	return hopsWeight / float64(t.in.Arcs())
}

func (t *brancher) cost(c *column) float64 {
	cost := t.costPerPath()
	for weight, length := range c.lengths {
		cost += length * t.costPerLength(c.Request, weight)
	}
	return cost
}

// value turns a bound on the master's objective into one on the value.
func (t *brancher) value(objective float64) float64 {
	if t.counting() {
		return objective - hopsWeight
	}
	return objective / t.scale
}

// best returns the value of the best answer known, or +Inf.
func (t *brancher) best() float64 {
	switch {
	case t.Found && t.counting():
		return -float64(len(t.Paths))
	case t.Found && len(t.Paths) == t.mostPaths:
		return t.Have.Cost
	}
	return math.Inf(1)
}

// cutoff returns the highest value that is still worth finding.
func (t *brancher) cutoff() float64 {
	const same = 2e-7 // well within the share at which an objective equals its bound
	best := t.best()
	if math.IsInf(best, 1) {
		return t.ceiling
	}
	return best - max(same*max(1, math.Abs(best)), t.values.Step*0.999)
}

// Beaten reports whether no answer within a bound is worth finding.
func (t *brancher) Beaten(b tree.Bound) bool { return t.values.up(b.Value) > t.cutoff() }
