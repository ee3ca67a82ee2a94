package examples

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/problem"
)

// The optima for France and the backbone agree with exhaustive search, and the others with the CP-SAT model in bench/.
func TestExamplesReachTheOptimaTheyState(t *testing.T) {
	for file, want := range map[string]struct {
		paths     int
		objective float64
	}{
		"france/problem.yaml":      {3, 354.24},
		"france/distribution.yaml": {6, 310.10},
		"board/problem.yaml":       {6, 81},
		"circuits/problem.yaml":    {3, 11260},
		"backbone/problem.yaml":    {12, 296100},
		"backbone/replan.yaml":     {12, 324170},
	} {
		t.Run(file, func(t *testing.T) {
			result := solve(t, file)
			if result.Status != problem.Optimal || len(result.Paths) != want.paths || !instance.Close(result.Objective, want.objective) {
				t.Errorf("%s, %d paths, objective %v; want optimal, %+v", result.Status, len(result.Paths), result.Objective, want)
			}
			if text, err := os.ReadFile(file); err != nil || !strings.Contains(string(text), fmt.Sprint(want.objective)) {
				t.Errorf("the file's comment does not state the optimum (%v)", err)
			}
		})
	}
}

func TestReplanStartsFromTheBestPlanAndMovesFivePaths(t *testing.T) {
	plan, err := problem.ReadResult("backbone/plan.json")
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Load("backbone/problem.yaml")
	if err != nil {
		t.Fatal(err)
	}
	in, err := problem.Compile(p)
	if err != nil {
		t.Fatal(err)
	}
	if broken := problem.Verify(in, plan); len(broken) > 0 || plan.Objective != 296100 {
		t.Errorf("plan.json has the objective %v, and breaks %q", plan.Objective, broken)
	}
	if replan := solve(t, "backbone/replan.yaml"); replan.Penalty == nil || *replan.Penalty != 5 || len(replan.Moved) == 0 {
		t.Errorf("got the penalty %v, with %q moved", replan.Penalty, replan.Moved)
	}
}
