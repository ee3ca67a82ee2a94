package master

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/model"
)

// choice is an integer program over listed columns.
type choice struct {
	model.Program
	rowOf map[int32]int // by row of the master; -1 if it binds nothing
	// describe returns the bounds of a row, what it is divided by, and whether it can bind at all.
	describe func(row int32) (lower, upper, unit float64, binds bool)
	units    []float64
}

// row returns the index of a row of the master, which it adds if need be, or -1.
func (c *choice) row(id int32) int {
	if i, met := c.rowOf[id]; met {
		return i
	}
	c.rowOf[id] = -1
	if lower, upper, unit, binds := c.describe(id); binds {
		c.rowOf[id] = len(c.Rows)
		c.Rows, c.units = append(c.Rows, model.Row{Lower: lower / unit, Upper: upper / unit}), append(c.units, unit)
	}
	return c.rowOf[id]
}

// add lists a column that may be taken so many times.
func (c *choice) add(cost, most float64, uses []Use) {
	for _, use := range uses {
		if i := c.row(use.Row); i >= 0 {
			c.Rows[i].Terms = append(c.Rows[i].Terms, model.Term{Index: int32(len(c.Columns)), Value: use.Amount / c.units[i]})
		}
	}
	c.Columns = append(c.Columns, model.Column{Cost: cost, Upper: most, Integer: true})
}

// solve has HiGHS work for about so many steps of a budget.
func (c *choice) solve(ctx context.Context, budget *route.Budget, steps int64, options highs.Options) (highs.Result, error) {
	perIteration := int64(100 + len(c.Rows) + len(c.Columns)/6)
	options.Iterations = 150 + steps/perIteration
	result, err := highs.Solve(ctx, &c.Program, options)
	budget.Spend(int(30_000 + perIteration*result.Iterations))
	return result, err
}

// WellScaled reports whether the quantities, times the values of each of some weights, are alike enough
// to take HiGHS's word for an integer program.
func WellScaled(in *instance.Instance, weights ...instance.Measure) bool {
	least, most := math.Inf(1), 0.0
	for i := range in.Requests {
		least, most = min(least, in.Requests[i].Quantity), max(most, in.Requests[i].Quantity)
	}
	return most <= widestRange*least &&
		!slices.ContainsFunc(weights, func(m instance.Measure) bool { return m.Most*most > widestRange*m.Least*least })
}

const widestRange = 1e6

// Report ends a task that has used HiGHS. Where that is missing it is Unable, and where it refuses the numbers it is Spent.
func Report(best *method.Incumbent, cursor []byte, spent bool, err error) (method.Report, error) {
	switch {
	case errors.Is(err, highs.ErrMissing):
		return method.Report{Unable: true}, nil
	case errors.Is(err, highs.ErrRejected):
		return method.Report{Outcome: best.Outcome, Spent: true}, nil
	}
	return method.Report{Outcome: best.Outcome, Cursor: cursor, Spent: spent}, err
}
