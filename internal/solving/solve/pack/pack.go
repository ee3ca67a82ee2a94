// Package pack fits as many paths as it can into a crowded network.
//
// It anneals: a move forces one path in, evicts those in its
// way and reroutes them. A state is worth its paths less what they pay at the dual prices of the relaxation,
// so that few requests can afford a way through a bottleneck.
package pack

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

const (
	name  = "pack"
	knows = instance.Restrictions&^instance.Balances | instance.ReverseWeights | instance.NodeWeights

	mostPaths = 100_000
)

// Method suits several requests without balance rules. It proves a cap on the number of paths and nothing else.
// The parts of a round anneal each for itself, and the first also refines the prices.
var Method = method.Method{Name: name, Finds: knows, Proves: knows, Suits: columns.Method.Suits, Run: run}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	best := method.NewIncumbent(in, task.Known, name, emit)
	var next []byte
	saved, steps := readCursor(task.Cursor), route.ForEffort(task.Effort)
	if task.Part == 0 && !saved.Solved {
		relax := method.Task{Seed: task.Seed, Effort: task.Effort, Known: task.Known, Cursor: saved.Relaxation}
		if task.Parts <= 2 {
			relax.Effort, steps = task.Effort-1, steps/2
		} else {
			steps = 0
		}
		prices, relaxed, err := columns.Bottlenecks(ctx, in, relax)
		if err != nil {
			return method.Report{}, err
		}
		saved = cursor{Version: cursorVersion, Prices: prices, Relaxation: relaxed.Cursor}
		best.Merge(in, relaxed.Outcome)
		if relaxed.Spent {
			saved.Solved, saved.Relaxation = true, nil
		}
	}
	if task.Part == 0 {
		next, _ = cbor.Marshal(saved) // plain data cannot fail
	}
	if best.Infeasible != nil || steps == 0 {
		return method.Report{Outcome: best.Outcome, Cursor: next}, ctx.Err()
	}
	budget := route.NewBudget(ctx, steps)
	a := &annealer{
		finder: newFinder(in, budget), random: rand.New(rand.NewPCG(task.Seed, 0xbac4)), best: best,
	}
	budget.Within(steps/8, func(part *route.Budget) { a.most, _, best.Infeasible = check.Requests(in, part) })
	if best.Infeasible != nil {
		return method.Report{Outcome: best.Outcome, Cursor: next}, ctx.Err()
	}
	prices := slices.DeleteFunc(saved.Prices, func(p columns.Price) bool { return !exists(a.prices.Table, p.ID) })
	if !best.Found || !best.Capped || len(best.Paths) < best.PathsBound {
		plan := forCount
		if task.Parts > 2 { // among many short coolings, most should keep much of the answer that they start from
			plan.hot = plan.cold + (plan.hot-plan.cold)*a.random.Float64()
		}
		a.anneal(prices, plan, budget.Left()*7/8)
	}
	a.anneal(prices, forCost, budget.Left())
	best.Stats.Iterations += budget.Used()
	return method.Report{Outcome: best.Outcome, Cursor: next}, ctx.Err()
}

// cursor holds the prices. They only guide the search, so a cursor that cannot be read is dropped.
type cursor struct {
	Version    int
	Prices     []columns.Price
	Relaxation []byte // to go on with, unless it is Solved
	Solved     bool
}

const cursorVersion = 2

var decoding, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32}.DecMode()

func readCursor(data []byte) (saved cursor) {
	if decoding.Unmarshal(data, &saved) != nil || saved.Version != cursorVersion {
		return cursor{}
	}
	return saved
}

func exists(t *resource.Table, id resource.ID) bool {
	return id.Rule >= 0 && int(id.Rule) < len(t.Rules) && id.Thing >= 0 && int(id.Thing) < t.Rules[id.Rule].Things()
}
