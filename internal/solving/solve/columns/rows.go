package columns

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// The first two rows add up what an answer is judged by before its cost. The resources follow.
const (
	unroutedRow = iota
	penaltyRow
	firstResourceRow
)

// program is the master problem: each block takes one column, and no row's load may exceed its room.
type program struct {
	*decomposition
	room   []float64 // by row; +Inf if it binds nothing
	share  []float64 // by row: what a path takes that holds it at an end; nil without such rows
	spread []float64 // by row: one over the number of arcs and nodes that hold it; nil without risks
	free   []float64 // by row: the price 0

	firstRow      []int32   // by rule
	firstLoadRow  int32     // those from here on are capacities
	layers        [][]layer // by request; those with the same layers share the slice
	unit          float64   // the mean quantity
	quantityGrain instance.Grain
	measure       instance.Measure // of the minimised weight
	typicalCost   float64          // of an arc, for the mean quantity

	held   []resource.Holding
	things []int32
}

// layer is the rows of one rule, for one class of paths: a row for each thing, from first on.
type layer struct {
	*resource.Rule
	index, first int32
}

func newProgram(d *decomposition) *program {
	p := &program{decomposition: d, room: []float64{math.Inf(1), math.Inf(1)}, firstRow: make([]int32, len(d.roles))}
	p.firstLoadRow = math.MaxInt32
	quantities := make([]float64, len(d.in.Requests))
	for i := range quantities {
		quantities[i] = d.in.Requests[i].Quantity
		p.unit += quantities[i] / float64(len(quantities))
	}
	p.measure = d.in.Measure(d.in.Minimize)
	p.typicalCost = p.measure.Typical * p.unit
	p.quantityGrain = instance.GrainOf(quantities)
	for i, role := range d.roles {
		rule := &d.table.Rules[i]
		if p.firstRow[i] = int32(len(p.room)); role == inRows && rule.Kind == resource.Load {
			p.firstLoadRow = p.firstRow[i]
			for a := range instance.Arc(rule.Things()) {
				p.room = append(p.room, p.quantityGrain.Down(instance.Above(d.table.Room(a))))
			}
		} else if role == inRows {
			p.room = append(p.room, slices.Repeat([]float64{1 + rounding}, rule.Things()*d.classes(rule))...)
		}
	}
	p.free = make([]float64, len(p.room))
	p.addLayers()
	p.shareEnds()
	p.spreadRisks()
	return p
}

// rounding is more than the relative error of any sum of loads or prices.
const rounding = 1e-11

func (p *program) addLayers() {
	var covering []int32
	var last []layer
	for request := range p.in.Requests {
		var layers []layer
		covering = p.table.Covering(covering[:0], request)
		for _, i := range covering {
			if rule := &p.table.Rules[i]; p.roles[i] == inRows {
				layers = append(layers, layer{rule, i, p.firstRow[i] + rule.Class(request)*int32(rule.Things())})
			}
		}
		if !slices.Equal(layers, last) {
			last = layers
		}
		p.layers = append(p.layers, last)
	}
}

// shareEnds divides each resource among all the paths that might hold it at an end. Together they then
// fit, and leave no room for a path that holds it inside.
func (p *program) shareEnds() {
	for request, layers := range p.layers {
		r := &p.in.Requests[request]
		for _, l := range layers {
			if l.Kind != resource.Node && l.Kind != resource.Risk {
				continue
			}
			if p.things = p.things[:0]; p.share == nil {
				p.share = make([]float64, len(p.room))
			}
			for _, v := range slices.Concat(r.From, r.To) {
				p.things = p.table.OnNode(p.things, l.Rule, v, true)
			}
			slices.Sort(p.things)
			for _, thing := range slices.Compact(p.things) {
				p.share[l.first+thing] += float64(p.most[request])
			}
		}
	}
	for row, paths := range p.share {
		p.share[row] = 1 / max(paths, 1)
	}
}

// spreadRisks works out the part of a risk's price that each of its arcs and nodes bears in a search.
// A path pays for a risk once, so no larger part would give a lower bound.
func (p *program) spreadRisks() {
	for i, role := range p.roles {
		rule := &p.table.Rules[i]
		if role != inRows || rule.Kind != resource.Risk {
			continue
		}
		if p.spread == nil {
			p.spread = make([]float64, len(p.room))
		}
		classes := p.classes(rule)
		for thing := range rule.Things() {
			nodes, arcs := p.table.Extent(nil, nil, rule, int32(thing))
			for class := range classes {
				row := int(p.firstRow[i]) + class*rule.Things() + thing
				p.spread[row] = p.share[row] / float64(max(len(nodes)+len(arcs), 1))
			}
		}
	}
}

// tariff is what a column pays: so much for its cost, and for each unit of a row. If excess is not nil,
// a unit that does not fit in the row's slack pays that too.
type tariff struct {
	perCost       float64
	price         []float64
	excess, slack []float64
}

func (t *tariff) toll(row int32, amount float64) float64 {
	toll := t.price[row] * amount
	if t.excess != nil {
		if slack := t.slack[row]; slack <= 0 {
			toll += t.excess[row] * amount
		} else if slack < amount {
			toll += t.excess[row] * (amount - slack)
		}
	}
	return toll
}

// value returns all that a column pays.
func (t *tariff) value(c *column) float64 {
	value := t.perCost * c.cost
	for _, use := range c.uses {
		value += t.toll(use.row, use.amount)
	}
	return value
}

// arcToll returns what a request's path pays for an arc. With passToll and endToll at its nodes,
// that adds up to no more than the path pays for its resources.
func (p *program) arcToll(t *tariff, request int, a instance.Arc) (toll float64) {
	for _, l := range p.layers[request] {
		switch {
		case l.Kind == resource.Load:
			toll += t.toll(l.first+int32(a), p.in.Requests[request].Quantity)
		case l.Kind == resource.Arc && !l.Guarded:
			toll += t.toll(l.first+int32(a), 1)
		case l.Kind == resource.Span, l.Kind == resource.Risk:
			p.things = p.table.OnArc(p.things[:0], l.Rule, a)
			toll += p.thingsToll(t, l)
		}
	}
	return toll
}

// passToll returns what a request's path pays for passing a node.
func (p *program) passToll(t *tariff, request int, v instance.Node) (toll float64) {
	for _, l := range p.layers[request] {
		if l.Kind == resource.Node {
			toll += t.toll(l.first+int32(v), 1)
		} else if l.Kind == resource.Risk {
			p.things = p.table.OnNode(p.things[:0], l.Rule, v, false)
			toll += p.thingsToll(t, l)
		}
	}
	return toll
}

// endToll returns what a request's path pays for starting or ending at a node.
func (p *program) endToll(t *tariff, request int, v instance.Node) (toll float64) {
	for _, l := range p.layers[request] {
		switch row := l.first + int32(v); l.Kind {
		case resource.Node:
			toll += t.toll(row, p.share[row])
		case resource.End:
			toll += t.toll(row, 1)
		case resource.Risk:
			p.things = p.table.OnNode(p.things[:0], l.Rule, v, true)
			toll += p.thingsToll(t, l)
		default:
		}
	}
	return toll
}

// thingsToll returns the toll for meeting p.things once. Where no bound is at stake, risks are paid in full.
func (p *program) thingsToll(t *tariff, l layer) (toll float64) {
	for _, thing := range p.things {
		if row := l.first + thing; l.Kind == resource.Risk && t.excess == nil {
			toll += t.toll(row, p.spread[row])
		} else {
			toll += t.toll(row, 1)
		}
	}
	return toll
}
