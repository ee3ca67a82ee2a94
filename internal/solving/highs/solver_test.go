package highs

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/model"
)

var roughly = cmpopts.EquateApprox(0, 1e-7)

func row(lower, upper float64, values ...float64) model.Row {
	r := model.Row{Lower: lower, Upper: upper}
	for i, value := range values {
		r.Terms = append(r.Terms, model.Term{Index: int32(i), Value: value})
	}
	return r
}

func binaries(costs ...float64) (columns []model.Column) {
	for _, cost := range costs {
		columns = append(columns, model.Column{Cost: cost, Upper: 1, Integer: true})
	}
	return columns
}

// knapsack is best filled with its last two items, though the first is worth the most for its size.
func knapsack() *model.Program {
	return &model.Program{Columns: binaries(-6, -10, -12), Rows: []model.Row{row(math.Inf(-1), 5, 1, 2, 3)}}
}

// marketSplit is a small program that takes a search hours (Cornuéjols and Dawande, 1999).
func marketSplit() *model.Program {
	random, p := rand.New(rand.NewPCG(1, 2)), &model.Program{Columns: binaries(make([]float64, 50)...)}
	for range 6 {
		values := make([]float64, len(p.Columns))
		for i := range values {
			values[i] = float64(1 + random.IntN(99))
		}
		p.Rows = append(p.Rows, row(1250, 1250, values...))
	}
	return p
}

func TestConcurrentSolvesEachGetTheirOwnSolutions(t *testing.T) {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			var last []float64
			got, err := Solve(t.Context(), knapsack(), Options{Start: []float64{1, 1, 0}, Improved: func(v []float64) { last = v }})
			want := Result{Status: Optimal, Values: []float64{0, 1, 1}, Bound: -22, Iterations: got.Iterations}
			if diff := cmp.Diff(want, got, roughly); err != nil || diff != "" || !slices.Equal(last, got.Values) {
				t.Errorf("error %v, last reported %v\n%s", err, last, diff)
			}
		})
	}
	group.Wait()
}

func TestSolveTellsInfeasibleFromRejected(t *testing.T) {
	p := &model.Program{Columns: binaries(1, 1), Rows: []model.Row{row(1, 1, 2, 2)}}
	if got, err := Solve(t.Context(), p, Options{}); err != nil || got.Status != Infeasible || got.Values != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	p.Rows[0].Terms[1].Index = 7
	if _, err := Solve(t.Context(), p, Options{}); !errors.Is(err, ErrRejected) {
		t.Errorf("a row with an unknown column gave %v", err)
	}
}

func TestSolveStopsAtTheSameWorkEveryTime(t *testing.T) {
	first := must(Solve(t.Context(), marketSplit(), Options{Iterations: 300}))
	second := must(Solve(t.Context(), marketSplit(), Options{Iterations: 300}))
	if first.Status != Stopped || !cmp.Equal(first, second) {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestSolveEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := marketSplit()
	// A dear slack in each row gives a first solution at once, and leaves the optimum as hard.
	for i := range p.Rows {
		p.Rows[i].Terms = append(p.Rows[i].Terms, model.Term{Index: int32(len(p.Columns)), Value: 1})
		p.Columns = append(p.Columns, model.Column{Cost: 1, Upper: 1250})
	}
	if _, err := Solve(ctx, p, Options{Improved: func([]float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLPFollowsEachChange(t *testing.T) {
	lp := must(NewLP())
	defer lp.Close()
	expect := func(objective, dual float64, values ...float64) {
		t.Helper()
		if status, err := lp.Solve(t.Context(), 100); status != Optimal {
			t.Fatalf("status %v, %v", status, err)
		}
		if diff := cmp.Diff(append(values, objective, dual), append(lp.Values, lp.Objective, lp.Duals[0]), roughly); diff != "" {
			t.Error(diff)
		}
	}
	lp.AddColumns(knapsack().Columns, nil)
	lp.AddRows(knapsack().Rows)
	expect(-24, -4, 1, 1, 2.0/3)
	lp.UsePrimal(true)
	lp.AddColumns([]model.Column{{Cost: -9, Upper: 10}}, [][]model.Term{{{Value: 2}}})
	expect(-25, -4.5, 1, 1, 0, 1)
	lp.UsePrimal(false)
	lp.SetUppers(0, []float64{0})
	expect(-23.5, -4.5, 0, 1, 0, 1.5)
	lp.DeleteColumns([]int32{0, 3})
	lp.SetCosts(1, []float64{-18})
	lp.SetRowBounds(0, math.Inf(-1), 4)
	expect(-23, -5, 0.5, 1)
	lp.SetRowBounds(0, 6, 7)
	if status, err := lp.Solve(t.Context(), 100); status != Infeasible {
		t.Errorf("status %v, %v; want infeasible", status, err)
	}
}
