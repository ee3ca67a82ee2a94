package stops

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/search"
)

// grow searches for the cheapest legs from a station at the tour's prices. It explores the nodes whose cost and
// potential, which may be nil, add up to less than the limit. It tells reached of each node of another station,
// and takes a new limit from it.
func (p *problem) grow(t *tour, from int, potential []float64, limit float64, reached func(v instance.Node) float64) {
	finder := p.finder
	finder.Start(search.Costs{Darts: t.priced}, search.Forward)
	for _, v := range t.stations[from] {
		finder.Seed(v, 0)
	}
	for range t.stations[from] {
		finder.Next()
	}
	finder.Limit = limit
	if potential != nil {
		finder.Ahead = func(v instance.Node) float64 { return potential[v] }
	}
	for _, v := range t.stations[from] {
		finder.Expand(v, 0)
	}
	for u := finder.Next(); u >= 0; u = finder.Next() {
		if t.station[u] == noStation {
			finder.Expand(u, 0)
		} else {
			finder.Limit = reached(u)
		}
	}
	p.budget.Spend(1 + (4*finder.Settled+finder.Scanned)/6)
}

// trace returns the darts by which the last search came to a node.
func (p *problem) trace(v instance.Node) (darts []instance.Dart) {
	for a := p.finder.Arc(v); a != search.NoArc; a = p.finder.Arc(v) {
		v = p.in.Other(a, v)
		darts = append(darts, p.in.Dart(a, v))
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
		darts, price = p.trace(v), p.finder.Cost(v)
		return math.Inf(-1)
	})
	return darts, price
}

// toward returns each node's least cost to a station. Prices only add to that, so it is a potential at any prices.
func (p *problem) toward(t *tour, station int) []float64 {
	if t.toward[station] == nil {
		t.toward[station] = search.Infinities(p.in.Nodes)
		for _, v := range t.stations[station] {
			t.toward[station][v] = 0
		}
		p.spread(t, t.cost, t.toward[station])
	}
	return t.toward[station]
}

// spread extends a potential from the stations' nodes to the others, against the arcs.
func (p *problem) spread(t *tour, costs, potential []float64) {
	settled := p.spreader.Spread(potential, p.in.Graph, costs, slices.Concat(t.stations...), search.Backward, t.isStation)
	p.budget.Spend(1 + settled*(4+p.in.Arcs()/p.in.Nodes)/6)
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
