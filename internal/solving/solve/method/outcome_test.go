package method

import (
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

// parallel has three arcs from node 0 to node 1, which cost 1, 2 and 4.
var parallel = &instance.Instance{
	Weights:  []instance.Weight{{Values: []float64{1, 2, 4}}},
	Requests: []instance.Request{{Quantity: 1}},
}

func over(arcs ...instance.Arc) (paths []instance.Path) {
	for _, a := range arcs {
		paths = append(paths, instance.Path{Nodes: []instance.Node{0, 1}, Arcs: []instance.Arc{a}})
	}
	return paths
}

func TestOfferPrefersMorePathsAndThenLessCost(t *testing.T) {
	var o Outcome
	for i, c := range []struct {
		paths []instance.Path
		kept  bool
	}{{nil, true}, {over(1), true}, {over(2), false}, {over(1, 2), true}, {over(0), false}, {over(2, 1), false}, {over(0, 2), true}} {
		if kept := o.Offer(parallel, c.paths, ""); kept != c.kept {
			t.Errorf("offer %d: kept %v", i, kept)
		}
	}
}

func TestBoundSpeaksOnlyOfItsOwnCounts(t *testing.T) {
	var o Outcome
	o.Raise(Bound{Fewest: 2, Most: 2, Value: 9})
	o.Raise(Bound{Fewest: 1, Most: 3, Value: 4})
	o.Raise(Bound{Fewest: 3, Most: 3, Value: 1})
	for paths, want := range []float64{0, 4, 9, 4, 0} {
		if got := o.Bound(paths); got != want {
			t.Errorf("%d paths: %v, want %v", paths, got, want)
		}
	}
}

func TestSettledNeedsBothTheMostPathsAndTheGap(t *testing.T) {
	var o Outcome
	o.Offer(parallel, over(0, 2), "")
	o.Raise(Bound{Most: instance.Unlimited, Value: 4})
	o.Cap(3)
	if o.Settled(parallel, 0.5) {
		t.Error("settled while a third path may fit")
	}
	o.Cap(2)
	if o.Settled(parallel, 0.19) || !o.Settled(parallel, 0.2) {
		t.Error("a gap of 1 in 5 is not 0.2")
	}
}
