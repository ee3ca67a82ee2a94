package solve

import (
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/arc"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/stops"
)

// stopRows lists the methods for paths with stops, and the arc model.
func stopRows() []entry {
	return []entry{
		{Method: stops.Method, rank: 25, opens: stops.Fits, wanted: stops.Wanted, handicap: stopsHandicap, patient: true, splits: true},
		{Method: stops.Tours, rank: 26, opens: stops.Fits, wanted: stops.Wanted, handicap: stopsHandicap},
		{Method: arc.Method, rank: 100, base: true, from: 8, patient: true, wanted: smallArcModel},
	}
}

func stopsHandicap(in *instance.Instance, _ *method.Outcome) int {
	if stops.Fits(in) {
		return 0
	}
	return 2
}

// smallArcModel keeps the arc model, whose first relaxation cannot be cut short, to where that is quick.
func smallArcModel(in *instance.Instance, known *method.Outcome) bool {
	return in.Arcs()*known.PathsBound <= 1500
}
