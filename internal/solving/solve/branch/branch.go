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
)

// Method handles any instance whose paths are few enough for each to have tables of distances.
// Its cursor lists the open nodes, which the parts of a split task deal out among them.
var Method = newMethod(name, false)

// Refute is the same search, but it enumerates first the paths that must be padded most. That finds
// good answers later, but is far quicker to see that short paths shut each other in and cannot grow.
var Refute = newMethod("refute", true)

// Tally searches nothing. It claims what follows from the cursors of all parts of a round.
var Tally = method.Method{
	Name:  "tally",
	Finds: Method.Finds, Proves: Method.Proves, Suits: Method.Suits,
	Run: func(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
		report, err := solve(ctx, in, task, pace{}, emit)
		return method.Report{Outcome: report.Outcome}, err
	},
}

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
	s := newSolver(in, budget, emit)
	s.most, s.costs, s.pace = most, costs, p
	s.outcome = method.Outcome{Found: task.Known.Found, Paths: task.Known.Paths, Winner: task.Known.Winner}
	s.run(s.resume(task), budget.Used()+p.steps)
	s.outcome.Stats.Iterations = budget.Used()
	report := method.Report{Outcome: s.outcome, Spent: s.outcome.Settled(in, 0)}
	if !report.Spent {
		report.Cursor = encode(s.count, s.open.all())
	}
	return report, ctx.Err()
}

// resume takes the task's share of the open nodes, and reports whether that is all of them.
func (s *solver) resume(task method.Task) (whole bool) {
	for _, most := range s.most {
		s.count = min(s.count+most, instance.Unlimited)
	}
	if task.Known.Capped {
		s.count = min(s.count, task.Known.PathsBound)
	}
	count, nodes := decode(task.Cursor)
	if count <= s.count {
		s.count = count
	} else {
		least := task.Known.Least(s.count, math.MaxInt)
		nodes = []node{{penalty: least.Penalty, bound: least.Cost}}
	}
	s.noteBest()
	for _, n := range nodes {
		s.keep(n)
	}
	if s.open.len() > 0 {
		s.claim()
	}
	if task.Parts < 2 || s.open.len() < 2 && task.Part == 0 {
		return true
	}
	s.open.deal(task.Part, task.Parts)
	return false
}

// run works until the step limit. Only the holder of the whole tree may draw conclusions from it.
func (s *solver) run(whole bool, limit int64) {
	for s.budget.Used() < limit && !s.budget.Out() && Fits(s.in, s.count) {
		switch {
		case s.open.len() > 0:
			s.visit(s.open.pop())
		case !whole || s.conclude():
			return
		}
	}
	if whole && (s.open.len() > 0 || !s.conclude()) {
		s.claim()
	}
}

// conclude acts on a tree that is used up, and reports whether that settles the instance.
// If not, it starts on answers with one path fewer.
func (s *solver) conclude() bool {
	if s.outcome.Found && len(s.outcome.Paths) >= s.count {
		s.outcome.Prove(s.in)
		return true
	}
	if s.count--; s.count < s.in.Required() {
		s.outcome.Infeasible = method.Conflict(s.in)
		return true
	}
	s.noteBest()
	s.open.push(node{})
	return false
}

// claim records what the open nodes, which must be all of them, leave possible.
func (s *solver) claim() {
	s.outcome.Cap(s.count)
	least := s.open.least(s.best)
	b := method.Bound{Fewest: s.count, Most: s.count, Penalty: least.Penalty, Value: least.Cost}
	if s.penalised && s.best.Penalty < noPenalty {
		b.Unless = s.best.Penalty + 1 // nodes with more penalty were closed, however cheap
	}
	s.outcome.Raise(b)
}
