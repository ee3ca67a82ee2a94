package stops

import (
	"slices"
)

// Separate returns the subtour rows that the master's solution breaks.
func (s *solver) Separate() (rows []int32) {
	shares := s.solution()
	for _, t := range s.tours {
		if !t.fixed {
			for _, stops := range s.subtours(t, shares) {
				rows = append(rows, s.number(newSubtourRow(t, stops)))
			}
		}
	}
	return rows
}

// subtours returns sets of a tour's stops that the solution enters less than once. With its sources and terminals as
// one node, those are the cuts under 2. They are found as by Stoer and Wagner (1997), after the links of value 1 are
// shrunk (Padberg and Rinaldi, 1990): O(stations² + rest³) time.
func (p *problem) subtours(t *tour, shares []share) (found [][]bool) {
	g := newSupport(t.terminal())
	for _, s := range shares {
		if from, to := t.ends(s.link); s.tour == t {
			g.weight[from][to%t.terminal()] += s.value
			g.weight[to%t.terminal()][from] += s.value
		}
	}
	note := func(v int) bool {
		if g.degree(v) > 2-10*violation {
			return false
		}
		stops, inside := make([]bool, len(t.stations)), 0.0
		for station := range t.terminal() {
			stops[station] = (g.merged[station] == v) != (g.merged[source] == v)
		}
		for _, s := range shares {
			if from, to := t.ends(s.link); s.tour == t && stops[from] && stops[to] {
				inside += s.value
			}
		}
		// With slacks in use, a light cut need not break its row.
		if size := newSubtourRow(t, stops).amount; size > 0 && inside > size+violation &&
			!slices.ContainsFunc(found, func(other []bool) bool { return slices.Equal(other, stops) }) {
			found = append(found, stops)
		}
		return true
	}
	for _, u := range slices.Clone(g.alive) {
		for g.merged[u] == u && len(g.alive) > 1 && !note(u) {
			i := slices.IndexFunc(g.alive, func(v int) bool { return v != u && g.weight[u][v] > 1-positive })
			if i < 0 {
				break
			}
			g.merge(u, g.alive[i])
		}
	}
	p.budget.Spend(len(t.stations)*len(t.stations)/20 + len(g.alive)*len(g.alive)*len(g.alive)/100)
	for len(g.alive) > 1 {
		before, last := g.phase()
		note(last)
		g.merge(before, last)
	}
	return found
}

// support is an undirected graph on the stations, which shrinks.
type support struct {
	weight [][]float64
	merged []int // by station: the one that stands for it
	alive  []int
}

func newSupport(n int) *support {
	g := &support{}
	weights := make([]float64, n*n)
	for v := range n {
		g.weight, g.merged, g.alive = append(g.weight, weights[v*n:][:n]), append(g.merged, v), append(g.alive, v)
	}
	return g
}

func (g *support) degree(u int) (total float64) {
	for _, v := range g.alive {
		if v != u {
			total += g.weight[u][v]
		}
	}
	return total
}

func (g *support) merge(into, gone int) {
	g.alive = slices.DeleteFunc(g.alive, func(v int) bool { return v == gone })
	for _, v := range g.alive {
		g.weight[into][v] += g.weight[gone][v]
		g.weight[v][into] = g.weight[into][v]
	}
	for station, v := range g.merged {
		if v == gone {
			g.merged[station] = into
		}
	}
}

// phase returns the last two nodes of a maximum adjacency order. No lighter cut parts them than that around the last.
func (g *support) phase() (before, last int) {
	rest, tie := slices.Clone(g.alive[1:]), make([]float64, len(g.merged))
	for last = g.alive[0]; len(rest) > 0; {
		best := 0
		for i, v := range rest {
			tie[v] += g.weight[last][v]
			if tie[v] > tie[rest[best]] {
				best = i
			}
		}
		before, last = last, rest[best]
		rest = slices.Delete(rest, best, best+1)
	}
	return before, last
}
