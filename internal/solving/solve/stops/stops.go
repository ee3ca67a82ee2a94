// Package stops routes a few paths through the stops that they must hold.
//
// A path with stops is a travelling salesman's tour of them whose legs, the ways from one stop to the next, must not
// meet. Method solves that by branch, price and cut, with a column for each leg. Tours is a heuristic for the same.
// docs/methods/stops.md works an example.
package stops

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/tree"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// rules are all those that there are. The verifier rejects what breaks one that the linear program lacks,
// and the search then goes on to the node's other answers.
const rules = instance.Restrictions | instance.ReverseWeights | instance.NodeWeights

var (
	// Method is the exact search. Its cursor lists the open nodes, which the parts of a split task deal out among them.
	Method = method.Method{Name: "stops", Finds: rules, Proves: rules, NeedsHiGHS: true, Suits: suits, Run: solve}

	// Tours finds answers, and a weaker bound, without HiGHS.
	Tours = method.Method{Name: "tours", Finds: rules, Proves: rules, Suits: suits, Run: negotiate}
)

const (
	mostTours    = 32
	mostStations = 1000     // of all tours
	mostCells    = 24 << 20 // of all tables by node or dart
)

// stations returns a number that the stations of all paths are not over.
func stations(in *instance.Instance) (total int) {
	for i := range in.Requests {
		r := &in.Requests[i]
		total += min(r.Max, mostTours+1) * (2 + len(r.ViaNodes) + 2*len(r.ViaArcs) + 2*len(r.ViaDarts))
	}
	return total
}

func suits(in *instance.Instance) bool {
	tours, stops := 0, false
	for i := range in.Requests {
		r := &in.Requests[i]
		tours, stops = tours+min(r.Max, mostTours+1), stops || r.Max > 0 && r.HasVia()
	}
	n := stations(in)
	return stops && tours <= mostTours && n <= mostStations && n*in.Nodes+5*tours*in.Arcs() <= mostCells
}

// counts returns the paths of each request to search for: its most, or its fewest once no more fit.
func counts(in *instance.Instance, known *method.Outcome) (paths []int) {
	for i := range in.Requests {
		paths = append(paths, in.Requests[i].Max)
		if known.Capped && known.PathsBound <= in.Required() {
			paths[i] = in.Requests[i].Min
		}
	}
	return paths
}

// Wanted reports whether the number of paths that the methods would search for can still be the best.
func Wanted(in *instance.Instance, known *method.Outcome) bool {
	return !known.Capped || pathsSought(in, known) <= known.PathsBound
}

func pathsSought(in *instance.Instance, known *method.Outcome) (total int) {
	for _, count := range counts(in, known) {
		total += count
	}
	return total
}

// Fits reports whether the linear program knows the rules that matter most. Under others the search is still exact, but
// may have to list the answers that they rule out.
func Fits(in *instance.Instance) bool {
	return !in.Features().Has(instance.Balances|instance.Replanning) &&
		!slices.ContainsFunc(in.Requests, func(r instance.Request) bool {
			return slices.ContainsFunc(r.Limits, func(l instance.Limit) bool { return l.Min > 0 })
		})
}

// setup returns about the steps that it takes to measure the distances to all stations.
func setup(in *instance.Instance) int64 { return int64(stations(in) * (in.Nodes + in.Arcs())) }

// steps returns the work of a task. Where the method fits, it is mostly the only one with a hope, so it starts large.
func steps(in *instance.Instance, effort int) int64 {
	if Fits(in) {
		effort = max(effort, min(effort+3, 7), 5)
	}
	return setup(in) + route.ForEffort(effort)
}

func negotiate(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	p := newProblem(in, method.NewIncumbent(in, task.Known, "tours", emit), route.NewBudget(ctx, setup(in)+route.ForEffort(task.Effort)))
	least := p.penaltyPrice * float64(p.leastPenalty)
	for _, t := range p.tours {
		least += p.tourBound(t)
	}
	if p.impossible || math.IsInf(least, 1) {
		return p.refute(pathsSought(in, &task.Known)), ctx.Err()
	}
	if len(p.tours) > 0 {
		p.budget = route.NewBudget(ctx, p.budget.Left()+route.ForEffort(task.Effort))
		newNegotiation(p, task.Seed).run(p.links << task.Effort) // a few stops have few orders
		p.claim(p.grain.Up(least))
	}
	p.Stats.Iterations = p.budget.Used()
	return method.Report{Outcome: p.Outcome}, ctx.Err()
}

func solve(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	if errors.Is(highs.Load(), highs.ErrMissing) {
		return method.Report{Unable: true}, nil
	}
	return solveWithin(ctx, in, task, route.NewBudget(ctx, steps(in, task.Effort)), emit)
}

func solveWithin(
	ctx context.Context, in *instance.Instance, task method.Task, budget *route.Budget, emit method.Emit,
) (method.Report, error) {
	p := newProblem(in, method.NewIncumbent(in, task.Known, "stops", emit), budget)
	paths := pathsSought(in, &task.Known)
	if p.impossible {
		return p.refute(paths), nil
	}
	if paths == 0 {
		p.Try(nil)
		p.RaiseTo(in, p.Have)
		return method.Report{Outcome: p.Outcome, Spent: true}, nil
	}
	s, enough := newSolver(ctx, p, task.Seed), int64(math.MaxInt64)
	if task.Effort == 0 { // the opening keeps no cursor
		enough = setup(in) + route.ForEffort(3)
	}
	cursor, err := s.work(task, enough)
	if err != nil || ctx.Err() != nil {
		return master.Report(p.Incumbent, nil, false, cmp.Or(err, ctx.Err()))
	}
	p.Stats.Iterations = p.budget.Used()
	least := s.tree.Least()
	if least == tree.None && !p.answered() {
		return p.refute(paths), nil
	}
	p.claim(least.Value)
	return master.Report(p.Incumbent, cursor, s.tree.Finished(), nil)
}

// refute reports that no answer has so many paths.
func (p *problem) refute(paths int) method.Report {
	if paths == p.in.Required() {
		p.Infeasible = method.Conflict(p.in)
	} else {
		p.Cap(paths - 1)
	}
	return method.Report{Outcome: p.Outcome, Spent: p.Infeasible != nil}
}

// claim records that no answer with a path for each tour has a value under the least.
func (p *problem) claim(least float64) {
	most := 0
	for i := range p.in.Requests {
		most += p.in.Requests[i].Max
	}
	p.Cap(most)
	if p.answered() && least >= p.best {
		p.RaiseTo(p.in, p.Have)
		return
	}
	// No cost is over half the price of a penalty.
	penalty := max(0, math.Ceil(min(least, p.best)/p.penaltyPrice-0.51))
	cost := max(0, min(least, p.best)-penalty*p.penaltyPrice)
	if !p.in.Features().Has(instance.Penalties) {
		penalty, cost = 0, min(least, p.dearest)
	}
	p.RaiseTo(p.in, verify.Score{Paths: len(p.tours), Penalty: int(penalty), Cost: cost})
}
