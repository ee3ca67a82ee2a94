package method

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Incumbent is what a task knows so far. It verifies the answers that the task finds, and passes on the better ones.
type Incumbent struct {
	Outcome
	// Levels is the objective.
	Levels []*level.Level
	// Have is the score of the answer held, if any.
	Have verify.Score

	in       *instance.Instance
	required int
	name     string
	emit     Emit
}

// NewIncumbent starts from what is known, for a method with some name.
func NewIncumbent(in *instance.Instance, known Outcome, name string, emit Emit) *Incumbent {
	known.Stats = Stats{}
	return &Incumbent{
		Outcome: known, Have: known.Score(in), Levels: level.Of(in), in: in, required: in.Required(), name: name, emit: emit,
	}
}

// Wants reports whether an answer with some score would be better.
func (c *Incumbent) Wants(score verify.Score) bool { return !c.Found || score.Better(c.Have) }

// Try keeps some paths, which it sorts by request, if they are a better answer and valid.
func (c *Incumbent) Try(paths []instance.Path) bool {
	slices.SortStableFunc(paths, func(a, b instance.Path) int { return a.Request - b.Request })
	score := verify.ScoreOf(c.in, paths)
	if !c.Wants(score) || !verify.Valid(c.in, paths) {
		return false
	}
	c.Found, c.Paths, c.Winner, c.Have = true, paths, c.name, score
	c.emit(paths)
	return true
}
