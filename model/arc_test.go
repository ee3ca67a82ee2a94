package model_test

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/model"
)

func build(t *testing.T, in *instance.Instance, standalone bool) *model.Arc {
	t.Helper()
	m, err := model.NewArc(in, model.Options{MostPaths: instance.Unlimited, MostColumns: 1e6, Standalone: standalone})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func solve(t *testing.T, m *model.Arc) ([]instance.Path, [][]instance.Node) {
	t.Helper()
	result, err := highs.Solve(t.Context(), &m.Program, highs.Options{})
	if err != nil || result.Status != highs.Optimal {
		t.Fatalf("status %v, %v", result.Status, err)
	}
	return m.Decode(result.Values)
}

// padded asks for 5 hops or more from 0 to 1. The route 0-2-1 and the triangle 3-4-5 have 5 for
// a cost of 5, but the only such path is 0-3-4-5-6-1, which costs 32.
func padded() *instance.Instance {
	return &instance.Instance{
		Graph: &instance.Graph{
			Nodes: 10, Directed: true,
			From: []instance.Node{0, 2, 3, 4, 5, 0, 5, 6},
			To:   []instance.Node{2, 1, 4, 5, 3, 3, 6, 1},
		},
		Weights: []instance.Weight{
			{Name: "hops", Values: slices.Repeat([]float64{1}, 8)},
			{Name: "cost", Values: []float64{1, 1, 1, 1, 1, 10, 10, 10}},
		},
		Minimize: 1,
		Requests: []instance.Request{{
			From: []instance.Node{0}, To: []instance.Node{1}, Min: 1, Max: 1, Quantity: 1,
			Limits: []instance.Limit{{Weight: instance.Hops, Min: 5, Max: math.Inf(1)}},
		}},
	}
}

func TestADetachedCycleIsFoundAndCut(t *testing.T) {
	in := padded()
	m := build(t, in, false)
	m.LeastCost(1)
	paths, cycles := solve(t, m)
	if len(cycles) != 1 || !slices.Equal(slices.Sorted(slices.Values(cycles[0])), []instance.Node{3, 4, 5}) {
		t.Fatalf("paths %v and cycles %v; want the triangle", paths, cycles)
	}
	m.CutCycle(cycles[0])
	for _, m := range []*model.Arc{m, build(t, in, true)} {
		if paths, cycles := solve(t, m); len(cycles) > 0 || in.Objective(paths) != 32 {
			t.Errorf("paths %v and cycles %v; want one path for 32", paths, cycles)
		}
	}
}

func TestArcsBeyondAMaximumGetNoVariable(t *testing.T) {
	in := padded()
	in.Requests[0].Limits = []instance.Limit{{Weight: 1, Max: 31}}
	var names []string
	for _, column := range build(t, in, true).Columns {
		names = append(names, column.Name)
	}
	if diff := cmp.Diff([]string{"y_0", "x_0_0", "x_0_1", "len_0_1"}, names); diff != "" {
		t.Error(diff)
	}
}

func TestAModelOverItsSizeIsRefused(t *testing.T) {
	if _, err := model.NewArc(padded(), model.Options{MostPaths: 1, MostColumns: 8}); !errors.Is(err, model.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestAnAnswerSurvivesEncoding(t *testing.T) {
	for seed := range uint64(300) {
		in := []func(uint64) *instance.Instance{oracle.Random, oracle.Planned}[seed%2](seed)
		truth := oracle.Solve(in)
		if len(truth.Paths) == 0 {
			continue
		}
		m := build(t, in, false)
		paths, cycles := m.Decode(m.Encode(truth.Paths))
		if len(cycles)+len(verify.Violations(in, paths)) > 0 || len(paths) != len(truth.Paths) ||
			!instance.Close(in.Objective(paths), in.Objective(truth.Paths)) {
			t.Errorf("seed %d: %v became %v and the cycles %v", seed, truth.Paths, paths, cycles)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWritersKeepEveryDigitAndReportErrors(t *testing.T) {
	p := &model.Program{
		Columns: []model.Column{{Name: "x", Cost: 1.0 / 3, Upper: 1, Integer: true}},
		Rows:    []model.Row{{Name: "r", Lower: 1, Upper: 3, Terms: []model.Term{{Value: -2}}}},
	}
	for _, format := range []struct {
		write func(io.Writer) error
		lines []string
	}{
		{p.WriteMPS, []string{" x objective 0.3333333333333333", " G r", " rhs r 1", " range r 2"}},
		{p.WriteLP, []string{" objective: + 0.3333333333333333 x", " r: - 2 x >= 1", " r_upper: - 2 x <= 3"}},
	} {
		var text strings.Builder
		if err := format.write(&text); err != nil {
			t.Fatal(err)
		}
		for _, line := range format.lines {
			if !strings.Contains(text.String(), "\n"+line+"\n") {
				t.Errorf("no line %q in\n%s", line, &text)
			}
		}
		if err := format.write(fullDisk{}); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("writing to a full disk gave %v", err)
		}
	}
}

func TestNoRowHasASlackNearASolversTolerance(t *testing.T) {
	for _, width := range []int{5, 13, 40} {
		in, err := board.Escape(board.Spec{Width: width, Height: width, Paths: 2, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		for _, standalone := range []bool{false, true} {
			for _, row := range build(t, in, standalone).Rows {
				if side := min(math.Abs(row.Lower), math.Abs(row.Upper)); side > 0 && side < 9e-5 {
					t.Fatalf("width %d: a row lies between %v and %v", width, row.Lower, row.Upper)
				}
			}
		}
	}
}

func TestBuildingEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := model.NewArcContext(ctx, padded(), model.Options{MostPaths: 1, MostColumns: 1e6}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
