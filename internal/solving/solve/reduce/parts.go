package reduce

import (
	"bytes"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

const (
	// PartsName is the name of the method that Parts returns.
	PartsName = "parts"

	// Of more than manyGroups, only a round's first task joins the outcomes: the others would send much the same answer.
	manyGroups = 64
)

// Parts returns the method that solves apart the groups of requests which share no resource and no rule, such as
// protected services on links without capacities. Their answers, caps and bounds add up to those of the whole.
// The tasks of a split round deal the groups out, and the cursor keeps what is known of each.
func Parts(solve Solver) method.Method {
	return method.Method{
		Name: PartsName, Finds: known, Proves: known, NeedsHiGHS: true,
		Suits: func(in *instance.Instance) bool { return listable(in) && len(Groups(in)) > 1 },
		Run: func(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
			return solveParts(ctx, in, task, emit, solve)
		},
	}
}

// listable reports whether the paths that are asked for by number would fit in memory.
// A method on the whole knows when to stop, but each part would get all of its own.
func listable(in *instance.Instance) bool {
	const mostPaths = 1 << 24
	paths := 0
	for i := range in.Requests {
		if most := in.Requests[i].Max; most < instance.Unlimited {
			paths += most
		}
	}
	return paths <= mostPaths
}

// Groups splits the requests into sorted groups that share no resource and no balance rule, in time by the requests
// and the rules' lists. It returns nil where one rule ties them all.
func Groups(in *instance.Instance) [][]int {
	table := resource.NewTable(in)
	aroundAll := func(rule instance.Balance) bool { return rule.HasWithin && rule.Around == instance.AroundAll }
	if slices.ContainsFunc(table.Rules, func(r resource.Rule) bool { return r.Universal() }) ||
		slices.ContainsFunc(in.Balance, aroundAll) {
		return nil
	}
	grouping := resource.NewGrouping(make([]int, len(in.Requests)))
	for i := range table.Rules {
		grouping.Link(&table.Rules[i], math.MaxInt)
	}
	for i := range in.Balance {
		grouping.Bond(in.Balance[i].Requests)
	}
	return grouping.Groups()
}

// progress is what is known of one group, in the numbers of its own instance. A cursor is a sequence of them in CBOR.
type progress struct {
	Group   int
	Outcome method.Outcome
}

func solveParts(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit, solve Solver) (method.Report, error) {
	groups := Groups(in)
	outcomes, parts, open := readCursor(task.Cursor, len(groups)), region.NewCutter(in).Parts(groups), 0
	for i, part := range parts {
		if !outcomes[i].Settled(part.Instance, 0) {
			open++
		}
	}
	hands := max(task.Parts, 1)
	effort := max(task.Effort-bits.Len(uint(open/hands)/2), 0)
	var report method.Report
	for i := task.Part; i < len(groups); i += hands {
		outcome, err := outcomes[i], ctx.Err()
		if err == nil && !outcome.Settled(parts[i].Instance, 0) {
			outcome, err = solve(ctx, parts[i].Instance, task.Seed, outcome, effort)
		}
		if err != nil {
			return method.Report{}, err
		}
		report.Stats.Iterations += outcome.Stats.Iterations
		outcome.Stats, outcomes[i] = method.Stats{}, outcome
		piece, err := cbor.Marshal(progress{i, outcome})
		if err != nil {
			return method.Report{}, err
		}
		report.Cursor = append(report.Cursor, piece...)
		if outcome.Infeasible != nil {
			report.Infeasible = parts[i].LiftReason(outcome.Infeasible)
			return report, nil
		}
	}
	if task.Part > 0 && len(groups) > manyGroups {
		return report, nil
	}
	if joinAnswers(&report.Outcome, in, parts, outcomes) {
		emit(report.Paths)
	}
	joinBounds(&report.Outcome, in, outcomes)
	return report, nil
}

// readCursor returns the outcomes by group. What it cannot read is as good as unknown.
func readCursor(cursor []byte, groups int) []method.Outcome {
	outcomes := make([]method.Outcome, groups)
	for decoder := cbor.NewDecoder(bytes.NewReader(cursor)); ; {
		var p progress
		if decoder.Decode(&p) != nil || p.Group < 0 || p.Group >= groups {
			return outcomes
		}
		outcomes[p.Group] = p.Outcome
	}
}

func joinAnswers(whole *method.Outcome, in *instance.Instance, parts []*region.Part, outcomes []method.Outcome) bool {
	var paths []instance.Path
	for i, part := range parts {
		if !outcomes[i].Found {
			return false
		}
		for _, p := range outcomes[i].Paths {
			p.Request = part.WholeRequest[p.Request]
			paths = append(paths, p)
		}
	}
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	return whole.Offer(in, paths, PartsName)
}

// joinBounds adds up the bounds. An answer with the most paths in all has the most in each group,
// and if it has the least penalty in all it has the least in each.
func joinBounds(whole *method.Outcome, in *instance.Instance, outcomes []method.Outcome) {
	var least verify.Score
	whatever := 0.0 // the penalty
	for i := range outcomes {
		o := &outcomes[i]
		if !o.Capped {
			return
		}
		loose := o.Least(o.PathsBound, math.MaxInt)
		least.Paths, least.Penalty = min(least.Paths+o.PathsBound, instance.Unlimited), least.Penalty+loose.Penalty
		least.Cost, whatever = least.Cost+o.Least(o.PathsBound, loose.Penalty).Cost, whatever+loose.Cost
	}
	if least.Paths < instance.Unlimited {
		whole.Cap(least.Paths)
		whole.Raise(method.Bound{Fewest: least.Paths, Most: least.Paths, Value: whatever})
		whole.RaiseTo(in, least)
	}
}
