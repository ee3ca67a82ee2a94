package solve

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/branch"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/detour"
	"github.com/skein-solver/skein/internal/solving/solve/flow"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/negotiate"
	"github.com/skein-solver/skein/internal/solving/solve/reduce"
)

// entry is a method and how the portfolio uses it.
type entry struct {
	method.Method

	// opens reports whether the method runs in the opening task. Nil means no.
	opens func(in *instance.Instance) bool

	// openingEffort is its effort there. Nil means 0.
	openingEffort func(in *instance.Instance, known *method.Outcome) int

	// leads puts it first in the opening on a large network, where it mostly makes the check needless.
	leads bool

	// wanted reports whether a task is worth its place in the next round. Nil means always.
	wanted func(in *instance.Instance, known *method.Outcome) bool

	// alone reports whether the method has the rounds to itself, as long as machines can do its tasks. Nil means no.
	alone func(in *instance.Instance) bool

	// base marks the methods that Options.Method "arc" is limited to.
	base bool

	// from is the least effort of a round that the method joins.
	from int

	// handicap is taken off the effort of its tasks, where other methods promise more. Nil means 0.
	handicap func(in *instance.Instance, known *method.Outcome) int

	// setup estimates the steps that a task takes before it can gain anything, beyond reading the network
	// once. The method sits out the rounds whose effort would not cover them. Nil means 0.
	setup func(in *instance.Instance, known *method.Outcome) int

	// patient methods keep their effort while they gain nothing, since a proof comes all at once.
	patient bool

	// width returns how many tasks the method gets in a round of some effort, and the effort of each. They are
	// parts if it splits, and else differ only by their seeds. Nil means one task, or a few parts.
	width func(in *instance.Instance, known *method.Outcome, effort int) (tasks, each int)

	// rank orders the table, the lowest first.
	rank int

	// splits says that the method's tasks can be parts of one search. All parts of a round get
	// the same cursor, and the cursors they report, joined end to end, are the next one.
	splits bool
}

// mostHandicap also keeps a method out of the opening.
const mostHandicap = 3

func (e *entry) handicapOn(in *instance.Instance, known *method.Outcome) int {
	if e.handicap == nil {
		return 0
	}
	return e.handicap(in, known)
}

// affords reports whether a task of some effort would get past its setup.
func (e *entry) affords(in *instance.Instance, known *method.Outcome, effort int) bool {
	steps := in.Arcs()
	if e.setup != nil {
		steps += e.setup(in, known)
	}
	return int64(steps) <= route.ForEffort(effort)
}

// table lists the methods. A run ends as soon as the first few tasks of a round settle it, so a round
// puts the methods with the least handicap first, and of those the likeliest to give a quick proof.
func table() []entry {
	rows := slices.Concat(searchRows(), columnRows(), stopRows())
	slices.SortStableFunc(rows, func(a, b entry) int { return a.rank - b.rank })
	return rows
}

// searchRows lists the methods that search the network itself.
func searchRows() []entry {
	return []entry{
		{Method: reduce.Core(inner), rank: 5, opens: always, leads: true, patient: true},
		{
			Method: reduce.Parts(inner), rank: 15, opens: cheapParts, setup: partsSetup, patient: true, splits: true,
			width: partsWidth, alone: partsAreAll,
		},
		{Method: check.Method, rank: 10, opens: always, setup: checkSetup, base: true},
		{Method: flow.Method, rank: 20, opens: always, leads: true, patient: true},
		{Method: negotiate.Method, rank: 40, opens: always, handicap: whereOthersFit},
		{
			Method: branch.Method, rank: 50, opens: small, wanted: branchFits, handicap: branchHandicap, setup: branchSetup,
			openingEffort: byPaths(2, 0), patient: true, splits: true,
		},
		{Method: detour.Method, rank: 70, handicap: byPaths(0, 1)},
		{
			Method: branch.Refute, rank: 90, wanted: noAnswerOfFew, from: 3, handicap: byPaths(1, 1), setup: branchSetup,
			patient: true, splits: true,
		},
	}
}

// inner is the portfolio as the reductions call it.
func inner(ctx context.Context, in *instance.Instance, seed uint64, known method.Outcome, effort int) (method.Outcome, error) {
	return Serial(ctx, in, Options{Seed: seed}, known, effort)
}

// NeedsHiGHS reports whether a task may do less on a worker without HiGHS.
func NeedsHiGHS(task method.Task) bool {
	return task.Method == opening ||
		slices.ContainsFunc(table(), func(e entry) bool { return e.Name == task.Method && e.NeedsHiGHS })
}
