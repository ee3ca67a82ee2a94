package search

import (
	"math"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// unitGrid returns a grid with one request from corner to corner, which minimises its hops.
func unitGrid(side int) *instance.Instance {
	in := oracle.Grid(side, 1)
	in.Minimize = instance.Hops
	in.Requests = []instance.Request{{From: []instance.Node{0}, To: []instance.Node{instance.Node(in.Nodes - 1)}, Min: 1, Max: 1, Quantity: 1}}
	return in
}

// growTo runs a tree back from a request's terminal until it settles the source.
func growTo(tree *Tree, costs Costs, r *instance.Request) {
	tree.Start(costs, Backward)
	tree.Seed(r.To[0], 0)
	for v := tree.Next(); v != r.From[0]; v = tree.Next() {
		tree.Expand(v, 0)
	}
}

// BenchmarkDistances measures a whole grid with each search that can, beside the Tree.
func BenchmarkDistances(b *testing.B) {
	for weight, name := range []string{"unit", "weighted"} {
		in := unitGrid(100)
		view, metrics := route.NewView(resource.NewTable(in)), route.Metrics(in)
		view.Select(0)
		r, metric := &in.Requests[0], &metrics[weight]
		darts := Tabulate(nil, in.Graph, view, func(u instance.Node, step instance.Step) float64 { return metric.Along(step.Arc, u, step.Node) })
		tree, ball, walk := NewTree(in.Graph), NewBall(in, view, metrics), NewWalk(in.Graph, nil)
		walk.Reset(view)
		spreader, walker := Spreader{}, Walker{Budget: route.NewBudget(b.Context(), math.MaxInt64)}
		var table []float64
		for _, search := range []struct {
			name string
			run  func()
		}{
			{"tree", func() { growTo(tree, Costs{View: view, Metric: metric, Scale: 1}, r) }},
			{"tree-flat", func() { growTo(tree, Costs{Darts: darts}, r) }},
			{"spreader", func() { table, _ = spreader.Distances(table, in.Graph, darts, r.To, Backward) }},
			{"walker", func() { table = walker.Table(table, &walk, metric, math.Inf(1), nil) }},
			{"ball", func() {
				ball.Start(0, weight, true)
				for v, _ := ball.Next(); v != r.From[0]; {
					v, _ = ball.Next()
				}
			}},
		} {
			b.Run(name+"/"+search.name, func(b *testing.B) {
				for b.Loop() {
					search.run()
				}
			})
		}
	}
}

// BenchmarkOneDistance measures between two nodes in the middle of a grid, from one side and from both.
func BenchmarkOneDistance(b *testing.B) {
	in := unitGrid(200)
	r, metric := &in.Requests[0], route.NewMetric(in, 1)
	r.From[0], r.To[0] = 100*200+70, 100*200+130
	finder, tree := NewFinder(resource.NewTable(in)), NewTree(in.Graph)
	finder.Select(0)
	b.Run("tree", func(b *testing.B) {
		for b.Loop() {
			growTo(tree, Costs{View: finder.View, Metric: &metric, Scale: 1}, r)
		}
	})
	b.Run("finder", func(b *testing.B) {
		for b.Loop() {
			finder.Distance(r.From, r.To, &metric, route.NewBudget(b.Context(), math.MaxInt64))
		}
	})
}
