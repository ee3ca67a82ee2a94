package survey

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// randomRegion cuts out the ends and via of some requests, and about half of the other nodes.
func randomRegion(in *instance.Instance, requests []int, random *rand.Rand) *instance.Region {
	var nodes []instance.Node
	for _, i := range requests {
		r := &in.Requests[i]
		nodes = slices.Concat(nodes, r.From, r.To, Via(in, r))
	}
	for v := range instance.Node(in.Nodes) {
		if random.IntN(2) == 0 {
			nodes = append(nodes, v)
		}
	}
	return instance.NewCutter(in).Cut(instance.SortedSet(nodes), requests, nil)
}

func TestWhatARegionSeesHoldsForTheWhole(t *testing.T) {
	unsure := 0
	for seed := range uint64(600) {
		in, random := oracle.Random(seed), rand.New(rand.NewPCG(seed, 1))
		everywhere := make([]instance.Node, in.Nodes)
		for v := range everywhere {
			everywhere[v] = instance.Node(v)
		}
		// Cutting closes the ends that other requests are sure to take, so the whole is cut too.
		var whole []Sight
		for i := range in.Requests {
			sights, err := Measure(t.Context(), instance.NewCutter(in).Cut(everywhere, []int{i}, nil).Instance, Brief{})
			if whole = append(whole, sights...); err != nil {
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
			region := randomRegion(in, []int{i}, random)
			sights, _ := Measure(t.Context(), region.Instance, Brief{Border: region.Border})
			seen, truth := sights[0].Least[in.Minimize], whole[i].Least[in.Minimize]
			if !sights[0].Sure {
				unsure++
			}
			if !math.IsInf(truth, 1) && (!instance.AtMost(seen, truth) || sights[0].Sure && !instance.Close(seen, truth)) {
				t.Fatalf("seed %d: the region sees %+v, and the whole %v", seed, sights[0], truth)
			}
		}
	}
	if unsure == 0 {
		t.Error("no shortest route ever left its region")
	}
}

func TestPricesOfSeparateRequestsAddUpToABound(t *testing.T) {
	raised := 0
	for seed := range uint64(1500) {
		in, random := oracle.Random(seed), rand.New(rand.NewPCG(seed, 2))
		truth := oracle.Solve(in)
		if !truth.Feasible() {
			continue
		}
		var groups [2][]int
		for i := range in.Requests {
			group := &groups[random.IntN(4)/3]
			*group = append(*group, i)
		}
		total := func(rounds int) (sum float64) {
			for _, requests := range groups {
				region := randomRegion(in, requests, rand.New(rand.NewPCG(seed, 3)))
				pricing := Pricing{Brief{region.Border}, make([]float64, len(requests)), 4, rounds}
				price, err := Price(t.Context(), region.Instance, pricing)
				if err != nil {
					t.Fatal(err)
				}
				sum += price
			}
			return sum
		}
		bound := total(30)
		if least := slices.Min(truth.Least); !instance.AtMost(bound, least) {
			t.Fatalf("seed %d: the bound %v is over the least cost %v", seed, bound, least)
		}
		if bound > total(1)*1.001 {
			raised++
		}
	}
	if raised == 0 {
		t.Error("prices never raised a bound")
	}
}
