package pack

import (
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// market prices the resources: the arcs, and then the nodes. Each has a supply of 1, of which
// a path takes some share. Whatever the prices, no answer has more paths than their sum plus
// what each path that could be routed has left of 1 after paying for its cheapest way.
//
// The prices come from multiplicative updates, much as in Garg and Könemann (SIAM J. Comput. 37, 2007):
// in each round, every path that can pay raises the prices on its way, while all prices decay.
type market struct {
	*finder
	most     []int
	arcShare []float64 // by arc, for each unit that the tariff counts
	endShare []float64 // by node

	prices []float64
	rounds int
	bound  float64 // the best that any prices have proven
}

const (
	roundsPerBound = 8
	mostRounds     = 300
)

func newMarket(f *finder, most []int) *market {
	in := f.in
	m := &market{
		finder: f, most: most, arcShare: make([]float64, in.Arcs()), endShare: make([]float64, in.Nodes),
		prices: slices.Repeat([]float64{1 / math.Sqrt(float64(in.Nodes))}, in.Arcs()+in.Nodes), bound: math.Inf(1),
	}
	f.byQuantity = in.Disjoint == instance.NotDisjoint
	for a := range m.arcShare {
		if !f.byQuantity {
			m.arcShare[a] = 1
		} else if in.Capacity != nil {
			m.arcShare[a] = 1 / instance.Above(in.Capacity[a])
		}
	}
	for i, count := range most {
		for _, v := range slices.Concat(in.Requests[i].From, in.Requests[i].To) {
			m.endShare[v] += float64(count)
		}
	}
	for v, paths := range m.endShare {
		switch {
		case !in.SharedEnds:
			m.endShare[v] = 1
		case in.Disjoint == instance.NodeDisjoint:
			m.endShare[v] = 1 / max(paths, 1)
		default:
			m.endShare[v] = 0
		}
	}
	return m
}

// charge sets the tariff to a multiple of some prices.
func (m *market) charge(prices []float64, factor float64) {
	for a, share := range m.arcShare {
		m.arcs[a] = factor * share * prices[a]
	}
	for v, price := range prices[len(m.arcs):] {
		if m.ends[v] = factor * m.endShare[v] * price; m.in.Disjoint == instance.NodeDisjoint {
			m.pass[v] = factor * price
		}
	}
	m.budget.Spend(len(prices) / 8)
}

// refine runs rounds until the prices have settled, the bound is down to a number of paths, or the
// steps are used. Bounds come from the mean of the last rounds' prices, which is steadier than any of them.
func (m *market) refine(paths int, steps int64, random *rand.Rand) {
	mean := make([]float64, len(m.prices))
	for m.budget.Used() < steps && !m.budget.Out() && m.rounds < mostRounds && m.bound >= float64(paths)+0.5 {
		clear(mean)
		rounds := 0.0
		for ; rounds < roundsPerBound && m.budget.Used() < steps; rounds++ {
			m.trade(random.Perm(len(m.most)))
			for i, price := range m.prices {
				mean[i] += price
			}
		}
		for i := range mean {
			mean[i] /= rounds
		}
		m.bound = min(m.bound, m.prove(mean))
	}
}

// trade runs one round. The decay is put off to its end, so meanwhile a path is worth ever more.
func (m *market) trade(order []int) {
	m.rounds++
	rate, worth := 1/(1+float64(m.rounds)/6), 1.0
	m.charge(m.prices, 1)
	for _, request := range order {
		worth *= math.Exp(rate / float64(len(order)))
		// Many copies of a path go in a few lots, which may take different ways.
		lots := min(m.most[request], 4)
		for range lots {
			if m.budget.Out() || math.IsInf(m.find(&quest{request: request, under: worth}), 1) {
				break
			}
			m.raise(m.way(request), rate*float64(m.most[request])/float64(lots))
		}
	}
	least := 0.01 / float64(len(m.prices))
	for i, price := range m.prices {
		m.prices[i] = min(max(price/worth, least), instance.Unlimited)
	}
}

// raise makes the resources of a path dearer, by a rate for the whole supply.
func (m *market) raise(p instance.Path, rate float64) {
	factor := func(share float64) float64 { return math.Exp(min(rate*share, 2)) }
	whole, nodes := factor(1), m.prices[len(m.arcs):]
	for _, a := range p.Arcs {
		by := whole
		if m.byQuantity {
			by = factor(m.scale(p.Request) * m.arcShare[a])
		}
		m.prices[a], m.arcs[a] = by*m.prices[a], by*m.arcs[a]
	}
	for i, v := range p.Nodes {
		by := whole
		if i == 0 || i == len(p.Arcs) {
			by = factor(m.endShare[v])
		} else if m.in.Disjoint != instance.NodeDisjoint {
			continue
		}
		nodes[v], m.ends[v], m.pass[v] = by*nodes[v], by*m.ends[v], by*m.pass[v]
	}
}

// prove returns the bound that some prices give, or +Inf if the budget runs out first.
func (m *market) prove(prices []float64) (bound float64) {
	m.charge(prices, 1)
	for a, share := range m.arcShare {
		if share > 0 {
			bound += prices[a]
		}
	}
	for v, share := range m.endShare {
		if share > 0 {
			bound += prices[len(m.arcs)+v]
		}
	}
	for request, most := range m.most {
		if m.budget.Out() {
			return math.Inf(1)
		}
		if most > 0 {
			bound += float64(most) * max(0, 1-m.find(&quest{request: request, under: 1}))
		}
	}
	return bound
}

// A cursor is a version byte and then little-endian floats: the bound and the rounds in 64 bits,
// and each resource's price in 32.
const cursorVersion = 1

var errCursor = errors.New("the saved prices are damaged or from another version")

func (m *market) encode() []byte {
	data := []byte{cursorVersion}
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(m.bound))
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(m.rounds)))
	for _, price := range m.prices {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(price)))
	}
	return data
}

func (m *market) decode(cursor []byte) error {
	if len(cursor) == 0 {
		return nil
	}
	const head = 1 + 8 + 8
	if cursor[0] != cursorVersion || len(cursor) != head+4*len(m.prices) {
		return errCursor
	}
	m.bound = math.Float64frombits(binary.LittleEndian.Uint64(cursor[1:]))
	m.rounds = int(math.Float64frombits(binary.LittleEndian.Uint64(cursor[9:])))
	for i := range m.prices {
		m.prices[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(cursor[head+4*i:])))
	}
	return nil
}
