package solve

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/arc"
	"github.com/skein-solver/skein/internal/solving/solve/branch"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
	"github.com/skein-solver/skein/internal/solving/solve/detour"
	"github.com/skein-solver/skein/internal/solving/solve/flow"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/negotiate"
	"github.com/skein-solver/skein/internal/solving/solve/pack"
	"github.com/skein-solver/skein/internal/solving/solve/paths"
	"github.com/skein-solver/skein/internal/solving/solve/reduce"
	"github.com/skein-solver/skein/internal/solving/solve/stops"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// fit says how well a method suits a shape. Each grade under good halves its work, and puts it later in a round.
type fit int

const (
	first fit = iota - 1 // good, and ahead of the check
	good
	fair
	poor
	remote // which also keeps it out of the opening
	unfit
)

// pick returns one of two fits.
func pick(condition bool, then, otherwise fit) fit {
	if condition {
		return then
	}
	return otherwise
}

// use is what a method would do in a round.
type use struct {
	fit    fit
	opens  bool // it runs in the opening
	setup  int  // the steps before a task can gain anything. It sits out the rounds that would not cover them.
	effort int  // of each task, unless 0: then it follows from the round's and the fit
	tasks  int  // unless 0, so many parts, which differ by their seeds
}

// kind says how a method spends its work.
type kind uint8

const (
	finder kind = iota // it only looks for answers, and gets less while it finds none
	prover
	grower // it is a prover whose cursor is a tree, which the parts of a round deal out
)

// entry is a method and how the portfolio uses it.
type entry struct {
	method.Method
	kind kind
	use  func(*shape) use
}

// table lists the methods, of equally fit ones the likeliest to give a quick proof first.
func table() []entry {
	return []entry{
		{reduce.Core(inner), prover, useFirst},
		{check.Method, prover, func(s *shape) use { return use{opens: true, setup: check.LeastSteps(s.in)} }},
		{reduce.Parts(inner), prover, useParts},
		{flow.Method, prover, useFirst},
		{stops.Method, grower, useStops},
		{stops.Tours, finder, useStops},
		{columns.Congestion, finder, useCongestion},
		{columns.Method, prover, useColumns},
		{columns.Shortlist, prover, useShortlist},
		{paths.Method, grower, usePaths},
		{negotiate.Method, finder, func(s *shape) use { return use{fit: pick(s.heavy(), remote, pick(s.small, fair, good)), opens: true} }},
		{arc.Method, prover, useArc},
		{branch.Method, grower, useBranch},
		{pack.Method, prover, usePack},
		{detour.Method, finder, func(s *shape) use { return use{fit: pick(s.few(), good, fair)} }},
		{branch.Refute, grower, useRefute},
	}
}

func useFirst(s *shape) use { return use{fit: pick(s.small, good, first), opens: true} }

func useParts(s *shape) use {
	const widest = 32
	u := use{opens: s.openings() <= quickSteps, setup: s.openings(), tasks: min(max(s.openings()/quickSteps, 2), widest)}
	if s.divided {
		u.setup = 0 // it has tasks enough
	} else if s.effort < splitEffort {
		u.tasks = 1
	}
	return u
}

func useStops(s *shape) use {
	fits := stops.Fits(s.in)
	return use{fit: pick(stops.Wanted(s.in, s.known), pick(fits, good, poor), unfit), opens: fits}
}

// useCongestion gives it one try, with ample work, since it stops at its first answer or once it stalls.
func useCongestion(s *shape) use {
	const rounds = 128
	return use{fit: unfit, effort: effortFor(rounds * s.pricing)}
}

// useColumns makes a task large enough for the relaxation. Beyond that, more effort goes into more dives.
func useColumns(s *shape) use {
	const short, long = 4, 6
	u := use{fit: pick(s.priced, good, unfit), opens: 10*s.pricing <= route.StepsAtEffortZero, setup: 4 * s.pricing, tasks: 2}
	work, enough := s.effort, s.relaxing()
	switch {
	case s.effort == 0:
		return u
	case s.traffic:
		work, u.setup = max(work+1, enough), 0
	case s.crowded():
		work = min(work, short)
	}
	u.effort = min(work, max(enough, long))
	u.tasks <<= work - u.effort
	return u
}

