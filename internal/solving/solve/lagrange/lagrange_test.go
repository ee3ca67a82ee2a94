package lagrange

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// randomRegion cuts out the ends and stops of some requests, and most of the other nodes.
func randomRegion(in *instance.Instance, requests []int, seed uint64) *region.Region {
	random := rand.New(rand.NewPCG(seed, 3))
	var nodes []instance.Node
	for _, i := range requests {
		r := &in.Requests[i]
		nodes = slices.Concat(nodes, r.From, r.To, distance.Stops(in, r))
	}
	for range 2 * in.Nodes {
		nodes = append(nodes, instance.Node(random.IntN(in.Nodes)))
	}
	return region.NewCutter(in).Cut(instance.SortedSet(nodes), requests, nil)
}

func TestBoundsOfSeparateRequestsAddUp(t *testing.T) {
	raised := 0
	for seed := range uint64(1500) {
		in, random := oracle.Mixed(seed), rand.New(rand.NewPCG(seed, 2))
		truth := oracle.Solve(in)
		if !truth.Feasible() {
			continue
		}
		var groups [2][]int
		for i := range in.Requests {
			group := &groups[random.IntN(4)/3]
			*group = append(*group, i)
		}
		total := func(work int64) (sum float64) {
			for _, requests := range groups {
				part := randomRegion(in, requests, seed)
				bound, err := Raise(t.Context(), part.Instance, Brief{
					Brief: distance.Brief{Border: part.Border}, Lows: make([]float64, len(requests)),
					Work: work,
				})
				if err != nil {
					t.Fatal(err)
				}
				sum += bound.Value
			}
			return sum
		}
		bound := total(2000)
		if least := slices.Min(truth.Least); !instance.AtMost(bound, least) {
			t.Fatalf("seed %d: the bound %v is over the least cost %v", seed, bound, least)
		}
		if bound > total(0)*1.001 {
			raised++
		}
	}
	if raised < 10 {
		t.Errorf("prices raised only %d bounds", raised)
	}
}
