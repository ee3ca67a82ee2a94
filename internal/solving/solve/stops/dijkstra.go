package stops

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// finder holds the arrays of the searches for legs, which cost only what they explore.
type finder struct {
	labels []label // by node
	round  uint32
	heap   route.Heap
}

type label struct {
	length float64
	dart   instance.Dart // by which the node was reached
	round  uint32        // finder.round once it is reached, and one more once it is settled
}

func newFinder(nodes int) finder { return finder{labels: make([]label, nodes)} }

// grow searches for the cheapest legs from a station at the tour's prices. It is A* (Hart, Nilsson and Raphael, 1968)
// with a consistent potential, or Dijkstra's method if that is nil, and explores the nodes whose length and potential
// add up to less than the limit. It tells reached of each node of another station, and takes a new limit from it.
func (p *problem) grow(t *tour, from int, potential []float64, limit float64, reached func(v instance.Node) float64) {
	p.round += 2
	p.heap.Clear()
	labels, round, g, out, steps := p.labels, p.round, p.in.Graph, p.in.Out(), 0
	for _, v := range t.stations[from] {
		labels[v] = label{dart: -1, round: round}
		p.heap.Push(math.Inf(-1), int32(v))
	}
	for p.heap.Len() > 0 && p.heap.Least() < limit {
		_, item := p.heap.Pop()
		u := instance.Node(item)
		if labels[u].round != round {
			continue
		}
		labels[u].round++
		if station := int(t.station[u]); station != noStation && station != from {
			limit = reached(u)
			continue
		}
		here := labels[u].length
		steps += 4 + len(out.Of(u))
		for _, step := range out.Of(u) {
			d := g.Dart(step.Arc, u)
			length, next := here+t.priced[d], &labels[step.Node]
			if next.round > round || next.round == round && next.length <= length {
				continue
			}
			key := length
			if potential != nil {
				key += potential[step.Node]
			}
			if key < limit {
				*next = label{length, d, round}
				p.heap.Push(key, int32(step.Node))
			}
		}
	}
	p.budget.Spend(1 + steps/6)
}

// trace returns the darts by which the last search came to a node.
func (p *problem) trace(v instance.Node) (darts []instance.Dart) {
	for d := p.labels[v].dart; d >= 0; d = p.labels[v].dart {
		darts = append(darts, d)
		v, _ = p.in.Ends(d)
	}
	slices.Reverse(darts)
	return darts
}

// cheapest returns the cheapest leg of a link at the tour's prices, and its price, if that is under the limit.
func (p *problem) cheapest(t *tour, l link, limit float64) (darts []instance.Dart, price float64) {
	price = limit
	if steps, single := t.viaDarts[l]; single {
		for _, d := range steps {
			if t.priced[d] < price {
				darts, price = []instance.Dart{d}, t.priced[d]
			}
		}
		return darts, price
	}
	from, to := t.ends(l)
	p.grow(t, from, p.toward(t, to), limit, func(v instance.Node) float64 {
		darts, price = p.trace(v), p.labels[v].length
		return math.Inf(-1)
	})
	return darts, price
}

// toward returns each node's least cost to a station. Prices only add to that, so it is a potential at any prices.
func (p *problem) toward(t *tour, station int) []float64 {
	if t.toward[station] == nil {
		t.toward[station] = route.Infinities(p.in.Nodes)
		for _, v := range t.stations[station] {
			t.toward[station][v] = 0
		}
		p.spread(t, t.cost, t.toward[station])
	}
	return t.toward[station]
}

// spread extends a potential from the stations' nodes to the others, by Dijkstra's method against the arcs.
func (p *problem) spread(t *tour, costs, potential []float64) {
	p.heap.Clear()
	for _, v := range slices.Concat(t.stations...) {
		if !math.IsInf(potential[v], 1) {
			p.heap.Push(potential[v], int32(v))
		}
	}
	g, into, steps := p.in.Graph, p.in.In(), 0
	for p.heap.Len() > 0 {
		here, v := p.heap.Pop()
		if here > potential[v] {
			continue
		}
		steps += 4 + len(into.Of(instance.Node(v)))
		for _, step := range into.Of(instance.Node(v)) {
			u := step.Node
			if length := here + costs[g.Dart(step.Arc, u)]; length < potential[u] && t.station[u] == noStation {
				potential[u] = length
				p.heap.Push(length, int32(u))
			}
		}
	}
	p.budget.Spend(1 + steps/6)
}

// distance returns the least cost of a leg from one station to another, or +Inf if there can be none.
func (p *problem) distance(t *tour, from, to int) float64 {
	least := math.Inf(1)
	if !t.mayFollow(from, to) {
		return least
	}
	toward := p.toward(t, to)
	for _, u := range t.stations[from] {
		for _, step := range p.in.Out().Of(u) {
			least = min(least, t.cost[p.in.Dart(step.Arc, u)]+toward[step.Node])
		}
	}
	return least
}
