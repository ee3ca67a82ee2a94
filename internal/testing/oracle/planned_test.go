package oracle

import (
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

func TestEveryFeatureIsDrawnForInstancesWithAnAnswer(t *testing.T) {
	drawn, penalised := map[instance.Features]int{}, 0
	for seed := range uint64(1000) {
		in := Planned(seed)
		truth := Solve(in)
		for feature := instance.Features(1); feature < instance.AllFeatures && len(truth.Paths) > 0; feature *= 2 {
			if in.Features().Has(feature) {
				drawn[feature]++
			}
		}
		if truth.Best.Penalty > 0 {
			penalised++
		}
	}
	for feature := instance.Features(1); feature < instance.AllFeatures; feature *= 2 {
		if drawn[feature] < 5 {
			t.Errorf("only %d instances with paths have the feature %b", drawn[feature], feature)
		}
	}
	if penalised < 50 {
		t.Errorf("only %d optima have a penalty", penalised)
	}
}
