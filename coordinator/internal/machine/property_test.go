package machine

import (
	"flag"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 400, "how many random instances the property tests try")

// divisions are the ways in which a small instance is forced into regions.
var divisions = []Settings{
	{Regions: 3, Overlap: 1, Method: "auto"},
	{Regions: 2, Overlap: 0, Method: "auto"},
	{Regions: 4, Overlap: Auto, Method: "auto"},
	{Regions: 2, Overlap: 1, Method: "arc"},
}

func randomRun(seed uint64) (*instance.Instance, Settings) {
	settings := divisions[seed%uint64(len(divisions))]
	settings.Seed, settings.Timed = seed, true
	switch seed % 5 {
	case 0:
		return oracle.Rescaled(seed), settings
	case 1, 2:
		return oracle.Planned(seed), settings
	}
	return oracle.Random(seed), settings
}

// rareSeeds give what few instances have: 750 a draft whose path holds another request's only end,
// and 15541 lengths so huge that a cycle adds nothing to them.
var rareSeeds = []uint64{750, 15541}

func TestDividedRunClaimsOnlyWhatIsTrueAndEndsProven(t *testing.T) {
	tried := slices.Clone(rareSeeds)
	for seed := range *seeds {
		tried = append(tried, seed)
	}
	for _, seed := range tried {
		in, settings := randomRun(seed)
		truth, m := oracle.Solve(in), started(in, settings)
		for !m.Done() {
			step(t, m)
			if err := truth.Check(in, m.Known()); err != nil {
				t.Fatalf("seed %d, round %d: %v", seed, m.Round(), err)
			}
		}
		// The arc model may decline to prove what floating point cannot tell apart.
		if settings.Method == "arc" && seed%5 == 0 {
			continue
		}
		if err := truth.CheckProof(in, m.Known()); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestOnePassWithoutRepairSaysWhyItFailedAndClaimsNoInfeasibility(t *testing.T) {
	failed := 0
	for seed := range *seeds {
		in, settings := randomRun(seed)
		settings.NoRepair = true
		truth, m := oracle.Solve(in), started(in, settings)
		finish(t, m)
		known, course := m.Known(), m.Course()
		if err := truth.Check(in, known); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if course.Regions > 1 && (course.Passes > 1 || course.Repairs > 0 || course.SolvedWhole) {
			t.Errorf("seed %d: it went on after one pass: %+v", seed, course)
		}
		if !known.Found && known.Infeasible == nil && course.Regions > 1 {
			failed++
			if course.Failure == "" {
				t.Errorf("seed %d: no answer, and no word why", seed)
			}
		}
	}
	if failed == 0 {
		t.Error("no pass failed, so nothing was shown")
	}
}
