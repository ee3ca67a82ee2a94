// Package columns routes many demands, or many protected services, by column generation.
//
// Each path is a block of its own, unless a few have rules among themselves: those are one block, a bundle.
// A column is one way to route a block, and only what blocks compete for is a row of the master problem.
// Its relaxation gives dual prices, which bound the number of paths, the penalty and the cost, and lead
// to answers. docs/methods/columns.md works an example.
package columns

import (
	"cmp"
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

const knows = instance.Restrictions | instance.ReverseWeights | instance.NodeWeights

var (
	// Method suits several requests, if each balance rule covers only a few paths. It solves the relaxation, which
	// gives the bounds, and rounds it to answers. The parts of a round do that each in its own way.
	Method = newMethod("columns", false, (*pricer).round)
	// Shortlist solves the same relaxation, and then has HiGHS choose among the columns that it leaves a chance.
	Shortlist = newMethod("shortlist", true, (*pricer).shortlist)
	// Congestion gives each block its cheapest column, which is a first bound, and negotiates them to a first answer.
	Congestion = newMethod("congestion", false, (*pricer).negotiate)
)

// bundling are the rules that can tie paths into a bundle.
const bundling = instance.Balances | instance.HardApart | instance.SoftApart

// strategy works on one goal from a cursor, and returns its piece of the next.
type strategy func(p *pricer, goal method.Goal, cursor []byte) ([]byte, error)

func newMethod(name string, needsHiGHS bool, work strategy) method.Method {
	run := func(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
		p := newPricer(ctx, in, task, method.NewIncumbent(in, task.Known, name, emit))
		// The tasks of a split round begin with different levels, and the last to have one keeps its relaxation.
		open := slices.DeleteFunc(slices.Clone(p.Best.Levels), func(l *level.Level) bool { return !p.Best.Open(l) })
		skipped := open[:task.Part%max(len(open), 1)]
		var cursor []byte
		err := p.Best.Pursue(p.Budget, func(goal method.Goal) error {
			if slices.Contains(skipped, goal.Level) {
				return nil
			}
			piece, err := work(p, goal, task.Cursor)
			if task.Part < len(open) {
				cursor = append(cursor, piece...)
			}
			return err
		})
		return master.Report(p.Best, cursor, false, cmp.Or(err, ctx.Err()))
	}
	return method.Method{Name: name, Finds: knows, Proves: knows, NeedsHiGHS: needsHiGHS, Suits: suits, Run: run}
}

func suits(in *instance.Instance) bool {
	const mostArcs = 300_000
	if len(in.Requests) < 2 || in.Arcs() > mostArcs || in.Nodes > 2*mostArcs {
		return false
	}
	// Without rules that could make a bundle, each path is a block, which spares a decomposition.
	if paths := in.Required(); paths > 1 && !in.Features().Has(bundling|instance.Replanning) &&
		!slices.ContainsFunc(in.Requests, func(r instance.Request) bool { return r.Max > r.Min }) {
		return paths <= mostBlocks
	}
	d := decompose(in)
	return d != nil && len(d.blocks) > 1
}

// RoundSteps estimates the steps of one round of pricing, for single paths and for bundles, in time linear in the requests.
// About a dozen rounds solve the relaxation.
func RoundSteps(in *instance.Instance) (single, bundled int) {
	const mostReached, searchesPerBundle = 5000, 12
	bundles := in.Features().Has(bundling)
	reached, reachedByOne := map[instance.Node]int{}, max(100, in.Nodes/32)
	for i := range in.Requests {
		r := &in.Requests[i]
		single += 20
		if bundles && r.Max > 1 {
			bundled += searchesPerBundle * in.Nodes
		} else if len(r.From) > 0 && reached[r.From[0]] < min(in.Nodes, mostReached) {
			// The paths of a source share a tree, once that costs less than their own searches.
			more := min(reachedByOne, in.Nodes-reached[r.From[0]])
			reached[r.From[0]], single = reached[r.From[0]]+more, single+more
		}
	}
	return single, bundled
}
