package negotiate

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/route/ball"
	"github.com/skein-solver/skein/internal/solving/route/radix"
)

// search is the memory of the label search: A* on cost plus congestion, with a limit on one length.
// A node is reached again only by a way that is shorter by a grain, so no way visits a node twice.
// Where turns are forbidden, each arc into a node is a state of its own, and the way itself is checked.
type search struct {
	labels []label
	visits []visit // by state: the nodes, and then the darts
	stamp  uint32
	queue  radix.Queue

	costs, lengths         *route.Metric
	costAhead, lengthAhead *ball.Field
	most, grain            float64 // of the length
	blends                 []blend
}

// blend adds a share of another weight to the cost, to keep that weight under its maximum.
type blend struct {
	metric *route.Metric
	factor float64
}

type label struct {
	instance.Step
	parent, state int32
	cost, length  float64
}

type visit struct {
	stamp        uint32
	label        int32   // the cheapest that has been queued
	settledShort float64 // the least length of those that have left the queue
}

// prepare readies the search for a connection, and reports whether the connection's request has a route at all.
func (r *router) prepare(c *connection) bool {
	q, minimize := &r.search, r.in.Minimize
	limited := window{weight: minimize, high: math.Inf(1)}
	for _, w := range c.windows {
		if !math.IsInf(w.high, 1) && (math.IsInf(limited.high, 1) || w.weight == minimize) {
			limited = w
		}
	}
	q.costAhead = r.fields[0]
	q.costAhead.Load(r.guide(c.request, minimize))
	if q.lengthAhead = q.costAhead; limited.weight != minimize {
		q.lengthAhead = r.fields[1]
		q.lengthAhead.Load(r.guide(c.request, limited.weight))
	}
	q.costs, q.lengths = &r.metrics[minimize], &r.metrics[limited.weight]
	q.most = limited.high * (1 + 1e-6) // the guides are only as exact as a float32
	q.grain = max((limited.high-q.lengthAhead.Radius)/8, r.units[limited.weight]/2)
	q.blends = q.blends[:0]
	r.view.Select(c.request)
	r.congestion.selectRequest(c.request)
	return !math.IsInf(q.costAhead.Radius, 1)
}

// begin starts a search that may not enter the given nodes.
func (q *search) begin(closed []instance.Node) {
	q.stamp++
	q.labels = q.labels[:0]
	q.queue.Reset()
	for _, v := range closed {
		q.visits[v] = visit{q.stamp, -1, math.Inf(-1)}
	}
}

func (q *search) push(l label, ahead float64) {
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
func (q *search) dominated(state int32, length float64) bool {
	seen := &q.visits[state]
	return seen.stamp == q.stamp && seen.settledShort != math.MaxFloat64 && !q.shorter(length, seen.settledShort)
}

// shorter reports whether a length is under another by a grain, which beside a huge length may round to nothing.
func (q *search) shorter(length, than float64) bool { return length < than && length+q.grain <= than }

// extend lengthens a way, which may be empty, by the cheapest leg to a node where a path may end,
// or else to the given stop. It enters none of the way's own nodes, nor those closed.
func (r *router) extend(way instance.Path, stop instance.Node, closed []instance.Node) (instance.Path, bool) {
	q := &r.search
	q.begin(closed)
	if len(way.Nodes) == 0 {
		r.pushSources()
	} else {
		q.pushTip(way)
	}
	for !q.queue.Empty() {
		_, i := q.queue.Pop()
		at := &q.labels[i]
		if q.dominated(at.state, at.length) {
			continue
		}
		r.work++
		q.visits[at.state].settledShort = at.length
		if at.Node == stop || r.view.CanEnd(at.Node) {
			return q.trace(way, i), true
		}
		r.expand(i, stop)
	}
	return way, false
}

func (r *router) pushSources() {
	q := &r.search
	for _, v := range r.view.Request().From {
		start := instance.Step{Arc: -1, Node: v}
		if extra := r.congestion.at(resource.Start, start); r.view.CanStart(v) && extra <= math.MaxFloat64 &&
			!q.dominated(int32(v), 0) {
			q.push(label{start, -1, int32(v), extra + q.costs.End(v), q.lengths.End(v)}, q.costAhead.Ahead(v))
		}
	}
}

func (q *search) pushTip(way instance.Path) {
	tip := label{Step: instance.Step{Arc: -1, Node: way.Nodes[0]}, parent: -1, length: q.lengths.End(way.Nodes[0])}
	for i, a := range way.Arcs {
		q.visits[tip.Node] = visit{q.stamp, -1, math.Inf(-1)}
		tip.length += q.lengths.Along(a, tip.Node, way.Nodes[i+1])
		tip.Step = instance.Step{Arc: a, Node: way.Nodes[i+1]}
	}
	tip.state, q.visits[tip.Node].stamp = int32(tip.Node), 0
	q.push(tip, 0)
}

func (r *router) expand(i int32, stop instance.Node) {
	q := &r.search
	at := q.labels[i]
	u, turns := at.Node, len(q.visits) > r.in.Nodes
	for _, step := range r.in.Out().Of(u) {
		v, state := step.Node, int32(step.Node)
		length := at.length + q.lengths.Along(step.Arc, u, v)
		if length+q.lengthAhead.Ahead(v) > q.most || q.dominated(state, length) {
			continue
		}
		if turns {
			if state = r.stateAfterTurn(i, step); state < 0 || q.dominated(state, length) {
				continue
			}
		}
		var extra float64
		switch {
		case r.view.CanPass(v):
			extra = r.congestion.at(resource.Through, step)
		case (stop < 0 || stop == v) && r.view.CanEnd(v):
			extra, length = r.congestion.at(resource.Finish, step)+q.costs.End(v), length+q.lengths.End(v)
		default:
			continue
		}
		if extra > math.MaxFloat64 || !r.view.CanTake(step.Arc, u, v) {
			continue
		}
		for _, b := range q.blends {
			extra += b.factor * b.metric.Along(step.Arc, u, v)
		}
		q.push(label{step, i, state, at.cost + q.costs.Along(step.Arc, u, v) + extra, length}, q.costAhead.Ahead(v))
	}
}

// stateAfterTurn returns the state that a step from label i leads to, or -1 if it is forbidden or closes a cycle.
func (r *router) stateAfterTurn(i int32, step instance.Step) int32 {
	labels := r.search.labels
	at := &labels[i]
	if at.Arc >= 0 && !r.view.CanTurn(at.Arc, at.Node, step.Arc) {
		return -1
	}
	if !r.view.TurnsAt(step.Node) {
		return int32(step.Node)
	}
	for ; i >= 0; i = labels[i].parent {
		if labels[i].Node == step.Node {
			return -1
		}
	}
	return int32(r.in.Nodes) + int32(r.in.Dart(step.Arc, at.Node))
}

// trace returns the way followed by the steps that lead to label i.
func (q *search) trace(way instance.Path, i int32) instance.Path {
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
