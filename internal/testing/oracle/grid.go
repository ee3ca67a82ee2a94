package oracle

import (
	"math/rand/v2"

	"github.com/skein-solver/skein/internal/instance"
)

// Grid returns a square grid without requests, too large for Solve but for the smallest.
// Node side × row + column has edges of a random cost from 10 to 29, which is minimised.
func Grid(side int, seed uint64) *instance.Instance {
	d, g := dice{rand.New(rand.NewPCG(seed, 0x671d))}, &instance.Graph{Nodes: side * side}
	for v := range instance.Node(g.Nodes) {
		if int(v)%side < side-1 {
			g.From, g.To = append(g.From, v), append(g.To, v+1)
		}
		if below := v + instance.Node(side); int(below) < g.Nodes {
			g.From, g.To = append(g.From, v), append(g.To, below)
		}
	}
	return &instance.Instance{Graph: g, Minimize: 1, SharedEnds: true, Weights: []instance.Weight{
		{Name: "hops", Values: d.values(g.Arcs(), func() float64 { return 1 })},
		{Name: "cost", Values: d.values(g.Arcs(), func() float64 { return float64(10 + d.IntN(20)) })},
	}}
}
