package coordinator

import (
	"testing"
	"time"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/problem"
)

func TestOptimalNeedsThePenaltyAtItsBound(t *testing.T) {
	in, paths, err := board.Planted(board.Spec{Width: 4, Height: 4, Paths: 1, Hops: 2, Within: -1, Seed: 1})
	noError(t, err)
	in.Previous, in.MovePenalty = []instance.OldPath{{Nodes: []instance.Node{0}}}, 5 // which the answer does not keep
	cost := in.Objective(paths)
	for name, c := range map[string]struct {
		bound   method.Bound
		status  problem.Status
		least   int
		refuted bool
	}{
		"the cost alone":       {method.Bound{Value: cost}, problem.Feasible, 0, false},
		"a smaller penalty":    {method.Bound{Value: cost, Penalty: 4}, problem.Feasible, 4, false},
		"both":                 {method.Bound{Value: cost, Penalty: 5, Unless: 6}, problem.Optimal, 5, false},
		"of smaller penalties": {method.Bound{Value: 2 * cost, Unless: 5}, problem.Feasible, 0, false},
		"too high a penalty":   {method.Bound{Penalty: 6}, problem.Feasible, 5, true},
	} {
		c.bound.Most = 1
		known := method.Outcome{Found: true, Paths: paths, Capped: true, PathsBound: 1, Bounds: []method.Bound{c.bound}}
		f := figuresOf(in, known)
		if f.status != c.status || f.penalty != 5 || f.penaltyBound != c.least ||
			refuted(in, known, paths) != c.refuted {
			t.Errorf("%s: %+v, refuted: %v", name, f, refuted(in, known, paths))
		}
	}
}

func TestPathsBoundIsTrueWhereBillionsFit(t *testing.T) {
	in := &instance.Instance{
		Graph:    &instance.Graph{Nodes: 2, From: []instance.Node{0}, To: []instance.Node{1}},
		Weights:  []instance.Weight{{Values: []float64{1}}},
		Disjoint: instance.NotDisjoint, SharedEnds: true, Capacity: []float64{1e10},
		Requests: []instance.Request{{Max: instance.Unlimited, Quantity: 0.5}},
	}
	for _, known := range []method.Outcome{{Found: true}, {Found: true, Capped: true, PathsBound: instance.Unlimited}} {
		if bound := figuresOf(in, known).pathsBound; bound < 2e10 || bound > 2.001e10 {
			t.Errorf("%+v gives %d", known, bound)
		}
	}
}

func TestChainIsTheLongestPathOrTheLoop(t *testing.T) {
	var c chain
	c.barrier(1)
	c.addJob(0, nil, 10, 1)
	c.addJob(1, nil, 30, 1)
	c.addJob(2, []int{0}, 25, 1)
	if c.barrier(2); c.length() != 1+37+2 {
		t.Errorf("a round of paths: %d", c.length())
	}
	for i := range 100 {
		c.addJob(i, nil, 5, 1)
	}
	if c.length() != time.Duration(40+100) {
		t.Errorf("a round that waits for the loop: %d", c.length())
	}
}
