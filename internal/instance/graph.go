package instance

import (
	"slices"
	"sync"
)

// Node numbers a node from 0.
type Node int32

// Arc numbers an arc from 0, in file order.
type Arc int32

// Dart is an arc with a direction: twice the arc, plus 1 if it is taken from To to From.
type Dart int32

// Arc returns the dart's arc.
func (d Dart) Arc() Arc { return Arc(d >> 1) }

// Backward reports whether the dart leads from its arc's To to its From.
func (d Dart) Backward() bool { return d&1 != 0 }

// Way says in which directions an arc of an undirected graph is closed.
type Way uint8

// The ways of an arc.
const (
	TwoWay Way = iota
	OnlyBackward
	OnlyForward
	Closed // the arc keeps its number and is never used, like a loop
)

// Step is one way to leave or enter a node: an arc and its other end.
type Step struct {
	Arc  Arc
	Node Node
}

// Graph is a network's shape. It must not change once Out or In has been called;
// from then on it is safe for concurrent use.
type Graph struct {
	Nodes    int
	Directed bool
	From, To []Node
	Ways     []Way // by arc; nil if the graph is directed, or all its arcs are two-way

	once    sync.Once
	out, in Adjacency
}

// Adjacency lists the steps of every node in arc order. Loops are left out.
type Adjacency struct {
	first []int32
	steps []Step
}

// Of returns the steps of v. The caller must not change them.
func (a *Adjacency) Of(v Node) []Step { return a.steps[a.first[v]:a.first[v+1]] }

// Arcs returns the number of arcs, loops included.
func (g *Graph) Arcs() int { return len(g.From) }

// Out returns the steps that leave each node. An undirected edge leaves both its ends.
func (g *Graph) Out() *Adjacency {
	g.once.Do(g.index)
	return &g.out
}

// In returns the steps that enter each node, each with the node it comes from.
func (g *Graph) In() *Adjacency {
	g.once.Do(g.index)
	return &g.in
}

// Other returns the end of a that is not v.
func (g *Graph) Other(a Arc, v Node) Node { return g.From[a] ^ g.To[a] ^ v }

// Dart returns the arc a as taken from its end v.
func (g *Graph) Dart(a Arc, v Node) Dart {
	if g.From[a] == v {
		return Dart(2 * a)
	}
	return Dart(2*a + 1)
}

// Ends returns the node that a dart leaves and the one that it enters.
func (g *Graph) Ends(d Dart) (tail, head Node) {
	if d.Backward() {
		return g.To[d.Arc()], g.From[d.Arc()]
	}
	return g.From[d.Arc()], g.To[d.Arc()]
}

// Leads reports whether the network lets an arc be taken in the dart's direction.
func (g *Graph) Leads(d Dart) bool {
	switch a := d.Arc(); {
	case g.From[a] == g.To[a]:
		return false
	case g.Ways != nil:
		return g.Ways[a]>>(d&1)&1 == 0
	}
	return !g.Directed || !d.Backward()
}

// Symmetric reports whether every arc that can be taken at all can be taken both ways.
func (g *Graph) Symmetric() bool {
	return !g.Directed && !slices.ContainsFunc(g.Ways, func(w Way) bool { return w == OnlyForward || w == OnlyBackward })
}

func (g *Graph) index() {
	g.out = g.adjacency(0)
	g.in = g.out
	if !g.Symmetric() {
		g.in = g.adjacency(1)
	}
}

// adjacency lists the steps that leave each node, or with flip 1 those that enter it.
func (g *Graph) adjacency(flip Dart) Adjacency {
	// The counts sit two places on, so that filling shifts them into their final places.
	first := make([]int32, g.Nodes+2)
	for a, u := range g.From {
		if g.Leads(Dart(2*a) ^ flip) {
			first[u+2]++
		}
		if g.Leads(Dart(2*a+1) ^ flip) {
			first[g.To[a]+2]++
		}
	}
	for v := 2; v < len(first); v++ {
		first[v] += first[v-1]
	}
	steps := make([]Step, first[g.Nodes+1])
	for a, u := range g.From {
		v := g.To[a]
		if g.Leads(Dart(2*a) ^ flip) {
			steps[first[u+1]] = Step{Arc(a), v}
			first[u+1]++
		}
		if g.Leads(Dart(2*a+1) ^ flip) {
			steps[first[v+1]] = Step{Arc(a), u}
			first[v+1]++
		}
	}
	return Adjacency{first[:g.Nodes+1], steps}
}
