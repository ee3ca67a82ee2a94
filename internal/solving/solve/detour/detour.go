// Package detour matches the lengths of a few paths by simulated annealing.
//
// The paths are always disjoint, but may break their length rules at a price, which rises and falls
// so that they keep them part of the time. A move replaces a stretch of one path by a random detour,
// and reroutes the stretches of other paths that this runs into.
package detour

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/floor"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/negotiate"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Method suits balance rules, limits and penalties for sharing, on up to a few hundred paths. It proves nothing,
// and adds no path to the best answer: it makes the paths valid, or cheaper.
var Method = method.Method{Name: name, Finds: instance.Classic | instance.Planners, Suits: suits, Run: run}

const (
	name = "detour"

	routingSweeps = 20 // how often the search for first paths may cover the network

	mostPaths = 256
	mostSize  = 4_000_000 // nodes and arcs

	// Temperatures, and the price for a typical arc too many or too few, are in what such an arc costs.
	leastHeat, mostHeat, lastHeat = 0.12, 8, 0.15
	leastPrice, mostPrice         = 0.25, 10 // the most is for each path
	priceRise, priceFall          = 1.002, 0.992

	dueInArcs = 8 // what a unit of the answer's penalty is worth to the search
)

func suits(in *instance.Instance) bool {
	hasRules := in.Features().Has(instance.Balances | instance.Limits | instance.SoftApart)
	return hasRules && in.Required() <= mostPaths && in.Nodes+in.Arcs() <= mostSize
}

// annealer is the state of one task.
type annealer struct {
	in     *instance.Instance
	budget *route.Budget
	random *rand.Rand
	emit   method.Emit
	units  []float64 // by weight: the length of a typical arc

	best      method.Outcome
	bestScore verify.Score

	floor  *floor.Floor
	paths  []*floor.Path // each is tagged with its place here
	excess excess
	finder
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	if len(task.Known.Paths) > mostPaths {
		return method.Report{Spent: true}, nil
	}
	steps := route.ForEffort(task.Effort)
	s := &annealer{
		in: in, budget: route.NewBudget(ctx, steps), random: rand.New(rand.NewPCG(task.Seed, 0xde70)), emit: emit,
		units: negotiate.Units(in), best: task.Known, bestScore: task.Known.Score(in), floor: floor.New(in),
	}
	s.finder = newFinder(s.floor.Table())
	// A longer task cools both more often and more slowly.
	const brisk = 2 * route.StepsAtEffortZero
	span := int64(math.Sqrt(float64(steps) * float64(min(max(brisk, 50*in.Nodes), 300*in.Nodes))))
	for !s.budget.Out() && !s.best.Settled(in, 0) {
		start, err := s.start(ctx, span)
		if err != nil {
			return method.Report{}, err
		}
		if len(start) > 0 && len(in.Balance) > 0 && s.random.IntN(3) == 0 {
			s.cool(start, min(span, s.budget.Left())/2, s.inflated(start))
			start = s.floor.Answer()
		}
		if len(start) > 0 {
			s.cool(start, min(span, s.budget.Left()), in.Balance)
		}
	}
	outcome := method.Outcome{Found: s.best.Found, Paths: s.best.Paths, Winner: s.best.Winner}
	outcome.Stats.Iterations = s.budget.Used()
	return method.Report{Outcome: outcome}, ctx.Err()
}

// start returns the paths to cool from: the best answer, or new ones that ignore
// the balance rules and at times the limits.
func (s *annealer) start(ctx context.Context, span int64) ([]instance.Path, error) {
	s.budget.Spend(1000)
	if len(s.best.Paths) > 0 && (len(s.best.Paths) > s.in.Required() || s.random.IntN(2) == 0) {
		return s.best.Paths, nil
	}
	// However long the first paths take, some of the budget is left to cool them.
	patience := span/4 + int64(routingSweeps*s.in.Nodes)
	in := *s.in
	if s.random.IntN(2) == 0 {
		in.Requests = slices.Clone(in.Requests)
		for i := range in.Requests {
			in.Requests[i].Limits = nil
		}
	}
	routing, err := negotiate.Route(ctx, &in, negotiate.Brief{Seed: s.random.Uint64(), Patience: patience})
	s.budget.Spend(int(min(routing.Work+int64(s.in.Arcs()/4), span/2)))
	if len(negotiate.Lacking(s.in, routing.Paths)) > 0 || len(routing.Paths) > mostPaths {
		return nil, err
	}
	return routing.Paths, err
}

