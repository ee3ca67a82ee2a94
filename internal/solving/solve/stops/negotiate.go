package stops

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/local"
)

// negotiation looks for answers without a linear program. It orders each tour's stations by their distances, and routes
// the legs as in PathFinder (McMurchie and Ebeling, 1995): they may clash, at a price that rises where they do.
// The prices then change the distances, and so the order.
type negotiation struct {
	*problem
	random *rand.Rand
	orders [][]int // by tour
	legs   []*leg

	holders [][]*leg  // by resource
	history []float64 // by resource: the price that its clashes have earned it
	charged []float64 // by resource and tour: what the darts now charge for it

	steps    int64   // that a search has let it take
	unit     float64 // the cost of a typical step
	pressure float64 // the price of a present clash
}

func newNegotiation(p *problem, seed uint64) *negotiation {
	n := &negotiation{problem: p, random: rand.New(rand.NewPCG(seed, 0x570b5))}
	n.unit = p.penaltyPrice / 2 / float64(len(p.tours)*p.in.Nodes) // above 0 even if every cost is 0
	for _, t := range p.tours {
		order := make([]int, len(t.stations))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order[1:], func(a, b int) int { return t.rank[a] - t.rank[b] })
		n.orders = append(n.orders, order)
	}
	return n
}

// run tries orders until the budget is spent or so many have been tried.
func (n *negotiation) run(tries int) {
	const keptAfterAnswer, keptAfterFailure = 0.5, 0.9
	for ; tries > 0 && !n.budget.Out(); tries-- {
		n.clear()
		for _, t := range n.tours {
			n.reorder(t, func(distance [][]float64) { n.addPrices(t, distance) })
		}
		kept := keptAfterFailure
		if n.route() {
			kept = keptAfterAnswer
		}
		for id := range n.history {
			n.history[id] *= kept
		}
	}
}

// follow tries the order that is nearest to the links of a fractional solution, with its duals as prices.
func (n *negotiation) follow(values map[link]float64, duals iter.Seq2[int32, float64]) {
	n.fit()
	clear(n.history)
	for id, dual := range duals {
		if id%2 == 1 {
			n.history[id/2] = -dual
		}
	}
	n.clear()
	for _, t := range n.tours {
		n.reorder(t, func(distance [][]float64) {
			for from, row := range distance {
				for to := range row {
					row[to] = (row[to] + n.unit) * (1.01 - min(values[t.link(from, to)], 1))
				}
			}
		})
	}
	n.route()
}

// clear removes every leg, and leaves the history as the only prices.
func (n *negotiation) clear() {
	n.legs = n.legs[:0]
	n.fit()
	for id := range n.holders {
		n.holders[id] = n.holders[id][:0]
	}
	n.reprice(0)
}

func (n *negotiation) fit() {
	for len(n.holders) < len(n.resources) {
		n.holders, n.history = append(n.holders, nil), append(n.history, 0)
		n.charged = append(n.charged, make([]float64, len(n.tours))...)
	}
}

// reorder improves a tour's order under its distances, after adjust has changed those.
func (n *negotiation) reorder(t *tour, adjust func(distance [][]float64)) {
	if t.fixed {
		return
	}
	distance := n.distances(t)
	adjust(distance)
	far := 2 * n.penaltyPrice
	for from := range distance {
		for to := range distance {
			if t.symmetric && from > to && to != source && from != t.terminal() {
				distance[from][to] = distance[to][from]
				continue
			}
			// Every order that leaves out the arc of a via pays for one link more.
			if steps := t.viaDarts[t.link(from, to)]; len(steps) > 0 {
				distance[from][to] = 0
			} else {
				distance[from][to] = min(distance[from][to], far) + far*float64(min(len(t.viaLinks), 1))
			}
		}
	}
	kicks := 10 + len(t.stations)/2
	(&salesman{distance, t.symmetric, n.random, n.budget}).improve(n.orders[t.index], kicks)
}

// addPrices raises the distances to those at the present prices, with some noise.
// Only those to the nearest stations are exact.
func (n *negotiation) addPrices(t *tour, distance [][]float64) {
	const nearest, noise = 12, 0.2
	if !slices.ContainsFunc(n.history, func(price float64) bool { return price > 0 }) {
		return
	}
	spread := noise * n.random.Float64()
	for from, row := range distance[:t.terminal()] {
		reached, radius := map[int]float64{}, 0.0
		n.grow(t, from, nil, math.Inf(1), func(v instance.Node) float64 {
			if _, met := reached[int(t.station[v])]; !met {
				radius = n.finder.Cost(v)
				reached[int(t.station[v])] = radius
			}
			if len(reached) == min(nearest, len(row)-2) {
				return math.Inf(-1)
			}
			return math.Inf(1)
		})
		for to := range row {
			length, met := reached[to]
			if !met {
				length = radius
			}
			row[to] = max(row[to], length) * (1 + spread*n.random.Float64())
		}
	}
}

