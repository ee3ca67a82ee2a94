// Package layout gives every node of a network a place in a picture.
package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Drawing holds a point for each node, and after them the bends of the arcs. Points lie between 0 and
// Width or Height, with y growing downwards. The longer side is 1.
type Drawing struct {
	X, Y          []float64
	Width, Height float64
	Step          float64 // the length of a typical arc
	MadeUp        bool    // the network has no positions of its own
	Scale         Scale   // without a meaning if MadeUp

	bends []int32 // by arc, its first bend; then the end of the last
}

// New draws a network at its own positions, or by its shape if it has none. The same network gives the same drawing.
func New(in *instance.Instance) *Drawing {
	d := &Drawing{Scale: Scale{Size: 1}}
	if p := in.Places; p != nil && extent(p.X)+extent(p.Y) > 0 {
		d.X, d.Y = slices.Clone(p.X), slices.Clone(p.Y)
		d.addShapes(&p.Shapes)
		if p.Geographic {
			d.project()
		} else if metres := metresPerUnit(p.CRS); metres > 0 {
			d.Scale = Scale{Size: metres, Metric: true}
		}
		for v := range d.Y {
			d.Y[v] = -d.Y[v]
		}
		d.fillGaps(in.Graph)
	} else {
		d.MadeUp = true
		d.X, d.Y = byShape(in.Graph)
	}
	d.normalise(in.Graph)
	d.partTwins(in.Nodes)
	d.bowParallels(in.Graph)
	d.normalise(in.Graph)
	return d
}

// span returns the least and the greatest of the values that are numbers, or zeros.
func span(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	if low > high {
		return 0, 0
	}
	return low, high
}

func extent(values []float64) float64 {
	low, high := span(values)
	return high - low
}

// project turns degrees into a map that is true to shape at its middle latitude, and keeps
// a network that straddles the antimeridian in one piece.
func (d *Drawing) project() {
	eastward := make([]float64, len(d.X))
	for v, lon := range d.X {
		eastward[v] = math.Mod(lon+360, 360)
	}
	if extent(eastward) < extent(d.X)-90 {
		d.X = eastward
	}
	south, north := span(d.Y)
	narrowing := max(math.Cos((south+north)/2*math.Pi/180), 0.1)
	for v := range d.X {
		d.X[v] *= narrowing
	}
	d.Scale = Scale{Size: metresPerDegree, Metric: true, Degrees: 1, Narrowing: narrowing}
}

// fillGaps puts each node without a position among its neighbours, and any other in a corner.
func (d *Drawing) fillGaps(g *instance.Graph) {
	missing := func(v instance.Node) bool { return math.IsNaN(d.X[v] + d.Y[v]) }
	var queue []instance.Node
	for v := range instance.Node(g.Nodes) {
		if !missing(v) {
			queue = append(queue, v)
		}
	}
	known := len(queue)
	if known == g.Nodes {
		return
	}
	for i := 0; i < len(queue); i++ {
		for u := range neighbours(g, queue[i]) {
			if missing(u) {
				d.X[u], d.Y[u], queue = d.X[queue[i]], d.Y[queue[i]], append(queue, u)
			}
		}
	}
	const smoothings = 20
	for range smoothings {
		for _, v := range queue[known:] {
			var x, y, count float64
			for u := range neighbours(g, v) {
				x, y, count = x+d.X[u], y+d.Y[u], count+1
			}
			d.X[v], d.Y[v] = x/count, y/count
		}
	}
	left, _ := span(d.X)
	_, bottom := span(d.Y)
	for v := range instance.Node(g.Nodes) {
		if missing(v) {
			d.X[v], d.Y[v] = left, bottom
		}
	}
}

// partTwins moves apart the nodes that share a point, as the layers of a board do.
func (d *Drawing) partTwins(nodes int) {
	type point struct {
		x, y float64
		node int
	}
	points := make([]point, nodes)
	for v := range points {
		points[v] = point{d.X[v], d.Y[v], v}
	}
	slices.SortFunc(points, func(a, b point) int {
		if a.x != b.x {
			return cmp.Compare(a.x, b.x)
		}
		return cmp.Or(cmp.Compare(a.y, b.y), a.node-b.node)
	})
	const goldenAngle = 2.399963
	twins := 0.0
	for i := 1; i < len(points); i++ {
		if points[i].x != points[i-1].x || points[i].y != points[i-1].y {
			twins = 0
			continue
		}
		sin, cos := math.Sincos(math.Pi/4 + twins*goldenAngle)
		twins++
		away := d.Step * 0.45 * math.Sqrt(twins)
		d.X[points[i].node] += away * cos
		d.Y[points[i].node] += away * sin
	}
}

func (d *Drawing) normalise(g *instance.Graph) {
	left, right := span(d.X)
	top, bottom := span(d.Y)
	size := cmp.Or(max(right-left, bottom-top), 1)
	for v := range d.X {
		d.X[v], d.Y[v] = (d.X[v]-left)/size, (d.Y[v]-top)/size
	}
	d.Width, d.Height, d.Step = (right-left)/size, (bottom-top)/size, 0.1
	d.Scale.North -= top * d.Scale.Degrees
	d.Scale.Size, d.Scale.Degrees = d.Scale.Size*size, d.Scale.Degrees*size

	var lengths []float64
	for a := 0; a < g.Arcs(); a += 1 + g.Arcs()/4096 {
		if length := math.Hypot(d.X[g.From[a]]-d.X[g.To[a]], d.Y[g.From[a]]-d.Y[g.To[a]]); length > 0 {
			lengths = append(lengths, length)
		}
	}
	if slices.Sort(lengths); len(lengths) > 0 {
		d.Step = lengths[len(lengths)/2]
	}
}
