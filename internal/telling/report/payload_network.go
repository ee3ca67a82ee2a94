package report

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/report/layout"
)

// pageNetwork is all that has a place on a page's map. Its points are nodes and the bends of arcs.
type pageNetwork struct {
	X      steps        `json:"x"`
	Y      steps        `json:"y"`
	Step   float64      `json:"step"`
	Scale  layout.Scale `json:"scale"`
	Roles  []role       `json:"roles"`
	Cells  []int32      `json:"cells"`
	IDs    []string     `json:"ids"`
	Labels []string     `json:"labels"`
	From   steps        `json:"from"`
	Across []int32      `json:"across"` // by straight piece of an arc: its last point less its first

	// These are courses: lists of points.
	Paths   []steps `json:"paths"`
	Links   []steps `json:"links"`
	Blocked []steps `json:"blocked"`
	Shared  []steps `json:"shared"`
	Earlier []steps `json:"earlier"` // the paths that moved, straight from node to node
	Severed []steps `json:"severed"` // the paths of an unfit plan that cannot be laid, likewise
	Closed  []steps `json:"closed"`  // the arcs that every path avoids, unless they are many

	// These are by arc, and left out of a large network.
	ArcIDs   []string `json:"arcIds"`
	ArcNames []string `json:"arcNames"`
	Ways     []int    `json:"ways"` // 1 if it leads forwards, plus 2 if backwards; nil if all lead both ways

	EarlierRequests []int `json:"earlierRequests"`

	MadeUp  bool `json:"madeUp"`
	Unnamed bool `json:"unnamed"` // only nodes with a role have names, and other arcs are straight
	Stride  int  `json:"stride"`  // one arc in so many is here
}

// The most arcs that are drawn as closed, and that have their ids, names and directions on a page.
const mostClosed, mostDescribed = 2000, 500_000

// steps holds differences, which pack far better.
type steps []int32

func differences(values []int32) steps {
	for i := len(values) - 1; i > 0; i-- {
		values[i] -= values[i-1]
	}
	return values
}

// plotter numbers the points of a drawing as they are first used, so that neighbours get close numbers.
type plotter struct {
	*payload
	n       pageNetwork
	scale   float64
	numbers []int32 // by point of the drawing, from 1
}

func (p *payload) network(stride int, plain bool) pageNetwork {
	s, in, d := p.scene, p.scene.in, p.drawing
	grain := 32.0 // points to a typical arc
	if len(d.X) > in.Nodes {
		grain = 512
	}
	scale := min(max(grain/d.Step, 1<<12), 1<<26)
	t := &plotter{payload: p, scale: scale, numbers: make([]int32, len(d.X))}
	t.n = pageNetwork{Step: d.Step * scale, Scale: d.Scale, MadeUp: d.MadeUp, Unnamed: plain, Stride: stride}
	n := &t.n
	n.Scale.Size, n.Scale.Degrees = d.Scale.Size/scale, d.Scale.Degrees/scale

	for a := 0; a < in.Arcs(); a += stride {
		from := t.add(int32(in.From[a]))
		for bend, end := d.Bends(instance.Arc(a)); bend < end && !plain; bend++ {
			from = t.line(from, t.add(bend))
		}
		t.line(from, t.add(int32(in.To[a])))
	}
	for v, roles := range s.roles {
		if roles != 0 || stride == 1 {
			t.add(int32(v))
		}
	}
	for _, path := range s.paths {
		n.Paths = append(n.Paths, t.course(path))
	}
	for _, l := range p.Links {
		n.Links = append(n.Links, t.course(s.arcPath(l.Arc)))
	}
	for _, a := range s.blocked.Arcs {
		n.Blocked = append(n.Blocked, t.course(s.arcPath(a)))
	}
	for _, a := range s.shared.Arcs {
		n.Shared = append(n.Shared, t.course(s.arcPath(a)))
	}
	for _, i := range s.lost {
		if old := in.Previous[i]; len(old.Nodes) > 0 {
			n.Earlier = append(n.Earlier, t.straight(old.Nodes))
			n.EarlierRequests = append(n.EarlierRequests, old.Request)
		}
	}
	for _, nodes := range s.severed {
		n.Severed = append(n.Severed, t.straight(nodes))
	}
	if len(in.Avoid.Arcs) <= mostClosed {
		for _, a := range in.Avoid.Arcs {
			n.Closed = append(n.Closed, t.course(s.arcPath(a)))
		}
	}
	if !plain && in.Arcs() <= mostDescribed {
		n.describeArcs(in)
	}
	n.X, n.Y, n.From = differences(n.X), differences(n.Y), differences(n.From)
	return *n
}

func (n *pageNetwork) describeArcs(in *instance.Instance) {
	if in.Places != nil {
		n.ArcIDs, n.ArcNames = listed(&in.Places.ArcIDs), listed(&in.Places.ArcNames)
	}
	if !in.Directed && in.Ways == nil {
		return
	}
	n.Ways = make([]int, in.Arcs())
	for d := range instance.Dart(2 * in.Arcs()) {
		if in.Leads(d) {
			n.Ways[d.Arc()] |= 1 << (d % 2)
		}
	}
}

func listed(names *instance.Names) (list []string) {
	for i := range names.Len() {
		list = append(list, names.At(i))
	}
	return list
}

func (t *plotter) straight(nodes []instance.Node) steps {
	points := make([]int32, len(nodes))
	for i, v := range nodes {
		points[i] = t.add(int32(v))
	}
	return differences(points)
}

func (t *plotter) line(from, to int32) int32 {
	t.n.From, t.n.Across = append(t.n.From, from), append(t.n.Across, to-from)
	return to
}

func (t *plotter) course(path instance.Path) steps {
	points := t.drawing.Course(t.scene.in.Graph, path)
	for i, point := range points {
		points[i] = t.add(point)
	}
	return differences(points)
}

func (t *plotter) add(point int32) int32 {
	if t.numbers[point] != 0 {
		return t.numbers[point] - 1
	}
	in, n := t.scene.in, &t.n
	roles, cell, id, label := roleBend, int32(0), "", ""
	if v := instance.Node(point); int(v) < in.Nodes {
		if roles = t.scene.roles[v]; roles != 0 || !n.Unnamed {
			id, label = in.NodeID(v), in.NodeName(v)
		}
		if t.cells != nil {
			if cell = t.cells[v]; t.overlap[v] {
				roles |= roleOverlap
			}
		}
	}
	if t.cells != nil {
		n.Cells = append(n.Cells, cell)
	}
	if in.Places != nil && in.Places.Labels.Len() > 0 {
		n.Labels = append(n.Labels, label)
	}
	n.X = append(n.X, int32(math.Round(t.drawing.X[point]*t.scale)))
	n.Y = append(n.Y, int32(math.Round(t.drawing.Y[point]*t.scale)))
	n.Roles, n.IDs = append(n.Roles, roles), append(n.IDs, id)
	t.numbers[point] = int32(len(n.IDs))
	return t.numbers[point] - 1
}
