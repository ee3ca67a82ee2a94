// Package board generates seeded problems on two-layer circuit boards, for examples, tests and
// benchmarks. The same spec always gives the same problem.
package board

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
)

// Length is the index of a board's weight "length", which is the one minimised.
const Length = 1

const (
	layers     = 2
	holeShare  = 0.06 // of the cells
	layerShift = 0.25 // draws the lower layer beside the upper one, not under it
	maxCells   = 200_000_000
	hole       = instance.Node(-1)

	// The arcs of a weighted board have whole lengths in this range.
	shortestArc, longestArc = 10, 20
)

// Spec describes a board and its paths.
type Spec struct {
	Width, Height int     // cells of each of the two layers; about 6% of them are holes
	Paths         int     // pins to escape, or pairs to join
	Hops          int     // typical arcs on a path of the hidden answer; Planted only
	Within        float64 // how far a length may lie from the mean; negative for no such rule
	Weighted      bool    // arcs are 10 to 20 long instead of 1
	Seed          uint64
}

func (s Spec) validate() error {
	switch {
	case s.Width < 3 || s.Height < 3 || s.Width > maxCells/layers/s.Height:
		return fmt.Errorf("a board of %d by %d cells: use sides of 3 or more, and at most %d cells a layer",
			s.Width, s.Height, maxCells/layers)
	case s.Paths < 1:
		return fmt.Errorf("%d paths: ask for 1 or more", s.Paths)
	case !(s.Within <= 1):
		return fmt.Errorf("within %v: use a share of at most 1, such as 0.2", s.Within)
	}
	return nil
}

// lattice is a board while it is being built.
type lattice struct {
	Spec
	random *rand.Rand
	nodes  []instance.Node // by cell
	in     *instance.Instance
}

func newLattice(spec Spec) *lattice {
	l := &lattice{Spec: spec, random: rand.New(rand.NewPCG(spec.Seed, 0))}
	l.in = &instance.Instance{Graph: &instance.Graph{}, Minimize: Length}
	l.drill()
	l.place()
	l.wire()
	l.weigh()
	return l
}

func (l *lattice) cell(x, y, layer int) int { return (y*l.Width+x)*layers + layer }

func (l *lattice) position(cell int) (x, y, layer int) {
	return cell / layers % l.Width, cell / layers / l.Width, cell % layers
}

// node returns the node of a cell; beyond the rim all is hole.
func (l *lattice) node(x, y, layer int) instance.Node {
	if x < 0 || y < 0 || x >= l.Width || y >= l.Height || layer >= layers {
		return hole
	}
	return l.nodes[l.cell(x, y, layer)]
}

// drill makes the holes and numbers the other cells. A cell with nothing but holes around it
// becomes one too, since a table of arcs could not name it.
func (l *lattice) drill() {
	l.nodes = make([]instance.Node, l.Width*l.Height*layers)
	for cell := range l.nodes {
		if l.random.Float64() < holeShare {
			l.nodes[cell] = hole
		}
	}
	for cell, v := range l.nodes {
		x, y, layer := l.position(cell)
		highest := max(l.node(x-1, y, layer), l.node(x+1, y, layer),
			l.node(x, y-1, layer), l.node(x, y+1, layer), l.node(x, y, 1-layer))
		if v == hole || highest == hole {
			l.nodes[cell] = hole
			continue
		}
		l.nodes[cell] = instance.Node(l.in.Nodes)
		l.in.Nodes++
	}
}

// place names each node for its layer, column and row, as in A12.7, and gives it a position.
func (l *lattice) place() {
	n := l.in.Nodes
	places := &instance.Places{X: make([]float64, n), Y: make([]float64, n)}
	longest := len(fmt.Sprintf("A%d.%d", l.Width, l.Height))
	places.IDs = instance.Names{Text: make([]byte, 0, n*longest), Ends: make([]uint32, 0, n)}
	var name []byte
	for cell, v := range l.nodes {
		if v == hole {
			continue
		}
		x, y, layer := l.position(cell)
		name = strconv.AppendInt(append(name[:0], "AB"[layer]), int64(x), 10)
		name = strconv.AppendInt(append(name, '.'), int64(y), 10)
		places.IDs.Add(name)
		shift := layerShift * float64(layer)
		places.X[v], places.Y[v] = float64(x)+shift, float64(y)+shift
	}
	l.in.Places = places
}

func (l *lattice) wire() {
	g := l.in.Graph
	most := g.Nodes * 5 / 2
	g.From, g.To = make([]instance.Node, 0, most), make([]instance.Node, 0, most)
	for cell, u := range l.nodes {
		x, y, layer := l.position(cell)
		for _, v := range [...]instance.Node{l.node(x, y, layer+1), l.node(x+1, y, layer), l.node(x, y+1, layer)} {
			if u != hole && v != hole {
				g.From, g.To = append(g.From, u), append(g.To, v)
			}
		}
	}
}

func (l *lattice) weigh() {
	hops := make([]float64, l.in.Arcs())
	for a := range hops {
		hops[a] = 1
	}
	lengths := hops
	if l.Weighted {
		lengths = make([]float64, len(hops))
		for a := range lengths {
			lengths[a] = float64(shortestArc + l.random.IntN(longestArc-shortestArc+1))
		}
	}
	l.in.Weights = []instance.Weight{{Name: "hops", Values: hops}, {Name: "length", Values: lengths}}
}

// ask adds a request for one path.
func (l *lattice) ask(prefix string, from instance.Node, to []instance.Node) {
	l.in.Requests = append(l.in.Requests, instance.Request{
		Name: prefix + strconv.Itoa(len(l.in.Requests)+1),
		From: []instance.Node{from}, To: to, Min: 1, Max: 1, Quantity: 1,
	})
}

// finish adds the balance rule over all requests, if the spec has one.
func (l *lattice) finish() *instance.Instance {
	if l.Within >= 0 {
		all := make([]int, len(l.in.Requests))
		for i := range all {
			all[i] = i
		}
		l.in.Balance = []instance.Balance{{Weight: Length, Requests: all, HasWithin: true, Within: l.Within}}
	}
	return l.in
}
