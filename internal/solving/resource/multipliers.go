package resource

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Price is that of a node or an arc under the plain rule of some kind. Unlike an ID it means the same in any table.
type Price struct {
	_     struct{} `cbor:",toarray"`
	Kind  Kind
	Thing int32
	Value float32
}

// Compare orders prices by what they are on.
func (p Price) Compare(q Price) int {
	return cmp.Or(cmp.Compare(p.Kind, q.Kind), cmp.Compare(p.Thing, q.Thing))
}

// OnNode reports whether the price's thing is a node, and not an arc.
func (p Price) OnNode() bool { return p.Kind == Node || p.Kind == End }

// Multipliers are the Lagrange multipliers of the plain rules: prices that rise on what the paths of an occupancy
// overfill, and fall on what they leave idle. Whatever they are, no valid answer has Paid more than their Worth.
type Multipliers struct {
	*Prices
	occupancy *Occupancy
	ends      []bool // by node: some path may end there, and so share it
	active    []ID   // those that have a price, or may get one
	listed    store[bool]
}

// NewMultipliers returns multipliers that start at some prices. Those that fit no rule are left out.
func NewMultipliers(o *Occupancy, start []Price) *Multipliers {
	m := &Multipliers{
		Prices: NewPrices(o.Table), occupancy: o, ends: make([]bool, o.in.Nodes), listed: newStore[bool](o.Table),
	}
	for i := range o.in.Requests {
		for _, ends := range [2][]instance.Node{o.in.Requests[i].From, o.in.Requests[i].To} {
			for _, v := range ends {
				m.ends[v] = true
			}
		}
	}
	for _, price := range start {
		rule := slices.IndexFunc(m.Rules, func(r Rule) bool { return r.Kind == price.Kind && r.plain() })
		if rule < 0 || price.Thing < 0 || int(price.Thing) >= m.Rules[rule].things || !(price.Value > 0) {
			continue
		}
		id := ID{Rule: int32(rule), Thing: price.Thing}
		if m.Watch(id) {
			m.values.set(id, float64(price.Value))
		}
	}
	return m
}

// Watch lets Step change the price of a resource, and reports whether it can have one.
func (m *Multipliers) Watch(id ID) bool {
	rule := &m.Rules[id.Rule]
	if !rule.plain() || rule.Guarded || rule.Kind == Node && m.ends[id.Thing] {
		return false
	}
	if !m.listed.get(id) {
		m.listed.set(id, true)
		m.active = append(m.active, id)
	}
	return true
}

// Step moves each price by a subgradient step: by size for each holder too many or too few. A price by
// the unit of quantity counts holders of a typical quantity. It takes time by the resources that are watched.
func (m *Multipliers) Step(size, quantity float64) {
	m.active = slices.DeleteFunc(m.active, func(id ID) bool {
		change := float64(m.occupancy.counts.get(id).inside - 1)
		if a := instance.Arc(id.Thing); m.Rules[id.Rule].Kind == Load {
			change = min(max((m.occupancy.Load(a)-m.Room(a))/quantity, -1), 4) / quantity
		}
		price := max(0, m.values.get(id)+size*change)
		m.values.set(id, price)
		m.listed.set(id, price > 0)
		return price == 0
	})
}

// Blend moves each price by a share of the way to that of other multipliers of the same table.
func (m *Multipliers) Blend(other *Multipliers, share float64) {
	for _, id := range other.active {
		m.Watch(id)
	}
	for _, id := range m.active {
		m.values.set(id, (1-share)*m.values.get(id)+share*other.values.get(id))
	}
}

// Worth returns the price of all that the resources can hold.
func (m *Multipliers) Worth() (total float64) {
	for _, id := range m.active {
		room := 1.0
		if m.Rules[id.Rule].Kind == Load {
			room = instance.Above(m.Room(instance.Arc(id.Thing)))
		}
		if price := m.values.get(id); price > 0 {
			total += price * room
		}
	}
	return total
}

// Active returns how many resources are watched.
func (m *Multipliers) Active() int { return len(m.active) }

// List returns the prices that are above some value.
func (m *Multipliers) List(above float64) (prices []Price) {
	for _, id := range m.active {
		if value := m.values.get(id); value > above {
			prices = append(prices, Price{Kind: m.Rules[id.Rule].Kind, Thing: id.Thing, Value: float32(value)})
		}
	}
	return prices
}
