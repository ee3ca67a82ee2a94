package search

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
)

// Labels is A* on cost and tolls, with a limit on one length. It is a heuristic: a node is reached again only by a
// way that is shorter by a Grain, so no way visits a node twice. Where turns are forbidden, each arc into a node
// is a state of its own, and the way itself is checked.
type Labels struct {
	Costs, Lengths         *route.Metric
	CostAhead, LengthAhead *Field
	Most, Grain            float64 // of the length
	Blends                 []Blend
	// Settled counts the labels of all searches.
	Settled int64

	graph  *instance.Graph
	view   *route.View
	toll   func(resource.Stage, instance.Step) float64
	labels []wayLabel
	visits []visit // by state: the nodes, and then the darts
	stamp  uint32
	queue  queue.Radix
}

// Blend adds a share of another weight to the cost, to keep that weight under its maximum.
type Blend struct {
	Metric *route.Metric
	Factor float64
}

type wayLabel struct {
	instance.Step
	parent, state int32
	cost, length  float64
}

// NewLabels returns a search for the selected request of a view, whose steps pay a toll, or +Inf.
func NewLabels(in *instance.Instance, view *route.View, toll func(resource.Stage, instance.Step) float64) *Labels {
	states := in.Nodes
	if in.Features().Has(instance.Turns) {
		states += 2 * in.Arcs()
	}
	return &Labels{graph: in.Graph, view: view, toll: toll, visits: make([]visit, states)}
}

type visit struct {
	stamp        uint32
	label        int32   // the cheapest that has been queued
	settledShort float64 // the least length of those that have left the queue
}

// begin starts a search that may not enter the given nodes.
func (q *Labels) begin(closed []instance.Node) {
	q.stamp++
	q.labels = q.labels[:0]
	q.queue.Reset()
	for _, v := range closed {
		q.visits[v] = visit{q.stamp, -1, math.Inf(-1)}
	}
}

func (q *Labels) push(l wayLabel, ahead float64) {
	v := &q.visits[l.state]
	switch {
	case v.stamp != q.stamp:
		*v = visit{q.stamp, int32(len(q.labels)), math.MaxFloat64}
	case v.label < 0 || l.cost < q.labels[v.label].cost:
		v.label = int32(len(q.labels))
	case !q.shorter(l.length, q.labels[v.label].length):
		return
	}
	q.queue.Push(l.cost+ahead, int32(len(q.labels)))
	q.labels = append(q.labels, l)
}

// dominated reports whether a cheaper way to a state is known that is not longer by a grain.
func (q *Labels) dominated(state int32, length float64) bool {
	seen := &q.visits[state]
	return seen.stamp == q.stamp && seen.settledShort != math.MaxFloat64 && !q.shorter(length, seen.settledShort)
}

// shorter reports whether a length is under another by a grain, which beside a huge length may round to nothing.
func (q *Labels) shorter(length, than float64) bool { return length < than && length+q.Grain <= than }

// Extend lengthens a way, which may be empty, by the cheapest leg to a node where a path may end,
// or else to the given stop. It enters none of the way's own nodes, nor those closed.
func (q *Labels) Extend(way instance.Path, stop instance.Node, closed []instance.Node) (instance.Path, bool) {
	q.begin(closed)
	if len(way.Nodes) == 0 {
		q.pushSources()
	} else {
		q.pushTip(way)
	}
	for !q.queue.Empty() {
		_, i := q.queue.Pop()
		at := &q.labels[i]
		if q.dominated(at.state, at.length) {
			continue
		}
		q.Settled++
		q.visits[at.state].settledShort = at.length
		if at.Node == stop || q.view.CanEnd(at.Node) {
			return q.trace(way, i), true
		}
		q.expand(i, stop)
	}
	return way, false
}

func (q *Labels) pushSources() {
	for _, v := range q.view.Request().From {
		start := instance.Step{Arc: NoArc, Node: v}
		if extra := q.toll(resource.Start, start); q.view.CanStart(v) && extra <= math.MaxFloat64 &&
			!q.dominated(int32(v), 0) {
			q.push(wayLabel{start, -1, int32(v), extra + q.Costs.End(v), q.Lengths.End(v)}, q.CostAhead.Ahead(v))
		}
	}
}

func (q *Labels) pushTip(way instance.Path) {
	tip := wayLabel{Step: instance.Step{Arc: NoArc, Node: way.Nodes[0]}, parent: -1, length: q.Lengths.End(way.Nodes[0])}
	for i, a := range way.Arcs {
		q.visits[tip.Node] = visit{q.stamp, -1, math.Inf(-1)}
		tip.length += q.Lengths.Along(a, tip.Node, way.Nodes[i+1])
		tip.Step = instance.Step{Arc: a, Node: way.Nodes[i+1]}
	}
	tip.state, q.visits[tip.Node].stamp = int32(tip.Node), 0
	q.push(tip, 0)
}

func (q *Labels) expand(i int32, stop instance.Node) {
	at := q.labels[i]
	u, turns := at.Node, len(q.visits) > q.graph.Nodes
	for _, step := range q.graph.Out().Of(u) {
		v, state := step.Node, int32(step.Node)
		length := at.length + q.Lengths.Along(step.Arc, u, v)
		if length+q.LengthAhead.Ahead(v) > q.Most || q.dominated(state, length) {
			continue
		}
		if turns {
			state = q.stateAfterTurn(i, step)
			if state < 0 || q.dominated(state, length) {
				continue
			}
		}
		var extra float64
		switch {
		case q.view.CanPass(v):
			extra = q.toll(resource.Through, step)
		case (stop < 0 || stop == v) && q.view.CanEnd(v):
			extra, length = q.toll(resource.Finish, step)+q.Costs.End(v), length+q.Lengths.End(v)
		default:
			continue
		}
		if extra > math.MaxFloat64 || !q.view.CanTake(step.Arc, u, v) {
			continue
		}
		for _, b := range q.Blends {
			extra += b.Factor * b.Metric.Along(step.Arc, u, v)
		}
		q.push(wayLabel{step, i, state, at.cost + q.Costs.Along(step.Arc, u, v) + extra, length}, q.CostAhead.Ahead(v))
	}
}

// stateAfterTurn returns the state that a step from label i leads to, or -1 if it is forbidden or closes a cycle.
func (q *Labels) stateAfterTurn(i int32, step instance.Step) int32 {
	labels := q.labels
	at := &labels[i]
	if at.Arc >= 0 && !q.view.CanTurn(at.Arc, at.Node, step.Arc) {
		return -1
	}
	if !q.view.TurnsAt(step.Node) {
		return int32(step.Node)
	}
	for ; i >= 0; i = labels[i].parent {
		if labels[i].Node == step.Node {
			return -1
		}
	}
	return int32(q.graph.Nodes) + int32(q.graph.Dart(step.Arc, at.Node))
}

// trace returns the way followed by the steps that lead to label i.
func (q *Labels) trace(way instance.Path, i int32) instance.Path {
	steps := 0
	for k := i; q.labels[k].parent >= 0; k = q.labels[k].parent {
		steps++
	}
	had := len(way.Arcs)
	way.Arcs = slices.Grow(slices.Clip(way.Arcs), steps)[:had+steps]
	way.Nodes = slices.Grow(slices.Clip(way.Nodes[:had]), steps+1)[:had+steps+1]
	for k := had + steps; k > had; k, i = k-1, q.labels[i].parent {
		way.Nodes[k], way.Arcs[k-1] = q.labels[i].Node, q.labels[i].Arc
	}
	way.Nodes[had] = q.labels[i].Node
	return way
}
