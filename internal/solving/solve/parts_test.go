package solve

import (
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/board"
)

func TestIndependentPairsAreProvenHoweverTheyAreWritten(t *testing.T) {
	ends, _, err := board.Planted(board.Spec{Width: 70, Height: 70, Paths: 200, Hops: 6, Within: -1, Weighted: true, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	ends.Disjoint, ends.SharedEnds = instance.NotDisjoint, true
	counted, grouped, ruled := *ends, *ends, *ends
	counted.Requests, grouped.Requests = slices.Clone(ends.Requests), nil
	counted.Apart = []instance.Apart{{Arcs: true, Nodes: true}}
	grouped.Apart = slices.Clone(counted.Apart)
	for i, r := range ends.Requests {
		counted.Requests[i].Min, counted.Requests[i].Max = 2, 2
		counted.Apart[0].Classes = append(counted.Apart[0].Classes, []int{i})
		grouped.Requests = append(grouped.Requests, r, r)
		grouped.Apart[0].Classes = append(grouped.Apart[0].Classes, []int{2 * i, 2*i + 1})
		ruled.Apart = append(ruled.Apart, instance.Apart{Arcs: true, Nodes: true, Between: true, Classes: [][]int{{2 * i}, {2*i + 1}}})
	}
	ruled.Requests = grouped.Requests
	var costs []float64
	for _, in := range []*instance.Instance{&counted, &grouped, &ruled} {
		known, err := Serial(t.Context(), in, Options{Seed: 1}, method.Outcome{}, 3)
		if err != nil || !known.Found || !known.Settled(in, 0) {
			t.Fatalf("form %d has %d paths and no proof: %v", len(costs), len(known.Paths), err)
		}
		costs = append(costs, in.Objective(known.Paths))
	}
	if !instance.Close(slices.Min(costs), slices.Max(costs)) {
		t.Errorf("the optima are %v", costs)
	}
}
