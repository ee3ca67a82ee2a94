package layout

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Bends returns the points of X and Y that an arc passes between its ends, from its From to its To.
func (d *Drawing) Bends(a instance.Arc) (first, end int32) {
	if int(a)+1 >= len(d.bends) {
		return 0, 0
	}
	return d.bends[a], d.bends[a+1]
}

// Course returns the points of X and Y along a path, its nodes among them.
func (d *Drawing) Course(g *instance.Graph, path instance.Path) []int32 {
	points := append(make([]int32, 0, len(path.Nodes)), int32(path.Nodes[0]))
	for i, a := range path.Arcs {
		first, end := d.Bends(a)
		for k := range end - first {
			if g.From[a] == path.Nodes[i] {
				points = append(points, first+k)
			} else {
				points = append(points, end-1-k)
			}
		}
		points = append(points, int32(path.Nodes[i+1]))
	}
	return points
}

// addShapes appends the arcs' real courses to the nodes' points.
func (d *Drawing) addShapes(shapes *instance.Shapes) {
	if len(shapes.X) == 0 {
		return
	}
	nodes := int32(len(d.X))
	d.X, d.Y, d.bends = append(d.X, shapes.X...), append(d.Y, shapes.Y...), []int32{nodes}
	for _, end := range shapes.Ends {
		d.bends = append(d.bends, nodes+int32(end))
	}
}

// bowParallels bends apart the straight arcs between the same two nodes, where the network is small enough to see it.
func (d *Drawing) bowParallels(g *instance.Graph) {
	const mostArcs, widest = 2000, 0.3 // the width of a bundle, as a share of its length
	if g.Arcs() > mostArcs {
		return
	}
	bundle := func(a instance.Arc) (ends [2]instance.Node, straight bool) {
		first, end := d.Bends(a)
		usable := g.Leads(instance.Dart(2*a)) || g.Leads(instance.Dart(2*a+1))
		return [2]instance.Node{min(g.From[a], g.To[a]), max(g.From[a], g.To[a])}, usable && first == end
	}
	size, placed := map[[2]instance.Node]float64{}, map[[2]instance.Node]float64{}
	for a := range instance.Arc(g.Arcs()) {
		if ends, straight := bundle(a); straight {
			size[ends]++
		}
	}
	x, y, bends := d.X[:g.Nodes:g.Nodes], d.Y[:g.Nodes:g.Nodes], []int32{int32(g.Nodes)}
	for a := range instance.Arc(g.Arcs()) {
		first, end := d.Bends(a)
		x, y = append(x, d.X[first:end]...), append(y, d.Y[first:end]...)
		if ends, straight := bundle(a); straight && size[ends] > 1 {
			u, v := ends[0], ends[1]
			across, down := d.X[v]-d.X[u], d.Y[v]-d.Y[u]
			aside := (placed[ends] - (size[ends]-1)/2) * min(0.1, widest/size[ends])
			aside *= min(1, 1.5*d.Step/math.Hypot(across, down))
			x, y = append(x, d.X[u]+across/2-aside*down), append(y, d.Y[u]+down/2+aside*across)
			placed[ends]++
		}
		bends = append(bends, int32(len(x)))
	}
	d.X, d.Y, d.bends = x, y, bends
}
