package layout

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/skein-solver/skein/internal/instance"
)

// neighbours yields the nodes that an arc joins to v, whatever its direction.
func neighbours(g *instance.Graph, v instance.Node) iter.Seq[instance.Node] {
	return func(yield func(instance.Node) bool) {
		sides := [2][]instance.Step{g.Out().Of(v)}
		if g.Directed {
			sides[1] = g.In().Of(v)
		}
		for _, steps := range sides {
			for _, step := range steps {
				if !yield(step.Node) {
					return
				}
			}
		}
	}
}

// piece is a connected component, drawn with arcs of about length 1.
type piece struct {
	graph *instance.Graph
	nodes []instance.Node
	index []int32 // by node of the graph: 1 + its place in its own piece's nodes
	x, y  []float64
}

// byShape draws each component so that distances in the picture follow those in hops, and sets them in rows.
func byShape(g *instance.Graph) (x, y []float64) {
	var pieces []*piece
	index, area := make([]int32, g.Nodes), 0.0
	for start := range instance.Node(g.Nodes) {
		if index[start] != 0 {
			continue
		}
		p := &piece{graph: g, nodes: []instance.Node{start}, index: index}
		index[start] = 1
		for i := 0; i < len(p.nodes); i++ {
			for u := range neighbours(g, p.nodes[i]) {
				if index[u] == 0 {
					p.nodes = append(p.nodes, u)
					index[u] = int32(len(p.nodes))
				}
			}
		}
		p.project()
		p.relax()
		pieces, area = append(pieces, p), area+(extent(p.x)+1)*(extent(p.y)+1)
	}
	slices.SortStableFunc(pieces, func(a, b *piece) int { return len(b.nodes) - len(a.nodes) })

	x, y = make([]float64, g.Nodes), make([]float64, g.Nodes)
	var left, top, bottom float64
	for _, p := range pieces {
		if left > math.Sqrt(area*1.5) {
			left, top = 0, bottom
		}
		west, east := span(p.x)
		north, south := span(p.y)
		for i, v := range p.nodes {
			x[v], y[v] = left+p.x[i]-west, top+p.y[i]-north
		}
		left, bottom = left+east-west+1, max(bottom, top+south-north+1)
	}
	return x, y
}

// hopsFrom returns the distance of each of the piece's nodes from one of them.
func (p *piece) hopsFrom(start int) []float32 {
	hops, queue := make([]float32, len(p.nodes)), append(make([]int32, 0, len(p.nodes)), int32(start))
	for head := 0; head < len(queue); head++ {
		for u := range neighbours(p.graph, p.nodes[queue[head]]) {
			if i := p.index[u] - 1; hops[i] == 0 && int(i) != start {
				hops[i], queue = hops[queue[head]]+1, append(queue, i)
			}
		}
	}
	return hops
}

// project is pivot MDS (Brandes and Pich, 2006): classical scaling from the distances to
// a few far-apart nodes, in O(pivots × arcs + pivots² × nodes) time.
//
//nolint:misspell // an author's name
func (p *piece) project() {
	n := len(p.nodes)
	p.x, p.y = make([]float64, n), make([]float64, n)
	if n <= 2 {
		p.x[0] = 1
		return
	}
	columns := p.centredDistances(min(n, max(12, min(50, 5_000_000/n))))
	products := mat.NewSymDense(len(columns), nil)
	for i, a := range columns {
		for j, b := range columns[:i+1] {
			sum := 0.0
			for v := range a {
				sum += float64(a[v]) * float64(b[v])
			}
			products.SetSym(i, j, sum)
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(products, true) {
		return
	}
	eigen.VectorsTo(&vectors)
	for rank, axis := range [][]float64{p.x, p.y} {
		k := len(columns) - 1 - rank
		// The fourth root makes each axis as long as classical scaling would.
		scale := math.Pow(max(eigen.RawValues()[k], 1e-9), -0.25)
		for i, column := range columns {
			factor := vectors.At(i, k) * scale
			for v, value := range column {
				axis[v] += factor * float64(value)
			}
		}
	}
	p.rescale()
}

// centredDistances returns the squared distances from each pivot, less their row's and column's means.
func (p *piece) centredDistances(pivots int) [][]float32 {
	columns, nearest := make([][]float32, pivots), p.hopsFrom(0)
	rowMeans := make([]float32, len(p.nodes))
	for k := range columns {
		column, mean := p.hopsFrom(slices.Index(nearest, slices.Max(nearest))), 0.0
		for v, hops := range column {
			if k == 0 || hops < nearest[v] {
				nearest[v] = hops
			}
			mean += float64(hops*hops) / float64(len(column))
		}
		for v, hops := range column {
			column[v] = hops*hops - float32(mean)
			rowMeans[v] += column[v] / float32(pivots)
		}
		columns[k] = column
	}
	for _, column := range columns {
		for v := range column {
			column[v] -= rowMeans[v]
		}
	}
	return columns
}

// rescale makes the mean arc 1 long.
func (p *piece) rescale() {
	var total, arcs float64
	for i, v := range p.nodes {
		for u := range neighbours(p.graph, v) {
			j := p.index[u] - 1
			total, arcs = total+math.Hypot(p.x[i]-p.x[j], p.y[i]-p.y[j]), arcs+1
		}
	}
	mean := cmp.Or(total/arcs, 1)
	for i := range p.x {
		p.x[i], p.y[i] = p.x[i]/mean, p.y[i]/mean
	}
}

// relax spreads a small piece out by stress majorisation (Gansner, Koren and North, 2004),
// a node at a time, in O(nodes²) time a round.
func (p *piece) relax() {
	const mostNodes, rounds = 1000, 60
	n := len(p.nodes)
	if n <= 2 || n > mostNodes || n > 30 && n*p.graph.Nodes > 10*mostNodes*mostNodes {
		return
	}
	hops := make([][]float32, n)
	for i := range hops {
		hops[i] = p.hopsFrom(i)
		sin, cos := math.Sincos(float64(i)) // parts the nodes that the projection cannot tell apart
		p.x[i], p.y[i] = p.x[i]+cos/20, p.y[i]+sin/20
	}
	for range rounds {
		for i := range n {
			var x, y, total float64
			for j, h := range hops[i] {
				if j != i {
					dx, dy, want := p.x[i]-p.x[j], p.y[i]-p.y[j], float64(h)
					weight, stretch := 1/(want*want), want/(math.Sqrt(dx*dx+dy*dy)+1e-9)
					x, y, total = x+weight*(p.x[j]+dx*stretch), y+weight*(p.y[j]+dy*stretch), total+weight
				}
			}
			p.x[i], p.y[i] = x/total, y/total
		}
	}
}
