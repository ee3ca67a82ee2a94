package machine

import (
	"context"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/testing/board"
)

func started(in *instance.Instance, settings Settings) *Machine {
	m, _ := New(context.Background(), in, settings) // only its context can fail it
	return m
}

func do(tb testing.TB, m *Machine, id ID) job.Result {
	tb.Helper()
	result, err := job.Do(tb.Context(), m.Job(id)(), nil)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// step does the most urgent job.
func step(tb testing.TB, m *Machine) {
	tb.Helper()
	const mostRounds = 200
	if m.Round() > mostRounds {
		tb.Fatalf("seed %d: no end after %d rounds", m.settings.Seed, mostRounds)
	}
	id := m.Ready()[0]
	if _, err := m.Accept(id, do(tb, m, id)); err != nil {
		tb.Fatalf("seed %d: %v", m.settings.Seed, err)
	}
}

// finish runs a machine to its end, one job at a time and in order.
func finish(tb testing.TB, m *Machine) {
	tb.Helper()
	for !m.Done() {
		step(tb, m)
	}
}

// planted returns a board and its hidden answer.
func planted(tb testing.TB, spec board.Spec) (*instance.Instance, []instance.Path) {
	tb.Helper()
	in, hidden, err := board.Planted(spec)
	if err != nil {
		tb.Fatal(err)
	}
	return in, hidden
}
