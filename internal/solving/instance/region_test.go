package instance_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// One request of a valid answer is routed again in a region, around the others' paths.
func TestRegionAllowsExactlyWhatFitsAroundTheFixedPaths(t *testing.T) {
	tried := 0
	for seed := range uint64(1500) {
		in, random := oracle.Random(seed), rand.New(rand.NewPCG(seed, 1))
		in.Balance = nil
		answer, request := oracle.Solve(in).Paths, random.IntN(len(in.Requests))
		fixed := slices.DeleteFunc(slices.Clone(answer), func(p instance.Path) bool { return p.Request == request })
		if len(fixed) == len(answer) {
			continue
		}
		var nodes []instance.Node
		var own []instance.Path
		for _, path := range answer {
			if path.Request == request {
				own, nodes = append(own, path), append(nodes, path.Nodes...)
			}
		}
		for range in.Nodes {
			nodes = append(nodes, instance.Node(random.IntN(in.Nodes)))
		}
		region := instance.NewCutter(in).Cut(instance.SortedSet(nodes), []int{request}, fixed)

		var lowered []instance.Path
		for _, path := range own {
			local, inside := region.Lower(path)
			if lowered = append(lowered, local); !inside || !reflect.DeepEqual(region.Lift(local), path) {
				t.Fatalf("seed %d: %v does not survive the way down and up", seed, path)
			}
		}
		if broken := verify.Violations(region.Instance, lowered); len(broken) > 0 {
			t.Fatalf("seed %d: the region forbids valid paths: %v", seed, broken)
		}
		for _, path := range oracle.Solve(region.Instance).Paths {
			fixed = append(fixed, region.Lift(path))
		}
		if broken := verify.Violations(in, fixed); len(broken) > 0 {
			t.Fatalf("seed %d: the region allows what the whole forbids: %v", seed, broken)
		}
		tried++
	}
	if tried < 200 {
		t.Errorf("only %d regions were tried", tried)
	}
}

func TestSortedSetAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, span := range []int{1, 70, 5000, 1 << 30} {
		var nodes []instance.Node
		for range 200 {
			nodes = append(nodes, instance.Node(7+random.IntN(span)))
		}
		want := slices.Compact(slices.Sorted(slices.Values(nodes)))
		if got := instance.SortedSet(nodes); !slices.Equal(got, want) {
			t.Errorf("span %d: %v, want %v", span, got, want)
		}
	}
}

func TestComparisonsAllowRoundingAndNoMore(t *testing.T) {
	tenth, fifth := 0.1, 0.2
	if !instance.AtMost(tenth+fifth, 0.3) || instance.AtMost(0.30001, 0.3) || instance.AtMost(instance.Above(1e6), 1e6) {
		t.Error("the tolerance is not 1e-9 of the larger side")
	}
}
