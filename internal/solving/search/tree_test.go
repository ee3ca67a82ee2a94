package search

import (
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func sameDistance(a, b float64) bool { return a == b || instance.Close(a, b) }

// Each way to measure back from the terminals must agree with Bellman and Ford's, at every node that a path may hold.
func TestAllSearchesAgreeOnTheDistances(t *testing.T) {
	for seed := range uint64(500) {
		in := oracle.Mixed(seed)
		view, metric := route.NewView(resource.NewTable(in)), route.NewMetric(in, in.Minimize)
		view.Select(0)
		want := toTerminals(in, view)
		_, terminals := view.Ends()
		darts := Tabulate(nil, in.Graph, view, func(u instance.Node, step instance.Step) float64 {
			return metric.Along(step.Arc, u, step.Node)
		})
		table, _ := new(Spreader).Distances(nil, in.Graph, darts, terminals, Backward)
		for name, costs := range map[string]Costs{"flat": {Darts: darts}, "view": {View: view, Metric: &metric, Scale: 1}} {
			tree := NewTree(in.Graph)
			tree.Start(costs, Backward)
			for _, v := range terminals {
				tree.Seed(v, 0)
			}
			for v := tree.Next(); v >= 0; v = tree.Next() {
				if view.CanPass(v) || view.CanEnd(v) {
					tree.Expand(v, 0)
				}
			}
			for v := range instance.Node(in.Nodes) {
				if (view.CanPass(v) || view.CanStart(v)) && (!sameDistance(tree.Cost(v), want[v]) || !sameDistance(table[v], want[v])) {
					t.Fatalf("seed %d, %s costs: node %d is %v away, not %v by the tree or %v by the table", seed, name, v, want[v], tree.Cost(v), table[v])
				}
			}
		}
	}
}

func TestATreeKeepsToItsTollsItsClosedNodesAndItsLimit(t *testing.T) {
	in := unitGrid(3) // 0 1 2 / 3 4 5 / 6 7 8
	view, metric := route.NewView(resource.NewTable(in)), route.NewMetric(in, instance.Hops)
	view.Select(0)
	tree := NewTree(in.Graph)
	grow := func(limit float64) {
		tree.Start(Costs{View: view, Metric: &metric, Scale: 2, Toll: func(_ instance.Node, step instance.Step) float64 {
			return map[instance.Node]float64{1: 0.5}[step.Node]
		}}, Forward)
		tree.Limit = limit
		tree.Close(4)
		tree.Seed(0, 1)
		for v := tree.Next(); v >= 0; v = tree.Next() {
			tree.Expand(v, 0)
		}
	}
	grow(math.Inf(1))
	if got := tree.Path(0, 8).Nodes; tree.Cost(8) != 9 || !slices.Equal(got, []instance.Node{0, 3, 6, 7, 8}) {
		t.Errorf("the way is %v, for %v", got, tree.Cost(8))
	}
	grow(9)
	if tree.Reached(8) || tree.Cost(5) != 7.5 {
		t.Errorf("under a limit of 9, the nodes 8 and 5 cost %v and %v", tree.Cost(8), tree.Cost(5))
	}
}

func TestLandmarksNeverOverstateADistance(t *testing.T) {
	for seed := range uint64(300) {
		in := oracle.Mixed(seed)
		view, metric := route.NewView(resource.NewTable(in)), route.NewMetric(in, in.Minimize)
		view.Select(0)
		landmarks := NewLandmarks(in.Graph, &metric, in.Measure(in.Minimize).Typical)
		for v, distance := range toTerminals(in, view) {
			least := math.Inf(1)
			for _, terminal := range in.Requests[0].To {
				least = min(least, landmarks.Distance(instance.Node(v), terminal))
			}
			if !instance.AtMost(least, distance) {
				t.Fatalf("seed %d: node %d is %v away, not %v", seed, v, distance, least)
			}
		}
	}
}
