package instance

const (
	closed uint8 = 1 << iota
	reserved
	avoided
	source
	terminal
)

// Access tells where the paths of one request at a time may go, whatever the other paths do.
// It takes O(nodes + arcs) to make and the size of a request to switch, and is not safe for
// concurrent use. A path starts where CanStart, passes where CanPass and ends where CanEnd.
type Access struct {
	in       *Instance
	nodes    []uint8
	arcs     []uint8
	selected *Request
}

// NewAccess returns the access rules of an instance, with no request selected.
func NewAccess(in *Instance) *Access {
	x := &Access{in: in, nodes: make([]uint8, in.Nodes), arcs: make([]uint8, in.Arcs())}
	mark(x.nodes, in.Avoid.Nodes, closed, true)
	mark(x.arcs, in.Avoid.Arcs, closed, true)
	mark(x.nodes, in.EndsOnly, reserved, true)
	if in.Disjoint == NodeDisjoint {
		for i := range in.Requests {
			mark(x.nodes, in.Requests[i].CertainEnds(), reserved, true)
		}
	}
	return x
}

// CertainEnds returns the nodes at which a path of the request ends in every valid answer.
func (r *Request) CertainEnds() []Node {
	var ends []Node
	for _, side := range [2][]Node{r.From, r.To} {
		if r.Min > 0 && len(side) == 1 {
			ends = append(ends, side[0])
		}
	}
	return ends
}

// Select makes the other methods speak of one request.
func (x *Access) Select(request int) {
	if next := &x.in.Requests[request]; next != x.selected {
		if x.selected != nil {
			x.markRequest(false)
		}
		x.selected = next
		x.markRequest(true)
	}
}

func (x *Access) markRequest(on bool) {
	mark(x.nodes, x.selected.From, source, on)
	mark(x.nodes, x.selected.To, terminal, on)
	mark(x.nodes, x.selected.Avoid.Nodes, avoided, on)
	mark(x.arcs, x.selected.Avoid.Arcs, avoided, on)
}

func mark[T Node | Arc](flags []uint8, which []T, flag uint8, on bool) {
	for _, i := range which {
		if on {
			flags[i] |= flag
		} else {
			flags[i] &^= flag
		}
	}
}

// CanStart reports whether a path may start at v.
func (x *Access) CanStart(v Node) bool { return x.nodes[v]&^reserved == source }

// CanEnd reports whether a path may end at v.
func (x *Access) CanEnd(v Node) bool { return x.nodes[v]&^reserved == terminal }

// CanPass reports whether v may lie inside a path. Among node-disjoint paths
// this excludes the certain ends of other requests.
func (x *Access) CanPass(v Node) bool { return x.nodes[v] == 0 }

// CanUse reports whether a path may use the arc: it is not avoided, and holds the quantity.
func (x *Access) CanUse(a Arc) bool {
	return x.arcs[a] == 0 && (x.in.Capacity == nil || AtMost(x.selected.Quantity, x.in.Capacity[a]))
}
