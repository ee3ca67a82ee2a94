package search

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Guide gives, for one request and weight, a lower bound on the distance from any node to a terminal.
// It is exact in the ball around the terminals that just reaches a source, and the radius outside it.
type Guide struct {
	Radius float64 // the request's shortest length, less what its ends add; +Inf if it has no route
	nodes  []nearNode
}

type nearNode struct {
	node  instance.Node
	depth float32 // the radius less the node's distance
}

// Field is a guide spread over an array, for A* to look up.
type Field struct {
	*Guide
	depth []float32 // by node
}

// NewField returns a field with no guide loaded.
func NewField(in *instance.Instance) *Field { return &Field{depth: make([]float32, in.Nodes)} }

// Ahead returns the guide's bound for v, which rounding may put a ten-millionth of the radius too high.
func (f *Field) Ahead(v instance.Node) float64 { return f.Radius - float64(f.depth[v]) }

// Load makes the field that of a guide.
func (f *Field) Load(g *Guide) {
	if f.Guide == g {
		return
	}
	if f.Guide != nil {
		for _, near := range f.nodes {
			f.depth[near.node] = 0
		}
	}
	f.Guide = g
	for _, near := range g.nodes {
		f.depth[near.node] = near.depth
	}
}

// Guides keeps as many guides as fit in memory proportional to the network, and makes others anew.
type Guides struct {
	ball    *Ball
	kept    map[[2]int]*Guide // by request and weight
	room    int
	settled []instance.Node
	lengths []float64
}

// NewGuides returns the guides of an instance.
// Making one changes the request that the ball's view has selected.
func NewGuides(ball *Ball) *Guides {
	return &Guides{ball: ball, kept: map[[2]int]*Guide{}, room: max(24*ball.in.Nodes, 8<<20)}
}

// Of returns a guide, and the work of making or loading it, in steps of a label search.
func (g *Guides) Of(request, weight int) (*Guide, int64) {
	if kept := g.kept[[2]int{request, weight}]; kept != nil {
		return kept, int64(len(kept.nodes) / 32)
	}
	made := &Guide{}
	g.settled, g.lengths = g.settled[:0], g.lengths[:0]
	g.ball.Start(request, weight, true)
	for {
		v, d := g.ball.Next()
		made.Radius = d
		if v < 0 || g.ball.Arrived(v) {
			break
		}
		g.settled, g.lengths = append(g.settled, v), append(g.lengths, d)
	}
	if !math.IsInf(made.Radius, 1) {
		made.nodes = make([]nearNode, len(g.settled))
		for i, v := range g.settled {
			made.nodes[i] = nearNode{v, float32(made.Radius - g.lengths[i])}
		}
	}
	if len(made.nodes) <= g.room {
		g.room -= len(made.nodes)
		g.kept[[2]int{request, weight}] = made
	}
	return made, int64(len(g.settled) / 2)
}
