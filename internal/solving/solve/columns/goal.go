package columns

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// part is one of the three parts of a score.
type part uint8

const (
	mostPaths part = iota
	leastPenalty
	leastCost
)

// goal is to minimise one part of the score, among the answers that are no worse than the best known
// in the parts before it. Those become the rooms of the first two rows.
//
// Its value is scaled so that a typical arc costs 1, and a path or the least penalty is worth a few.
type goal struct {
	part
	paths   int // the fewest that an answer may have
	penalty int // the most, or math.MaxInt

	perCost float64
	ownRow  int32   // the row that adds up the part, or -1
	perUnit float64 // the value of one unit of the part
	dearest float64 // no answer costs more
	grain   instance.Grain
}

const (
	worthOfUnit = 5

	// tieBreak is the most that cost adds to the value of an answer, in units of a part that comes before it.
	// It steers towards short paths, which leave the most room.
	tieBreak = 0.01
)

func (s *solver) newGoal(p part) *goal {
	g := &goal{part: p, paths: s.in.Required(), penalty: math.MaxInt, ownRow: -1, grain: 1}
	if s.Found && p > mostPaths {
		g.paths = s.score.Paths
	}
	if s.Found && p > leastPenalty && s.penalised {
		g.penalty = s.score.Penalty
	}
	for request, most := range s.most {
		g.dearest += float64(most) * s.in.Requests[request].Quantity * s.measure.Longest
	}
	switch p {
	case mostPaths:
		g.ownRow, g.perUnit = unroutedRow, worthOfUnit
	case leastPenalty:
		g.ownRow, g.perUnit = penaltyRow, worthOfUnit/s.leastPenalty()
	case leastCost:
		g.perUnit, g.grain = 1/s.typicalCost, s.in.ObjectiveGrain(instance.Grain(s.measure.Grain))
	}
	if g.perCost = g.perUnit; p != leastCost {
		g.perCost = min(g.perUnit*tieBreak/g.dearest, 1/s.typicalCost)
	}
	return g
}

func (s *solver) leastPenalty() float64 {
	least := math.MaxInt32
	if len(s.in.Previous) > 0 {
		least = s.in.MovePenalty
	}
	for _, rule := range s.table.Rules {
		if rule.Penalty > 0 {
			least = min(least, rule.Penalty)
		}
	}
	return float64(max(least, 1))
}

// adopt gives the first two rows the rooms of a goal.
func (s *solver) adopt(g *goal) {
	s.Room[unroutedRow], s.Room[penaltyRow] = math.Inf(1), math.Inf(1)
	if g.part > mostPaths {
		s.Room[unroutedRow] = float64(s.paths - g.paths)
	}
	if g.penalty < math.MaxInt {
		s.Room[penaltyRow] = float64(g.penalty - s.forfeit)
	}
}

// amount turns a lower bound on the value into one on the goal's part: the paths not routed, the penalty
// of the blocks, or the cost.
func (g *goal) amount(value float64) float64 {
	if g.part != leastCost {
		value -= g.perCost * g.dearest
	}
	return g.grain.Up(max(0, value/g.perUnit))
}

// valueOf returns a value that no answer with some amount of the goal's part is over.
func (g *goal) valueOf(amount float64) float64 {
	if g.part != leastCost {
		return amount*g.perUnit + g.perCost*g.dearest
	}
	return amount * g.perUnit
}

// amountOf returns the goal's part of a score.
func (s *solver) amountOf(g *goal, score verify.Score) float64 {
	return [...]float64{float64(s.paths - score.Paths), float64(score.Penalty - s.forfeit), score.Cost}[g.part]
}

// claim records that no answer within a goal's rooms has less of its part than some amount.
func (s *solver) claim(g *goal, amount float64) {
	const mostPenalty = 1 << 50
	bound := method.Bound{Fewest: g.paths, Most: instance.Unlimited}
	switch {
	case g.part == mostPaths && amount > float64(s.paths-g.paths),
		!s.Found && (math.IsInf(amount, 1) || g.part == leastCost && amount > instance.Above(g.dearest)):
		s.Infeasible = method.Conflict(s.in)
	case g.part == mostPaths:
		s.Cap(s.paths - int(math.Round(amount)))
	case g.part == leastPenalty:
		bound.Penalty = s.forfeit + int(math.Round(min(amount, mostPenalty)))
		s.Raise(bound)
	case amount < math.MaxFloat64:
		if bound.Value = amount; g.penalty < math.MaxInt {
			bound.Unless = g.penalty + 1
		}
		s.Raise(bound)
	}
}

// open reports whether the best answer is yet to be proven best in a part.
func (s *solver) open(p part) bool {
	least := s.Least(s.score.Paths, s.score.Penalty)
	switch p {
	case mostPaths:
		return max(s.score.Paths, s.in.Required()) < s.PathsBound
	case leastPenalty:
		return s.penalised && (!s.Found || least.Penalty < s.score.Penalty)
	default:
		return !s.Found || least.Cost < s.score.Cost && !instance.Close(least.Cost, s.score.Cost)
	}
}

// pursued reports whether a goal is open, and is still about answers as good as the best.
func (s *solver) pursued(g *goal) bool {
	return s.Infeasible == nil && s.open(g.part) && (!s.Found || g.part == mostPaths ||
		g.paths == s.score.Paths && (g.part == leastPenalty || !s.penalised || g.penalty == s.score.Penalty))
}

// blame records that a block has no column at all.
func (s *solver) blame(b *block) {
	s.Infeasible = method.Conflict(s.in)
	s.Infeasible.Requests, s.Infeasible.Rules = nil, nil
	for _, demand := range b.demands {
		s.Infeasible.Requests = append(s.Infeasible.Requests, demand.request)
		s.Infeasible.Rules = append(s.Infeasible.Rules, s.balanceOf[demand.request]...)
	}
	slices.Sort(s.Infeasible.Rules)
	s.Infeasible.Rules = slices.Compact(s.Infeasible.Rules)
}
