package highs

import (
	"context"
	"math"
	"slices"
)

// LP is a linear program that is changed and solved again from its last basis.
// Only the goroutine that made it may use it, and that goroutine must close it.
type LP struct {
	*solver

	// Values and Reduced costs, by column, and Duals, by row, are those of the last optimal solve.
	// A dual is at least 0 at a row's lower bound and at most 0 at its upper one.
	Values, Reduced, Duals []float64
	Objective              float64

	// Iterations counts the simplex steps of all solves.
	Iterations int64

	primal bool
}

// NewLP returns a program without rows or columns.
func NewLP() (*LP, error) {
	s, err := newSolver()
	if err != nil {
		return nil, err
	}
	s.setInt("simplex_iteration_limit", iterationsPerRun)
	return &LP{solver: s}, nil
}

// SetCosts changes the costs of the columns from first on.
func (lp *LP) SetCosts(first int, costs []float64) {
	if len(costs) > 0 {
		lp.check("changeColsCost", lp.lib.changeCosts(lp.h, int32(first), int32(first+len(costs)-1), costs))
	}
}

// SetUppers gives the columns from first on these upper bounds, and the lower bound 0.
func (lp *LP) SetUppers(first int, uppers []float64) {
	if n := len(uppers); n > 0 {
		lp.check("changeColsBounds", lp.lib.changeColBounds(lp.h, int32(first), int32(first+n-1), make([]float64, n), uppers))
	}
}

// SetRowBounds changes the bounds of one row.
func (lp *LP) SetRowBounds(row int, lower, upper float64) {
	lp.check("changeRowBounds", lp.lib.changeRowBounds(lp.h, int32(row), lower, upper))
}

// DeleteColumns removes the columns of an ascending list; later ones move up.
func (lp *LP) DeleteColumns(columns []int32) {
	if len(columns) > 0 {
		lp.check("deleteCols", lp.lib.deleteCols(lp.h, int32(len(columns)), columns))
		lp.columns -= len(columns)
	}
}

// DeleteRows removes the rows of an ascending list; later ones move up.
func (lp *LP) DeleteRows(rows []int32) {
	if len(rows) > 0 {
		lp.check("deleteRows", lp.lib.deleteRows(lp.h, int32(len(rows)), rows))
		lp.rows -= len(rows)
	}
}

// UsePrimal picks the primal simplex method, which suits new columns,
// or the dual one, which suits new rows and bounds.
func (lp *LP) UsePrimal(primal bool) {
	if primal == lp.primal {
		return
	}
	const dualSimplex, primalSimplex = 1, 4
	lp.primal = primal
	if primal {
		lp.setInt("simplex_strategy", primalSimplex)
	} else {
		lp.setInt("simplex_strategy", dualSimplex)
	}
}

// iterationsPerRun is how many steps pass between looks at the context and the limit.
const iterationsPerRun = 5000

// Solve optimises, and stops early once about limit steps are taken. After numerical
// trouble it starts once more without the basis.
func (lp *LP) Solve(ctx context.Context, limit int64) (Status, error) {
	limit = lp.Iterations + min(limit, math.MaxInt32)
	for retried := false; ; {
		status := lp.solve()
		lp.Iterations += int64(max(1, lp.intInfo("simplex_iteration_count")))
		switch {
		case lp.err != nil:
			return Failed, lp.err
		case ctx.Err() != nil:
			return Stopped, ctx.Err()
		case status == Optimal:
			lp.Values = slices.Grow(lp.Values[:0], lp.columns)[:lp.columns]
			lp.Reduced = slices.Grow(lp.Reduced[:0], lp.columns)[:lp.columns]
			lp.Duals = slices.Grow(lp.Duals[:0], lp.rows)[:lp.rows]
			lp.lib.solution(lp.h, lp.Values, lp.Reduced, nil, lp.Duals)
			lp.Objective = lp.doubleInfo("objective_function_value")
			return Optimal, nil
		case status == Failed && !retried:
			retried = true
			lp.lib.clearSolver(lp.h)
		case status != Stopped || lp.Iterations >= limit:
			return status, nil
		}
	}
}
