// Package check proves what distances and flows can prove before any path is routed.
package check

import (
	"context"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Method bounds the number of paths and the objective of any instance, and names the obstacle
// where a cut, a distance or a balance rule leaves no answer. Its work is capped at a multiple of
// the network's size, and a search that is cut short claims only what it has seen.
var Method = method.Method{
	Name:  name,
	Finds: instance.Classic | instance.Planners, Proves: instance.Classic | instance.Planners,
	Run: run,
}

const (
	name = "check"

	// The searches of a task may settle each node so many times, for distances and for flows.
	distanceSweeps = 24
	flowSweeps     = 8
)

// checker holds what is known of each request's paths.
type checker struct {
	in       *instance.Instance
	table    *resource.Table
	finder   *search.Finder // nil until distances are measured
	most     []int          // by request: no answer has more of its paths
	shortest [][]float64    // by weight and request: no path is shorter
	metrics  map[int]*route.Metric
	residues map[int]*balance.Residues
	cutShort bool
}

func newChecker(in *instance.Instance) *checker {
	c := &checker{
		in: in, table: resource.NewTable(in), most: make([]int, len(in.Requests)), shortest: make([][]float64, len(in.Weights)),
		metrics: map[int]*route.Metric{}, residues: map[int]*balance.Residues{},
	}
	for weight := range c.shortest {
		c.shortest[weight] = make([]float64, len(in.Requests))
	}
	return c
}

// lattice returns the lengths that a request's paths can have in a weight.
func (c *checker) lattice(request, weight int) balance.Lattice {
	return c.residuesOf(weight).Of(&c.in.Requests[request])
}

func (c *checker) residuesOf(weight int) *balance.Residues {
	if c.residues[weight] == nil {
		c.residues[weight] = balance.NewResidues(c.in, weight)
	}
	return c.residues[weight]
}

func (c *checker) metric(weight int) *route.Metric {
	if c.metrics[weight] == nil {
		c.metrics[weight] = new(route.NewMetric(c.in, weight))
	}
	return c.metrics[weight]
}

// LeastSteps returns how far a task of any effort may search.
func LeastSteps(in *instance.Instance) int { return leastSteps(in, distanceSweeps) }

func leastSteps(in *instance.Instance, sweeps int) int {
	return 8*route.StepsAtEffortZero + sweeps*in.Nodes
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	steps := func(sweeps int) *route.Budget {
		return route.NewBudget(ctx, max(int64(leastSteps(in, sweeps)), route.ForEffort(task.Effort+1)))
	}
	c := newChecker(in)
	var report method.Report
	report.Infeasible = c.measure(steps(distanceSweeps))
	if report.Infeasible == nil {
		report.Infeasible = c.checkBalance()
	}
	if report.Infeasible == nil {
		report.PathsBound, report.Infeasible = c.checkFlows(steps(flowSweeps))
	}
	penalty := 0
	if report.Infeasible == nil {
		penalty, report.Infeasible = c.checkUnavoidable(steps(distanceSweeps))
	}
	if report.Infeasible == nil {
		report.Capped = true
		report.Bounds = c.bounds(report.PathsBound)
		report.Raise(method.Bound{Most: instance.Unlimited, Penalty: penalty + c.certainMoves()})
		if in.Required() == 0 {
			report.Offer(in, nil, name)
			emit(nil)
		}
	}
	report.Spent = !c.cutShort
	return report, ctx.Err()
}

// share runs a search on its part of a budget that so many searches have yet to divide.
// The part is generous, since most searches need far less than the longest.
func (c *checker) share(budget *route.Budget, searches int, search func(*route.Budget)) {
	budget.Within(3*budget.Left()/int64(searches+2), func(part *route.Budget) {
		search(part)
		c.cutShort = c.cutShort || part.Out()
	})
}
