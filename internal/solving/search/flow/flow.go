// Package flow finds the most paths, and the cheapest, among those that may trade their ends.
package flow

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// Flow treats the paths of some requests as one commodity: any of their sources may be joined
// to any of their terminals, and vias and length rules are ignored. The paths of every valid
// answer are such a flow, so what no flow can do, no answer can. It is not safe for concurrent use.
//
// The flow network is never built. Node v is split into the vertices 2v, which arcs enter, and
// 2v+1, which they leave; arc a is the edges 2a and 2a+1, one for each Side.
// Only the links that join the ends to their hubs are stored.
type Flow struct {
	in        *instance.Instance
	out, into *instance.Adjacency
	table     *resource.Table
	view      *route.View // with no request selected: what holds for them all
	requests  []int
	quantity  float64 // the least of the requests
	exclusion resource.Exclusion

	// dues is the penalty for each path but the first on a node, and on an arc.
	dues resource.Dues

	shutNode, shutArc []bool // for the chosen requests
	shared            instance.Area

	// carried is the flow on each edge: the arcs', then the nodes', then the links'.
	carried            []int32
	nodeEdge, linkEdge int32 // the first of each kind
	loaded             []int32

	hubs      [2][]hub // by side
	hubOf     [2][]int // by side and place in requests
	links     []link
	linksAt   map[int32][]int32 // by vertex
	hasLinks  []bool            // by node, to spare the map
	vertices  int32
	value     int
	residuals []residual

	tree
}

// The sides of a flow.
const (
	sourceSide = iota
	terminalSide
)

// hub stands for the requests that have the same sources, or the same terminals.
type hub struct {
	vertex             int32
	nodes              []instance.Node
	min, max, carrying int
}

// link is a stored edge. If it limits the paths that end at a node, that is its node, else -1.
type link struct {
	from, to, capacity int32
	node               instance.Node
}

// residual is a way to move flow on from a vertex: along an edge, or against edge ^edge.
type residual struct{ edge, to int32 }

// New returns a flow with no requests chosen. It takes O(nodes + arcs).
func New(table *resource.Table) *Flow {
	in := table.Instance()
	f := &Flow{
		in: in, out: in.Out(), into: in.In(), table: table, view: route.NewView(table),
		shutNode: make([]bool, in.Nodes), shutArc: make([]bool, in.Arcs()), hasLinks: make([]bool, in.Nodes),
		nodeEdge: int32(2 * in.Arcs()), linkEdge: int32(2*in.Arcs() + in.Nodes),
		linksAt: map[int32][]int32{},
	}
	f.carried = make([]int32, f.linkEdge, f.linkEdge+spareRoom)
	return f
}

// spareRoom lets a few ends be linked without copying arrays the size of the network.
const spareRoom = 256

// Choose starts an empty flow for some requests, in time linear in them and in the last flow.
func (f *Flow) Choose(requests []int) {
	f.clear()
	f.requests, f.quantity, f.exclusion = requests, math.Inf(1), f.table.Among(requests)
	for i, request := range requests {
		r := &f.in.Requests[request]
		f.quantity = min(f.quantity, r.Quantity)
		f.narrowShared(r, i == 0)
	}
	f.shut(true)
	wanted := map[instance.Node]int{} // how many paths might end at a node
	for side := range f.hubs {
		f.groupEnds(side)
		for _, h := range f.hubs[side] {
			for _, v := range h.nodes {
				wanted[v] += h.max
			}
		}
	}
	for side := range f.hubs {
		f.linkEnds(side, wanted)
	}
	f.carried = append(f.carried, make([]int32, len(f.links))...)
	f.resize(int(f.vertices))
}

func (f *Flow) clear() {
	f.shut(false)
	for _, edge := range f.loaded {
		f.carried[edge] = 0
	}
	for _, l := range f.links {
		if l.node >= 0 {
			f.hasLinks[l.node] = false
		}
	}
	clear(f.linksAt)
	f.carried, f.loaded, f.links = f.carried[:f.linkEdge], f.loaded[:0], f.links[:0]
	f.shared, f.hubs, f.hubOf = instance.Area{}, [2][]hub{}, [2][]int{}
	f.vertices, f.value = int32(2*f.in.Nodes), 0
}

// narrowShared keeps, of what no earlier request may pass or use, what r may not either.
func (f *Flow) narrowShared(r *instance.Request, first bool) {
	if first {
		f.shared = instance.Area{Nodes: slices.Concat(r.From, r.To, r.Avoid.Nodes), Arcs: slices.Clone(r.Avoid.Arcs)}
		return
	}
	f.shared.Nodes = slices.DeleteFunc(f.shared.Nodes, func(v instance.Node) bool {
		return !holds(r.To, v) && !holds(r.From, v) && !holds(r.Avoid.Nodes, v)
	})
	f.shared.Arcs = slices.DeleteFunc(f.shared.Arcs, func(a instance.Arc) bool { return !holds(r.Avoid.Arcs, a) })
}

func holds[T instance.Node | instance.Arc](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}

func (f *Flow) shut(on bool) {
	for _, v := range f.shared.Nodes {
		f.shutNode[v] = on
	}
	for _, a := range f.shared.Arcs {
		f.shutArc[a] = on
	}
}

