package branch

import (
	"github.com/skein-solver/skein/internal/solving/instance"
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

// noArc is the arc of the step with which a path starts.
const noArc instance.Arc = -1

// slot is one path of the answers sought, as far as it is fixed.
type slot struct {
	index, request int
	quantity       float64
	starts         []instance.Step
	roles          []role // by node
	shut           []bool // by arc

	// viaAt and viaOn give each tracked via a bit, by node and by arc. They are nil without vias.
	viaAt, viaOn []uint8
	layers       int
	lacking      uint8 // the tracked vias that are not yet on the path

	nodes   []instance.Node
	arcs    []instance.Arc
	done    bool
	lengths []float64 // by measure: at the outset and after each step

	// tables holds, by measure, the least length on to a terminal, at lacking × nodes + node.
	// They are the base ones, which hold for an empty board, or its own for the present node.
	tables, base, own [][]float64
	stale             bool // it has lost resources since its own were filled

	// shortest is the rest of the cheapest way that ignores the other slots.
	shortest []instance.Step
}

// trackedVias returns how many vias the tables allow for; each doubles their size.
// Further ones are checked when a path is finished.
func trackedVias(r *instance.Request) int { return min(len(r.ViaNodes)+len(r.ViaArcs), 4) }

// assign makes the slot an empty path of a request.
func (sl *slot) assign(in *instance.Instance, access *instance.Access, request int) {
	r := &in.Requests[request]
	access.Select(request)
	sl.request, sl.quantity, sl.starts = request, r.Quantity, sl.starts[:0]
	sl.base = nil
	clear(sl.roles)
	for v := range instance.Node(in.Nodes) {
		switch {
		case access.CanPass(v):
			sl.roles[v] = passing
		case access.CanEnd(v):
			sl.roles[v] = ending
		case access.CanStart(v):
			sl.roles[v], sl.starts = starting, append(sl.starts, instance.Step{Arc: noArc, Node: v})
		}
	}
	for a := range sl.shut {
		sl.shut[a] = !access.CanUse(instance.Arc(a))
	}
	sl.layers, sl.viaAt, sl.viaOn = 1<<trackedVias(r), nil, nil
	if sl.lacking = uint8(sl.layers - 1); sl.lacking == 0 {
		return
	}
	sl.viaAt, sl.viaOn = make([]uint8, in.Nodes), make([]uint8, in.Arcs())
	for i := range trackedVias(r) {
		if i < len(r.ViaNodes) {
			sl.viaAt[r.ViaNodes[i]] |= 1 << i
			continue
		}
		for _, a := range r.ViaArcs[i-len(r.ViaNodes)] {
			sl.viaOn[a] |= 1 << i
		}
	}
}

// vias returns the tracked vias that a step collects.
func (sl *slot) vias(step instance.Step) uint8 {
	switch {
	case sl.viaAt == nil:
		return 0
	case step.Arc == noArc:
		return sl.viaAt[step.Node]
	}
	return sl.viaAt[step.Node] | sl.viaOn[step.Arc]
}

// holdsVias reports whether the path holds every via of its request, tracked or not.
func (sl *slot) holdsVias(r *instance.Request) bool { return route.HoldsVias(r, sl.nodes, sl.arcs) }

// options returns the steps that might come next.
func (sl *slot) options(in *instance.Instance) []instance.Step {
	if len(sl.nodes) == 0 {
		return sl.starts
	}
	return in.Out().Of(sl.nodes[len(sl.nodes)-1])
}

// length returns the lengths so far, by measure.
func (sl *slot) length() []float64 { return sl.lengths[len(sl.lengths)-len(sl.own):] }

// along returns what a step adds to a length, short of the end of the path.
func (m *measure) along(step instance.Step) float64 {
	if step.Arc != noArc {
		return m.arcs[step.Arc]
	}
	return m.at(step.Node)
}

func (m *measure) at(end instance.Node) float64 {
	if m.ends == nil {
		return 0
	}
	return m.ends[end]
}
