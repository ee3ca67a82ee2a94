package solve

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/arc"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/stops"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// stopRows lists the methods for paths with stops, and the arc model.
func stopRows() []entry {
	return []entry{
		{
			Method: stops.Method, rank: 22, opens: stops.Fits, wanted: stops.Wanted, handicap: stopsHandicap,
			patient: true, splits: true,
		},
		{Method: stops.Tours, rank: 23, opens: stops.Fits, wanted: stops.Wanted, handicap: stopsHandicap},
		{
			Method: arc.Method, rank: 45, base: true, wanted: arcWanted, handicap: arcHandicap, setup: arcSetup,
			width: arcWidth, patient: true,
		},
	}
}

func stopsHandicap(in *instance.Instance, _ *method.Outcome) int {
	if stops.Fits(in) {
		return 0
	}
	return 2
}

// arcWanted keeps the arc model, whose first relaxation cannot be cut short, to where that is quick.
func arcWanted(in *instance.Instance, known *method.Outcome) bool {
	return in.Arcs()*known.PathsBound <= 1500 || mustOverlap(in, known)
}

// mustOverlap tells a few paths that may have to share. The arc model prices that exactly, but for risks,
// where a search has to try every way to share.
func mustOverlap(in *instance.Instance, known *method.Outcome) bool {
	return in.Features().Has(instance.SoftApart) && known.PathsBound <= 12 && in.Arcs()*known.PathsBound <= 8000 &&
		!stopsPriceOverlap(in) && known.Found && len(verify.Shared(in, known.Paths)) > 0
}

func stopsPriceOverlap(in *instance.Instance) bool {
	return in.Features().Has(instance.Stops) && stops.Method.Handles(in) && len(in.Risks) == 0
}

// arcLeads tells where the arc model is likely to win. Balance rules weaken its relaxation too much for that.
func arcLeads(in *instance.Instance, known *method.Outcome) bool {
	return len(in.Balance) == 0 && mustOverlap(in, known)
}

func arcHandicap(in *instance.Instance, known *method.Outcome) int {
	if arcLeads(in, known) {
		return 0
	}
	return 1
}

// arcSetup leaves the first rounds to the other methods, unless the arc model leads.
func arcSetup(in *instance.Instance, known *method.Outcome) int {
	if arcLeads(in, known) {
		return 0
	}
	return int(route.ForEffort(6))
}

// arcWidth starts large where the arc model leads, since HiGHS cannot go on from where a task stopped.
func arcWidth(in *instance.Instance, known *method.Outcome, effort int) (tasks, each int) {
	if arcLeads(in, known) {
		return 1, max(effort, 5)
	}
	return 1, effort + 1 // its handicap is only to put it late in the round
}
