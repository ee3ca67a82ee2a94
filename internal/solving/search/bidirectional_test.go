package search

import (
	"math"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func unlimited(t *testing.T) *route.Budget {
	t.Helper()
	return route.NewBudget(t.Context(), math.MaxInt64)
}

// plain returns a random instance cut down to its first request, with no rule that a flow ignores.
func plain(seed uint64, fewest, most int) *instance.Instance {
	in := []func(uint64) *instance.Instance{oracle.Random, oracle.Sparse}[seed%2](seed)
	r := in.Requests[0]
	r.Min, r.Max, r.Limits, r.ViaNodes, r.ViaArcs = fewest, most, nil, nil, nil
	in.Requests, in.Balance = []instance.Request{r}, nil
	return in
}

func TestDistanceIsTheShortestPathOrUnderItIfCutShort(t *testing.T) {
	for seed := range uint64(400) {
		in, want := plain(seed, 1, 1), math.Inf(1)
		if truth := oracle.Solve(in); truth.Feasible() {
			want = in.Length(truth.Paths[0], in.Minimize)
		}
		f, metric := NewFinder(resource.NewTable(in)), route.NewMetric(in, in.Minimize)
		f.Select(0)
		from, to := f.Ends()
		if got := f.Distance(from, to, &metric, route.NewBudget(t.Context(), 2)); !instance.AtMost(got, want) {
			t.Errorf("seed %d: cut short at %v, which is over %v", seed, got, want)
		}
		if got := f.Distance(from, to, &metric, unlimited(t)); got != want && !instance.Close(got, want) {
			t.Errorf("seed %d: distance %v, want %v", seed, got, want)
		}
	}
}
