package pack

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/floor"
)

// tariff is what a path pays for each resource.
type tariff struct {
	arcs       []float64
	pass, ends []float64 // by node
	byQuantity bool      // arcs are paid for by each unit carried
}

// quest says what way to look for.
type quest struct {
	request int
	under   float64 // it must cost less than this

	// With a floor, each path in the way adds toll, and one that was laid in this move blocks.
	floor *floor.Floor
	toll  float64
	move  int

	noise uint32 // if not 0, it seeds a random surcharge on each arc

	// The guide holds, by node, a price that no way on to a terminal is under, and reach a length in the
	// limit's weight. Either may be nil.
	guide, reach []float32
	limit        instance.Limit
}

type label struct {
	cost, length float64
	crossed      *floor.Path // the last path that was paid for
	search       uint32
	arc          instance.Arc // -1 at the start
	settled      bool
}

// finder looks for cheap ways under a tariff.
type finder struct {
	in     *instance.Instance
	budget *route.Budget
	access *instance.Access
	tariff
	heap   route.Heap
	labels []label
	search uint32
	end    instance.Node // of the last way found
}

func newFinder(in *instance.Instance, budget *route.Budget) *finder {
	return &finder{
		in: in, budget: budget, access: instance.NewAccess(in), labels: make([]label, in.Nodes),
		tariff: tariff{arcs: make([]float64, in.Arcs()), pass: make([]float64, in.Nodes), ends: make([]float64, in.Nodes)},
	}
}

// scale returns how many times a request's path pays the price of an arc.
func (f *finder) scale(request int) float64 {
	if f.byQuantity {
		return f.in.Requests[request].Quantity
	}
	return 1
}

// find is an A* search. It returns the cost of the way found, or +Inf. Without a floor, noise
// or a reach, no way is cheaper.
func (f *finder) find(q *quest) float64 {
	r, out := &f.in.Requests[q.request], f.in.Out()
	f.access.Select(q.request)
	f.search++
	f.heap.Clear()
	for _, v := range r.From {
		if f.access.CanStart(v) {
			f.arrive(q, v, true, label{arc: -1})
		}
	}
	work := 2 + len(r.From) + len(r.To)
	defer func() { f.budget.Spend(work) }()
	for f.heap.Len() > 0 {
		_, item := f.heap.Pop()
		u := instance.Node(item)
		here := &f.labels[u]
		if here.settled {
			continue
		}
		if here.settled = true; f.access.CanEnd(u) {
			f.end = u
			return here.cost
		}
		steps := out.Of(u)
		work += 1 + len(steps)/3
		f.relax(q, here, steps)
	}
	return math.Inf(1)
}

func (f *finder) relax(q *quest, here *label, steps []instance.Step) {
	quantity, scale := f.in.Requests[q.request].Quantity, f.scale(q.request)
	for _, step := range steps {
		price := scale * f.arcs[step.Arc]
		if q.noise != 0 {
			price += price * mostSurcharge * route.Scatter(q.noise, step.Arc)
		}
		next := label{cost: here.cost + price, crossed: here.crossed, arc: step.Arc}
		if there := &f.labels[step.Node]; there.search == f.search && (there.settled || there.cost <= next.cost) {
			continue
		}
		if q.floor != nil && !q.cross(&next, q.floor.AtArc(step.Arc, quantity)) || !f.access.CanUse(step.Arc) {
			continue
		}
		if q.reach != nil {
			next.length = here.length + f.in.Weights[q.limit.Weight].Values[step.Arc]
			if next.length+float64(q.reach[step.Node]) > q.limit.Max {
				continue
			}
		}
		if passes := f.access.CanPass(step.Node); passes || f.access.CanEnd(step.Node) {
			f.arrive(q, step.Node, !passes, next)
		}
	}
}

// cross charges a label for a path in its way, if any, and reports whether it may go on.
func (q *quest) cross(l *label, other *floor.Path) bool {
	if other == nil || other == l.crossed {
		return true
	}
	l.cost, l.crossed = l.cost+q.toll, other
	return other.Tag != q.move && l.cost < q.under
}

func (f *finder) arrive(q *quest, v instance.Node, ending bool, next label) {
	if ending {
		next.cost += f.ends[v]
	} else {
		next.cost += f.pass[v]
	}
	if q.floor != nil && !q.cross(&next, q.floor.AtNode(v, ending)) {
		return
	}
	key := next.cost
	if q.guide != nil {
		key += float64(q.guide[v])
	}
	if there := &f.labels[v]; key < q.under && (there.search != f.search || next.cost < there.cost) {
		next.search = f.search
		*there = next
		f.heap.Push(key, int32(v))
	}
}

// mostSurcharge is the share of its price that noise may add to an arc.
const mostSurcharge = 0.15

// way returns the last way found.
func (f *finder) way(request int) instance.Path {
	hops := 0
	for v := f.end; f.labels[v].arc >= 0; v = f.in.Other(f.labels[v].arc, v) {
		hops++
	}
	path := instance.Path{Request: request, Nodes: make([]instance.Node, hops+1), Arcs: make([]instance.Arc, hops)}
	path.Nodes[hops] = f.end
	for i := hops - 1; i >= 0; i-- {
		path.Arcs[i] = f.labels[path.Nodes[i+1]].arc
		path.Nodes[i] = f.in.Other(path.Arcs[i], path.Nodes[i+1])
	}
	return path
}

// priceOf returns what a path pays.
func (f *finder) priceOf(p instance.Path) float64 {
	price, scale := f.ends[p.Nodes[0]]+f.ends[p.Nodes[len(p.Arcs)]]-f.pass[p.Nodes[0]], f.scale(p.Request)
	for i, a := range p.Arcs {
		price += scale*f.arcs[a] + f.pass[p.Nodes[i]]
	}
	return price
}

// table returns, by node, the least sum on to a terminal of the request, of scale × arcs and
// of pass, which may be nil, at the nodes in between.
func (f *finder) table(request int, scale float64, arcs, pass []float64) []float32 {
	table := slices.Repeat([]float32{float32(math.Inf(1))}, f.in.Nodes)
	f.access.Select(request)
	f.heap.Clear()
	for _, v := range f.in.Requests[request].To {
		if f.access.CanEnd(v) {
			table[v] = 0
			f.heap.Push(0, int32(v))
		}
	}
	for f.heap.Len() > 0 {
		sum, v := f.heap.Pop()
		if float32(sum) > table[v] {
			continue
		}
		f.budget.Spend(2)
		if pass != nil && f.access.CanPass(instance.Node(v)) {
			sum += pass[v]
		}
		for _, step := range f.in.In().Of(instance.Node(v)) {
			if next := sum + scale*arcs[step.Arc]; float32(next) < table[step.Node] && f.access.CanUse(step.Arc) {
				if table[step.Node] = float32(next); f.access.CanPass(step.Node) {
					f.heap.Push(next, int32(step.Node))
				}
			}
		}
	}
	return table
}
