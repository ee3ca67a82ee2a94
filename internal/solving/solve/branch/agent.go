package branch

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// role is what a node may be to a path.
type role uint8

const (
	passing role = 1 << iota
	starting
	ending

	anyRole = passing | starting | ending
)

const (
	// noArc is the arc of the step with which a path starts.
	noArc instance.Arc = -1

	bothSides uint8 = 0b11
)

// agent is one path of the answers sought, as far as it is fixed.
type agent struct {
	index, request int
	quantity       float64
	starts         []instance.Step
	roles          []role  // by node: its one role, or none once it is banned
	shut           []uint8 // by arc: a bit for each route.Side that is closed
	turns          route.Turns
	lattices       []balance.Lattice // by measure
	stops

	rules  []int32    // those of the table that cover it
	rivals [][]*agent // by rule
	held   [][]bool   // by rule and thing; nil where holding a thing twice does no harm
	keeps  bool       // it follows an earlier path

	nodes   []instance.Node
	arcs    []instance.Arc
	lacking uint8 // its layer: the tracked stops that are not yet on the path
	done    bool
	lengths []float64 // by measure: at the outset and after each step

	// tables holds, by measure, the least length on to a terminal, at layer × nodes + node.
	// They are the base ones, which hold while nothing is fixed, or its own for the present node.
	tables, base, own [][]float64
	stale             bool // it has lost resources since its own were filled

	// shortest is the rest of the cheapest way that ignores the other agents.
	shortest []instance.Step
}

// assign makes the agent an empty path of a request.
func (ag *agent) assign(in *instance.Instance, view *route.View, request int) {
	r := &in.Requests[request]
	view.Select(request)
	ag.request, ag.quantity, ag.starts, ag.turns = request, r.Quantity, ag.starts[:0], view.Turns()
	ag.base, ag.lattices = nil, nil
	clear(ag.roles)
	for v := range instance.Node(in.Nodes) {
		switch {
		case view.CanPass(v):
			ag.roles[v] = passing
		case view.CanEnd(v):
			ag.roles[v] = ending
		case view.CanStart(v):
			ag.roles[v], ag.starts = starting, append(ag.starts, instance.Step{Arc: noArc, Node: v})
		}
	}
	for a := range ag.shut {
		ag.shut[a] = view.ClosedSides(instance.Arc(a))
	}
	ag.stops = trackStops(in, r)
	ag.lacking = ag.all
}

// at returns the node that the path has come to, and the arc that it came by.
func (ag *agent) at() instance.Step {
	here := instance.Step{Arc: noArc}
	if last := len(ag.nodes) - 1; last > 0 {
		here = instance.Step{Arc: ag.arcs[last-1], Node: ag.nodes[last]}
	} else if last == 0 {
		here.Node = ag.nodes[0]
	}
	return here
}

// options returns the steps that might come next.
func (ag *agent) options(in *instance.Instance) []instance.Step {
	if len(ag.nodes) == 0 {
		return ag.starts
	}
	return in.Out().Of(ag.nodes[len(ag.nodes)-1])
}

// length returns the lengths so far, by measure.
func (ag *agent) length() []float64 { return ag.lengths[len(ag.lengths)-len(ag.own):] }

// twinOf reports whether two agents are interchangeable.
func (ag *agent) twinOf(other *agent) bool {
	return ag != other && ag.request == other.request && !ag.keeps && !other.keeps
}

// stops is what the tables know of a request's vias. They have a layer for each state of a path: the set of
// stops that it lacks or, if they are ordered, their number. Further stops are checked when a path is finished.
type stops struct {
	atNode, onArc []uint8 // a bit for each stop, or its place from the end of the order; nil without stops
	ordered       bool
	all           uint8 // the layer of a path that lacks them all
	layers        int
}

const mostUnordered, mostOrdered = 4, 30

// layersFor returns how many layers a request's tables have. Ordered stops have one for paths that broke the order.
func layersFor(r *instance.Request) int {
	if len(r.Order) > 1 {
		return min(len(r.Order), mostOrdered) + 2
	}
	return 1 << min(len(r.ViaNodes)+len(r.ViaArcs)+len(r.ViaDarts), mostUnordered)
}

func trackStops(in *instance.Instance, r *instance.Request) stops {
	s := stops{layers: layersFor(r), ordered: len(r.Order) > 1}
	if s.layers == 1 {
		return s
	}
	s.atNode, s.onArc = make([]uint8, in.Nodes), make([]uint8, in.Arcs())
	if s.ordered {
		for _, v := range slices.Backward(r.Order[:s.layers-2]) {
			if s.atNode[v] == 0 {
				s.all++
				s.atNode[v] = s.all
			}
		}
		return s
	}
	s.all = uint8(s.layers - 1)
	bit := uint8(1)
	next := func() { bit = bit << 1 & s.all }
	for _, v := range r.ViaNodes {
		s.atNode[v] |= bit
		next()
	}
	for _, parallel := range r.ViaArcs {
		for _, a := range parallel {
			s.onArc[a] |= bit
		}
		next()
	}
	for _, parallel := range r.ViaDarts {
		for _, d := range parallel {
			s.onArc[d.Arc()] |= bit
		}
		next()
	}
	return s
}

// met returns the tracked stops that a step meets.
func (s *stops) met(step instance.Step) uint8 {
	switch {
	case s.atNode == nil:
		return 0
	case step.Arc == noArc:
		return s.atNode[step.Node]
	}
	return s.atNode[step.Node] | s.onArc[step.Arc]
}

// after returns the layer that a step leads to.
func (s *stops) after(layer uint8, step instance.Step) uint8 {
	switch met := s.met(step); {
	case met == 0 || !s.ordered:
		return layer &^ met
	case met == layer:
		return layer - 1
	}
	return uint8(s.layers - 1)
}

// before appends the layers from which a step leads to a given one.
func (s *stops) before(layers []uint8, layer uint8, step instance.Step) []uint8 {
	switch met := s.met(step); {
	case met == 0:
		return append(layers, layer)
	case s.ordered && met == layer+1:
		return append(layers, met)
	case s.ordered || layer&met != 0:
		return layers
	default:
		for some := met; some != 0; some = (some - 1) & met {
			layers = append(layers, layer|some)
		}
		return append(layers, layer)
	}
}