// groupEnds makes one hub for each distinct set of ends on a side.
func (f *Flow) groupEnds(side int) {
	byHash := map[uint64][]int{}
	var nodes []instance.Node
	for _, request := range f.requests {
		r := &f.in.Requests[request]
		hash := uint64(0)
		nodes = nodes[:0]
		for _, v := range [2][]instance.Node{r.From, r.To}[side] {
			if !holds(r.Avoid.Nodes, v) && !holds(f.in.Avoid.Nodes, v) {
				nodes, hash = append(nodes, v), hash*0x9e3779b97f4a7c15+uint64(v)+1
			}
		}
		same := slices.IndexFunc(byHash[hash], func(i int) bool { return slices.Equal(f.hubs[side][i].nodes, nodes) })
		if same < 0 {
			same = len(byHash[hash])
			byHash[hash] = append(byHash[hash], len(f.hubs[side]))
			f.hubs[side] = append(f.hubs[side], hub{vertex: f.newVertex(), nodes: slices.Clone(nodes)})
		}
		i := byHash[hash][same]
		h := &f.hubs[side][i]
		h.min, h.max = min(h.min+r.Min, instance.Unlimited), min(h.max+r.Max, instance.Unlimited)
		f.hubOf[side] = append(f.hubOf[side], i)
	}
}

func (f *Flow) newVertex() int32 {
	f.vertices++
	return f.vertices - 1
}

// linkEnds joins each hub of a side to a gate at each of its nodes, and the gate to the node.
func (f *Flow) linkEnds(side int, wanted map[instance.Node]int) {
	gates := map[instance.Node]int32{}
	for _, h := range f.hubs[side] {
		for _, v := range h.nodes {
			if _, made := gates[v]; !made {
				gates[v] = f.newGate(side, v, wanted[v])
			}
			f.link(side, link{h.vertex, gates[v], instance.Unlimited, -1})
		}
	}
}

func (f *Flow) newGate(side int, v instance.Node, wanted int) int32 {
	gate := link{from: f.newVertex(), to: 2*int32(v) + int32(1-side), capacity: instance.Unlimited, node: v}
	if f.exclusion.Ends {
		gate.capacity = 1
	}
	if f.nodeCapacity(v) == 1 && (gate.capacity == 1 || wanted == 1) {
		gate.to ^= 1 // a lone path that ends here takes the node from those that would pass it
	}
	f.hasLinks[v] = true
	f.link(side, gate)
	return gate.from
}

// link stores an edge that is given as leading from a hub towards the network.
func (f *Flow) link(side int, l link) {
	if side == terminalSide {
		l.from, l.to = l.to, l.from
	}
	for _, vertex := range [2]int32{l.from, l.to} {
		f.linksAt[vertex] = append(f.linksAt[vertex], int32(len(f.links)))
	}
	f.links = append(f.links, l)
}

func (f *Flow) nodeCapacity(v instance.Node) int32 {
	switch {
	case f.shutNode[v] || !f.view.CanPass(v):
		return 0
	case f.exclusion.Nodes:
		return 1
	}
	return instance.Unlimited
}

func (f *Flow) arcCapacity(edge int32) int32 {
	a := instance.Arc(edge / 2)
	if f.shutArc[a] || f.view.ClosedSides(a)>>(edge&1)&1 != 0 {
		return 0
	}
	return int32(f.table.MostOn(a, f.quantity, f.exclusion))
}

// due returns the penalty for each path but the first on an edge.
func (f *Flow) due(edge int32) int {
	switch {
	case edge < f.nodeEdge:
		return f.dues.Arc
	case edge < f.linkEdge:
		return f.dues.Node
	}
	return 0
}

// room returns how much more a residual edge takes at its present cost.
func (f *Flow) room(edge int32) (room int32) {
	switch {
	case edge < 0:
		room = f.carried[^edge]
		if room > 1 && f.due(^edge) > 0 {
			room--
		}
		return room
	case edge < f.nodeEdge:
		room = f.arcCapacity(edge)
	case edge < f.linkEdge:
		room = f.nodeCapacity(instance.Node(edge - f.nodeEdge))
	default:
		room = f.links[edge-f.linkEdge].capacity
	}
	if room > 1 && f.carried[edge] == 0 && f.due(edge) > 0 {
		return 1
	}
	return room - f.carried[edge]
}

// edgeOf returns the edge by which an arc leads from u to v.
func edgeOf(a instance.Arc, u, v instance.Node) int32 { return 2*int32(a) + int32(route.Side(u, v)) }

// around lists the edges at a vertex that may have room. The list lasts until the next call.
func (f *Flow) around(vertex int32) []residual {
	list := f.residuals[:0]
	v := instance.Node(vertex / 2)
	inNetwork := int(v) < f.in.Nodes
	if inNetwork && vertex&1 == 1 {
		list = append(list, residual{^(f.nodeEdge + int32(v)), vertex - 1})
		for _, step := range f.out.Of(v) {
			list = append(list, residual{edgeOf(step.Arc, v, step.Node), 2 * int32(step.Node)})
		}
	} else if inNetwork {
		list = append(list, residual{f.nodeEdge + int32(v), vertex + 1})
		if f.hasLinks[v] || f.carried[f.nodeEdge+int32(v)] > 0 {
			for _, step := range f.into.Of(v) {
				list = append(list, residual{^edgeOf(step.Arc, step.Node, v), 2*int32(step.Node) + 1})
			}
		}
	}
	if !inNetwork || f.hasLinks[v] {
		for _, i := range f.linksAt[vertex] {
			if l := f.links[i]; l.from == vertex {
				list = append(list, residual{f.linkEdge + i, l.to})
			} else {
				list = append(list, residual{^(f.linkEdge + i), l.from})
			}
		}
	}
	f.residuals = list
	return list
}

// terminalHub returns the terminals' hub that a vertex is, or nil.
func (f *Flow) terminalHub(vertex int32) *hub {
	if hubs := f.hubs[terminalSide]; vertex >= hubs[0].vertex && int(vertex-hubs[0].vertex) < len(hubs) {
		return &hubs[vertex-hubs[0].vertex]
	}
	return nil
}
