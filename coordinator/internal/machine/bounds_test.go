package machine

import (
	"testing"

	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/board"
)

// The answer is kept dear here, since the machine never raises a bound above it.
func TestCoresAndIntervalsStayUnderWhatThePortfolioFinds(t *testing.T) {
	raised := 0
	for seed := range *seeds / 5 {
		within := []float64{-1, 0.15, 0.3}[seed%3]
		in, hidden := planted(t, board.Spec{Width: 9, Height: 9, Paths: 9, Hops: 10, Within: within, Seed: seed})
		m := started(in, Settings{Regions: 2, Overlap: Auto, Method: "auto", Seed: seed, Timed: true})
		for !m.Done() && m.state.Stage != routing {
			step(t, m)
		}
		m.state.Known.Offer(in, hidden, "hidden")
		m.state.Stage, m.state.Division.Cycle = improving, 2
		m.startRound()
		before, round := m.state.Known.Bound(len(hidden)), m.Round()
		for !m.Done() && m.Round() == round {
			if id := m.Ready()[0]; m.Info(id).Kind == string(improving) {
				m.GiveUp(id)
			} else {
				step(t, m)
			}
		}
		best, err := solve.Serial(t.Context(), in, solve.Options{Seed: seed}, method.Outcome{}, 0)
		if err == nil {
			err = refute(in, m.Known(), best)
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if m.state.Known.Bound(len(hidden)) > before {
			raised++
		}
	}
	if raised < 5 {
		t.Errorf("only %d bounds were raised", raised)
	}
}
