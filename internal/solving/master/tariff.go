package master

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Tariff is what a column pays: so much for its cost, and a price for each unit of each row.
// If Excess is not nil, a unit that does not fit in the row's Slack pays that too.
type Tariff struct {
	PerCost       float64
	Price         []float64
	Excess, Slack []float64
}

// Toll returns what some amount of a row pays.
func (t *Tariff) Toll(row int32, amount float64) float64 {
	toll := t.Price[row] * amount
	if t.Excess != nil {
		if slack := t.Slack[row]; slack <= 0 {
			toll += t.Excess[row] * amount
		} else if slack < amount {
			toll += t.Excess[row] * (amount - slack)
		}
	}
	return toll
}

// ArcToll returns what a request's path pays for an arc. With PassToll and EndToll at its nodes, and no Excess,
// that adds up to at most what its uses pay, and to just that if it is Exact.
func (r *Rows) ArcToll(t *Tariff, request int, a instance.Arc) (toll float64) {
	for _, l := range r.layers[request] {
		switch {
		case l.Kind == resource.Load:
			toll += t.Toll(l.first+int32(a), r.requests[request].Quantity)
		case l.Kind == resource.Arc && (!l.Guarded || r.direct[a]):
			toll += t.Toll(l.first+int32(a), 1)
		case l.Kind == resource.Span, l.Kind == resource.Risk:
			r.things = r.table.OnArc(r.things[:0], l.Rule, a)
			toll += r.thingsToll(t, l)
		}
	}
	return toll
}

// PassToll returns what a request's path pays for passing a node.
func (r *Rows) PassToll(t *Tariff, request int, v instance.Node) (toll float64) {
	for _, l := range r.layers[request] {
		switch l.Kind {
		case resource.Node:
			toll += t.Toll(l.first+int32(v), 1)
		case resource.Risk:
			r.things = r.table.OnNode(r.things[:0], l.Rule, v, false)
			toll += r.thingsToll(t, l)
		default:
		}
	}
	return toll
}

// EndToll returns what a request's path pays for starting or ending at a node.
func (r *Rows) EndToll(t *Tariff, request int, v instance.Node) (toll float64) {
	for _, l := range r.layers[request] {
		switch row := l.first + int32(v); l.Kind {
		case resource.Node:
			toll += t.Toll(row, r.share[row])
		case resource.End:
			toll += t.Toll(row, 1)
		case resource.Risk:
			r.things = r.table.OnNode(r.things[:0], l.Rule, v, true)
			toll += r.thingsToll(t, l)
		default:
		}
	}
	return toll
}

// thingsToll returns the toll for meeting r.things once. A tariff with Excess gives no bound,
// so under it a risk is paid in full.
func (r *Rows) thingsToll(t *Tariff, l layer) (toll float64) {
	for _, thing := range r.things {
		if row := l.first + thing; l.Kind == resource.Risk && t.Excess == nil {
			toll += t.Toll(row, r.spread[row])
		} else {
			toll += t.Toll(row, 1)
		}
	}
	return toll
}

// Exact reports whether the tolls of a path's steps add up to all that it pays: no row is a risk.
func (r *Rows) Exact() bool { return r.spread == nil }

// Exclusive reports whether every path that uses a row takes all of it, and pays for it at a single step.
// An infinite price then keeps a search off it, and off nothing else.
func (r *Rows) Exclusive(row int32) bool {
	rule := &r.table.Rules[r.Resource(row).Rule]
	return !r.IsLoad(row) && rule.Kind != resource.Risk && (rule.Kind != resource.Node || r.share[row] == 1)
}

// Value returns all that a column pays.
func (t *Tariff) Value(c *Column) float64 {
	value := t.PerCost * c.Cost
	if t.Excess == nil {
		for _, use := range c.Uses {
			value += t.Price[use.Row] * use.Amount
		}
		return value
	}
	for _, use := range c.Uses {
		value += t.Toll(use.Row, use.Amount)
	}
	return value
}

// ArcTolls returns ArcToll for one request as a search asks for it.
func (r *Rows) ArcTolls(t *Tariff, request int) func(instance.Node, instance.Step) float64 {
	if layers := r.layers[request]; len(layers) == 1 && layers[0].Kind == resource.Load {
		first, quantity := layers[0].first, r.requests[request].Quantity
		return func(_ instance.Node, step instance.Step) float64 { return t.Toll(first+int32(step.Arc), quantity) }
	}
	return func(_ instance.Node, step instance.Step) float64 { return r.ArcToll(t, request, step.Arc) }
}
