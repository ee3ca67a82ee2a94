package negotiate

import (
	"math"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// tolls prices the resources: a history of the clashes on each, and a pressure against present ones.
type tolls struct {
	usage  *instance.Usage
	byNode bool    // nodes are what paths compete for, so an arc can clash only by joining two ends
	unit   float64 // the cost of a typical arc

	nodes, arcs   []float32 // the history
	dearNodes     []instance.Node
	dearArcs      []instance.Arc
	pressure      float64 // +Inf forbids a clash
	quantity      float64 // of the path being routed
	historyFactor float64
}

func newTolls(in *instance.Instance, usage *instance.Usage, unit float64) tolls {
	return tolls{
		usage: usage, byNode: in.Disjoint == instance.NodeDisjoint, unit: unit, pressure: math.Inf(1),
		nodes: make([]float32, in.Nodes), arcs: make([]float32, in.Arcs()),
	}
}

func (t *tolls) price(history float32, clashes int32) float64 {
	if clashes == 0 {
		return float64(history)
	}
	return float64(history) + t.pressure*float64(clashes)*(t.unit+float64(history))
}

// pass returns the toll for taking a step to a node inside a path.
func (t *tolls) pass(step instance.Step) float64 {
	if t.byNode {
		return t.price(t.nodes[step.Node], t.usage.PassClashes(step.Node))
	}
	return t.arc(step.Arc)
}

func (t *tolls) arc(a instance.Arc) float64 {
	return t.price(t.arcs[a], t.usage.ArcClashes(a, t.quantity))
}

// end returns the toll for starting or ending at a node.
func (t *tolls) end(v instance.Node) float64 { return t.price(t.nodes[v], t.usage.EndClashes(v)) }

// finish returns the toll for the last step of a path.
func (t *tolls) finish(step instance.Step) float64 { return t.arc(step.Arc) + t.end(step.Node) }

// remember makes dearer every resource on which a lifted path would clash.
func (t *tolls) remember(path instance.Path) {
	rise, last := float32(t.historyFactor*t.unit), len(path.Arcs)
	for i, v := range path.Nodes {
		clashes := t.usage.PassClashes(v)
		if i == 0 || i == last {
			clashes = t.usage.EndClashes(v)
		}
		if clashes > 0 {
			t.dearNodes = append(t.dearNodes, v)
			t.nodes[v] += rise
		}
	}
	if t.byNode && last > 1 {
		return
	}
	for _, a := range path.Arcs {
		if t.usage.ArcClashes(a, t.quantity) > 0 {
			t.dearArcs = append(t.dearArcs, a)
			t.arcs[a] += rise
		}
	}
}

// forget clears the history and forbids clashes, so that costs are the true ones again.
func (t *tolls) forget() {
	for _, v := range t.dearNodes {
		t.nodes[v] = 0
	}
	for _, a := range t.dearArcs {
		t.arcs[a] = 0
	}
	t.dearNodes, t.dearArcs, t.pressure = t.dearNodes[:0], t.dearArcs[:0], math.Inf(1)
}
