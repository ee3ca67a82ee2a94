package highs

import (
	"io"
	"path/filepath"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/model"
)

// solveFile has HiGHS's own parser read a model.
func solveFile(t *testing.T, path string) (status Status, objective float64) {
	t.Helper()
	s := must(newSolver())
	defer s.Close()
	var read func(uintptr, string) int32
	purego.RegisterLibFunc(&read, must(purego.Dlopen(must(Find()), purego.RTLD_LAZY)), "Highs_readModel")
	if read(s.h, path) < 0 {
		t.Fatalf("HiGHS cannot read %s", path)
	}
	s.setDouble("mip_rel_gap", 0)
	s.lib.setBool(s.h, "mip_heuristic_run_feasibility_jump", 0)
	return s.solve(), s.doubleInfo("objective_function_value")
}

func TestWrittenModelsHaveTheProblemsOptimum(t *testing.T) {
	for seed := range uint64(120) {
		in := []func(uint64) *instance.Instance{oracle.Random, oracle.Planned, oracle.Planned}[seed%3](seed)
		in.Requests[0].Name = "\nENDATA\nEnd\n\\ * é"
		arc := must(model.NewArc(in, model.Options{MostPaths: instance.Unlimited, MostColumns: 1e6, Standalone: true}))
		if len(arc.Columns) == 0 {
			continue
		}
		truth, want := oracle.Solve(in), 0.0
		for i, value := range arc.Encode(truth.Paths) {
			want += value * arc.Columns[i].Cost
		}
		for name, write := range map[string]func(io.Writer) error{"model.mps": arc.WriteMPS, "model.lp": arc.WriteLP} {
			path := filepath.Join(t.TempDir(), name)
			if err := atomicfile.Write(path, write); err != nil {
				t.Fatal(err)
			}
			status, got := solveFile(t, path)
			if truth.Feasible() && (status != Optimal || !instance.Close(got, want)) || !truth.Feasible() && status != Infeasible {
				t.Errorf("seed %d, %s: status %v and objective %v; want feasible %v and %v", seed, name, status, got, truth.Feasible(), want)
			}
		}
	}
}
