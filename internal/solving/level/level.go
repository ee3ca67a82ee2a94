// Package level states the objective as data: a list of levels, of which no later one makes up for an earlier.
package level

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Level is one thing that an answer should have little of.
type Level struct {
	Name string
	// Whole says that its amounts are whole numbers, which a run must prove exactly, whatever gap it was given.
	Whole bool
	// Amount reads the level from the score of an answer, or from one of bounds.
	Amount func(verify.Score) float64

	needs instance.Features // it counts only where an instance has one of these, unless they are none
}

// The levels.
var (
	Paths   = &Level{Name: "paths", Whole: true, Amount: func(s verify.Score) float64 { return -float64(s.Paths) }}
	Penalty = &Level{
		Name: "penalty", Whole: true, needs: instance.Penalties, Amount: func(s verify.Score) float64 { return float64(s.Penalty) },
	}
	Cost = &Level{Name: "cost", Amount: func(s verify.Score) float64 { return s.Cost }}
)

// All lists the levels in order. The cost comes last.
var All = []*Level{Paths, Penalty, Cost}

// Of returns those that count for an instance, in time linear in its requests.
func Of(in *instance.Instance) []*Level {
	features := in.Features()
	return slices.DeleteFunc(slices.Clone(All), func(l *Level) bool { return l.needs != 0 && !features.Has(l.needs) })
}

// Met reports whether an answer is within a share of its bounds at this level.
func (l *Level) Met(have, least verify.Score, gap float64) bool {
	amount, bound := l.Amount(have), l.Amount(least)
	if l.Whole {
		return amount <= bound
	}
	return amount-bound <= gap*math.Abs(amount) || instance.Close(amount, bound)
}
