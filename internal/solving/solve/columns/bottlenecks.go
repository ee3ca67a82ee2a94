package columns

import (
	"context"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Price is what a unit of a resource is worth, in paths that it keeps out.
type Price struct {
	resource.ID
	Value float64
}

// Bottlenecks goes on with the relaxation of the number of paths, on an instance that the method handles.
// It returns the dual prices, and a report with the bound that they prove and a cursor for the next call.
// It may overrun the task's effort by one round of pricing.
func Bottlenecks(ctx context.Context, in *instance.Instance, task method.Task) ([]Price, method.Report, error) {
	s := newSolver(ctx, in, task, func([]instance.Path) {})
	g := s.newGoal(mostPaths)
	s.adopt(g)
	r := newRelaxation(s.pricer, g, s.random)
	state := r.restore(readCursor(task.Cursor)[mostPaths])
	const within = 5e-3
	proof, err := s.generate(r, &state, within, s.budget.Left())
	var prices []Price
	for _, row := range r.live {
		if price := r.rows[row].mean; price > 0 && row >= firstResourceRow {
			prices = append(prices, Price{s.Resource(row), price / g.perUnit})
		}
	}
	solved := proof != nil && state.Gap < within
	return prices, method.Report{Outcome: s.Outcome, Cursor: r.snapshot(state).encode(), Spent: solved}, err
}