// inflated returns the balance rules around fixed lengths, at least those of the longest paths. Under
// the true rules, paths that hem a short one in gain nothing by growing until it has grown too.
func (s *annealer) inflated(paths []instance.Path) []instance.Balance {
	rules, growth := slices.Clone(s.in.Balance), s.random.ExpFloat64()/2
	for i := range rules {
		rule := &rules[i]
		if rule.HasWithin && rule.Around == instance.AroundNumber {
			continue
		}
		rule.HasWithin, rule.HasSpread, rule.Around, rule.Number = true, false, instance.AroundNumber, 0
		for _, path := range paths {
			if rule.Covers(path.Request) {
				rule.Number = max(rule.Number, (1+growth)*s.in.Length(path, rule.Weight))
			}
		}
	}
	return rules
}

// cool anneals under some balance rules from a random temperature down, over so many steps.
func (s *annealer) cool(start []instance.Path, steps int64, rules []instance.Balance) {
	for _, p := range s.paths {
		s.floor.Lift(p)
	}
	s.paths = s.paths[:0]
	unit := 0.0 // what a typical arc of a typical path costs
	for i, path := range start {
		s.paths = append(s.paths, s.floor.Prepare(path))
		s.paths[i].Tag = i
		s.floor.Lay(s.paths[i])
		unit += s.in.Requests[path.Request].Quantity * s.units[s.in.Minimize] / float64(len(start))
	}
	s.excess = newExcess(s.in, rules, s.units, start)
	hot := unit * leastHeat * math.Pow(mostHeat/leastHeat, s.random.Float64())
	cold := min(hot/5, unit*lastHeat)
	// A price above thaw warms the search by as much, or it would freeze with a rule broken.
	thaw := unit * math.Exp(s.random.ExpFloat64())
	price, excess := 2*unit, s.excess.of(s.paths)
	s.record(excess)
	before := slices.Clone(s.paths)
	for end := s.budget.Used() + steps; s.budget.Spend(4+len(s.paths)/2) && s.budget.Used() < end; {
		s.floor.Commit()
		copy(before, s.paths)
		cost := s.cost(unit)
		temperature := cold * math.Pow(hot/cold, float64(end-s.budget.Used())/float64(steps))
		if s.move() {
			now := s.excess.of(s.paths)
			s.record(now)
			if s.cost(unit)-cost+price*(now-excess) <= temperature*max(1, price/thaw)*s.random.ExpFloat64() {
				excess = now
				s.floor.Commit()
				copy(before, s.paths)
			}
		}
		s.floor.Undo(0)
		copy(s.paths, before)
		if excess > 0 {
			price = min(price*priceRise, mostPrice*unit*float64(len(s.paths)))
		} else {
			price = max(price*priceFall, leastPrice*unit)
		}
	}
}

// score returns the score of the paths as they lie.
func (s *annealer) score() verify.Score {
	score := verify.Score{Paths: len(s.paths), Penalty: s.floor.Penalty(), Cost: s.floor.Cost}
	if len(s.in.Previous) > 0 {
		s.budget.Spend(len(s.paths) + len(s.in.Previous))
		score.Penalty += s.in.MovePenalty * len(verify.Lost(s.in, s.floor.Answer()))
	}
	return score
}

// cost is what the annealing lowers, given what a typical arc costs.
func (s *annealer) cost(unit float64) float64 {
	score := s.score()
	return score.Cost + dueInArcs*unit*float64(score.Penalty)
}

// record keeps the paths if they are the best answer yet.
func (s *annealer) record(excess float64) {
	if excess > 0 {
		return
	}
	score := s.score()
	if score.Cost *= 1 + 1e-9; s.best.Found && !score.Better(s.bestScore) { // the running cost has drifted by rounding
		return
	}
	s.budget.Spend(50 + s.in.Arcs()/50)
	if paths := s.floor.Answer(); verify.Valid(s.in, paths) && s.best.Offer(s.in, paths, name) {
		s.bestScore = s.best.Score(s.in)
		s.emit(paths)
	}
}
