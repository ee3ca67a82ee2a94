package solve

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/crossing"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
	"github.com/skein-solver/skein/internal/solving/solve/flow"
	"github.com/skein-solver/skein/internal/solving/solve/lagrange"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/negotiate"
	"github.com/skein-solver/skein/internal/solving/solve/reduce"
)

// What the jobs of a divided run ask of a region, and are told. Whoever plans them need not know who does them.
type (
	// Measuring asks how short each request's paths can be.
	Measuring = distance.Brief
	// Shortest is the answer for one request.
	Shortest = distance.Shortest
	// Routing asks for paths towards some goals.
	Routing = negotiate.Brief
	// Pricing asks for a bound from prices.
	Pricing = lagrange.Brief
	// Crossing asks for sets of requests that cannot all take a shortest route.
	Crossing = crossing.Brief
)

// Divisible reports whether those jobs know all the rules of an instance.
func Divisible(in *instance.Instance) bool {
	return in.Features().Within(distance.Proves & lagrange.Proves)
}

// Crossable reports whether a Crossing proves anything under an instance's rules.
func Crossable(table *resource.Table) bool {
	return table.Common().Nodes && table.Instance().Features().Within(crossing.Proves)
}

// BetterWhole reports whether dividing an instance would lose a method that does better on the whole: a flow, or,
// where paths may share arcs, prices on a network that is not huge, or independent parts.
func BetterWhole(table *resource.Table, huge bool) bool {
	in := table.Instance()
	return flow.Suits(in) || !table.Common().Arcs && (!huge || len(reduce.Groups(in)) > 1)
}

// Checks returns the tasks that are worth doing on the whole network before it is divided.
func Checks(in *instance.Instance, options Options, small bool) []method.Task {
	// One flow bounds interchangeable paths better than regions can, and often is the answer.
	if !small && !options.Base() && flow.Method.Handles(in) {
		const flowEffort = 12
		return []method.Task{{Method: flow.Method.Name, Effort: flowEffort}}
	}
	// Measuring finds distances too, but not how many optional paths there can be.
	if small || slices.ContainsFunc(in.Requests, func(r instance.Request) bool { return r.Max > r.Min }) {
		return []method.Task{{Method: check.Method.Name}}
	}
	return nil
}

// FixedNodes returns the nodes that a region must hold for a request: its ends and its stops.
func FixedNodes(in *instance.Instance, request int) []instance.Node {
	r := &in.Requests[request]
	return slices.Concat(r.From, r.To, distance.Stops(in, r))
}

// FromLengths returns what follows from measured lengths, by weight and request, and each request's least length.
func FromLengths(in *instance.Instance, least [][]float64, residues []*balance.Residues) (method.Outcome, []float64) {
	return check.FromLengths(in, least, residues...)
}

// FromCrossings returns the least that detours cost, by request, of which some in each set is needed.
func FromCrossings(sets [][]int, detours []float64) float64 { return crossing.Hit(sets, detours).Least }
