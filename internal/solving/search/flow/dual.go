package flow

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// Lagrangian is the minimised weight with a dual price on what paths may not share. No valid answer pays
// more than Prices in all, so its lengths add up to at least its lengths in Metric less Prices.
type Lagrangian struct {
	Metric route.Metric
	Prices float64
}

// Dual returns the dual solution of a flow without penalties. Under it the flow's own cost is a sum of
// shortest paths, which lets a search bound paths one at a time.
func (c *Cheapest) Dual() (dual Lagrangian) {
	f, in := c.flow, c.flow.in
	price := func(edge, from, to int32) float64 {
		if f.carried[edge] == 0 {
			return 0
		}
		return max(0, c.potential[to]-c.potential[from]-c.length(edge))
	}
	arcs, ends, passing := make([]float64, in.Arcs()), make([]float64, in.Nodes), make([]float64, in.Nodes)
	if f.exclusion.Nodes {
		for v := range int32(in.Nodes) {
			passing[v] = price(f.nodeEdge+v, 2*v, 2*v+1)
			dual.Prices += passing[v]
			// Half of a node's price lies on each of its arcs. Paths that may share an end pay none there.
			ends[v] = -passing[v] / 2
			if f.exclusion.Ends {
				ends[v] = passing[v] / 2
			}
		}
	}
	for i, l := range f.links {
		if l.node >= 0 && f.exclusion.Ends {
			ending := price(f.linkEdge+int32(i), l.from, l.to)
			ends[l.node] += ending
			dual.Prices += ending
		}
	}
	for a, u := range in.From {
		v, using := in.To[a], 0.0
		if f.exclusion.Arcs && u != v {
			using = max(price(edgeOf(instance.Arc(a), u, v), 2*int32(u)+1, 2*int32(v)),
				price(edgeOf(instance.Arc(a), v, u), 2*int32(v)+1, 2*int32(u)))
		}
		arcs[a] = using + (passing[u]+passing[v])/2
		dual.Prices += using
	}
	dual.Metric = c.metric.Plus(in.Graph, arcs, ends)
	return dual
}
