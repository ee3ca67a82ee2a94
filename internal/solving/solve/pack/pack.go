// Package pack fits as many paths as it can into a crowded network.
//
// It first prices what the paths compete for, by Lagrangian relaxation, which also bounds their
// number. Then it anneals (Kirkpatrick, Gelatt and Vecchi, 1983): a move forces one path in, evicts
// those in its way and reroutes them, and a state is worth its paths less the prices that they pay.
package pack

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Method suits several requests without balance rules. It proves a cap on the number of paths and
// nothing else. Its cursor holds the prices, which each task refines.
var Method = method.Method{Name: name, Finds: instance.Classic, Proves: instance.Classic, Suits: suits, Run: run}

const (
	name = "pack"

	mostArcs  = 300_000
	mostPaths = 100_000
)

func suits(in *instance.Instance) bool {
	return len(in.Requests) > 1 && len(in.Balance) == 0 && in.Arcs() <= mostArcs && in.Nodes <= 2*mostArcs
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	budget := route.NewBudget(ctx, route.ForEffort(task.Effort))
	var most []int
	var obstacle *instance.Reason
	budget.Within(budget.Left()/8, func(part *route.Budget) { most, _, obstacle = check.Requests(in, part) })
	if obstacle != nil {
		return method.Report{Outcome: method.Outcome{Infeasible: obstacle}, Spent: true}, ctx.Err()
	}
	f := newFinder(in, budget)
	m := newMarket(f, most)
	if err := m.decode(task.Cursor); err != nil {
		return method.Report{}, err
	}
	random := rand.New(rand.NewPCG(task.Seed, 0xbac4))
	m.refine(max(len(task.Known.Paths), in.Required()), budget.Used()+budget.Left()/int64(3+min(m.rounds/16, 4)), random)

	report := method.Report{Cursor: m.encode()}
	report.Outcome = method.Outcome{Found: task.Known.Found, Paths: task.Known.Paths, Winner: task.Known.Winner}
	if m.bound < instance.Unlimited {
		report.Cap(int(math.Floor(m.bound + 1e-6)))
	}
	if report.Capped && report.PathsBound < in.Required() {
		return method.Report{Outcome: method.Outcome{Infeasible: method.Conflict(in)}, Spent: true}, ctx.Err()
	}
	if task.Known.Capped {
		report.Cap(task.Known.PathsBound)
	}
	a := &annealer{finder: f, most: most, random: random, best: &report.Outcome, emit: emit}
	if !report.Found || !report.Capped || len(report.Paths) < report.PathsBound {
		a.anneal(m, forCount, budget.Left()*7/8)
	}
	a.anneal(m, forCost, budget.Left())
	report.Stats.Iterations = budget.Used()
	return report, ctx.Err()
}
