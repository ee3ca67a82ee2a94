// Package job defines the unit of work that travels from a coordinator to a worker, and does it.
package job

import (
	"context"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/crossing"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
	"github.com/skein-solver/skein/internal/solving/solve/lagrange"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Job holds all that a worker needs. Nothing in it names a file or a command.
type Job struct {
	// Instance is the whole problem or one region. Jobs on the whole share one pointer.
	Instance *instance.Instance
	Work     Work
}

// Work says what to do with a job's instance: the one pointer that is set, or else the Task. It is plain data.
type Work struct {
	Task method.Task

	Measuring *distance.Brief `cbor:",omitempty"`
	Pricing   *lagrange.Brief `cbor:",omitempty"`
	Crossing  *crossing.Brief `cbor:",omitempty"`
	Routing   *Routing        `cbor:",omitempty"`
	Solving   *Solving        `cbor:",omitempty"`
	Explain   *Explain        `cbor:",omitempty"`
}

// Solving asks for a region to be solved as a problem of its own.
type Solving struct {
	Options solve.Options
	Effort  int
}

// Explain asks why the whole problem is infeasible, and what would be feasible.
type Explain struct {
	Reason *instance.Reason
	Seed   uint64
}

// Result is what a worker sends back. It is plain data, and its field names are a stored format.
type Result struct {
	// Report answers a Task, a Routing or a Solving. From a region, it claims nothing of the whole.
	Report method.Report

	Shortest []distance.Shortest `cbor:"Sights,omitempty"`
	Price    float64             `cbor:",omitempty"` // the bound of a Pricing
	Prices   []resource.Price    `cbor:",omitempty"`
	Cores    [][]int             `cbor:",omitempty"`
	Searched bool                `cbor:",omitempty"` // for Cores
	Finding  *diagnose.Finding   `cbor:",omitempty"`
}

// Do does a job. The same job always gives the same result. Only a job on the whole problem
// passes answers to emit on the way.
func Do(ctx context.Context, j Job, emit method.Emit) (result Result, err error) {
	switch in, work := j.Instance, j.Work; {
	case work.Measuring != nil:
		result.Shortest, err = distance.Measure(ctx, in, *work.Measuring)
	case work.Pricing != nil:
		var bound lagrange.Bound
		bound, err = lagrange.Raise(ctx, in, *work.Pricing)
		result.Price, result.Prices, result.Report.Stats.Iterations = bound.Value, bound.Prices, bound.Work
	case work.Crossing != nil:
		result.Cores, result.Report.Stats.Iterations, err = crossing.Find(ctx, in, *work.Crossing)
		result.Searched = true
	case work.Routing != nil:
		result.Report.Outcome, err = work.Routing.do(ctx, in)
	case work.Solving != nil:
		result.Report.Outcome, err = solve.Serial(ctx, in, work.Solving.Options, method.Outcome{}, work.Solving.Effort)
	case work.Explain != nil:
		result.Finding = &diagnose.Finding{}
		*result.Finding, err = diagnose.Deepen(ctx, in, work.Explain.Reason, work.Explain.Seed)
	default:
		result.Report, err = solve.Run(ctx, in, work.Task, emit)
	}
	return result, err
}
