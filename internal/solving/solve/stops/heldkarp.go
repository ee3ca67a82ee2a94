package stops

import (
	"math"

	"github.com/skein-solver/skein/internal/solving/search"
)

// relaxation finds the cheapest set of links that has all but the degrees of a tour, at a price on each station.
// It returns their priced cost, or +Inf if there is none, and sets by how many links each station exceeds its degree.
type relaxation func(distance [][]float64, price, excess []float64) float64

// tourBound returns a cost that a tour is not under even if its legs may meet, or +Inf if it has no order at all.
//
// It is the ascent of Held and Karp (1971), and needs no linear program: every choice of prices gives a bound, and each
// step raises them at the stations with too many links. A step takes O(stations²) time.
func (p *problem) tourBound(t *tour) (bound float64) {
	const steps, cooling = 200, 0.97
	distance, relax := p.distances(t), relaxation(predecessors)
	if t.symmetric {
		relax = spanningTree
	}
	price, excess := make([]float64, len(distance)), make([]float64, len(distance))
	for step, stride := 0, 0.3; step < steps && p.budget.Spend(len(distance)*len(distance)/50); step++ {
		cost, norm := relax(distance, price, excess), 0.0
		for _, e := range excess {
			norm += e * e
		}
		bound = max(bound, cost)
		if norm == 0 || math.IsInf(cost, 1) {
			break
		}
		for i, e := range excess {
			price[i] += stride * bound * e / norm
		}
		stride *= cooling
	}
	const rounding = 1e-11
	return bound * (1 - rounding)
}

// distances returns the least cost of a leg, by its first station and its last.
func (p *problem) distances(t *tour) [][]float64 {
	distance := make([][]float64, len(t.stations))
	for from := range distance {
		distance[from] = make([]float64, len(t.stations))
		for to := range distance {
			distance[from][to] = p.distance(t, from, to)
		}
	}
	return distance
}

// predecessors gives each station its cheapest link in. At the best prices that is the assignment bound.
func predecessors(distance [][]float64, price, excess []float64) (cost float64) {
	last := len(distance) - 1
	for from := range last {
		cost, excess[from] = cost-price[from], -1
	}
	for to := source + 1; to <= last; to++ {
		best := source
		for from := range last {
			if distance[from][to]+price[from] < distance[best][to]+price[best] {
				best = from
			}
		}
		cost += distance[best][to] + price[best]
		excess[best]++
	}
	return cost
}

// spanningTree joins the stations by Prim's method. A path is such a tree, with degree 1 at its ends and 2 between.
func spanningTree(distance [][]float64, price, excess []float64) (cost float64) {
	n := len(distance)
	for v := range n {
		excess[v] = -2
		if v == source || v == n-1 {
			excess[v] = -1
		}
		cost += excess[v] * price[v]
	}
	reach, parent, joined := search.Infinities(n), make([]int, n), make([]bool, n)
	for u, links := source, 0; links < n-1; links++ {
		joined[u] = true
		next := -1
		for v := range n {
			if joined[v] {
				continue
			}
			if length := distance[min(u, v)][max(u, v)] + price[u] + price[v]; length < reach[v] {
				reach[v], parent[v] = length, u
			}
			if next < 0 || reach[v] < reach[next] {
				next = v
			}
		}
		cost, u = cost+reach[next], next
		excess[u]++
		excess[parent[u]]++
	}
	return cost
}
