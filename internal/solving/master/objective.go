package master

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Objective is a goal in the terms of a program. The levels before it have become the rooms of their rows.
// Its value is scaled so that a typical arc costs 1, or a typical amount of another level a few.
type Objective struct {
	method.Goal
	Scale
	// PerCost is the value of a unit of cost, and PerUnit that of a unit of the goal's level.
	PerCost, PerUnit float64

	tie float64 // the most that cost adds to the value of an answer, at a level before it
}

const (
	worthOfTypical = 5
	// tieBreak is that most, in typical amounts. It steers towards short paths, which leave the most room.
	tieBreak = 0.01
)

// Aim makes the program that of a goal.
func (p *Program) Aim(goal method.Goal) *Objective {
	for _, l := range level.All {
		p.Room[RowOf(l)] = math.Inf(1)
		if goal.Limits(l) {
			p.Room[RowOf(l)] = l.Amount(goal.Given) - p.Scales[l].Base
		}
	}
	cost := p.Scales[level.Cost]
	o := &Objective{Goal: goal, Scale: p.Scales[goal.Level], PerCost: 1 / cost.Typical, PerUnit: 1 / cost.Typical}
	if goal.Level != level.Cost {
		o.PerUnit = worthOfTypical / o.Typical
		o.PerCost = min(o.PerUnit*float64(o.Grain)*tieBreak/cost.Most, o.PerCost)
		o.tie = o.PerCost * cost.Most
	}
	return o
}

// Tariff returns the objective with no price on any resource, for so many rows.
func (o *Objective) Tariff(rows int) *Tariff {
	t := &Tariff{PerCost: o.PerCost, Price: make([]float64, rows)}
	t.Price[RowOf(o.Level)] = o.PerUnit
	return t
}

// least turns a lower bound on the value into one on the columns' amounts of the level.
func (o *Objective) least(value float64) float64 { return o.Grain.Up(max(0, (value-o.tie)/o.PerUnit)) }

// claim records that the columns of no answer have less of an objective's level than some amount.
func (p *Program) claim(o *Objective, amount float64) {
	if !p.Best.Found && amount > instance.Above(o.Most) {
		amount = math.Inf(1)
	}
	p.Best.Claim(o.Goal, o.Base+amount)
}
