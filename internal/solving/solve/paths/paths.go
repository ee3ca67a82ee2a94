// Package paths solves the path model, which has a variable for each path, by branch and price.
// It branches first on the mean of each balance rule, which turns the rule into plain windows,
// and prices paths on the length-indexed network or by a label search.
// docs/methods/columns.md has the mathematics.
package paths

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/tree"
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
	return len(in.Requests) > 0 && (in.Arcs()+len(in.Balance))*max(len(in.Requests), 10) <= mostWork && in.MostPaths() <= mostPaths &&
		(in.Arcs() <= mostArcsWithVia || !slices.ContainsFunc(in.Requests, func(r instance.Request) bool {
			return r.HasVia()
		}))
}

// solver holds what the trees of one task share.
type solver struct {
	*shape
	*method.Incumbent
	ctx    context.Context
	budget *route.Budget

	task     method.Task
	cursor   []byte
	workable bool // some tree has an open branch
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	// Every task begins with two searches of the network for each request, and must have as much again.
	if int64(4*in.Nodes*len(in.Requests)) > route.ForEffort(task.Effort) && !sharesTerminals(in) {
		if task.Part > 0 {
			return method.Report{}, nil
		}
		return method.Report{Cursor: task.Cursor}, nil
	}
	s := &solver{
		shape: newShape(in), Incumbent: method.NewIncumbent(in, task.Known, name, emit),
		ctx: ctx, budget: route.NewBudget(ctx, route.ForEffort(task.Effort)), task: task,
	}
	err := s.solve()
	return master.Report(s.Incumbent, s.cursor, !s.workable, err)
}

func sharesTerminals(in *instance.Instance) bool {
	return !slices.ContainsFunc(in.Requests, func(r instance.Request) bool {
		return !slices.Equal(r.To, in.Requests[0].To)
	})
}

func (s *solver) solve() error {
	if s.in.Required() == 0 {
		s.Try(nil)
	}
	most := 0
	for r := range s.in.Requests {
		most += master.MostPaths(s.table, r)
	}
	if most < instance.Unlimited {
		s.Cap(most)
	}
	count := max(len(s.Paths), s.in.Required())
	return s.Pursue(s.budget, func(goal method.Goal) error {
		if goal.Level == level.Paths {
			return s.search(goal, min(s.Floor(s.Have).Paths, instance.Unlimited))
		}
		// Parts must agree on the number of paths, so they keep to what all of them knew.
		if s.task.Parts > 1 && goal.Given.Paths != count {
			goal.Given, s.workable = verify.Score{Paths: count}, true
		}
		if !s.Found && s.task.Parts <= 1 && s.Open(level.Paths) {
			return nil
		}
		// Without balance rules, an answer with more paths stays valid, and gets no dearer, without some optional ones.
		goal.Exactly = len(s.bands) > 0
		return s.search(goal, goal.Given.Paths)
	})
}

// search works on this part's share of a tree, and claims what all of the tree shows.
func (s *solver) search(goal method.Goal, paths int) (err error) {
	t := s.newBrancher(goal.Level, paths)
	key, root := tree.Key{'p', paths}, tree.Bound{}
	if t.counting() {
		key, root.Value = tree.Key{'p', -1}, -float64(paths)
	}
	var saved []tree.Notes
	t.tree, saved = tree.Resume(t, key, root, s.task.Cursor, s.task.Share())
	var notes tree.Notes
	if t.tree.Len() > 0 {
		notes, err = t.grow(slices.Concat(saved[:min(len(saved), 8)]...))
	}
	if err != nil {
		return err
	}
	s.cursor, s.workable = append(s.cursor, t.tree.Save(notes)...), s.workable || !t.tree.Finished()
	least := t.tree.Least().Value
	if least < math.MaxFloat64 {
		least = t.values.up(least)
	}
	s.Claim(goal, min(least, t.best()))
	return nil
}
