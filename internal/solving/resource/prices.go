package resource

import "github.com/skein-solver/skein/internal/instance"

// Prices puts a number on each resource: the dual price of a relaxation, or the history of a negotiation.
// A Load is priced by the unit of quantity. It takes O(nodes + arcs) to make, and is not safe for concurrent use.
type Prices struct {
	*Table
	values store[float64]
	priced []ID // may hold one twice

	selection
	quantity float64
	scratch  []Holding
}

// NewPrices returns prices that are all 0, with no request selected.
func NewPrices(t *Table) *Prices {
	return &Prices{Table: t, values: newStore[float64](t), selection: selection{request: -1}}
}

// Of returns the price of a resource.
func (p *Prices) Of(id ID) float64 { return p.values.get(id) }

// Set changes the price of a resource.
func (p *Prices) Set(id ID, price float64) {
	if p.values.get(id) == 0 && price != 0 {
		p.priced = append(p.priced, id)
	}
	p.values.set(id, price)
}

// Clear makes every price 0, in time linear in those that were set.
func (p *Prices) Clear() {
	for _, id := range p.priced {
		p.values.set(id, 0)
	}
	p.priced = p.priced[:0]
}

// Paid returns the prices of all that a path holds, AtEnd or not, each once.
func (p *Prices) Paid(path instance.Path) float64 {
	p.scratch = p.Holdings(p.scratch[:0], path)
	return p.total(p.scratch, p.in.Requests[path.Request].Quantity)
}

func (p *Prices) total(holdings []Holding, quantity float64) (sum float64) {
	for _, h := range holdings {
		if p.Rules[h.Rule].Kind == Load {
			sum += quantity * p.values.get(h.ID)
		} else {
			sum += p.values.get(h.ID)
		}
	}
	return sum
}

// Select makes At speak of one request.
func (p *Prices) Select(request int) {
	if request != p.request {
		p.choose(p.Table, request)
		p.quantity = p.in.Requests[request].Quantity
	}
}

// At returns the prices of what a step of the selected request's path holds. Summed over a path it is
// what that has Paid, but for a risk that is met twice or a Guarded arc: with a price on those, the sum
// may be higher, and gives no lower bound.
func (p *Prices) At(stage Stage, step instance.Step) float64 {
	if stage == Through && p.sole >= 0 {
		switch p.Rules[p.sole].Kind {
		case Node:
			return p.values.dense[p.sole][step.Node]
		case Arc:
			return p.values.dense[p.sole][step.Arc]
		default:
			return p.values.dense[p.sole][step.Arc] * p.quantity
		}
	}
	p.scratch = p.met(p.Table, p.scratch[:0], stage, step)
	return p.total(p.scratch, p.quantity)
}
