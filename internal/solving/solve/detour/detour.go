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
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/negotiate"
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
	units  []float64 // by weight: the length of a typical arc

	best *method.Incumbent

	layout *local.Layout
	paths  []*local.Slot
	excess excess

	// Of the present cooling: what a typical arc of a typical path costs, the price of an arc of excess,
	// and the excess before and after the last move.
	unit, price float64
	held, moved float64
	finder
}

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	if len(task.Known.Paths) > mostPaths {
		return method.Report{Spent: true}, nil
	}
	steps := route.ForEffort(task.Effort)
	s := &annealer{
		in: in, budget: route.NewBudget(ctx, steps), random: rand.New(rand.NewPCG(task.Seed, 0xde70)), units: balance.Units(in), best: method.NewIncumbent(in, task.Known, name, emit), layout: local.NewLayout(resource.NewTable(in)),
	}
	s.finder = newFinder(s.layout.Table)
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
			start = s.layout.Paths()
		}
		if len(start) > 0 {
			s.cool(start, min(span, s.budget.Left()), in.Balance)
		}
	}
	s.best.Stats.Iterations = s.budget.Used()
	return method.Report{Outcome: s.best.Outcome}, ctx.Err()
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
	if len(local.Lacking(s.in, routing.Paths)) > 0 || len(routing.Paths) > mostPaths {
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
		s.layout.Lift(p)
	}
	s.paths, s.unit = s.paths[:0], 0
	for i, path := range start {
		s.paths = append(s.paths, &local.Slot{})
		s.layout.Lay(s.paths[i], path)
		s.unit += s.in.Requests[path.Request].Quantity * s.units[s.in.Minimize] / float64(len(start))
	}
	s.excess = newExcess(s.in, rules, s.units, start)
	hot := s.unit * leastHeat * math.Pow(mostHeat/leastHeat, s.random.Float64())
	cold := min(hot/5, s.unit*lastHeat)
	// A price above thaw warms the search by as much, or it would freeze with a rule broken.
	thaw := s.unit * math.Exp(s.random.ExpFloat64())
	temperature := func(left float64) float64 { return cold * math.Pow(hot/cold, left) * max(1, s.price/thaw) }
	s.price, s.held = 2*s.unit, s.measure()
	local.Anneal(s.layout, s, temperature, s.random, s.budget, steps)
}

// measure returns the excess of the paths, and keeps them if they are the best answer yet.
func (s *annealer) measure() float64 {
	excess := s.excess.of(s.paths)
	if excess == 0 {
		s.layout.Offer(s.best, s.budget)
	}
	return excess
}

func (s *annealer) cost() float64 {
	score := s.layout.Score()
	return score.Cost + dueInArcs*s.unit*float64(score.Penalty)
}

// Move makes one, and prices what it does to the cost and to the excess.
func (s *annealer) Move() (rise float64) {
	s.budget.Spend(3 + len(s.paths)/2)
	before := s.cost()
	if !s.move() {
		return math.Inf(1)
	}
	s.moved = s.measure()
	return s.cost() - before + s.price*(s.moved-s.held)
}

// Settle raises the price while the paths break their rules, and lowers it while they keep them.
func (s *annealer) Settle(kept bool) {
	if kept {
		s.held = s.moved
	}
	if s.held > 0 {
		s.price = min(s.price*priceRise, mostPrice*s.unit*float64(len(s.paths)))
	} else {
		s.price = max(s.price*priceFall, leastPrice*s.unit)
	}
}
