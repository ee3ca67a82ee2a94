package crossing

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// mostVertices keeps the product of two graphs within a few megabytes.
const mostVertices = 1500

// The two vertices that stand for no node: one before all sources, and one after all terminals.
const (
	origin = iota
	destination
)

// dag holds all the shortest paths of a request, as a graph without cycles.
type dag struct {
	nodes []instance.Node // by vertex; -1 for the origin and the destination
	isEnd []bool
	sides [2]adjacency // along the paths, and against them
	arcs  int
}

type adjacency [][]link

type link struct{ to, arc int16 }

// newDAG returns the graph of a request's paths of some length, or nil if that is not the shortest
// or they are too many. It relies on every length being a multiple of the grain.
func (f *finder) newDAG(request int, length float64) *dag {
	f.ball.Start(request, f.in.Minimize, true)
	for v, d := f.ball.Next(); v >= 0 && d < length+f.grain/2; v, d = f.ball.Next() {
		f.work++
	}
	g := &dag{nodes: []instance.Node{-1, -1}, isEnd: make([]bool, 2), sides: [2]adjacency{{nil, nil}, {nil, nil}}}
	defer func() {
		for _, v := range g.nodes[2:] {
			f.local[v] = 0
		}
	}()
	for _, v := range f.view.Request().From {
		if d := f.ball.Distance(v); f.view.CanStart(v) && d < length+f.grain/2 {
			if d < length-f.grain/2 || len(g.nodes) > mostVertices {
				return nil
			}
			g.join(origin, f.vertex(g, v))
		}
	}
	for k := int16(2); int(k) < len(g.nodes); k++ {
		if !f.branch(g, k) {
			return nil
		}
	}
	if len(g.nodes) == 2 {
		return nil
	}
	return g
}

// branch adds the arcs by which a shortest path may leave a vertex, and reports whether the graph is still usable.
func (f *finder) branch(g *dag, k int16) bool {
	u := g.nodes[k]
	if f.view.CanEnd(u) {
		g.join(k, destination)
		return true
	}
	for _, step := range f.in.Out().Of(u) {
		v, length := step.Node, f.metric.Along(step.Arc, u, step.Node)
		if length+f.ball.Distance(v) >= f.ball.Distance(u)+f.grain/2 ||
			!f.view.CanPass(v) && !f.view.CanEnd(v) || !f.view.CanTake(step.Arc, u, v) {
			continue
		}
		if length < f.grain/2 || len(g.nodes) > mostVertices || g.arcs > 8*mostVertices {
			return false
		}
		if to := f.vertex(g, v); !slices.ContainsFunc(g.sides[0][k], func(l link) bool { return l.to == to }) {
			g.join(k, to)
		}
	}
	return true
}

func (f *finder) vertex(g *dag, v instance.Node) int16 {
	if f.local[v] == 0 {
		f.local[v] = int16(len(g.nodes))
		g.nodes, g.isEnd = append(g.nodes, v), append(g.isEnd, !f.view.CanPass(v))
		g.sides[0], g.sides[1] = append(g.sides[0], nil), append(g.sides[1], nil)
	}
	return f.local[v]
}

func (g *dag) join(from, to int16) {
	g.sides[0][from] = append(g.sides[0][from], link{to, int16(g.arcs)})
	g.sides[1][to] = append(g.sides[1][to], link{from, int16(g.arcs)})
	g.arcs++
}

// domain is the arcs of a graph that its path may still take.
type domain struct {
	*dag
	open []bool // by arc
	size int
}

func (g *dag) whole() domain { return domain{g, slices.Repeat([]bool{true}, g.arcs), g.arcs} }
