package negotiate

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route/ball"
	"github.com/skein-solver/skein/internal/solving/route/radix"
)

// search is the memory of the label search: A* on cost plus tolls, with a limit on one length.
// A node is reached again only by a way that is shorter by a grain, so no way visits a node twice.
type search struct {
	labels []label
	visits []visit // by node
	stamp  uint32
	queue  radix.Queue

	costs, lengths         []float64
	costAhead, lengthAhead *ball.Field
	most, grain            float64 // of the length
	blends                 []blend
}

// blend adds a share of another weight to the cost, to keep that weight under its maximum.
type blend struct {
	values []float64
	factor float64
}

type label struct {
	instance.Step
	parent       int32
	cost, length float64
}

type visit struct {
	stamp        uint32
	label        int32   // the cheapest that has been queued
	settledShort float64 // the least length of those that have left the queue
}

// aim readies the search for a slot, and reports whether the slot's request has a route at all.
func (r *router) aim(s *slot) bool {
	q, minimize := &r.search, r.in.Minimize
	limited := window{weight: minimize, high: math.Inf(1)}
	for _, w := range s.windows {
		if !math.IsInf(w.high, 1) && (math.IsInf(limited.high, 1) || w.weight == minimize) {
			limited = w
		}
	}
	q.costAhead = r.fields[0]
	q.costAhead.Load(r.guide(s.request, minimize))
	if q.lengthAhead = q.costAhead; limited.weight != minimize {
		q.lengthAhead = r.fields[1]
		q.lengthAhead.Load(r.guide(s.request, limited.weight))
	}
	q.costs, q.lengths = r.in.Weights[minimize].Values, r.in.Weights[limited.weight].Values
	q.most = limited.high * (1 + 1e-6) // the guides are only as exact as a float32
	q.grain = max((limited.high-q.lengthAhead.Radius)/8, r.units[limited.weight]/2)
	q.blends = q.blends[:0]
	r.access.Select(s.request)
	r.tolls.quantity = r.in.Requests[s.request].Quantity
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
	v := &q.visits[l.Node]
	switch {
	case v.stamp != q.stamp:
		*v = visit{q.stamp, int32(len(q.labels)), math.MaxFloat64}
	case v.label < 0 || l.cost < q.labels[v.label].cost:
		v.label = int32(len(q.labels))
	case l.length+q.grain > q.labels[v.label].length:
		return
	}
	q.queue.Push(l.cost+ahead, int32(len(q.labels)))
	q.labels = append(q.labels, l)
}

// dominated reports whether a cheaper way to v is known that is not longer by a grain.
func (q *search) dominated(v instance.Node, length float64) bool {
	seen := &q.visits[v]
	return seen.stamp == q.stamp && seen.settledShort != math.MaxFloat64 && length+q.grain > seen.settledShort
}

// extend lengthens a way, which may be empty, by the cheapest leg to a node where a path may end,
// or else to the given stop. It enters none of the way's own nodes, nor those closed.
func (r *router) extend(way instance.Path, stop instance.Node, closed []instance.Node) (instance.Path, bool) {
	q := &r.search
	q.begin(closed)
	if len(way.Nodes) == 0 {
		for _, v := range r.in.Requests[way.Request].From {
			if toll := r.tolls.end(v); r.access.CanStart(v) && toll <= math.MaxFloat64 && !q.dominated(v, 0) {
				q.push(label{instance.Step{Arc: -1, Node: v}, -1, toll, 0}, q.costAhead.Ahead(v))
			}
		}
	} else {
		length := 0.0
		for i, a := range way.Arcs {
			length += q.lengths[a]
			q.visits[way.Nodes[i]] = visit{q.stamp, -1, math.Inf(-1)}
		}
		tip := way.Nodes[len(way.Arcs)]
		q.visits[tip].stamp = 0
		q.push(label{instance.Step{Arc: -1, Node: tip}, -1, 0, length}, 0)
	}
	for !q.queue.Empty() {
		_, i := q.queue.Pop()
		at := q.labels[i]
		if q.dominated(at.Node, at.length) {
			continue
		}
		r.work++
		q.visits[at.Node].settledShort = at.length
		if at.Node == stop || r.access.CanEnd(at.Node) {
			return q.trace(way, i), true
		}
		r.expand(i, stop)
	}
	return way, false
}

func (r *router) expand(i int32, stop instance.Node) {
	q := &r.search
	at := q.labels[i]
	for _, step := range r.in.Out().Of(at.Node) {
		v := step.Node
		length := at.length + q.lengths[step.Arc]
		if length+q.lengthAhead.Ahead(v) > q.most || q.dominated(v, length) {
			continue
		}
		var toll float64
		switch {
		case r.access.CanPass(v):
			toll = r.tolls.pass(step)
		case (stop < 0 || stop == v) && r.access.CanEnd(v):
			toll = r.tolls.finish(step)
		default:
			continue
		}
		if toll > math.MaxFloat64 || !r.access.CanUse(step.Arc) {
			continue
		}
		for _, b := range q.blends {
			toll += b.factor * b.values[step.Arc]
		}
		q.push(label{step, i, at.cost + q.costs[step.Arc] + toll, length}, q.costAhead.Ahead(v))
	}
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
