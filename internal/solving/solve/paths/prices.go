package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/search"
)

// impose puts an infinite price on the resources that a request is banned from, until the result is called.
func (p *pricer) impose(request int) (lift func()) {
	var rows []int32
	var prices []float64
	for i := range p.x.Bans {
		if b := &p.x.Bans[i]; b.Step == anyStep && b.binds(request) {
			rows, prices = append(rows, b.Resource), append(prices, p.tariff.Price[b.Resource])
			p.tariff.Price[b.Resource] = math.Inf(1)
		}
	}
	return func() {
		for i, row := range slices.Backward(rows) {
			p.tariff.Price[row] = prices[i]
		}
	}
}

// prepare builds the guide for requests of one class that have the same bans.
func (p *pricer) prepare(c int32, requests []int, limit float64) {
	p.request, p.windows = requests[0], p.x.windows[c]
	p.setSlopes(c)
	cheapest := 0.0
	for _, r := range requests {
		cheapest = min(cheapest, p.constant(r))
	}
	for _, q := range p.x.Quotas {
		if q.First != anyStep {
			cheapest -= max(0, p.t.lp.Dual(p.t.firstRow(q.Group, q.First)))
		}
	}
	horizon := limit - cheapest - p.credit
	p.setCorridor(c, horizon)
	p.setTolls(c)
	p.closeSteps()
	p.guide.Build(p.lengthsOf(c), horizon, p.t.budget)
	p.t.budget.Spend(p.in.Nodes/20 + len(p.guide.Corridor))
}

// setSlopes works out what a unit of each weight costs.
func (p *pricer) setSlopes(c int32) {
	p.credit, p.caps = 0, p.caps[:0]
	p.follow(instance.Hops, between(0, math.Inf(1)), 0)
	for weight, measure := range p.measures {
		slope := p.t.costPerLength(p.request, weight)
		for i := range p.bands {
			if b := &p.bands[i]; b.Rule.Weight == weight && p.averages(b, p.request) {
				slope -= p.t.lp.Dual(p.bandRow(i)) / measure.Typical
			}
		}
		window := p.windows[weight]
		p.credits[weight], p.charges[weight] = 0, 0
		if weight == p.classes[c].key {
			p.follow(weight, window, slope)
			continue
		}
		if window.High < measure.Down(measure.Longest) {
			p.caps = append(p.caps, lengthCap{weight, p.ahead(c, weight), window.High})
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
	for _, v := range p.guide.Corridor {
		p.guide.Ends[v], p.guide.Place[v] = false, 0
		for _, step := range p.Into(v) {
			p.guide.Price[step] = closed
		}
	}
	p.guide.Corridor = append(p.guide.Corridor[:0], p.nodes...)
	keepWithin := func(weight int, length float64) {
		behind, ahead := p.behind(c, weight), p.ahead(c, weight)
		kept, length := p.guide.Corridor[:0], instance.Above(length)
		for _, v := range p.guide.Corridor {
			if behind[v]+ahead[v] <= length {
				kept = append(kept, v)
			}
		}
		p.guide.Corridor = kept
	}
	key := p.classes[c].key
	if key != noKey {
		length := p.guide.High
		if p.guide.Slope > 0 {
			length = min(length, horizon/p.guide.Slope)
		}
		keepWithin(key, length)
	}
	if charge := p.charges[p.in.Minimize]; charge > 0 && !p.t.counting() {
		keepWithin(p.in.Minimize, (horizon-p.guide.LengthCost(0))/charge)
	}
	for i, v := range p.guide.Corridor {
		p.guide.Place[v] = int32(i)
	}
}

// setTolls prices the steps into the corridor's nodes.
func (p *pricer) setTolls(c int32) {
	p.selectClass(c)
	for _, v := range p.guide.Corridor {
		var entering float64
		p.guide.Ends[v] = p.view.CanEnd(v)
		switch {
		case p.guide.Ends[v]:
			entering = p.EndToll(&p.tariff, p.request, v)
		case p.view.CanPass(v):
			entering = p.PassToll(&p.tariff, p.request, v)
		default:
			continue
		}
		for _, step := range p.Into(v) {
			if !p.canTake(step) {
				continue
			}
			price := entering + p.ArcToll(&p.tariff, p.request, p.Arc[step])
			for weight, charge := range p.charges {
				price += charge * p.length[weight][step]
			}
			p.guide.Price[step] = price
		}
	}
}

// unpaidTolls returns what a path pays for its resources beyond the tolls of its steps.
func (p *pricer) unpaidTolls(path instance.Path) (toll float64) {
	var few [64]master.Use
	for _, use := range p.AppendUses(few[:0], path) {
		toll += p.tariff.Toll(use.Row, use.Amount)
	}
	last := len(path.Arcs)
	toll -= p.EndToll(&p.tariff, p.request, path.Nodes[0]) + p.EndToll(&p.tariff, p.request, path.Nodes[last])
	for i, a := range path.Arcs {
		toll -= p.ArcToll(&p.tariff, p.request, a)
		if i > 0 {
			toll -= p.PassToll(&p.tariff, p.request, path.Nodes[i])
		}
	}
	return toll
}

func (p *pricer) closeSteps() {
	for _, b := range p.x.Bans {
		if b.First == anyStep && b.Step != anyStep && b.binds(p.request) {
			p.guide.Price[b.Step] = math.Inf(1)
		}
	}
}

// follow has the guide follow a weight.
func (p *pricer) follow(weight int, window span, slope float64) {
	p.key, p.guide.Length = weight, p.length[weight]
	p.guide.Low, p.guide.High, p.guide.Slope = window.Low, window.High, slope
}

func (p *pricer) lengthsOf(c int32) search.Lengths {
	key := p.classes[c].key
	if key == noKey {
		return search.Lengths{}
	}
	measure := p.measures[key]
	lengths := search.Lengths{Limited: p.guide.High < measure.Down(measure.Longest), Behind: p.behind(c, key), Ahead: p.ahead(c, key)}
	if !p.hasZero[key] {
		lengths.Grain = measure.Grain
	}
	return lengths
}
