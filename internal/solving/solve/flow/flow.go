// Package flow solves interchangeable paths as a minimum-cost flow.
package flow

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/flow"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Method suits requests that all have the same sources or the same terminals. The cheapest
// flow bounds the number of their paths and the objective, and where its paths happen to meet
// every rule they are optimal. For one request without vias or length rules they always do.
var Method = method.Method{Name: name, Finds: known, Proves: known, Suits: suits, Run: run}

// known are the rules that a flow holds, and those that it may ignore since its paths are verified.
const known = instance.Restrictions | instance.ReverseWeights | instance.NodeWeights

const (
	name = "flow"

	// How many searches of the whole network any task may make: more where the flow should be the answer.
	boundingSweeps, solvingSweeps = 12, 60

	// mostPaths is more than a result could list. Only huge capacities let a flow carry so many.
	mostPaths = 1 << 24
)

func suits(in *instance.Instance) bool {
	requests := wanted(in)
	sameSources, sameTerminals := len(requests) > 0, len(requests) > 0
	for _, i := range requests {
		first, r := &in.Requests[requests[0]], &in.Requests[i]
		sameSources = sameSources && slices.Equal(r.From, first.From)
		sameTerminals = sameTerminals && slices.Equal(r.To, first.To)
	}
	return sameSources || sameTerminals
}

// Suits reports whether the paths are interchangeable and have no rule that a flow ignores,
// so that this method all but always settles the instance, and dividing it would only lose that.
func Suits(in *instance.Instance) bool {
	requests := wanted(in)
	const ignored = instance.Balances | instance.Turns | instance.Replanning
	if in.Features().Has(ignored) || !suits(in) {
		return false
	}
	loose := func(rule resource.Rule) bool { return rule.Kind >= resource.Span || !rule.BindsAll(requests) }
	return !slices.ContainsFunc(resource.NewTable(in).Rules, loose) && !slices.ContainsFunc(requests, func(i int) bool {
		r, first := &in.Requests[i], &in.Requests[requests[0]]
		return r.Features() != 0 || r.Quantity != first.Quantity ||
			!slices.Equal(r.Avoid.Nodes, first.Avoid.Nodes) || !slices.Equal(r.Avoid.Arcs, first.Avoid.Arcs)
	})
}

func wanted(in *instance.Instance) (requests []int) {
	for i := range in.Requests {
		if in.Requests[i].Max > 0 {
			requests = append(requests, i)
		}
	}
	return requests
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	sweeps := int64(boundingSweeps)
	if Suits(in) {
		sweeps = solvingSweeps
	}
	budget := route.NewBudget(ctx, (route.StepsAtEffortZero+sweeps*2*int64(in.Nodes))<<task.Effort)
	table, requests, most := resource.NewTable(in), wanted(in), 0
	for _, i := range requests {
		most = min(most+in.Requests[i].Max, mostPaths)
	}
	carried := flow.NewCheapest(table, requests)
	if most < mostPaths {
		carried.Penalise(most)
	}
	var report method.Report
	costs := grow(carried, in.Required(), budget)
	report.Stats.Iterations = budget.Used()
	for _, least := range costs {
		b := method.Bound{Fewest: least.Paths, Most: instance.Unlimited, Value: least.Cost, Penalty: least.Penalty}
		if carried.Penalised() {
			b.Unless = least.Penalty + 1
		}
		report.Raise(b)
	}
	report.Spent = !budget.Out()
	if !report.Spent {
		return report, ctx.Err()
	}
	if carried.Value() < in.Required() {
		report.Infeasible = cut(ctx, table)
		return report, ctx.Err()
	}
	report.Cap(carried.Value())
	if carried.Value() > mostPaths {
		return report, nil
	}
	paths, ok := carried.TakePaths(ctx)
	if ok && verify.Valid(in, paths) {
		report.Offer(in, paths, name)
		emit(paths)
	}
	return report, ctx.Err()
}

// grow fills the flow, and returns its cost at the last counts that it passed on the way.
func grow(carried *flow.Cheapest, required int, budget *route.Budget) (costs []verify.Score) {
	const kept = 64
	for carried.Value() < required {
		if !carried.Grow(flow.Required, budget) {
			return nil
		}
	}
	for more := true; more; more = carried.Grow(flow.Most, budget) {
		if len(costs) == kept {
			costs = slices.Delete(costs, 1, 2)
		}
		costs = append(costs, carried.Least())
	}
	return costs
}

// cut names what stops the required paths, which are known not to fit.
func cut(ctx context.Context, table *resource.Table) *instance.Reason {
	carried := flow.New(table)
	carried.Choose(wanted(table.Instance()))
	reason, _ := carried.Maximize(flow.Required, route.NewBudget(ctx, 1<<62))
	return reason
}
