package route

import (
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// Prices is the minimised weight with a toll on what paths compete for. A path's priced length is
// the sum of Arcs over its arcs and of Ends at both its ends. No valid answer can collect more
// than Tolls, so its lengths add up to at least its priced lengths less Tolls.
type Prices struct {
	Arcs, Ends []float64
	Tolls      float64
}

// Prices returns the dual solution of the flow. Under it the flow's own cost is a sum of
// shortest paths, which lets a search bound paths one at a time.
func (c *CheapestFlow) Prices() Prices {
	f, in := c.flow, c.flow.in
	p := Prices{Arcs: slices.Clone(c.weights), Ends: make([]float64, in.Nodes)}
	toll := func(edge, from, to int32) float64 {
		if f.carried[edge] == 0 {
			return 0
		}
		return max(0, c.potential[to]-c.potential[from]-c.edgeCost(edge))
	}
	passing := make([]float64, in.Nodes)
	if in.Disjoint == instance.NodeDisjoint {
		for v := range int32(in.Nodes) {
			passing[v] = toll(f.nodeEdge+v, 2*v, 2*v+1)
			p.Tolls += passing[v]
			// Half of a node's toll lies on each of its arcs. Paths that may share an end pay none there.
			if p.Ends[v] = passing[v] / 2; in.SharedEnds {
				p.Ends[v] = -passing[v] / 2
			}
		}
	}
	for i, l := range f.links {
		if l.node >= 0 && !in.SharedEnds {
			ending := toll(f.linkEdge+int32(i), l.from, l.to)
			p.Ends[l.node] += ending
			p.Tolls += ending
		}
	}
	for a, u := range in.From {
		v, using := in.To[a], 0.0
		if in.Disjoint != instance.NotDisjoint && u != v {
			using = toll(f.edgeOf(instance.Arc(a), u, v), 2*int32(u)+1, 2*int32(v))
			if !in.Directed {
				using = max(using, toll(f.edgeOf(instance.Arc(a), v, u), 2*int32(v)+1, 2*int32(u)))
			}
		}
		p.Arcs[a] += using + (passing[u]+passing[v])/2
		p.Tolls += using
	}
	return p
}
