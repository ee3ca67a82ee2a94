package sweep

import (
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// Choice writes a number of regions or an overlap as its flag takes it.
func Choice(n int) string {
	if n < 0 {
		return "auto"
	}
	return strconv.Itoa(n)
}

// Case names the problem of a run by its varied keys.
func (t *Table) Case(run Run) string { return strings.Join(t.Grid.Changes(run.Number-1), " and ") }

// Levels tells what a run's answer has reached.
func (r Run) Levels() string {
	text := words.Count(r.Paths, "path")
	if r.Penalty > 0 {
		text += ", penalty " + words.Int(r.Penalty)
	}
	return text + ", objective " + words.Number(r.Objective)
}

// Describe tells in a sentence how a run ended, and with which values.
func (t *Table) Describe(run Run) string {
	switch with := "With " + t.Case(run); run.Status {
	case problem.Infeasible:
		return with + " the problem is infeasible."
	case problem.Unknown:
		return with + " no answer was found."
	default:
		return with + ": " + run.Levels() + "."
	}
}
