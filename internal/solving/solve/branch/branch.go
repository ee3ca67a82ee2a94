// Package branch is a complete search that covers every rule and needs no outside solver.
//
// It is a best-first branch and bound for one number of paths at a time, from the most downwards, in the manner
// of conflict-based search (Sharon, Stern, Felner and Sturtevant, Artificial Intelligence 219, 2015), whose word
// for one of the paths sought is an agent. A node of its tree fixes the beginnings of some paths, bans resources
// from others, and notes those that they share at a penalty. Its bound on the cost comes from each path's own
// distance, pushed up by the balance rules and by the dual prices of a minimum-cost flow.
//
// A node whose shortest paths clash is split on a clash. Any other is enumerated depth first, the path with
// the least slack before the rest, and what the enumeration has no time for becomes new nodes. A node costs
// O(paths × weights) shortest-path searches; their number is exponential at worst.
package branch

import (
	"context"
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// Method handles any instance whose paths are few enough for each to have tables of distances.
// Its cursor lists the open nodes, which the parts of a split task deal out among them.
var Method = newMethod(name, false)

// Refute is the same search, but it enumerates first the paths that must be padded most. That finds
// good answers later, but is far quicker to see that short paths shut each other in and cannot grow.
var Refute = newMethod("refute", true)

func newMethod(name string, paddedFirst bool) method.Method {
	return method.Method{
		Name:  name,
		Finds: instance.Classic | instance.Planners, Proves: instance.Classic | instance.Planners,
		Suits: func(in *instance.Instance) bool { return Fits(in, in.Required()) },
		Run: func(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
			return solve(ctx, in, task, pace{steps: route.ForEffort(task.Effort), glance: 2, stay: 30, paddedFirst: paddedFirst}, emit)
		},
	}
}

const (
	name = "branch"

	mostAgents = 200
	mostCells  = 12 << 20 // of all tables together
)

// Fits reports whether the search has room for answers with so many paths.
func Fits(in *instance.Instance, paths int) bool {
	layers := 1
	for i := range in.Requests {
		layers = max(layers, search.LayersFor(&in.Requests[i]))
	}
	return paths <= mostAgents && (paths+1)*(len(in.Weights)+1)*layers*in.Nodes <= mostCells
}

// pace says how a task spends its steps. A node's enumeration gets a multiple of what its tables
// took: glance if the node can be split on a clash instead, and otherwise stay.
type pace struct {
	steps        int64
	glance, stay float64
	paddedFirst  bool
}

func solve(ctx context.Context, in *instance.Instance, task method.Task, p pace, emit method.Emit) (method.Report, error) {
	budget := route.NewBudget(ctx, math.MaxInt64)
	most, costs, obstacle := check.Requests(in, budget)
	if obstacle != nil || ctx.Err() != nil {
		return method.Report{Outcome: method.Outcome{Infeasible: obstacle}, Spent: true}, ctx.Err()
	}
	s := newSolver(in, budget, method.NewIncumbent(in, task.Known, name, emit))
	s.most, s.costs, s.pace = most, costs, p
	s.resume(task)
	limit := budget.Used() + p.steps
	more := func() bool { return budget.Used() < limit && !budget.Out() && Fits(in, s.count) }
	for again := true; again; again = s.conclude() && task.Part == 0 {
		if err := s.tree.Grow(more); err != nil {
			return method.Report{}, err
		}
	}
	s.Stats.Iterations = budget.Used()
	return method.Report{Outcome: s.Outcome, Cursor: s.tree.Save(nil), Spent: s.Settled(in, 0)}, ctx.Err()
}

// key changes its first number with the meaning of the choices.
func (s *solver) key() tree.Key { return tree.Key{'b', s.count} }

// resume takes the task's share of the tree for the most paths that may yet fit.
func (s *solver) resume(task method.Task) {
	for _, most := range s.most {
		s.count = min(s.count+most, instance.Unlimited)
	}
	if s.Capped {
		s.count = min(s.count, s.PathsBound)
	}
	s.noteBest()
	least := s.Least(s.count, math.MaxInt)
	s.tree, _ = tree.Resume(s, s.key(), tree.Bound{Penalty: least.Penalty, Value: least.Cost}, task.Cursor, task.Share())
}

// conclude claims what the tree shows. If it holds no answer, conclude starts on one path fewer, and reports so.
func (s *solver) conclude() (fewer bool) {
	switch {
	case !s.tree.Finished():
		s.claim()
	case s.Found && len(s.Paths) >= s.count:
		s.Prove(s.in)
	case s.count <= s.in.Required():
		s.Infeasible = method.Conflict(s.in)
	default:
		s.count--
		s.Cap(s.count)
		s.noteBest()
		s.tree = tree.New(s, s.key(), tree.Bound{})
		return true
	}
	return false
}

// claim records what the open nodes leave possible.
func (s *solver) claim() {
	if s.count == instance.Unlimited {
		return // which stands for any larger number too
	}
	s.Cap(s.count)
	least := s.tree.Least().Lower(tree.Bound{Penalty: s.best.Penalty, Value: s.best.Cost})
	b := method.Bound{Fewest: s.count, Most: s.count, Penalty: least.Penalty, Value: least.Value}
	if s.penalised && s.best.Penalty < noPenalty {
		b.Unless = s.best.Penalty + 1 // nodes with more penalty were closed, however cheap
	}
	s.Raise(b)
}
