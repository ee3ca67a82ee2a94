// Package arc is the base method (Rasmussen, 2005): the arc model in HiGHS, solved again after
// each detached cycle is cut. It first finds the most paths, then their least penalty, then their least cost.
package arc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/model"
)

// rules are all those that there are.
const rules = instance.Restrictions | instance.ReverseWeights | instance.NodeWeights

// Method handles every rule. It is spent at once where the model is too large.
var Method = method.Method{Name: "arc", Finds: rules, Proves: rules, NeedsHiGHS: true, Run: run}

const (
	mostColumns = 3_000_000

	// iterationsAtEffortZero is generous, since HiGHS cannot go on from where a task stopped.
	iterationsAtEffortZero = 250

	// The work doubles for a second task of the same effort, and from lastEffort on up to mostRepeats times.
	lastEffort, mostRepeats = 10, 5

	// widestRange is the largest ratio of two numbers in a row at which HiGHS's word is taken.
	widestRange = 1e6
)

// cursor is what one task leaves to the next.
type cursor struct {
	Cycles          [][]instance.Node
	Effort, Repeats int
}

type solver struct {
	in      *instance.Instance
	task    method.Task
	emit    method.Emit
	model   *model.Arc
	trusted bool // HiGHS's bounds may be passed on
	cursor  cursor
	method.Report
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	if errors.Is(highs.Load(), highs.ErrMissing) {
		return method.Report{Unable: true}, nil
	}
	s := &solver{in: in, task: task, emit: emit, trusted: wellScaled(in)}
	s.Outcome, s.Stats = task.Known, method.Stats{}
	if len(task.Cursor) > 0 {
		if err := cbor.Unmarshal(task.Cursor, &s.cursor); err != nil {
			return method.Report{}, fmt.Errorf("reading the arc method's cursor: %w", err)
		}
		switch {
		case s.cursor.Effort != task.Effort:
			s.cursor.Repeats = 0
		case task.Effort < lastEffort:
			s.cursor.Repeats = 1
		default:
			s.cursor.Repeats = min(s.cursor.Repeats+1, mostRepeats)
		}
	}
	s.cursor.Effort = task.Effort
	err := s.solve(ctx)
	if errors.Is(err, model.ErrTooLarge) || errors.Is(err, highs.ErrRejected) && !s.trusted {
		s.Spent, err = true, nil
	}
	if err == nil {
		s.Cursor, err = cbor.Marshal(s.cursor)
	}
	return s.Report, err
}

// wellScaled reports whether the numbers that share a row are alike enough for a solver in floating point.
func wellScaled(in *instance.Instance) bool {
	least, most := math.Inf(1), 0.0
	for i := range in.Requests {
		least, most = min(least, in.Requests[i].Quantity), max(most, in.Requests[i].Quantity)
	}
	for weight := range in.Weights {
		m := in.Measure(weight)
		if m.Most > widestRange*m.Least || weight == in.Minimize && m.Most*most > 1e3*widestRange*m.Least*least {
			return false
		}
	}
	dearest := in.MovePenalty
	for _, rule := range resource.NewTable(in).Rules {
		dearest = max(dearest, rule.Penalty)
	}
	return most <= widestRange*least && dearest <= widestRange/100
}

func (s *solver) solve(ctx context.Context) (err error) {
	most := instance.Unlimited
	if s.Capped {
		most = max(s.PathsBound, s.in.Required())
	}
	if s.model, err = model.NewArc(s.in, model.Options{MostPaths: most, MostColumns: mostColumns}); err != nil {
		return err
	}
	for _, cycle := range s.cursor.Cycles {
		s.model.CutCycle(cycle)
	}
	count := s.in.Required()
	if count == 0 {
		s.Offer(s.in, nil, "arc")
	}
	if len(s.model.Columns) == 0 {
		s.Prove(s.in)
		return nil
	}
	finished := true
	if max(count, len(s.Paths)) < most {
		if finished, err = s.mostPaths(ctx); err != nil || !s.Found {
			s.Spent = finished
			return err
		}
	}
	count = max(count, len(s.Paths))
	if s.in.Features().Has(instance.Penalties) {
		mildest, err := s.leastPenalty(ctx, count)
		if finished = finished && mildest; err != nil || !s.Found {
			s.Spent = finished
			return err
		}
	}
	cheapest, err := s.leastCost(ctx, count)
	s.Spent = finished && cheapest
	return err
}

func (s *solver) mostPaths(ctx context.Context) (finished bool, err error) {
	s.model.MostPaths()
	bound, finished, err := s.search(ctx)
	if most := math.Floor(1e-4 - bound); s.trusted && most >= float64(len(s.Paths)) && most < instance.Unlimited {
		s.Cap(int(most))
	}
	return finished, err
}

func (s *solver) leastPenalty(ctx context.Context, count int) (finished bool, err error) {
	if s.Found && s.Score(s.in).Penalty <= s.Least(count, 0).Penalty {
		return true, nil
	}
	s.model.LeastPenalty(count)
	bound, finished, err := s.search(ctx)
	least := math.Ceil(bound - 1e-4)
	if s.trusted && least > 0 && least < math.MaxInt32 && (!s.Found || int(least) <= s.Score(s.in).Penalty) {
		s.Raise(method.Bound{Fewest: count, Most: count, Penalty: int(least)})
	}
	return finished, err
}

// leastCost searches among the answers with no higher penalty than the one held.
func (s *solver) leastCost(ctx context.Context, count int) (finished bool, err error) {
	scale, unless := s.model.LeastCost(count), 0
	if s.in.Features().Has(instance.Penalties) {
		unless = s.Score(s.in).Penalty + 1
		s.model.LimitPenalty(unless - 1)
	}
	if len(s.task.Cursor) == 0 {
		if err := s.relax(ctx, scale); err != nil {
			return false, err
		}
	}
	bound, finished, err := s.search(ctx)
	bound /= scale
	if cost := s.in.Objective(s.Paths); s.Found && instance.Close(cost, bound) {
		bound = min(bound, cost)
	} else if s.Found && bound > cost {
		return true, err // HiGHS is wrong
	}
	if s.trusted && bound > 0 && !math.IsInf(bound, 1) {
		s.Raise(method.Bound{Fewest: count, Most: count, Value: bound, Unless: unless})
	}
	return finished, err
}

// relax records the value of the linear relaxation, by which formulations are compared.
func (s *solver) relax(ctx context.Context, scale float64) error {
	lp, err := highs.NewLP()
	if err != nil {
		return err
	}
	defer lp.Close()
	lp.AddColumns(s.model.Columns, nil)
	lp.AddRows(s.model.Rows)
	status, err := lp.Solve(ctx, s.iterations())
	if s.Stats.Iterations += lp.Iterations; status == highs.Optimal {
		s.Stats.Relaxed, s.Stats.Relaxation = true, lp.Objective/scale
	}
	return err
}

func (s *solver) iterations() int64 {
	return iterationsAtEffortZero << min(s.task.Effort+s.cursor.Repeats, 30)
}

// conflict records that the model, which every valid answer meets, has no solution.
func (s *solver) conflict() {
	if s.trusted && !s.Found {
		s.Infeasible = method.Conflict(s.in)
	}
}

func (s *solver) remember(cycle []instance.Node) {
	slices.Sort(cycle)
	if !slices.ContainsFunc(s.cursor.Cycles, func(known []instance.Node) bool { return slices.Equal(known, cycle) }) {
		s.cursor.Cycles = append(s.cursor.Cycles, cycle)
		s.model.CutCycle(cycle)
	}
}
