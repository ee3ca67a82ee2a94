package local

import (
	"math/rand/v2"

	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// Moves is what an annealing tries on a layout.
type Moves interface {
	// Move changes the layout, and returns by how much that raises the energy: +Inf if it has failed.
	Move() (rise float64)
	// Settle is told whether the move stays. If not, the layout has already taken it back.
	Settle(kept bool)
}

// Anneal is simulated annealing (Kirkpatrick, Gelatt and Vecchi, Science 220, 1983), over so many steps of a budget.
// Temperature gives it for the share of them that is left.
func Anneal(l *Layout, moves Moves, temperature func(left float64) float64, random *rand.Rand, budget *route.Budget, steps int64) {
	for end := budget.Used() + steps; budget.Spend(1) && budget.Used() < end; {
		l.Commit()
		rise := moves.Move()
		kept := rise <= 0 || rise <= temperature(max(0, float64(end-budget.Used())/float64(steps)))*random.ExpFloat64()
		if !kept {
			l.Undo(0)
		}
		moves.Settle(kept)
	}
}

// Offer has the paths verified and kept if they are the best answer yet.
func (l *Layout) Offer(best *method.Incumbent, budget *route.Budget) {
	score := l.Score()
	score.Cost *= 1 + 1e-9 // it has drifted by rounding
	if best.Wants(score) {
		budget.Spend(50 + 4*len(l.Slots) + l.in.Arcs()/50)
		best.Try(l.Paths())
	}
}
