// Package paths solves the path model, which has a variable for each path, by branch and price.
// It branches first on the mean of each balance rule, which turns the rule into plain windows,
// and prices paths on the length-indexed network or by a label search.
// docs/methods/columns.md has the mathematics.
package paths

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
	"github.com/skein-solver/skein/internal/solving/verify"
)

const name = "paths"

// knows leaves out the penalties, which the model does not minimise.
const knows = instance.Restrictions&^instance.Penalties | instance.ReverseWeights | instance.NodeWeights

// Method is exact for the rules that it knows, but that it only bounds under a rule between two sides.
// Its search can be split into parts.
var Method = method.Method{Name: name, Finds: knows, Proves: knows, NeedsHiGHS: true, Suits: suits, Run: run}

func suits(in *instance.Instance) bool {
	// A round of pricing may search the whole network for each request, and looks for a via blindly.
	const mostWork, mostArcsWithVia = 3_000_000, 300
	const mostPaths = 1 << 22 // each branch lists an answer
	return len(in.Requests) > 0 && in.Arcs()*max(len(in.Requests), 10) <= mostWork && in.MostPaths() <= mostPaths &&
		(in.Arcs() <= mostArcsWithVia || !slices.ContainsFunc(in.Requests, func(r instance.Request) bool {
			return r.HasVia()
		}))
}

// solver holds what the trees of one task share.
type solver struct {
	*shape
	method.Outcome
	objective float64 // of Paths
	valid     func([]instance.Path) bool
	emit      method.Emit

	part, parts int
	trees       cursor
	workable    bool // some branch is open and not stuck
}

func newSolver(in *instance.Instance, outside []others, known method.Outcome, emit method.Emit) *solver {
	s := &solver{shape: newShape(in, outside), Outcome: known, emit: emit}
	s.valid = func(paths []instance.Path) bool { return len(verify.Violations(in, paths)) == 0 }
	s.Stats = method.Stats{}
	return s
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	// Every task begins with two searches of the network for each request, and must have as much again.
	if int64(4*in.Nodes*len(in.Requests)) > route.ForEffort(task.Effort) && !sharesTerminals(in) {
		if task.Part > 0 {
			return method.Report{}, nil
		}
		return method.Report{Cursor: task.Cursor}, nil
	}
	return newSolver(in, nil, task.Known, emit).run(ctx, task)
}

func sharesTerminals(in *instance.Instance) bool {
	return !slices.ContainsFunc(in.Requests, func(r instance.Request) bool {
		return !slices.Equal(r.To, in.Requests[0].To)
	})
}

func (s *solver) run(ctx context.Context, task method.Task) (method.Report, error) {
	s.part, s.parts, s.trees = task.Part, task.Parts, readCursor(task.Cursor)
	err := s.solve(ctx, route.NewBudget(ctx, route.ForEffort(task.Effort)))
	switch {
	case errors.Is(err, highs.ErrMissing):
		return method.Report{Unable: true}, nil
	case errors.Is(err, highs.ErrRejected): // the numbers are too large
		return method.Report{Outcome: s.Outcome, Spent: true}, nil
	case err != nil:
		return method.Report{}, err
	}
	report := method.Report{Outcome: s.Outcome, Spent: !s.workable}
	report.Cursor, err = cbor.Marshal(piece{cursorVersion, s.trees})
	return report, err
}

// solve looks first for the most paths, and then for their least cost.
func (s *solver) solve(ctx context.Context, budget *route.Budget) (err error) {
	if s.objective = s.in.Objective(s.Paths); s.in.Required() == 0 {
		s.offer(nil)
	}
	count := max(len(s.Paths), s.in.Required())
	if most := s.limit(); count < most {
		// While the number of paths is open, their cost matters less.
		budget.Within(budget.Left()*4/5, func(part *route.Budget) { err = s.search(ctx, mostPaths, most, part) })
		if err != nil || s.Infeasible != nil || !s.Found && s.parts == 0 {
			return err
		}
		if s.parts == 0 {
			count = len(s.Paths) // parts must agree on the number, so they keep to what all of them knew
		}
	} else {
		s.Cap(most)
		s.trees[mostPaths] = frontier{}
	}
	if err := s.search(ctx, leastCost, count, budget); err != nil {
		return err
	}
	s.workable = s.workable || len(s.Paths) > count
	return nil
}

// limit returns a number of paths that no answer exceeds.
func (s *solver) limit() int {
	most := 0
	for r := range s.in.Requests {
		most += packing.MostPaths(s.table, r)
	}
	if s.Capped {
		most = min(most, s.PathsBound)
	}
	return min(most, instance.Unlimited)
}

// search works on this part's share of a tree, and claims what all of the tree shows.
func (s *solver) search(ctx context.Context, g goal, paths int, budget *route.Budget) error {
	t, f := s.newTree(g, paths, budget), &s.trees[g]
	if !f.Begun || g == leastCost && f.Paths != paths {
		*f = frontier{Begun: true, Paths: paths, Open: []*branchNode{t.root()}, Closed: math.Inf(1), Pool: f.Pool}
	}
	var others []*branchNode
	if t.open, others = f.deal(s.part, s.parts); len(others) > 0 {
		t.elsewhere = others[0].Bound
	}
	if slices.ContainsFunc(t.open, func(b *branchNode) bool { return !b.Stuck }) {
		t.pool = s.decodePool(f.Pool)
		if err := t.grow(ctx); err != nil {
			return err
		}
		f.Pool = encodePool(t.pool, 300+20*len(s.in.Requests))
	} else if len(t.open) == 0 {
		f.Pool = nil
	}
	beaten := func(b *branchNode) bool { return t.beaten(b.Bound) }
	f.Open, f.Closed = slices.DeleteFunc(t.open, beaten), min(f.Closed, t.best())
	bound := f.Closed
	for _, b := range slices.Concat(f.Open, slices.DeleteFunc(others, beaten)) {
		bound, s.workable = min(bound, t.values.up(b.Bound)), s.workable || !b.Stuck
	}
	switch {
	case math.IsInf(bound, 1):
		if !s.Found && (g == mostPaths || s.Capped && s.PathsBound <= paths) {
			s.Infeasible = method.Conflict(s.in)
		}
	case g == mostPaths:
		s.Cap(int(math.Round(-bound)))
	case len(s.bands) == 0:
		// An answer with more paths stays valid, and gets no dearer, without some optional ones.
		s.Raise(method.Bound{Fewest: paths, Most: instance.Unlimited, Value: bound})
	default:
		s.Raise(method.Bound{Fewest: paths, Most: paths, Value: bound})
	}
	return nil
}
