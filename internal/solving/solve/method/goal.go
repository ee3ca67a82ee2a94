package method

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Goal is to minimise one level, among the answers that are no worse than a given score at the levels before it.
type Goal struct {
	*level.Level
	Before []*level.Level
	Given  verify.Score
	// Exactly narrows that to the answers with just as many paths as the given score.
	Exactly bool
}

// unbounded is the penalty that a goal is given where any will do.
const unbounded = math.MaxInt

// Goal returns that of a level. Without an answer to compare with, it is about all answers.
func (c *Incumbent) Goal(l *level.Level) Goal {
	goal := Goal{Level: l, Before: c.Levels[:slices.Index(c.Levels, l)], Given: c.Have}
	if !c.Found {
		goal.Given = verify.Score{Paths: c.required, Penalty: unbounded}
	}
	return goal
}

// Limits reports whether the goal leaves out any answer for its amount at an earlier level.
func (g Goal) Limits(l *level.Level) bool {
	return slices.Contains(g.Before, l) && l.Amount(g.Given) < unbounded
}

// Open reports whether the best answer is yet to be proven best at a level.
func (c *Incumbent) Open(l *level.Level) bool {
	have := c.Have
	if !c.Found {
		have.Paths = c.required
	}
	return c.Infeasible == nil && (!c.Found && l != level.Paths || !l.Met(have, c.Floor(have), 0))
}

// Pursued reports whether a goal is open, and is still about answers as good as the best.
func (c *Incumbent) Pursued(g Goal) bool {
	outdone := func(l *level.Level) bool { return c.Found && l.Amount(c.Have) != l.Amount(g.Given) }
	return c.Open(g.Level) && !slices.ContainsFunc(g.Before, outdone)
}

// Pursue is the driver: it has work done on each open level in turn. A level that others follow gets only most of
// the budget that is left, so that a run works on the later ones before the earlier ones are proven.
func (c *Incumbent) Pursue(budget *route.Budget, work func(Goal) error) error {
	for i, l := range c.Levels {
		if !c.Open(l) {
			continue
		}
		steps := budget.Left()
		if slices.ContainsFunc(c.Levels[i+1:], c.Open) {
			steps -= steps / 4
		}
		lift := budget.Cap(steps)
		err := work(c.Goal(l))
		lift()
		if err != nil {
			return err
		}
	}
	return nil
}

// Claim records that no answer that a goal is about has less of its level than some amount, which may be +Inf.
func (c *Incumbent) Claim(g Goal, amount float64) {
	const mostPenalty = 1 << 50
	bound := Bound{Fewest: g.Given.Paths, Most: instance.Unlimited}
	if g.Exactly {
		bound.Most = bound.Fewest
	}
	if g.Limits(level.Penalty) {
		bound.Unless = g.Given.Penalty + 1
	}
	none := math.IsInf(amount, 1) && (!g.Exactly || c.Capped && c.PathsBound <= bound.Most)
	switch {
	case !c.Found && (none || g.Level == level.Paths && -amount < float64(c.required)):
		c.Infeasible = Conflict(c.in)
	case math.IsInf(amount, 0):
	case g.Level == level.Paths:
		if -amount < instance.Unlimited {
			c.Cap(int(math.Round(-amount)))
		}
	case g.Level == level.Penalty:
		bound.Penalty = int(math.Round(min(amount, mostPenalty)))
		c.Raise(bound)
	default:
		bound.Value = amount
		c.Raise(bound)
	}
}