// useShortlist leaves disjoint paths to the path model, which lists columns in each of its branches.
func useShortlist(s *shape) use {
	setup := max(8*s.pricing+3*len(s.in.Requests)*s.in.Nodes, 4*route.StepsAtEffortZero)
	return use{fit: pick(s.priced && s.shared, good, unfit), setup: setup, effort: s.effort + 1}
}

// usePaths opens small instances with several paths, which it mostly proves at once.
func usePaths(s *shape) use {
	const mostCells = 20_000
	requests := len(s.in.Requests)
	return use{
		fit:   pick(s.heavy(), unfit, pick(s.crowded() || s.traffic, remote, pick(s.few(), poor, good))),
		opens: requests >= fewPaths && s.in.Nodes*requests <= mostCells,
	}
}

// useArc keeps the arc model, whose first relaxation cannot be cut short, to where that is quick. It leads where a
// few paths have to share: it prices that exactly, while a search has to try every way to share.
func useArc(s *shape) use {
	const mostColumns, mostWithOverlap, mostOverlapping, leadingEffort, lateEffort = 1500, 8000, 12, 5, 6
	in, features, size := s.in, s.in.Features(), s.in.Arcs()*s.known.PathsBound
	overlaps := s.known.Found && features.Has(instance.SoftApart) && s.known.PathsBound <= mostOverlapping && size <= mostWithOverlap &&
		(!stops.Method.Handles(in) || len(in.Risks) > 0) && len(verify.Shared(in, s.known.Paths)) > 0
	if overlaps && !features.Has(instance.Balances) { // those weaken its relaxation too much
		return use{effort: max(s.effort, leadingEffort)}
	}
	return use{fit: pick(overlaps || size <= mostColumns, fair, unfit), setup: int(route.ForEffort(lateEffort)), effort: s.effort}
}

func useBranch(s *shape) use {
	u := use{opens: s.small, setup: 4 * s.known.PathsBound * s.in.Nodes}
	u.fit = pick(s.known.PathsBound >= manyPaths, remote, pick(s.few(), good, fair))
	if !branch.Fits(s.in, s.known.PathsBound) {
		u.fit = unfit
	}
	if s.effort == 0 && s.few() {
		u.effort = firstEffort
	}
	return u
}

func useRefute(s *shape) use {
	u := useBranch(s)
	return use{fit: pick(u.fit == good && !s.known.Found, fair, unfit), setup: max(u.setup, 3*route.StepsAtEffortZero)}
}

// usePack gives a crowded search many short coolings, each from the best answer of the round before.
// They then are most of the work, and no task is long, so many machines pay.
func usePack(s *shape) use {
	const reached, short, widest = 5000, 4, 128 // reached: nodes, by a search in a large network
	u := use{fit: pick(s.full() || s.traffic || s.few(), poor, good), setup: 2 * len(s.in.Requests) * min(s.in.Nodes, reached), tasks: 2}
	switch {
	case s.full() && s.traffic:
		u.fit = unfit
	case s.crowded() && !s.traffic && s.effort > short:
		u.effort = min(max(short, s.effort-3, effortFor(4*u.setup)), s.effort)
		u.tasks = min(2<<(4*(s.effort-u.effort)), widest)
	}
	return u
}

// inner is the portfolio as the reductions call it.
func inner(ctx context.Context, in *instance.Instance, seed uint64, known method.Outcome, effort int) (method.Outcome, error) {
	return Serial(ctx, in, Options{Seed: seed}, known, effort)
}

// NeedsHiGHS reports whether a task may do less on a worker without HiGHS.
func NeedsHiGHS(task method.Task) bool {
	return task.Method == opening || task.Method == baseOpening ||
		slices.ContainsFunc(table(), func(e entry) bool { return e.Name == task.Method && e.NeedsHiGHS })
}
