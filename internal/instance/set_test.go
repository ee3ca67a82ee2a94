package instance_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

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
