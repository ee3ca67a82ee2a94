// Package reduce solves an instance through smaller ones: the core of a large network that cheap answers
// cannot leave, and the parts of a problem that have nothing to do with each other.
package reduce

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Solver runs the portfolio on an instance, from what is known, in rounds of up to some effort.
type Solver func(ctx context.Context, in *instance.Instance, seed uint64, known method.Outcome, effort int) (method.Outcome, error)

// known are the rules that both reductions carry over to the smaller instances.
const known = instance.Classic | instance.Planners

const (
	coreName = "core"

	// A core pays on a network of leastNodes, for up to mostPaths, while it holds at most one node in smallerBy.
	leastNodes, mostPaths, smallerBy = 20_000, 24, 4

	firstDetour, lastDetour = 0.3, 100 // as multiples of the dearest path's least cost
)

// Core returns the method that solves a few paths of fixed number on the part of a large network near their ways.
//
// Let each path cost at most some detour more than its shortest. It then stays within an ellipse around its ends,
// so an answer that leaves the ellipses costs more than the shortest paths and the detour together. What is proven
// of the core therefore holds for the whole, up to that sum. The detour doubles until the core has an answer, and
// is then set to what that answer has to spare, which makes the core complete.
func Core(solve Solver) method.Method {
	return method.Method{
		Name: coreName, Finds: known, Proves: known, NeedsHiGHS: true,
		Suits: func(in *instance.Instance) bool {
			return in.Nodes >= leastNodes && in.Required() > 0 && in.Required() <= mostPaths &&
				!slices.ContainsFunc(in.Requests, func(r instance.Request) bool { return r.Max > r.Min })
		},
		Run: func(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
			return solveCore(ctx, in, task, emit, solve, in.Nodes/smallerBy)
		},
	}
}

// core cuts ellipses out of one instance.
type core struct {
	in       *instance.Instance
	finder   *search.Finder
	metric   route.Metric
	budget   *route.Budget
	cutter   *region.Cutter
	shortest []float64 // by request
	least    float64   // what the shortest paths cost together
	dearest  float64   // and the dearest of them alone
}

// solveCore does a task. Its cursor holds the detour to go on with.
func solveCore(
	ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit, solve Solver, mostNodes int,
) (report method.Report, err error) {
	c := &core{
		in: in, finder: search.NewFinder(resource.NewTable(in)), metric: route.NewMetric(in, in.Minimize),
		budget: route.NewBudget(ctx, int64(4*mostNodes)+route.ForEffort(task.Effort)), cutter: region.NewCutter(in),
	}
	if !c.measure() {
		return method.Report{Spent: !c.budget.Out()}, ctx.Err()
	}
	report.Outcome = method.Outcome{Found: task.Known.Found, Paths: task.Known.Paths, Winner: task.Known.Winner}
	detour := firstDetour * c.dearest
	if len(task.Cursor) == 8 {
		detour = math.Float64frombits(binary.LittleEndian.Uint64(task.Cursor))
	}
	for widen := true; widen; {
		part, fits := c.cut(detour, mostNodes)
		if !fits {
			report.Spent = !c.budget.Out()
			break
		}
		inner, err := solve(ctx, part.Instance, task.Seed, carriedIn(part, &report.Outcome), task.Effort)
		if err != nil {
			return method.Report{}, err
		}
		if c.adopt(&report.Outcome, part, inner, c.least+detour) {
			emit(report.Paths)
		}
		detour, widen = c.next(detour, &report.Outcome, inner.Settled(part.Instance, 0))
	}
	report.Cursor = binary.LittleEndian.AppendUint64(nil, math.Float64bits(detour))
	return report, ctx.Err()
}

// measure finds the shortest paths, and reports whether all exist and some cost anything.
func (c *core) measure() bool {
	c.shortest = make([]float64, len(c.in.Requests))
	for i, r := range c.in.Requests {
		if r.Min > 0 {
			c.finder.Select(i)
			sources, terminals := c.finder.Ends()
			c.shortest[i] = c.finder.Distance(sources, terminals, &c.metric, c.budget)
			c.least, c.dearest = c.least+float64(r.Min)*r.Quantity*c.shortest[i], max(c.dearest, r.Quantity*c.shortest[i])
		}
	}
	return !c.budget.Out() && c.dearest > 0 && !math.IsInf(c.dearest, 1)
}

// cut returns the core for a detour, unless that or its nodes are too many.
func (c *core) cut(detour float64, mostNodes int) (part *region.Region, fits bool) {
	if detour > lastDetour*c.dearest {
		return nil, false
	}
	var nodes []instance.Node
	requests := make([]int, len(c.in.Requests))
	for i, r := range c.in.Requests {
		requests[i] = i
		if r.Min > 0 {
			c.finder.Select(i)
			nodes, fits = c.finder.Ellipse(nodes, &c.metric, c.shortest[i]+detour/r.Quantity, c.budget)
			if !fits {
				return nil, false
			}
		}
	}
	nodes = instance.SortedSet(nodes)
	if len(nodes) > mostNodes {
		return nil, false
	}
	part = c.cutter.Cut(nodes, requests, nil)
	part.Balance = c.in.Balance
	return part, true
}

// carriedIn returns the best answer as one of the core, if it lies there.
func carriedIn(part *region.Region, whole *method.Outcome) (inner method.Outcome) {
	var paths []instance.Path
	for _, p := range whole.Paths {
		if local, inside := part.Lower(p); inside {
			paths = append(paths, local)
		}
	}
	if whole.Found && len(paths) == len(whole.Paths) {
		inner.Offer(part.Instance, paths, whole.Winner)
	}
	return inner
}

// adopt takes what holds for the whole from the outcome of a core, outside of which every answer
// costs over some sum. It reports whether the answer is better.
func (c *core) adopt(whole *method.Outcome, part *region.Region, inner method.Outcome, outside float64) bool {
	count := c.in.Required()
	whole.Cap(count)
	whole.Stats.Iterations += inner.Stats.Iterations
	if inner.Infeasible != nil {
		whole.Raise(method.Bound{Fewest: count, Most: count, Value: outside})
	}
	for _, b := range inner.Bounds {
		if b.Fewest <= count && count <= b.Most {
			// The core counts an earlier path that lies outside it as lost, as any of its answers would.
			whole.Raise(method.Bound{Fewest: count, Most: count, Value: min(b.Value, outside), Unless: b.Unless})
		}
	}
	return inner.Found && whole.Offer(c.in, part.LiftAll(inner.Paths), inner.Winner)
}

// next returns the detour to try next, and whether to do so at once.
func (c *core) next(detour float64, whole *method.Outcome, settled bool) (float64, bool) {
	if !whole.Found {
		return 2 * detour, settled // where it is only hard, more room makes an answer easier too
	}
	score := whole.Score(c.in)
	enough := score.Cost - c.least
	if score.Penalty > 0 {
		enough = math.Inf(1) // a dearer answer may yet be better
	}
	if !settled || whole.Settled(c.in, 0) || enough <= detour {
		return min(detour, enough), false
	}
	return min(2*detour, enough), true
}
