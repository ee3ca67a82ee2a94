package partition

import (
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/board"
)

func square(t *testing.T) *instance.Instance {
	t.Helper()
	in, _, err := board.Planted(board.Spec{Width: 100, Height: 100, Paths: 240, Hops: 8, Within: 0.2, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestCellsAreEvenAndTheirBordersShort(t *testing.T) {
	for _, placed := range []bool{true, false} {
		in := square(t)
		if !placed {
			in.Places.X, in.Places.Y = nil, nil
		}
		for shift := range 3 {
			const count = 6
			cells := NewDivider(in).Divide(count, shift)
			owned, cut := make([]int, count), 0
			for _, cell := range cells.Owner {
				owned[cell]++
			}
			for a, u := range in.From {
				if cells.Of(u) != cells.Of(in.To[a]) {
					cut++
				}
			}
			if slices.Max(owned) > 3*slices.Min(owned)/2 || cut > in.Arcs()/25 {
				t.Errorf("placed %v, shift %d: requests %v, and %d of %d arcs cut", placed, shift, owned, cut, in.Arcs())
			}
		}
	}
}

func line(nodes int) *instance.Instance {
	g := &instance.Graph{Nodes: nodes, Directed: true}
	for v := range instance.Node(nodes - 1) {
		g.From, g.To = append(g.From, v), append(g.To, v+1)
	}
	return &instance.Instance{Graph: g}
}

func TestRegionColumnOverridesTheCutsAndGapsJoinTheNearest(t *testing.T) {
	in := line(6)
	in.Places = &instance.Places{Regions: []string{"east", "west"}, Region: []int32{1, -1, -1, -1, -1, 0}}
	if cells := NewDivider(in).Divide(2, 0); !slices.Equal(cells.Nodes()[1], []instance.Node{0, 1, 2}) {
		t.Error(cells.Nodes())
	}
}

func TestGrowIgnoresDirection(t *testing.T) {
	if grown := Grow(line(9).Graph, [][]instance.Node{{4}}, 2); !slices.Equal(grown[0], []instance.Node{2, 3, 4, 5, 6}) {
		t.Error(grown)
	}
}

func TestOrderMakesExactlyTheRegionsThatShareANodeWait(t *testing.T) {
	in := square(t)
	cells := NewDivider(in).Divide(20, 0)
	regions := Grow(in.Graph, cells.Nodes(), 3)
	order, after := NewCover(in.Nodes, regions).Order(7)
	if order[0] != 7 {
		t.Errorf("region %d comes first", order[0])
	}
	for place, i := range order {
		for earlier, j := range order[:place] {
			share := slices.ContainsFunc(regions[i], func(v instance.Node) bool {
				_, found := slices.BinarySearch(regions[j], v)
				return found
			})
			if waits := slices.Contains(after[place], earlier); waits != share {
				t.Errorf("regions %d and %d: share %v, wait %v", i, j, share, waits)
			}
		}
	}
}

func TestShortPathsGetManyRegionsAndLongOnesOne(t *testing.T) {
	in := square(t)
	if scale := Measure(in); scale.Regions < leastRegions {
		t.Errorf("short paths: %+v", scale)
	}
	in.Requests[0].To = []instance.Node{instance.Node(in.Nodes) - 1 - in.Requests[0].From[0]}
	if scale := Measure(in); scale.Regions != 1 {
		t.Errorf("a long path: %+v", scale)
	}
}
