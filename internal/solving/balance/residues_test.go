package balance_test

import (
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestEveryPathLiesOnItsRequestsLattice(t *testing.T) {
	coarse := 0
	for seed := range uint64(2000) {
		in := oracle.Mixed(seed)
		paths := oracle.Candidates(in)
		for weight := range in.Weights {
			residues := balance.NewResidues(in, weight)
			for _, p := range paths {
				lattice, length := residues.Of(&in.Requests[p.Request]), in.Length(p, weight)
				if w := lattice.Round(balance.Window{Low: length, High: length}); !instance.AtMost(w.Low, w.High) {
					t.Fatalf("seed %d: %v is %v long, off the lattice %+v", seed, p, length, lattice)
				}
				if lattice.Step > float64(in.Grain(weight)) {
					coarse++
				}
			}
		}
	}
	if coarse < 500 {
		t.Errorf("only %d paths had a lattice coarser than the grain", coarse)
	}
}
