package method

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/route"
)

// replan has one arc, and asks for up to three paths over it, two of which an earlier answer had.
func replan() (*instance.Instance, instance.Path) {
	path := instance.Path{Nodes: []instance.Node{0, 1}, Arcs: []instance.Arc{0}}
	return &instance.Instance{
		Graph:   &instance.Graph{Nodes: 2, From: []instance.Node{0}, To: []instance.Node{1}},
		Weights: []instance.Weight{{Values: []float64{1}}}, Disjoint: instance.NotDisjoint, SharedEnds: true,
		Requests: []instance.Request{{From: []instance.Node{0}, To: []instance.Node{1}, Min: 1, Max: 3, Quantity: 1}},
		Previous: []instance.OldPath{{Nodes: path.Nodes}, {}}, MovePenalty: 5,
	}, path
}

func TestTheDriverTakesTheOpenLevelsInOrderAndLeavesWorkForTheLast(t *testing.T) {
	in, path := replan()
	c, budget := NewIncumbent(in, Outcome{}, "test", func([]instance.Path) {}), route.NewBudget(t.Context(), 1600)
	c.Try([]instance.Path{path, path})
	pursue := func(amounts map[*level.Level]float64) (met []string) {
		_ = c.Pursue(budget, func(goal Goal) error {
			met = append(met, fmt.Sprint(goal.Name, " ", len(goal.Before), " ", budget.Left()))
			budget.Spend(int(budget.Left()))
			c.Claim(goal, amounts[goal.Level])
			return nil
		})
		return met
	}
	met := pursue(map[*level.Level]float64{level.Paths: -2, level.Penalty: 5, level.Cost: 1.5})
	if want := []string{"paths 0 1200", "penalty 1 300", "cost 2 100"}; !slices.Equal(met, want) || c.Settled(in, 0) || !c.Settled(in, 0.25) {
		t.Fatalf("it took %q, and knows %+v", met, c.Outcome)
	}
	if met := pursue(map[*level.Level]float64{level.Cost: 2}); len(met) != 1 || !c.Settled(in, 0) {
		t.Errorf("it went on with %q, and knows %+v", met, c.Outcome)
	}
	if got := c.Least(2, 6).Cost; got != 0 {
		t.Errorf("an answer with more penalty is said to cost at least %v", got)
	}
}

func TestNoAnswerForOneNumberOfPathsProvesNothingOfAnother(t *testing.T) {
	in, _ := replan()
	c := NewIncumbent(in, Outcome{}, "test", nil)
	goal := c.Goal(level.Cost)
	goal.Exactly = true
	c.Claim(goal, math.Inf(1))
	if c.Infeasible != nil {
		t.Fatal("it is called infeasible, though more paths may do")
	}
	c.Cap(1)
	c.Claim(goal, math.Inf(1))
	if c.Infeasible == nil {
		t.Error("it is not called infeasible, though no other number is left")
	}
}
