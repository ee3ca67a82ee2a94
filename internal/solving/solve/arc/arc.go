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
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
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
	model   *model.Arc
	trusted bool // HiGHS's bounds may be passed on
	cursor  cursor
	*method.Incumbent
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	if errors.Is(highs.Load(), highs.ErrMissing) {
		return method.Report{Unable: true}, nil
	}
	s := &solver{in: in, task: task, trusted: wellScaled(in), Incumbent: method.NewIncumbent(in, task.Known, "arc", emit)}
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
	spent, err := s.solve(ctx)
	if errors.Is(err, model.ErrTooLarge) {
		spent, err = true, nil
	}
	cursor, _ := cbor.Marshal(s.cursor) // plain data cannot fail
	return master.Report(s.Incumbent, cursor, spent, err)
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

// solve takes the levels in turn, and reports whether more work is useless.
func (s *solver) solve(ctx context.Context) (spent bool, err error) {
	most := instance.Unlimited
	if s.Capped {
		most = max(s.PathsBound, s.in.Required())
	}
	s.model, err = model.NewArcContext(ctx, s.in, model.Options{MostPaths: most, MostColumns: mostColumns})
	if err != nil {
		return false, err
	}
	for _, cycle := range s.cursor.Cycles {
		s.model.CutCycle(cycle)
	}
	if s.in.Required() == 0 {
		s.Try(nil)
	}
	if len(s.model.Columns) == 0 {
		s.Prove(s.in)
		return true, nil
	}
	spent, stuck := true, false
	err = s.Pursue(route.NewBudget(ctx, 0), func(goal method.Goal) error {
		if stuck {
			return nil
		}
		finished, err := s.minimise(ctx, goal)
		spent, stuck = spent && finished, !s.Found
		return err
	})
	return spent, err
}

// minimise solves the model for a goal, and claims its bound unless an answer refutes that.
func (s *solver) minimise(ctx context.Context, goal method.Goal) (finished bool, err error) {
	goal.Exactly = true
	scale := s.aim(goal)
	if goal.Level == level.Cost && len(s.task.Cursor) == 0 {
		if err := s.relax(ctx, scale); err != nil {
			return false, err
		}
	}
	bound, finished, err := s.search(ctx)
	bound /= scale
	if goal.Whole {
		bound = math.Ceil(bound - 1e-4)
	}
	if have := goal.Amount(s.Have); s.Found && bound > have {
		if !instance.Close(have, bound) {
			return true, err // HiGHS is wrong
		}
		bound = have
	}
	if s.trusted && !math.IsInf(bound, 0) {
		s.Claim(goal, bound)
	}
	return finished, err
}

// aim gives the model the objective of a goal, and returns the factor that it has in the model.
func (s *solver) aim(goal method.Goal) (scale float64) {
	if goal.Limits(level.Penalty) {
		s.model.LimitPenalty(goal.Given.Penalty)
	}
	switch goal.Level {
	case level.Paths:
		s.model.MostPaths()
	case level.Penalty:
		s.model.LeastPenalty(goal.Given.Paths)
	default:
		return s.model.LeastCost(goal.Given.Paths)
	}
	return 1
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
	s.Stats.Iterations += lp.Iterations
	if status == highs.Optimal {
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
