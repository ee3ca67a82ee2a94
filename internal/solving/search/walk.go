package search

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// Role is what a node may be to a path.
type Role uint8

// The roles.
const (
	Passing Role = 1 << iota
	Starting
	Ending
	AnyRole = Passing | Starting | Ending
)

// Walk is the beginning of a path, and what is open to the rest of it. Unlike a view, a tree search can change it.
type Walk struct {
	Nodes   []instance.Node
	Arcs    []instance.Arc
	Lacking uint8 // its layer: the tracked stops that are not yet on the path

	Quantity float64
	Starts   []instance.Step
	Roles    []Role    // by node: its one role, or none once it is banned
	Shut     []uint8   // by arc: a bit for each route.Side that is closed
	Room     []float64 // by arc: the quantity that still fits; nil without capacities
	Turns    route.Turns
	stops

	graph     *instance.Graph
	terminals []instance.Node
}

// NewWalk returns a walk that has yet to be Reset. Its room may be shared with others.
func NewWalk(g *instance.Graph, room []float64) Walk {
	return Walk{graph: g, Roles: make([]Role, g.Nodes), Shut: make([]uint8, g.Arcs()), Room: room}
}

// Reset makes an empty walk that of the selected request of a view.
func (w *Walk) Reset(view *route.View) {
	r := view.Request()
	w.Quantity, w.Starts, w.Turns, w.terminals = r.Quantity, w.Starts[:0], view.Turns(), r.To
	clear(w.Roles)
	for v := range instance.Node(len(w.Roles)) {
		switch {
		case view.CanPass(v):
			w.Roles[v] = Passing
		case view.CanEnd(v):
			w.Roles[v] = Ending
		case view.CanStart(v):
			w.Roles[v], w.Starts = Starting, append(w.Starts, instance.Step{Arc: NoArc, Node: v})
		}
	}
	for a := range w.Shut {
		w.Shut[a] = view.ClosedSides(instance.Arc(a))
	}
	w.stops = trackStops(w.graph, r)
	w.Lacking = w.all
}

// At returns the node that the walk has come to, and the arc that it came by.
func (w *Walk) At() instance.Step {
	here := instance.Step{Arc: NoArc}
	if last := len(w.Nodes) - 1; last > 0 {
		here = instance.Step{Arc: w.Arcs[last-1], Node: w.Nodes[last]}
	} else if last == 0 {
		here.Node = w.Nodes[0]
	}
	return here
}

// Options returns the steps that might come next.
func (w *Walk) Options() []instance.Step {
	if len(w.Nodes) == 0 {
		return w.Starts
	}
	return w.graph.Out().Of(w.Nodes[len(w.Nodes)-1])
}

// Allows reports whether the walk could take a step from a node, whatever the turn.
func (w *Walk) Allows(from instance.Node, step instance.Step) bool {
	if step.Arc == NoArc {
		return w.Roles[step.Node] != 0
	}
	return w.Roles[step.Node]&^Starting != 0 && w.takes(step.Arc, from, step.Node)
}

func (w *Walk) takes(a instance.Arc, from, to instance.Node) bool {
	return w.Shut[a]>>route.Side(from, to)&1 == 0 && (w.Room == nil || w.Quantity <= w.Room[a])
}

// MayLoop reports whether the shortest way on may enter a node twice, for its stops or turns.
func (w *Walk) MayLoop() bool { return w.layers > 1 || w.Turns.Any() }

// Cell returns where a next step leads in a table of distances, which has a layer of nodes for each state of the stops.
func (w *Walk) Cell(step instance.Step) int32 { return w.cell(w.After(w.Lacking, step), step.Node) }

func (w *Walk) cell(layer uint8, v instance.Node) int32 {
	return int32(int(layer)*len(w.Roles)) + int32(v)
}

func (w *Walk) unpack(cell int32) (layer uint8, v instance.Node) {
	if int(cell) < len(w.Roles) {
		return 0, instance.Node(cell)
	}
	return uint8(int(cell) / len(w.Roles)), instance.Node(int(cell) % len(w.Roles))
}

// Adds returns what a step from a node adds to a walk's length, short of the end of the path.
func Adds(metric *route.Metric, from instance.Node, step instance.Step) float64 {
	if step.Arc == NoArc {
		return metric.End(step.Node)
	}
	return metric.Along(step.Arc, from, step.Node)
}
