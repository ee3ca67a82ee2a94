package solve

import (
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// everyOutcome returns what the portfolio and then each method alone say of an instance.
func everyOutcome(t *testing.T, in *instance.Instance, seed uint64) []method.Outcome {
	t.Helper()
	all, err := Serial(t.Context(), in, Options{Seed: seed}, method.Outcome{}, 2)
	outcomes := []method.Outcome{all}
	for _, e := range table() {
		var report method.Report
		if err == nil {
			report, err = Run(t.Context(), in, method.Task{Method: e.Name, Seed: seed}, nil)
		}
		outcomes = append(outcomes, report.Outcome)
	}
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	return outcomes
}

// On instances too large for the oracle, every answer to one form is a witness against the claims on another.
func TestNoClaimPassesAnAnswerToTheSameProblemInDisguise(t *testing.T) {
	proven := 0
	for seed := range *seeds / 80 {
		disguise := oracle.Disguises[seed%uint64(len(oracle.Disguises))]
		forms := [2]*instance.Instance{oracle.Medium(seed), oracle.Medium(seed)}
		factors := [2]float64{1, disguise.Apply(forms[1], seed)}
		outcomes := [2][]method.Outcome{everyOutcome(t, forms[0], seed), everyOutcome(t, forms[1], seed)}
		for judged, in := range forms {
			var witnesses oracle.Truth
			for other := range forms {
				for _, o := range outcomes[other] {
					if score := o.Score(forms[other]); o.Found {
						score.Cost *= factors[judged] / factors[other]
						witnesses.Add(score, o.Paths)
					}
				}
			}
			for _, o := range outcomes[judged] {
				if err := witnesses.Check(in, o); err != nil {
					t.Errorf("seed %d, %s, form %d: %v", seed, disguise.Name, judged, err)
				}
			}
		}
		if len(outcomes[0][0].Paths) > 0 && outcomes[0][0].Settled(forms[0], 0) && outcomes[1][0].Settled(forms[1], 0) {
			proven++
		}
	}
	if proven < int(*seeds/320) {
		t.Errorf("only %d optima were proven in both forms", proven)
	}
}
