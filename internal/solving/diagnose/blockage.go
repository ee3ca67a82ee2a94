package diagnose

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// Block is a way in which a request can be cut off, whatever the other paths do.
type Block uint8

// The kinds of block, and what each has in a Blockage.
const (
	WholePath     Block = iota // a walk joins the ends, so the cause is a rule that no single step shows
	Disconnected               // the network has no way
	AgainstArcs                // it has one only against the direction of some arcs
	AgainstOneWay              // the same, where hardly any arc has a reverse
	PassesAvoided              // the one of Nodes must be both passed and avoided
	PassesTwice                // the one of Nodes must be passed twice
	AvoidsEnds                 // Nodes are all the ends of one side
	RouteGap                   // no arc leads from the first of Nodes to the second, as its route does
	Closed                     // every way, or its route, meets one of Nodes and Arcs, which are closed to it
)

// Blockage is what cuts a request off.
type Blockage struct {
	Block
	Nodes []instance.Node
	Arcs  []instance.Arc
}

// WhyNoRoute returns what cuts off a request that is known to have no path, in O(nodes + arcs) time.
func WhyNoRoute(in *instance.Instance, r int) Blockage {
	request := &in.Requests[r]
	reached := spread(in.Nodes, request.From, in.Out())
	switch {
	case holdsAny(reached, request.To) || request.Route != nil:
	case !holdsAny(spread(in.Nodes, request.From, in.Out(), in.In()), request.To):
		return Blockage{Block: Disconnected}
	case mostlyOneWay(in):
		return Blockage{Block: AgainstOneWay}
	default:
		return Blockage{Block: AgainstArcs}
	}
	if blockage := impossibleStops(in, request); blockage.Block != WholePath {
		return blockage
	}
	gate := ownGate{route.NewView(resource.NewTable(in))}
	gate.Select(r)
	b, _ := newReach(in, gate, new(math.MaxInt)).find(request)
	if b == nil {
		return Blockage{}
	}
	leads := spread(in.Nodes, request.To, in.In())
	b.steps = slices.DeleteFunc(b.steps, func(c crossing) bool { return !reached[c.from] || !leads[c.to] })
	return closedOff(in, request, gate, b)
}

// impossibleStops returns what makes a request's via or route contradict itself, if anything plainly does.
func impossibleStops(in *instance.Instance, request *instance.Request) Blockage {
	for _, v := range request.ViaNodes {
		if Avoids(in, request, v) {
			return Blockage{Block: PassesAvoided, Nodes: []instance.Node{v}}
		}
	}
	for _, list := range [][]instance.Node{request.Route, request.Order} {
		if v, twice := repeated(list); twice {
			return Blockage{Block: PassesTwice, Nodes: []instance.Node{v}}
		}
	}
	return Blockage{}
}

// Avoids reports whether a request must keep off a node, by its own rule or by that of all.
func Avoids(in *instance.Instance, request *instance.Request, v instance.Node) bool {
	_, own := slices.BinarySearch(request.Avoid.Nodes, v)
	_, common := slices.BinarySearch(in.Avoid.Nodes, v)
	return own || common
}

func repeated(nodes []instance.Node) (instance.Node, bool) {
	sorted := slices.Sorted(slices.Values(nodes))
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			return sorted[i], true
		}
	}
	return 0, false
}

// closedOff returns the nodes and arcs of the barrier that a request's own rules put in its way.
func closedOff(in *instance.Instance, request *instance.Request, gate ownGate, b *barrier) Blockage {
	for _, side := range [][]instance.Node{request.From, request.To} {
		if !slices.ContainsFunc(side, gate.visits) {
			return Blockage{Block: AvoidsEnds, Nodes: side}
		}
	}
	if request.Route != nil {
		return closedRoute(in, request.Route, gate)
	}
	return b.blockage(gate)
}

// closedRoute returns the first step of a fixed route that is closed, or has no arc at all.
func closedRoute(in *instance.Instance, nodes []instance.Node, gate ownGate) Blockage {
	if v, twice := repeated(nodes); twice {
		return Blockage{Block: PassesTwice, Nodes: []instance.Node{v}}
	}
	var b barrier
	for i, v := range nodes[1:] {
		u, open := nodes[i], false
		b.steps = b.steps[:0]
		for _, step := range in.Out().Of(u) {
			if step.Node == v {
				b.steps = append(b.steps, crossing{step.Arc, u, v})
				open = open || gate.takes(step.Arc, u, v)
			}
		}
		if len(b.steps) == 0 {
			return Blockage{Block: RouteGap, Nodes: []instance.Node{u, v}}
		}
		if !open || !gate.visits(v) {
			break
		}
	}
	return b.blockage(gate)
}

func (b *barrier) blockage(gate ownGate) Blockage {
	nodes := slices.Clone(b.ends)
	var arcs []instance.Arc
	for _, c := range b.steps {
		switch {
		case !gate.visits(c.to):
			nodes = append(nodes, c.to)
		case !gate.visits(c.from):
			nodes = append(nodes, c.from)
		default:
			arcs = append(arcs, c.arc)
		}
	}
	if len(nodes)+len(arcs) == 0 {
		return Blockage{Block: Disconnected}
	}
	return Blockage{Closed, instance.SortedSet(nodes), instance.SortedSet(arcs)}
}

// spread marks the nodes that can be reached from the starts, whatever the rules.
func spread(nodes int, starts []instance.Node, ways ...*instance.Adjacency) []bool {
	seen, queue := make([]bool, nodes), slices.Clone(starts)
	for _, v := range starts {
		seen[v] = true
	}
	for next := 0; next < len(queue); next++ {
		for _, way := range ways {
			for _, step := range way.Of(queue[next]) {
				if !seen[step.Node] {
					seen[step.Node] = true
					queue = append(queue, step.Node)
				}
			}
		}
	}
	return seen
}

func holdsAny(marked []bool, nodes []instance.Node) bool {
	return slices.ContainsFunc(nodes, func(v instance.Node) bool { return marked[v] })
}

// mostlyOneWay reports whether under a tenth of a directed network's arcs have a reverse,
// as when a table lists each two-way link once.
func mostlyOneWay(in *instance.Instance) bool {
	if !in.Directed {
		return false
	}
	reversed, entersAt := 0, make([]instance.Node, in.Nodes) // by node: 1 + the last node seen that it enters
	for v := range instance.Node(in.Nodes) {
		for _, step := range in.In().Of(v) {
			entersAt[step.Node] = v + 1
		}
		for _, step := range in.Out().Of(v) {
			if entersAt[step.Node] == v+1 {
				reversed++
			}
		}
	}
	return 10*reversed < in.Arcs()
}
