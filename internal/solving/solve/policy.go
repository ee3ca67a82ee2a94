package solve

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/arc"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/reduce"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// This file is the policy of the portfolio:
//
//  1. A valid answer comes first, by the cheapest methods.
//  2. Then each round gives every method work by its fit, and doubles that from round to round.
//  3. A side of the gap that has not been paying for its work gets less.

const (
	// A tree is dealt to parts that have at least nodesPerPart open nodes, and are at least of partEffort.
	nodesPerPart, partEffort = 32, 7
	// The provers get less once the answer has gained in so many rounds more than the bound.
	mostLag = 3
)

// isBase tells the methods that Options.Method "arc" is limited to.
func isBase(name string) bool { return name == check.Method.Name || name == arc.Method.Name }

// plan returns the tasks of the round that has just begun.
func (s *Search) plan(shape *shape) []method.Task {
	switch {
	case s.Round > 1:
	case s.Options.Base() || shape.divided:
		return []method.Task{{Method: baseOpening}}
	case shape.heavy():
		// Where the capacities leave no slack, negotiation fails without dual prices, so those are sought beside it.
		return []method.Task{
			{Method: columns.Congestion.Name, Effort: useCongestion(shape).effort}, {Method: baseOpening},
			{Method: columns.Method.Name, Effort: shape.relaxing()},
		}
	default:
		return []method.Task{{Method: opening}}
	}
	byFit := map[fit][]method.Task{}
	for _, e := range s.runners(shape) {
		u := e.use(shape)
		if s.Options.Base() && isBase(e.Name) {
			u = use{fit: min(u.fit, fair), effort: max(u.effort, shape.effort)}
		}
		covered := int64(shape.in.Arcs()+u.setup) <= route.ForEffort(shape.effort-int(max(u.fit, good))) || u.setup == 0 && u.effort > 0
		if u.fit < unfit && (covered || shape.effort == topEffort) {
			byFit[max(u.fit, good)] = append(byFit[max(u.fit, good)], s.tasks(&e, u, shape.effort)...)
		}
	}
	tasks := slices.Concat(byFit[good], byFit[fair], byFit[poor], byFit[remote])
	// A tree without open nodes has only its proof left to give.
	slices.SortStableFunc(tasks, func(a, b method.Task) int { return cmp.Compare(left(a), left(b)) })
	if !slices.ContainsFunc(tasks, func(t method.Task) bool { return s.lane(t.Method).Rest == 0 }) {
		return nil // a search does not go on for methods alone that nobody could run
	}
	return tasks
}

// left returns 0 for a task whose tree is finished, and else 1.
func left(task method.Task) int {
	if open, ok := tree.Width(task.Cursor); ok {
		return min(open, 1)
	}
	return 1
}

// runners returns the methods that may take part in a round. Where some have the rounds to themselves,
// that lasts as long as machines can do their tasks.
func (s *Search) runners(shape *shape) []entry {
	all := slices.DeleteFunc(table(), func(e entry) bool {
		lane := s.lane(e.Name)
		return lane == nil || lane.Spent || lane.Rest > s.Round
	})
	chosen := slices.DeleteFunc(slices.Clone(all), func(e entry) bool {
		if s.Options.Base() {
			return !isBase(e.Name)
		}
		return !shape.divided || e.Name != reduce.PartsName
	})
	if slices.ContainsFunc(chosen, func(e entry) bool { return s.lane(e.Name).Rest == 0 }) {
		return chosen
	}
	return all
}

// tasks returns a method's share of a round.
func (s *Search) tasks(e *entry, u use, effort int) []method.Task {
	lane, parts := s.lane(e.Name), max(u.tasks, 1)
	effort = cmp.Or(u.effort, effort-int(max(u.fit, good)))
	if e.kind == finder {
		effort -= min(lane.Idle/2, 2)
	} else if e.kind == grower && s.BoundLag >= mostLag {
		effort--
	}
	if e.kind == grower && effort >= splitEffort {
		parts, effort = deal(lane.Cursor, effort)
	}
	tasks := slices.Repeat([]method.Task{{Method: e.Name, Effort: max(effort, 0), Cursor: lane.Cursor}}, parts)
	for i := 0; i < parts && parts > 1; i++ {
		tasks[i].Part, tasks[i].Parts = i, parts
	}
	lane.Pieces, lane.Awaited = nil, parts
	return tasks
}

// deal returns into how many parts a tree's work is split, and the effort of each. The work grows a little faster
// than other methods', and is cut finer the more nodes are open.
func deal(cursor []byte, effort int) (parts, each int) {
	open, _ := tree.Width(cursor)
	parts, each = 2<<((effort-splitEffort)/3), effort
	for each > partEffort && open >= 2*parts*nodesPerPart {
		parts, each = 2*parts, each-1
	}
	return min(parts, max(open, 2)), each
}
