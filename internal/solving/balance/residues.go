package balance

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Lattice is the lengths Offset + k × Step for every whole k. A Step of 0 stands for all lengths.
type Lattice struct{ Offset, Step float64 }

// Up returns the least length of the lattice that is not under x, allowing for rounding in x.
func (l Lattice) Up(x float64) float64 {
	if l.Step == 0 || math.IsInf(x, 0) {
		return x
	}
	return max(x, l.Offset+l.Step*math.Ceil((x-1e-11*math.Abs(x)-l.Offset)/l.Step-1e-6))
}

// Down returns the greatest length of the lattice that is not over x, or a hair more, so that a sum
// with rounding errors can be compared with it.
func (l Lattice) Down(x float64) float64 {
	if l.Step == 0 || math.IsInf(x, 0) {
		return x
	}
	down := l.Offset + l.Step*(math.Floor((x+1e-11*math.Abs(x)-l.Offset)/l.Step+1e-6)+1e-6)
	return min(x, down+1e-11*math.Abs(down))
}

// Round narrows a window to the lattice.
func (l Lattice) Round(w Window) Window { return Window{l.Up(w.Low), l.Down(w.High)} }

// Residues tells which lengths the paths between two nodes can have. On a grid of unit arcs, for one,
// they are all even or all odd.
//
// Give each node the length of its way along a spanning forest, as its potential. Every step then changes
// the potential by its own length, modulo the greatest common divisor of what the steps outside the forest
// are off by; so every path's length is the difference of its ends' potentials, modulo that divisor.
type Residues struct {
	grain     float64 // every weight is a whole multiple of it; 0 if nothing is known
	modulus   int64   // in grains; 0 where no step is off, as in a directed tree
	potential []int64 // by node, in grains; nil if the modulus is 1
	weight    *instance.Weight
}

// NewResidues finds the residues of a weight in O(nodes + arcs) time, and mostly far less where there are none.
func NewResidues(in *instance.Instance, weight int) *Residues {
	r := &Residues{grain: float64(in.Grain(weight)), weight: &in.Weights[weight]}
	if r.grain == 0 {
		return r
	}
	r.potential = make([]int64, in.Nodes)
	reached := make([]bool, in.Nodes)
	var queue []instance.Node
	// follow takes a step from u, or with sign -1 back to where a step to u comes from.
	follow := func(u instance.Node, step instance.Step, length, sign int64) {
		if expected := r.potential[u] + sign*length; reached[step.Node] {
			r.modulus = gcd(r.modulus, expected-r.potential[step.Node])
		} else {
			reached[step.Node], r.potential[step.Node], queue = true, expected, append(queue, step.Node)
		}
	}
	for root := instance.Node(0); int(root) < in.Nodes && r.modulus != 1; root++ {
		if !reached[root] {
			reached[root], queue = true, append(queue[:0], root)
		}
		for ; len(queue) > 0 && r.modulus != 1; queue = queue[1:] {
			u := queue[0]
			for _, step := range in.Out().Of(u) {
				follow(u, step, r.entering(in.Dart(step.Arc, u), step.Node), 1)
			}
			for _, step := range in.In().Of(u) {
				if in.In() != in.Out() {
					follow(u, step, r.entering(in.Dart(step.Arc, step.Node), u), -1)
				}
			}
		}
	}
	if r.modulus <= 1 {
		r.potential = nil
	}
	return r
}

// Grain returns a number of which every length is a multiple, or 0.
func (r *Residues) Grain() instance.Grain { return instance.Grain(r.grain) }

// entering returns the length of a dart and of the node that it enters, in grains.
func (r *Residues) entering(d instance.Dart, head instance.Node) int64 {
	return int64(math.Round(r.weight.Along(d)/r.grain)) + r.ofNode(head)
}

func (r *Residues) ofNode(v instance.Node) int64 {
	if r.weight.OfNode == nil {
		return 0
	}
	return int64(math.Round(r.weight.OfNode[v] / r.grain))
}

// Of returns a lattice that holds the length of every path of a request, in time linear in its ends.
func (r *Residues) Of(request *instance.Request) Lattice {
	if r.potential == nil || len(request.From) == 0 || len(request.To) == 0 {
		return Lattice{Step: r.grain}
	}
	start := func(v instance.Node) int64 { return r.potential[v] - r.ofNode(v) }
	from, to, modulus := start(request.From[0]), r.potential[request.To[0]], r.modulus
	for _, v := range request.From[1:] {
		modulus = gcd(modulus, start(v)-from)
	}
	for _, v := range request.To[1:] {
		modulus = gcd(modulus, r.potential[v]-to)
	}
	return Lattice{Offset: float64(((to-from)%modulus+modulus)%modulus) * r.grain, Step: float64(modulus) * r.grain}
}

// LeastSpread returns a number that the longest of some lengths, one from each lattice, exceeds the shortest by at
// least, and the step that they have in common. Modulo that step the lengths are points on a circle, and the
// spread covers all of it but the widest gap.
func LeastSpread(lattices []Lattice, grain instance.Grain) (spread, step float64) {
	var modulus int64
	offsets := make([]int64, len(lattices))
	for i, l := range lattices {
		if l.Step == 0 {
			return 0, 0
		}
		modulus, offsets[i] = gcd(modulus, int64(math.Round(l.Step/float64(grain)))), int64(math.Round(l.Offset/float64(grain)))
	}
	if modulus == 0 {
		return 0, 0
	}
	for i := range offsets {
		offsets[i] %= modulus
	}
	slices.Sort(offsets)
	widest := offsets[0] + modulus - offsets[len(offsets)-1]
	for i := 1; i < len(offsets); i++ {
		widest = max(widest, offsets[i]-offsets[i-1])
	}
	return float64(modulus-widest) * float64(grain), float64(modulus) * float64(grain)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
