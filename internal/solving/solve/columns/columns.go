// Package columns routes many demands, or many protected services, that compete for capacities or for nodes and arcs.
package columns

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

const name = "columns"

const knows = instance.Restrictions | instance.ReverseWeights | instance.NodeWeights

// Method suits several requests, if each balance rule covers only a few paths.
var Method = method.Method{Name: name, Finds: knows, Proves: knows, Suits: suits, Run: run}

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

	penalised bool
	turn      int // among the tasks of a round that have the same part
}

func newSolver(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) *solver {
	budget := route.NewBudget(ctx, route.ForEffort(task.Effort))
	s := &solver{
		pricer: newPricer(newShortestPaths(ctx, newProgram(decompose(in)), budget)), Outcome: task.Known,
		score: task.Known.Score(in), random: rand.New(rand.NewPCG(task.Seed, 0xc015)), emit: emit,
	}
	s.Stats, s.penalised = method.Stats{}, in.Features().Has(instance.Penalties)
	s.patience = 1 << (task.Effort / 3)
	s.Cap(s.paths)
	return s
}

// run works on each part of the score that is open. The parts of a split round begin with different ones.
func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	s := newSolver(ctx, in, task, emit)
	saved := readCursor(task.Cursor)
	var open []part
	for p := mostPaths; p <= leastCost; p++ {
		if s.open(p) {
			open = append(open, p)
		}
	}
	var report method.Report
	for i, p := range open {
		// The first task to have a part keeps its relaxation.
		keeps := i%max(task.Parts, 1) == task.Part
		if !keeps && task.Part%len(open) != i {
			continue
		}
		steps := s.budget.Left()
		if task.Parts <= 1 && i+1 < len(open) {
			steps = steps * 2 / 3
		}
		s.turn = task.Part / len(open)
		piece, err := s.pursue(p, saved[p], steps)
		if err != nil {
			return method.Report{}, err
		}
		if keeps {
			report.Cursor = append(report.Cursor, piece.encode()...)
		}
	}
	report.Outcome = s.Outcome
	return report, ctx.Err()
}

// pursue works on a part of the score from a saved relaxation, and returns that as far as it has come.
// It goes on to the later parts if it settles this one.
func (s *solver) pursue(p part, saved *snapshot, steps int64) (*snapshot, error) {
	end := s.budget.Used() + steps
	if s.Infeasible != nil || !s.open(p) {
		return saved, nil
	}
	g := s.newGoal(p)
	s.adopt(g)
	r := newRelaxation(s.pricer, g, s.random)
	state := r.restore(saved)
	s.incumbent()
	within, share := 3e-4, steps*3/4
	if state.Rounds > 0 && state.Gap < 10*within {
		within, share = max(state.Gap/8, 1e-7), steps/4
	}
	proof := s.generate(r, &state, within, share)
	state.Tasks++
	saved = r.snapshot(state)
	if proof == nil {
		return saved, nil
	}
	if err := s.search(r, proof, state, end); err != nil {
		return nil, err
	}
	for p++; p <= leastCost && !s.pursued(g) && s.budget.Used() < end; p++ {
		if s.open(p) {
			_, err := s.pursue(p, nil, end-s.budget.Used())
			return saved, err
		}
	}
	return saved, nil
}

// search looks for answers under the prices of a relaxation, until a given step.
func (s *solver) search(r *relaxation, proof *certificate, state progress, end int64) error {
	g := r.goal
	exact := (state.Tasks+s.turn)%2 == 0 && state.Gap < 0.01 && highs.Load() == nil
	if s.pursued(g) && (!exact || !s.Found) {
		steps := end - s.budget.Used()
		if exact {
			steps /= 4
		}
		s.newRepair(g, proof.tariff, r.dive()).run(steps)
	}
	if !s.pursued(g) || !exact {
		return nil
	}
	if err := s.closeGap(g, proof, end-s.budget.Used()); !errors.Is(err, highs.ErrRejected) {
		return err
	}
	return nil // HiGHS rejects numbers that are too large
}

// incumbent returns the columns of the best answer, which it adds to the pools, or nil.
func (s *solver) incumbent() (chosen []*column) {
	if !s.Found {
		return nil
	}
	for b, paths := range s.deal(s.Paths) {
		c := s.newColumn(&s.blocks[b], paths, s.sharing(paths))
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
	if len(verify.Violations(s.in, paths)) > 0 || !s.Offer(s.in, paths, name) {
		return false
	}
	s.score = s.Score(s.in)
	s.emit(paths)
	return true
}
