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
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

const name, shortlistName = "columns", "shortlist"

const knows = instance.Restrictions | instance.ReverseWeights | instance.NodeWeights

// Method suits several requests, if each balance rule covers only a few paths. It solves the relaxation, which
// gives the bounds, and rounds it to answers. The parts of a round do that each in its own way.
var Method = method.Method{Name: name, Finds: knows, Proves: knows, Suits: suits, Run: runner(name, (*solver).round)}

// Shortlist solves the same relaxation, and then has HiGHS choose among the columns that it leaves a chance.
var Shortlist = method.Method{
	Name: shortlistName, Finds: knows, Proves: knows, NeedsHiGHS: true, Suits: suits,
	Run: runner(shortlistName, (*solver).closeGap),
}

func suits(in *instance.Instance) bool {
	const mostArcs = 300_000
	if len(in.Requests) < 2 || in.Arcs() > mostArcs || in.Nodes > 2*mostArcs {
		return false
	}
	d := decompose(in)
	return d != nil && len(d.blocks) > 1
}

// RoundSteps estimates the steps of one round of pricing, in time linear in the requests.
// About a dozen rounds solve the relaxation.
func RoundSteps(in *instance.Instance) (steps int) {
	const mostReached, searchesPerBundle = 5000, 12
	type likeness struct {
		source   instance.Node
		quantity float64
	}
	bundles := in.Features().Has(instance.Balances | instance.HardApart | instance.SoftApart)
	met := map[likeness]bool{}
	for i := range in.Requests {
		r := &in.Requests[i]
		if steps += 20; bundles && r.Max > 1 {
			steps += searchesPerBundle * in.Nodes
		} else if len(r.From) > 0 && !met[likeness{r.From[0], r.Quantity}] {
			met[likeness{r.From[0], r.Quantity}], steps = true, steps+min(in.Nodes, mostReached)
		}
	}
	return steps
}

// solver is one task.
type solver struct {
	*pricer
	method.Outcome
	score  verify.Score // of Paths
	random *rand.Rand
	emit   method.Emit

	name      string
	finish    finisher
	penalised bool
	end       int64 // the step at which the work on the present part stops
}

func newSolver(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) *solver {
	budget := route.NewBudget(ctx, route.ForEffort(task.Effort))
	s := &solver{
		pricer: newPricer(newShortestPaths(ctx, newProgram(decompose(in)), budget)), Outcome: task.Known,
		score: task.Known.Score(in), random: rand.New(rand.NewPCG(task.Seed, 0xc015)), emit: emit,
	}
	s.Stats, s.penalised = method.Stats{}, in.Features().Has(instance.Penalties)
	s.Cap(s.paths)
	return s
}

// finisher looks for answers from a relaxation.
type finisher func(s *solver, r *relaxation, proof *certificate) error

type run = func(context.Context, *instance.Instance, method.Task, method.Emit) (method.Report, error)

func runner(name string, finish finisher) run {
	return func(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
		s := newSolver(ctx, in, task, emit)
		s.name, s.finish = name, finish
		cursor, err := s.run(task)
		switch {
		case errors.Is(err, highs.ErrMissing):
			return method.Report{Unable: true}, nil
		case errors.Is(err, highs.ErrRejected): // the numbers are too large
			return method.Report{Outcome: s.Outcome, Spent: true}, nil
		}
		return method.Report{Outcome: s.Outcome, Cursor: cursor}, cmp.Or(err, ctx.Err())
	}
}

// run works on each part of the score that is open. The tasks of a split round begin with different ones.
func (s *solver) run(task method.Task) (cursor []byte, err error) {
	saved := readCursor(task.Cursor)
	var open []part
	for p := mostPaths; p <= leastCost; p++ {
		if s.open(p) {
			open = append(open, p)
		}
	}
	for i, p := range open {
		// The first task to have a part keeps its relaxation.
		keeps := i%max(task.Parts, 1) == task.Part
		if !keeps && task.Part%len(open) != i {
			continue
		}
		if s.end = s.budget.Used() + s.budget.Left(); task.Parts <= 1 && i+1 < len(open) {
			s.end -= s.budget.Left() / 3
		}
		piece, err := s.pursue(p, saved[p])
		if err != nil {
			return nil, err
		}
		if keeps {
			cursor = append(cursor, piece.encode()...)
		}
	}
	return cursor, nil
}

// pursue works on a part of the score from a saved relaxation, and returns that as far as it has come.
// It goes on to the later parts if it settles this one.
func (s *solver) pursue(p part, saved *snapshot) (_ *snapshot, err error) {
	for again := true; again && s.open(p) && s.hasTime(); {
		if saved, again, err = s.attempt(p, saved); err != nil {
			return nil, err
		}
	}
	if p < leastCost && !s.open(p) {
		_, err = s.pursue(p+1, nil)
	}
	return saved, err
}

func (s *solver) hasTime() bool {
	return s.Infeasible == nil && s.budget.Used() < s.end && !s.budget.Out()
}

// attempt improves a relaxation and searches from it. It reports whether another attempt may add anything.
func (s *solver) attempt(p part, saved *snapshot) (_ *snapshot, again bool, err error) {
	g, steps := s.newGoal(p), s.end-s.budget.Used()
	s.adopt(g)
	r := newRelaxation(s.pricer, g, s.random)
	state := r.restore(saved)
	s.incumbent()
	// Rounding needs no exact prices. Later attempts sharpen them, for the sake of the bound, on less of their time.
	const rough, fair, exact = 5e-3, 1e-4, 1e-7
	within, share := fair, steps*2/3
	if saved != nil && state.Gap < rough {
		within, share = min(max(state.Gap/8, exact), fair), steps/4
	}
	proof, err := s.generate(r, &state, within, share)
	if saved = r.snapshot(state); proof != nil && s.pursued(g) {
		err = s.finish(s, r, proof)
	}
	// The shortlist would only list the same columns again.
	return saved, proof != nil && s.name != shortlistName, err
}

// incumbent returns the columns of the best answer, which it adds to the pools, or nil.
func (s *solver) incumbent() (chosen []*column) {
	if !s.Found {
		return nil
	}
	for b, paths := range s.deal(s.Paths) {
		c := s.newColumn(&s.blocks[b], paths, s.owed(paths))
		chosen = append(chosen, s.pools[b].add(c))
		s.budget.Spend(2 + len(c.uses)/2)
	}
	return chosen
}

// offer keeps one column of each block if they make a valid answer that is better than the best.
func (s *solver) offer(chosen []*column) bool {
	guess := verify.Score{Penalty: s.forfeit}
	for _, c := range chosen {
		guess.Paths, guess.Cost = guess.Paths+len(c.paths), guess.Cost+c.cost
		guess.Penalty += int(c.amountOf(penaltyRow))
	}
	if s.budget.Spend(len(chosen) / 8); s.Found && !guess.Better(s.score) {
		return false
	}
	s.budget.Spend(100 + s.in.Nodes/8)
	var paths []instance.Path
	for _, c := range chosen {
		paths = append(paths, c.paths...)
		s.budget.Spend(2 + len(c.uses)/4)
	}
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	if len(verify.Violations(s.in, paths)) > 0 || !s.Offer(s.in, paths, s.name) {
		return false
	}
	s.score = s.Score(s.in)
	s.emit(paths)
	return true
}
