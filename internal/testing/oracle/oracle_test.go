package oracle

import (
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// trap is a network whose shortest path, 0-1-2-3, blocks any second one.
func trap() *instance.Instance {
	return &instance.Instance{
		Graph: &instance.Graph{Nodes: 4, Directed: true, From: []instance.Node{0, 1, 2, 0, 1}, To: []instance.Node{1, 2, 3, 2, 3}},
		Weights: []instance.Weight{
			{Name: "hops", Values: []float64{1, 1, 1, 1, 1}},
			{Name: "cost", Values: []float64{1, 1, 1, 5, 5}},
		},
		Minimize: 1, SharedEnds: true,
		Requests: []instance.Request{{From: []instance.Node{0}, To: []instance.Node{3}, Min: 1, Max: 3, Quantity: 1}},
	}
}

func TestSolveGivesTheLeastObjectiveOfEachCount(t *testing.T) {
	if got, want := Solve(trap()).Least, []float64{math.Inf(1), 3, 12}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCheckRejectsFalseClaims(t *testing.T) {
	in := trap()
	truth := Solve(in)
	for name, claim := range map[string]method.Outcome{
		"infeasible":     {Infeasible: &instance.Reason{}},
		"invalid answer": {Found: true},
		"low cap":        {Capped: true, PathsBound: 1},
		"high bound":     {Bounds: []method.Bound{{Fewest: 1, Most: 2, Value: 4}}},
	} {
		if truth.Check(in, claim) == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	answer := method.Outcome{Found: true, Paths: truth.Paths}
	if truth.CheckProof(in, answer) == nil {
		t.Error("an answer without a bound was taken as a proof")
	}
	answer.Prove(in)
	if err := truth.CheckProof(in, answer); err != nil {
		t.Error(err)
	}
}

func TestRandomGivesBothFeasibleAndInfeasibleInstances(t *testing.T) {
	const seeds = 1000
	several, infeasible := 0, 0
	for seed := range uint64(seeds) {
		if truth := Solve(Random(seed)); !truth.Feasible() {
			infeasible++
		} else if len(truth.Paths) > 1 {
			several++
		}
	}
	if several < seeds/5 || infeasible < seeds/5 {
		t.Errorf("of %d instances, %d have several paths and %d are infeasible", seeds, several, infeasible)
	}
}
