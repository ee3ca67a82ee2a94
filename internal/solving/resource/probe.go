package resource

import "github.com/skein-solver/skein/internal/instance"

// Probe answers Occupancy.At and Prices.At together, for the many steps of one search. It looks each risk up
// only once, so neither may change between Begin and the search's end.
type Probe struct {
	occupancy *Occupancy
	prices    *Prices
	risks     [][]probed // by place among the selected request's rules, and by risk
	search    uint32
}

type probed struct {
	search uint32
	Clashes
	price float64
}

// NewProbe returns a probe of an occupancy and of prices on the same table.
func NewProbe(o *Occupancy, prices *Prices) *Probe {
	return &Probe{occupancy: o, prices: prices}
}

// Begin starts a search for a path of a request, and selects that.
func (p *Probe) Begin(request int) {
	p.occupancy.Select(request)
	p.prices.Select(request)
	p.search++
	for place, index := range p.occupancy.rules {
		if place == len(p.risks) {
			p.risks = append(p.risks, nil)
		}
		if rule := &p.occupancy.Rules[index]; rule.Kind == Risk && len(p.risks[place]) < rule.things {
			p.risks[place] = make([]probed, rule.things)
		}
	}
}

// At returns what a step runs into, and its price.
func (p *Probe) At(stage Stage, step instance.Step) (clashes Clashes, price float64) {
	o := p.occupancy
	if stage != Through {
		return o.At(stage, step), p.prices.At(stage, step)
	}
	for place, index := range o.rules {
		switch rule := &o.Rules[index]; {
		case rule.Kind == Node && rule.plain():
			holders := o.counts.dense[index][step.Node]
			clashes.Hard, price = clashes.Hard+holders.inside+holders.atEnd, price+p.prices.values.dense[index][step.Node]
		case rule.Guarded || rule.Kind == End:
		case rule.Kind == Risk:
			column := &o.in.Risks[rule.Column]
			for _, risks := range [2][]int32{column.OfArc.Of(int(step.Arc)), column.OfNode.Of(int(step.Node))} {
				for _, risk := range risks {
					met := p.risk(place, index, risk)
					clashes, price = Clashes{clashes.Hard + met.Hard, clashes.Penalty + met.Penalty}, price+met.price
				}
			}
		default:
			return o.At(stage, step), p.prices.At(stage, step)
		}
	}
	return clashes, price
}

func (p *Probe) risk(place int, index, risk int32) *probed {
	met := &p.risks[place][risk]
	if met.search != p.search {
		o, rule := p.occupancy, &p.occupancy.Rules[index]
		h := Holding{ID{index, rule.Class(o.request), risk}, o.MayEndOn(rule, risk, o.request)}
		*met = probed{p.search, o.Against(h, o.quantity), p.prices.Of(h.ID)}
	}
	return met
}
