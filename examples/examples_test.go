package examples

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/skein-solver/skein"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/problem"
)

// The optima for France agree with exhaustive search, and the others with the CP-SAT model in bench/.
func TestExamplesReachTheOptimaTheyState(t *testing.T) {
	for file, want := range map[string]struct {
		paths     int
		objective float64
	}{
		"france/problem.yaml":      {3, 354.24},
		"france/distribution.yaml": {6, 310.10},
		"board/problem.yaml":       {6, 81},
		"circuits/problem.yaml":    {3, 11260},
	} {
		t.Run(file, func(t *testing.T) {
			p, err := problem.Load(file)
			if err != nil {
				t.Fatal(err)
			}
			result, err := skein.Solve(t.Context(), p, skein.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if result.Status != problem.Optimal || len(result.Paths) != want.paths || !instance.Close(result.Objective, want.objective) {
				t.Errorf("%s, %d paths, objective %v; want optimal, %+v", result.Status, len(result.Paths), result.Objective, want)
			}
			if text, err := os.ReadFile(file); err != nil || !strings.Contains(string(text), fmt.Sprint(want.objective)) {
				t.Errorf("the file's comment does not state the optimum (%v)", err)
			}
		})
	}
}
