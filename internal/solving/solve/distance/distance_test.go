package distance

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// randomRegion cuts out the ends and stops of some requests, and about half of the other nodes.
func randomRegion(in *instance.Instance, requests []int, random *rand.Rand) *region.Region {
	var nodes []instance.Node
	for _, i := range requests {
		r := &in.Requests[i]
		nodes = slices.Concat(nodes, r.From, r.To, Stops(in, r))
	}
	for v := range instance.Node(in.Nodes) {
		if random.IntN(2) == 0 {
			nodes = append(nodes, v)
		}
	}
	return region.NewCutter(in).Cut(instance.SortedSet(nodes), requests, nil)
}

func TestWhatARegionSeesHoldsForTheWhole(t *testing.T) {
	unsure := 0
	for seed := range uint64(600) {
		in, random := oracle.Mixed(seed), rand.New(rand.NewPCG(seed, 1))
		everywhere := make([]instance.Node, in.Nodes)
		for v := range everywhere {
			everywhere[v] = instance.Node(v)
		}
		// Cutting closes the ends that other requests are sure to take, so the whole is cut too.
		var whole []Shortest
		for i := range in.Requests {
			measured, err := Measure(t.Context(), region.NewCutter(in).Cut(everywhere, []int{i}, nil).Instance, Brief{})
			whole = append(whole, measured...)
			if err != nil {
				t.Fatal(err)
			}
		}
		for _, path := range oracle.Solve(in).Paths {
			for weight, least := range whole[path.Request].Least {
				if length := in.Length(path, weight); !instance.AtMost(least, length) {
					t.Fatalf("seed %d: a valid path of %v is under %v", seed, length, least)
				}
			}
		}
		for i := range in.Requests {
			part := randomRegion(in, []int{i}, random)
			measured, _ := Measure(t.Context(), part.Instance, Brief{Border: part.Border})
			seen, truth := measured[0].Least[in.Minimize], whole[i].Least[in.Minimize]
			if !measured[0].Sure {
				unsure++
			}
			if !math.IsInf(truth, 1) && (!instance.AtMost(seen, truth) || measured[0].Sure && !instance.Close(seen, truth)) {
				t.Fatalf("seed %d: the region sees %+v, and the whole %v", seed, measured[0], truth)
			}
		}
	}
	if unsure == 0 {
		t.Error("no shortest route ever left its region")
	}
}