// route routes the legs of the present orders, offers them, and reports whether they keep apart.
func (n *negotiation) route() bool {
	const passes, rise = 12, 1.6
	n.pressure = n.unit / 2
	for _, t := range n.tours {
		order := n.orders[t.index]
		for i := 1; i < len(order); i++ {
			g := n.find(t, t.link(order[i-1], order[i]))
			if g == nil {
				return false
			}
			n.legs = append(n.legs, g)
			n.take(g)
		}
	}
	plan := local.Schedule{Pressure: n.pressure * rise, Growth: rise, Most: math.Inf(1), Rounds: passes}
	local.Negotiate(n, plan, n.random, n.budget.Out)
	for id := range n.holders {
		if n.overloaded(int32(id)) && n.resources[id].rule.Penalty == 0 {
			return false
		}
	}
	n.offer(n.legs)
	n.straighten()
	n.offer(n.legs)
	return true
}

// straighten gives each leg the cheapest way that the others leave it.
func (n *negotiation) straighten() {
	history := n.history
	n.history = make([]float64, len(history))
	n.reprice(n.penaltyPrice)
	for range 2 {
		for _, i := range n.random.Perm(len(n.legs)) {
			n.reroute(i)
		}
	}
	copy(n.history, history)
}

func (n *negotiation) find(t *tour, l link) *leg {
	darts, _ := n.cheapest(t, l, math.Inf(1))
	if darts == nil {
		return nil
	}
	return n.newLeg(t, l, darts)
}

func (n *negotiation) reroute(i int) {
	old := n.legs[i]
	for _, id := range old.holds {
		n.holders[id] = slices.DeleteFunc(n.holders[id], func(g *leg) bool { return g == old })
		n.update(id)
	}
	if g := n.find(old.tour, old.link); g != nil {
		n.legs[i] = g
	}
	n.take(n.legs[i])
}

func (n *negotiation) take(g *leg) {
	n.fit()
	for _, id := range g.holds {
		n.holders[id] = append(n.holders[id], g)
		n.update(id)
	}
}

// load returns the room that the legs take of a resource.
func (n *negotiation) load(id int32) (total float64) {
	c, holders := &n.resources[id], n.holders[id]
	for i, g := range holders {
		if c.additive() || !slices.ContainsFunc(holders[:i], func(h *leg) bool { return h.tour == g.tour }) {
			total += c.load(g.tour)
		}
	}
	return total
}

func (n *negotiation) overloaded(id int32) bool { return n.load(id) > n.resources[id].room }

// Press makes what is overloaded dearer, and returns the places of the legs that hold any of it.
func (n *negotiation) Press(pressure float64) (clashing []int) {
	const step = 0.15
	for i, g := range n.legs {
		for _, id := range g.holds {
			if n.overloaded(id) {
				n.history[id], clashing = n.history[id]+step*n.unit, append(clashing, i)
			}
		}
	}
	if clashing != nil {
		n.reprice(pressure)
	}
	return slices.Compact(clashing)
}

// Yield reroutes a leg that still clashes.
func (n *negotiation) Yield(i, _ int) {
	if slices.ContainsFunc(n.legs[i].holds, n.overloaded) {
		n.reroute(i)
	}
}

// reprice sets the price of a present clash, and writes all prices anew.
func (n *negotiation) reprice(pressure float64) {
	n.pressure = pressure
	for _, t := range n.tours {
		copy(t.priced, t.cost)
	}
	clear(n.charged)
	for id, holders := range n.holders {
		if len(holders) > 0 || n.history[id] > 0 || n.resources[id].room < 1 {
			n.update(int32(id))
		}
	}
	n.budget.Spend(len(n.holders)/20 + len(n.tours)*n.in.Arcs()/100)
}

// update brings the price of a resource on the darts in line with its holders.
func (n *negotiation) update(id int32) {
	c, load := &n.resources[id], n.load(id)
	for _, t := range c.tours {
		price, further := n.history[id], c.load(t)
		if !c.additive() && slices.ContainsFunc(n.holders[id], func(g *leg) bool { return g.tour == t }) {
			further = 0
		}
		if load+further > c.room {
			price += n.pressure
		}
		if charged := &n.charged[int(id)*len(n.tours)+t.index]; price != *charged {
			for _, d := range n.dartsOf(t, c.thing) {
				t.priced[d] += price - *charged
			}
			*charged = price
		}
	}
	n.budget.Spend(len(c.tours))
}
