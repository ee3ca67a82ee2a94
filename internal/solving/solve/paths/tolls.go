package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// prepare builds the guide for requests of one class that have the same bans.
func (p *pricer) prepare(c int32, requests []int, limit float64) {
	p.request, p.windows = requests[0], p.x.windows[c]
	p.banned = p.banned[:0]
	for i := range p.x.Bans {
		if b := &p.x.Bans[i]; len(b.Steps) == 0 && b.binds(p.request) {
			p.banned = append(p.banned, b.Resource)
		}
	}
	p.setSlopes(c)
	cheapest := 0.0
	for _, r := range requests {
		cheapest = min(cheapest, p.constant(r))
	}
	for _, q := range p.x.Quotas {
		if q.First != anyStep {
			cheapest -= max(0, p.duals[p.layout.firstRow[[2]int32{q.Group, q.First}]])
		}
	}
	horizon := limit - cheapest - p.credit
	p.setCorridor(c, horizon)
	p.setTolls(c)
	p.closeSteps()
	p.build(c, horizon, p.t.budget)
	p.t.budget.Spend(p.in.Nodes/20 + len(p.corridor))
}

// setSlopes works out what a unit of each weight costs.
func (p *pricer) setSlopes(c int32) {
	p.slope, p.credit, p.caps = 0, 0, p.caps[:0]
	p.length, p.window = p.steps.length[instance.Hops], between(0, math.Inf(1))
	for weight, measure := range p.measures {
		slope := p.t.costPerLength(p.request, weight)
		for i := range p.bands {
			if b := &p.bands[i]; b.rule.Weight == weight && p.averages(b, p.request) {
				slope -= p.duals[p.layout.bandRow[i]] / measure.Typical
			}
		}
		window, length := p.windows[weight], p.steps.length[weight]
		if p.credits[weight], p.charges[weight] = 0, 0; weight == p.classes[c].key {
			p.slope, p.window, p.length = slope, window, length
			continue
		}
		if window.High < measure.Down(measure.Longest) {
			p.caps = append(p.caps, lengthCap{length, p.ahead(c, weight), window.High})
		}
		if slope < 0 {
			p.credits[weight], p.credit = slope, p.credit+slope*window.High
		} else {
			p.charges[weight] = slope
		}
	}
}

// setCorridor lists the nodes that a path can hold if it keeps within its window and costs less than horizon.
// The others are closed, so a search on a large network costs only what lies near its ends.
func (p *pricer) setCorridor(c int32, horizon float64) {
	closed := math.Inf(1)
	for _, v := range p.corridor {
		p.ends[v], p.place[v] = false, 0
		for _, step := range p.stepsInto(v) {
			p.price[step] = closed
		}
	}
	p.corridor = append(p.corridor[:0], p.nodes...)
	keepWithin := func(weight int, length float64) {
		behind, ahead := p.behind(c, weight), p.ahead(c, weight)
		kept, length := p.corridor[:0], instance.Above(length)
		for _, v := range p.corridor {
			if behind[v]+ahead[v] <= length {
				kept = append(kept, v)
			}
		}
		p.corridor = kept
	}
	key := p.classes[c].key
	if key != noKey {
		length := p.window.High
		if p.slope > 0 {
			length = min(length, horizon/p.slope)
		}
		keepWithin(key, length)
	}
	if charge := p.charges[p.in.Minimize]; charge > 0 && p.t.goal == leastCost {
		keepWithin(p.in.Minimize, (horizon-p.lengthCost(0))/charge)
	}
	for i, v := range p.corridor {
		p.place[v] = int32(i)
	}
}

func (p *pricer) endToll(v instance.Node) float64 {
	switch end := p.atEnd(p.request, v); {
	case end == nothing:
		return 0
	case slices.Contains(p.banned, end.Index):
		return math.Inf(1)
	default:
		return end.Value * p.tolls[end.Index]
	}
}

// setTolls prices the steps into the corridor's nodes.
func (p *pricer) setTolls(c int32) {
	p.setPasses(c)
	quantity := p.in.Requests[p.request].Quantity
	for _, v := range p.corridor {
		for _, step := range p.stepsInto(v) {
			a, price := p.arc[step], p.passes[v]
			if !p.access.CanUse(a) {
				continue
			}
			if toll := p.tolls[a]; toll > 0 {
				price += toll * p.onArc(a, quantity)
			}
			for weight, charge := range p.charges {
				price += charge * p.steps.length[weight][step]
			}
			p.price[step] = price
		}
	}
}

func (p *pricer) setPasses(c int32) {
	p.selectClass(c)
	nodeDisjoint := p.in.Disjoint == instance.NodeDisjoint
	for _, v := range p.corridor {
		p.passes[v], p.ends[v] = 0, p.access.CanEnd(v)
		switch {
		case p.ends[v]:
			p.passes[v] = p.endToll(v)
		case !p.access.CanPass(v):
			p.passes[v] = math.Inf(1)
		case nodeDisjoint:
			p.passes[v] = p.tolls[p.firstNode+int32(v)]
		}
	}
	for i, b := range p.berths {
		if !p.ends[b.node] {
			p.passes[b.node] += p.tolls[p.in.Arcs()+p.in.Nodes+i]
		}
	}
	for _, id := range p.banned {
		if v := id - p.firstNode; v >= 0 && nodeDisjoint && !p.ends[v] {
			p.passes[v] = math.Inf(1)
		}
	}
}

func (p *pricer) closeSteps() {
	for i := range p.x.Bans {
		b := &p.x.Bans[i]
		if b.First != anyStep || !b.binds(p.request) {
			continue
		}
		for _, step := range b.Steps {
			p.price[step] = math.Inf(1)
		}
		if a := instance.Arc(b.Resource); len(b.Steps) == 0 && b.Resource < p.firstNode {
			for _, v := range [2]instance.Node{p.in.From[a], p.in.To[a]} {
				if i := slices.Index(p.arc[p.firstOut[v]:p.firstOut[v+1]], a); i >= 0 {
					p.price[int(p.firstOut[v])+i] = math.Inf(1)
				}
			}
		}
	}
}
