package instance_test

import (
	"testing"

	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestNoAnswerHasMoreThanMostPaths(t *testing.T) {
	for seed := range uint64(400) {
		in := oracle.Mixed(seed)
		if best := oracle.Solve(in).Paths; len(best) > in.MostPaths() {
			t.Fatalf("seed %d: %d paths are valid, over %d", seed, len(best), in.MostPaths())
		}
	}
}
