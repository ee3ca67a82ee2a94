package solve

import (
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/arc"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// stopRows lists the methods that solve a program over arcs.
func stopRows() []entry {
	return []entry{
		{Method: arc.Method, rank: 100, base: true, from: 8, patient: true, wanted: smallArcModel},
	}
}

// smallArcModel keeps the arc model, whose first relaxation cannot be cut short, to where that is quick.
func smallArcModel(in *instance.Instance, known *method.Outcome) bool {
	return in.Arcs()*known.PathsBound <= 1500
}
