package paths

import (
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/arc"
	"github.com/skein-solver/skein/internal/solving/solve/branch"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/board"
)

func runTask(tb testing.TB, m method.Method, in *instance.Instance, task method.Task) method.Outcome {
	tb.Helper()
	report, err := m.Run(tb.Context(), in, task, func([]instance.Path) {})
	if err != nil {
		tb.Fatal(err)
	}
	task.Known.Merge(in, report.Outcome)
	if broken := verify.Violations(in, task.Known.Paths); task.Known.Found && len(broken) > 0 {
		tb.Fatalf("%s: %q", m.Name, broken)
	}
	return task.Known
}

func escape(tb testing.TB, spec board.Spec) *instance.Instance {
	tb.Helper()
	in, err := board.Escape(spec)
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

func planted(t *testing.T, spec board.Spec) (*instance.Instance, []instance.Path) {
	t.Helper()
	in, hidden, err := board.Planted(spec)
	if err != nil {
		t.Fatal(err)
	}
	return in, hidden
}

// Boards are beyond exhaustive search, and bring in the table, the corridors and parity.
func TestBoardsAgreeWithBranchAndBound(t *testing.T) {
	compared := 0
	for seed := range uint64(24) {
		spec := board.Spec{
			Width: 7, Height: 6, Paths: 3, Hops: 7, Within: []float64{-1, 0.1, 0.3}[seed%3], Weighted: seed%4 > 1,
			Seed: seed,
		}
		in := escape(t, spec)
		if seed%2 == 0 {
			in, _ = planted(t, spec)
		}
		want := runTask(t, branch.Method, in, method.Task{
			Effort: 4, Known: runTask(t, check.Method, in, method.Task{}),
		})
		if !want.Settled(in, 0) {
			continue
		}
		compared++
		got := runTask(t, Method, in, method.Task{Effort: 8})
		if !got.Settled(in, 0) || in.Objective(got.Paths) != in.Objective(want.Paths) {
			t.Errorf("seed %d: got %v with the bounds %v, want %v proven", seed, in.Objective(got.Paths), got.Bounds,
				in.Objective(want.Paths))
		}
		if got.Stats.Relaxed && got.Found && !instance.AtMost(got.Stats.Relaxation, in.Objective(want.Paths)) {
			t.Errorf("seed %d: the relaxation %v is above the optimum", seed, got.Stats.Relaxation)
		}
	}
	if compared < 20 {
		t.Errorf("only %d boards were compared", compared)
	}
}

func TestObjectivesOfPairsOnAGridKeepTheirParity(t *testing.T) {
	for seed := range uint64(10) {
		in, hidden := planted(t, board.Spec{Width: 9, Height: 9, Paths: 3, Hops: 8, Within: 0.3, Seed: seed})
		values, objective := newShape(in).objectives(len(hidden), 1), in.Objective(hidden)
		if values.up(objective-1.5) != objective || values.up(objective+0.5) != objective+2 {
			t.Errorf("seed %d: %+v does not hold %v", seed, values, objective)
		}
	}
}

// BenchmarkEscape times the proof of a balanced board, beside the arc model's.
func BenchmarkEscape(b *testing.B) {
	in := escape(b, board.Spec{Width: 9, Height: 9, Paths: 5, Within: 0.2, Seed: 1})
	for _, m := range []method.Method{Method, arc.Method} {
		b.Run(m.Name, func(b *testing.B) {
			for b.Loop() {
				if got := runTask(b, m, in, method.Task{Effort: 14}); !got.Settled(in, 0) {
					b.Fatal("no proof")
				}
			}
		})
	}
}
