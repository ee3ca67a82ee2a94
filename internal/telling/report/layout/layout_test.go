package layout

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/skein-solver/skein/internal/instance"
)

func grid(side int) *instance.Instance {
	g := &instance.Graph{Nodes: side * side, Directed: true}
	for v := range instance.Node(g.Nodes) {
		if int(v)%side > 0 {
			g.From, g.To = append(g.From, v), append(g.To, v-1)
		}
		if int(v) >= side {
			g.From, g.To = append(g.From, v), append(g.To, v-instance.Node(side))
		}
	}
	return &instance.Instance{Graph: g}
}

func (d *Drawing) apart(u, v int) float64 { return math.Hypot(d.X[u]-d.X[v], d.Y[u]-d.Y[v]) }

func TestAGridWithoutPositionsUnfolds(t *testing.T) {
	for _, side := range []int{8, 60} { // relaxed, and only projected
		d := New(grid(side))
		last := side*side - 1
		for _, diagonal := range []float64{d.apart(0, last), d.apart(side-1, last-side+1)} {
			if ratio := diagonal / d.Step / float64(side-1) / math.Sqrt2; !d.MadeUp || ratio < 0.7 || ratio > 1.3 {
				t.Errorf("side %d: a diagonal is %.2f times as long as in a square", side, ratio)
			}
		}
	}
}

func TestPositionsAreKept(t *testing.T) {
	in := grid(2)
	// Across the antimeridian at 60° north, where a degree of longitude is half as long. The last node has no position.
	in.Places = &instance.Places{X: []float64{179, -179, 179, math.NaN()}, Y: []float64{60.5, 60.5, 59.5, math.NaN()},
		Geographic: true}
	d := New(in)
	for v, want := range [][2]float64{{0, 0}, {1, 0}, {0, 1}, {0.5, 0.5}} {
		if d.MadeUp || math.Hypot(d.X[v]-want[0], d.Y[v]-want[1]) > 1e-9 {
			t.Errorf("node %d is at %v, %v; want %v", v, d.X[v], d.Y[v], want)
		}
	}
}

func TestEveryNodeGetsAPlaceOfItsOwn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 12).Draw(t, "nodes")
		in := &instance.Instance{Graph: &instance.Graph{Nodes: n, Directed: rapid.Bool().Draw(t, "directed")}}
		for _, arc := range rapid.SliceOf(rapid.IntRange(0, n*n-1)).Draw(t, "arcs") {
			in.From, in.To = append(in.From, instance.Node(arc/n)), append(in.To, instance.Node(arc%n))
		}
		coordinates := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, -3, math.NaN()}), n, n)
		if rapid.Bool().Draw(t, "placed") {
			in.Places = &instance.Places{X: coordinates.Draw(t, "x"), Y: coordinates.Draw(t, "y")}
		}
		d := New(in)
		for v := range n {
			if !(d.X[v] >= 0 && d.X[v] <= d.Width && d.Y[v] >= 0 && d.Y[v] <= d.Height && d.Step > 0) {
				t.Fatalf("node %d lies outside %+v", v, d)
			}
			for u := range v {
				if d.apart(u, v) == 0 {
					t.Fatalf("nodes %d and %d coincide in %+v", u, v, d)
				}
			}
		}
		if again := New(in); !slices.Equal(again.X, d.X) || !slices.Equal(again.Y, d.Y) {
			t.Fatal("a second drawing differs")
		}
	})
}
