package resource

import (
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

// pairwise has a rule between the requests i and i + pairs, for each i under pairs.
func pairwise(pairs int) *instance.Instance {
	in := &instance.Instance{
		Graph:    &instance.Graph{Nodes: 3, From: []instance.Node{0, 1}, To: []instance.Node{1, 2}},
		Disjoint: instance.NotDisjoint, SharedEnds: true,
		Requests: slices.Repeat([]instance.Request{{Min: 1, Max: 1, Quantity: 1}}, 2*pairs),
	}
	for i := range pairs {
		in.Apart = append(in.Apart, instance.Apart{Arcs: true, Between: true, Classes: [][]int{{i + pairs}, {i}}})
	}
	return in
}

func TestRuleForEachPairBindsOnlyThatPair(t *testing.T) {
	for _, pairs := range []int{3, 100} { // with classes by request, and without
		o := NewOccupancy(NewTable(pairwise(pairs)))
		path := instance.Path{Request: 1, Nodes: []instance.Node{0, 1, 2}, Arcs: []instance.Arc{0, 1}}
		o.Add(path)
		for path.Request = range 2 * pairs {
			if fits := o.Fits(path); fits == (path.Request == pairs+1) {
				t.Errorf("of %d pairs, request %d fits: %v", pairs, path.Request, fits)
			}
		}
	}
}

func TestLinkThatMakesAGroupTooLargeChangesNothing(t *testing.T) {
	in := pairwise(3)
	in.Apart = append(in.Apart, instance.Apart{Arcs: true, Classes: [][]int{{0, 1, 2}}})
	table, g := NewTable(in), NewGrouping([]int{1, 1, 1, 1, 1, 2})
	var linked []bool
	for i := range table.Rules {
		linked = append(linked, g.Link(&table.Rules[i], 4))
	}
	if !slices.Equal(linked, []bool{true, true, true, false}) ||
		!slices.EqualFunc(g.Groups(), [][]int{{0, 3}, {1, 4}, {2, 5}}, slices.Equal) {
		t.Errorf("linked %v into %v", linked, g.Groups())
	}
	if paths := g.Bond([]int{1, 5}); paths != 5 {
		t.Errorf("a bond makes a group of %d paths", paths)
	}
}

func BenchmarkTableOfARuleForEachPair(b *testing.B) {
	in := pairwise(50_000)
	for b.Loop() {
		NewOccupancy(NewTable(in))
	}
}
