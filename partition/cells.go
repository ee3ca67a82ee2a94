package partition

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
)

// The cuts are chosen from a sample of the nodes and of the requests, which beyond sampleSize grows slowly.
const sampleSize, samplePerCell = 1 << 13, 256

// Divider divides one instance, as often as asked.
type Divider struct {
	in   *instance.Instance
	x, y []float64 // made when first needed

	mutex sync.Mutex
	spare []*walker
}

// Around returns, sorted, the nodes at most so many hops from some seeds. Unlike Divide, it is safe for concurrent use.
func (d *Divider) Around(seeds []instance.Node, hops int) []instance.Node {
	d.mutex.Lock()
	if len(d.spare) == 0 {
		d.spare = append(d.spare, newWalker(d.in.Graph))
	}
	w := d.spare[len(d.spare)-1]
	d.spare = d.spare[:len(d.spare)-1]
	d.mutex.Unlock()

	nodes := w.within(seeds, hops)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.spare = append(d.spare, w)
	return nodes
}

// NewDivider returns a divider for an instance.
func NewDivider(in *instance.Instance) *Divider { return &Divider{in: in} }

// Cells are separate parts of a network, numbered from 0.
type Cells struct {
	Count int
	Owner []int32 // by request: the cell that routes it

	nodes  int
	locate func(instance.Node) int32
}

// Of returns the cell of a node.
func (c *Cells) Of(v instance.Node) int32 { return c.locate(v) }

// Given returns how many regions the node table names.
func Given(in *instance.Instance) int {
	if in.Places == nil {
		return 0
	}
	return len(in.Places.Regions)
}

// Divide cuts the network by straight lines into cells of about equal work, each across its longer side.
// Every shift turns the lines, so that a later pass has other borders. Where the node table names as
// many regions as are asked for, those are the cells of shift 0.
func (d *Divider) Divide(count, shift int) Cells {
	in := d.in
	cells := Cells{
		Count: count, Owner: make([]int32, len(in.Requests)), nodes: in.Nodes,
		locate: func(instance.Node) int32 { return 0 },
	}
	if count == 1 {
		return cells
	}
	if shift == 0 && count == Given(in) {
		cells.adopt(in)
		return cells
	}
	if d.x == nil {
		d.x, d.y = positions(in)
	}
	const goldenTurn = math.Pi / 2 * 0.382
	sin, cos := math.Sincos(float64(shift) * goldenTurn)
	node := func(v instance.Node) point { return point{d.x[v]*cos + d.y[v]*sin, d.y[v]*cos - d.x[v]*sin} }
	request := func(i int) point {
		a, b := anchors(&in.Requests[i])
		return point{(node(a)[0] + node(b)[0]) / 2, (node(a)[1] + node(b)[1]) / 2}
	}
	// Most of the work comes with the requests, and the rest with the nodes.
	size := min(sampleSize, samplePerCell*count) + count*samplePerCell/16
	sample := weigh(nil, in.Nodes, size, 1, func(v int) point { return node(instance.Node(v)) })
	sample = weigh(sample, len(in.Requests), size, 2, request)
	tree := split(sample, 0, int32(count))
	cells.locate = func(v instance.Node) int32 { return tree.locate(node(v)) }
	for i := range cells.Owner {
		cells.Owner[i] = tree.locate(request(i))
	}
	return cells
}

// anchors returns two nodes between which a request's paths are likely to run.
func anchors(r *instance.Request) (a, b instance.Node) {
	switch {
	case len(r.From) == 0 || len(r.To) == 0:
		return 0, 0
	case len(r.From) < len(r.To):
		return r.From[0], r.From[0]
	case len(r.From) > len(r.To):
		return r.To[0], r.To[0]
	}
	return r.From[0], r.To[0]
}

// adopt takes the node table's regions. A node without one joins the nearest that has one.
func (c *Cells) adopt(in *instance.Instance) {
	of, w := slices.Clone(in.Places.Region), newWalker(in.Graph)
	for v, cell := range of {
		if cell >= 0 {
			w.visit(instance.Node(v))
		}
	}
	for next := 0; next < len(w.seen); {
		u := w.seen[next]
		next++
		w.ring = []instance.Node{u}
		w.step()
		for _, v := range w.ring {
			of[v] = of[u]
		}
	}
	c.locate = func(v instance.Node) int32 { return max(of[v], 0) }
	for i := range c.Owner {
		a, _ := anchors(&in.Requests[i])
		c.Owner[i] = c.Of(a)
	}
}

// Nodes lists the nodes of each cell, sorted.
func (c *Cells) Nodes() [][]instance.Node {
	nodes := make([][]instance.Node, c.Count)
	for v := range instance.Node(c.nodes) {
		cell := c.Of(v)
		nodes[cell] = append(nodes[cell], v)
	}
	return nodes
}

type point [2]float64

type weighted struct {
	point
	weight float64
}

// weigh adds a sample of so many points, which together have the given weight.
func weigh(sample []weighted, count, most int, weight float64, at func(int) point) []weighted {
	size := min(count, most)
	for k := range size {
		// Each point is taken from its own stretch at an uneven place, or a grid's rows would show through.
		from, to := k*count/size, (k+1)*count/size
		if p := at(from + k*7919%(to-from)); !math.IsNaN(p[0] + p[1]) {
			sample = append(sample, weighted{p, weight / float64(size)})
		}
	}
	return sample
}

// tree is a k-d tree whose leaves are cells.
type tree struct {
	cell        int32
	axis        int
	cut         float64
	under, over *tree
}

func split(sample []weighted, first, count int32) *tree {
	if count == 1 || len(sample) < 2 {
		return &tree{cell: first}
	}
	t, total := &tree{}, 0.0
	low, high := sample[0].point, sample[0].point
	for _, p := range sample {
		total += p.weight
		for axis, value := range p.point {
			low[axis], high[axis] = min(low[axis], value), max(high[axis], value)
		}
	}
	if high[1]-low[1] > high[0]-low[0] {
		t.axis = 1
	}
	slices.SortFunc(sample, func(a, b weighted) int { return cmp.Compare(a.point[t.axis], b.point[t.axis]) })
	half, at := count/2, 1
	left := total*float64(half)/float64(count) - sample[0].weight
	for ; at < len(sample)-1 && left > sample[at].weight/2; at++ {
		left -= sample[at].weight
	}
	t.cut = sample[at].point[t.axis]
	t.under, t.over = split(sample[:at], first, half), split(sample[at:], first+half, count-half)
	return t
}

func (t *tree) locate(p point) int32 {
	for t.under != nil {
		if p[t.axis] < t.cut {
			t = t.under
		} else {
			t = t.over
		}
	}
	return t.cell
}
