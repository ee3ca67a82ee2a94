package stops

import (
	"slices"
)

// brokenRows returns rows that a solution breaks and the program lacks.
func (m *master) brokenRows(shares []share) []*row {
	rows := m.overloads(shares)
	for _, t := range m.tours {
		if t.fixed {
			continue
		}
		for _, stops := range m.subtours(t, shares) {
			same := func(i int32) bool { return slices.Equal(m.rows[i].stops, stops) }
			if !slices.ContainsFunc(m.lazy[t.index], same) {
				rows = append(rows, newSubtourRow(t, stops))
			}
		}
	}
	return rows
}

// overloads returns rows for the overloaded things. Of a stretch that the same legs share, its ends are enough.
func (m *master) overloads(shares []share) (rows []*row) {
	type usage struct {
		load    float64
		holders uint64 // a hash
	}
	used := map[int32]usage{}
	var order []int32
	for i, s := range shares {
		for _, id := range s.holds {
			u, met := used[id]
			if !met {
				order = append(order, id)
			}
			used[id] = usage{u.load + s.value*m.contests[id].load(s.tour), u.holders*0x9e3779b97f4a7c15 + uint64(i+1)}
		}
	}
	m.budget.Spend(len(order))
	order = slices.DeleteFunc(order, func(id int32) bool {
		c := &m.contests[id]
		return !c.additive() || used[id].load <= c.room+violation*max(c.room, positive) || m.hasRow(id)
	})
	for i, id := range order {
		alike := func(j int) bool { return j >= 0 && j < len(order) && used[order[j]] == used[id] }
		if !alike(i-1) || !alike(i+1) || m.contests[id].rule.Penalty > 0 {
			rows = append(rows, m.newContestRow(id))
		}
	}
	return rows
}

// subtours returns sets of a tour's stops that the solution enters less than once. With its sources and terminals as
// one node, those are the cuts under 2. They are found as by Stoer and Wagner (1997), after the links of value 1 are
// shrunk (Padberg and Rinaldi, 1990): O(stations² + rest³) time.
func (m *master) subtours(t *tour, shares []share) (found [][]bool) {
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
		if size := newSubtourRow(t, stops).upper; size > 0 && inside > size+violation &&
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
	m.budget.Spend(len(t.stations)*len(t.stations)/20 + len(g.alive)*len(g.alive)*len(g.alive)/100)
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
			if tie[v] += g.weight[last][v]; tie[v] > tie[rest[best]] {
				best = i
			}
		}
		before, last = last, rest[best]
		rest = slices.Delete(rest, best, best+1)
	}
	return before, last
}
