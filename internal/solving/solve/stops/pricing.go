package stops

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// legsPerStation is how many new legs a round of pricing offers for each station. It is at least 2, a stop's degree.
const legsPerStation = 4

// candidate is the cheapest leg of a link.
type candidate struct {
	link    link
	darts   []instance.Dart
	reduced float64
}

func byReducedCost(a, b candidate) int { return cmp.Compare(a.reduced, b.reduced) }

// Price returns the legs with a negative reduced cost, and the sum over the stations of the least reduced costs of as
// many links as can start there. A tour takes one search of the whole network, and for each station one of its surroundings.
func (s *solver) Price() (legs []*leg, bound float64, complete bool) {
	for _, t := range s.tours {
		copy(t.priced, t.cost)
		s.budget.Spend(len(t.cost) / 200)
	}
	for id, dual := range s.lp.Duals {
		s.charge(id, dual)
	}
	for _, t := range s.tours {
		for from, found := range s.priceTour(t) {
			slices.SortStableFunc(found, byReducedCost)
			for i, c := range found[:min(len(found), legsPerStation)] {
				if i == 0 || i == 1 && t.symmetric && from != source {
					bound += c.reduced
				}
				if c.reduced*s.scale < -positive {
					legs = append(legs, s.newLeg(t, c.link, c.darts))
				}
			}
		}
	}
	return legs, bound, true
}

// charge puts the dual of a row on the darts that it counts.
func (s *solver) charge(id int32, dual float64) {
	if id%2 == 1 {
		c := &s.resources[id/2]
		for _, t := range c.tours {
			for _, d := range s.dartsOf(t, c.thing) {
				t.priced[d] -= dual * c.load(t)
			}
		}
	} else if r := &s.rows[id/2]; r.kind == limitRow {
		for d := range r.tour.priced {
			r.tour.priced[d] -= dual * r.tour.length(s.in, &r.limit.metric, instance.Dart(d)) / r.limit.most
		}
		s.budget.Spend(len(r.tour.priced) / 10)
	}
}

// pricer finds the legs of one tour.
type pricer struct {
	*solver
	*tour
	active []int32 // its subtour and link rows that have a dual
	found  [][]candidate
}

// priceTour returns, by first station, links with a negative reduced cost, among them the cheapest few.
func (s *solver) priceTour(t *tour) [][]candidate {
	p := pricer{solver: s, tour: t, found: make([][]candidate, len(t.stations))}
	special := slices.Clone(s.branch.special[t.index])
	for id := range s.lp.Duals {
		if id%2 == 1 || s.rows[id/2].tour != t || s.rows[id/2].kind <= limitRow {
			continue
		}
		p.active = append(p.active, id)
		if r := &s.rows[id/2]; r.kind == linkRow {
			special = append(special, r.links[:]...)
		}
	}
	for _, l := range t.viaLinks {
		special = append(special, l, t.reverse(l))
	}
	for from := 0; from < t.terminal() && t.fixed; from++ {
		special = append(special, t.link(from, slices.Index(t.rank, t.rank[from]+1)))
	}
	slices.Sort(special)
	special = slices.Compact(special)

	reserved := s.branch.reserved[t.index]
	prices := make([]float64, len(reserved))
	for i, d := range reserved {
		prices[i], t.priced[d] = t.priced[d], math.Inf(1)
	}
	if !t.fixed {
		p.pricePlain(special)
	}
	for _, l := range special {
		if from, to := t.ends(l); t.hasLink(from, to) && !s.branch.banned[l] {
			p.priceSpecial(l, reserved, prices)
		}
	}
	return p.found
}

// gain returns what the duals pay for a leg of a link.
func (p *pricer) gain(l link) float64 {
	from, to := p.ends(l)
	gain := p.lp.Dual(p.degreeRow(p.tour, from, false)) + p.lp.Dual(p.degreeRow(p.tour, to, true))
	for _, id := range p.active {
		if p.rows[id/2].counts(l) {
			gain += p.lp.Dual(id)
		}
	}
	return gain
}

// pricePlain prices the links that have no rules of their own, by one search from each station. Its potential is
// the best that any station offers from a node on. Subtour duals only lessen that.
func (p *pricer) pricePlain(special []link) {
	t := p.tour
	for v := range p.potential {
		p.potential[v] = math.Inf(1)
	}
	for to := source + 1; to < len(t.stations); to++ {
		for _, v := range t.stations[to] {
			p.potential[v] = -p.lp.Dual(p.degreeRow(t, to, true))
		}
	}
	p.spread(t, t.priced, p.potential)
	for from := range t.terminal() {
		paid := p.lp.Dual(p.degreeRow(t, from, false))
		limit, ended := paid, false
		p.grow(t, from, p.potential, limit, func(v instance.Node) float64 {
			to := int(t.station[v])
			l := t.link(from, to)
			_, apart := slices.BinarySearch(special, l)
			if apart || !t.hasLink(from, to) || p.branch.banned[l] || ended && to == t.terminal() {
				return limit
			}
			ended = ended || to == t.terminal()
			if reduced := p.finder.Cost(v) - p.gain(l); reduced < 0 {
				p.found[from] = append(p.found[from], candidate{l, p.trace(v), reduced})
			}
			if len(p.found[from]) == legsPerStation {
				limit = paid + slices.MaxFunc(p.found[from], byReducedCost).reduced
			}
			return limit
		})
	}
}

// priceSpecial prices one link by a search of its own, over the darts that the branch node reserves for it and
// without those that it shuts to it. The reserved darts are closed, and have the given prices.
func (p *pricer) priceSpecial(l link, reserved []instance.Dart, prices []float64) {
	t, shut := p.tour, p.branch.shut[l]
	for i, d := range reserved {
		if p.branch.owner[t.index][d] == l+1 {
			t.priced[d] = prices[i]
		}
	}
	before := make([]float64, len(shut))
	for i, d := range shut {
		before[i], t.priced[d] = t.priced[d], math.Inf(1)
	}
	gain := p.gain(l)
	if darts, price := p.cheapest(t, l, gain); darts != nil {
		from, _ := t.ends(l)
		p.found[from] = append(p.found[from], candidate{l, darts, price - gain})
	}
	for i, d := range slices.Backward(shut) {
		t.priced[d] = before[i]
	}
	for _, d := range reserved {
		t.priced[d] = math.Inf(1)
	}
}
