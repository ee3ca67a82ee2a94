package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// fillBaseTables gives the agents while nothing is fixed, their base tables, unless they have them.
func (s *search) fillBaseTables() {
	for i, ag := range s.agents {
		switch {
		case ag.base != nil:
		case i > 0 && s.agents[i-1].request == ag.request:
			ag.base = s.agents[i-1].base
		default:
			ag.base = make([][]float64, len(s.measures))
			for m := range s.measures {
				longest := s.limits.high[m][i]
				if m == cost {
					longest = min(longest, s.ceilingAt(0)/ag.quantity)
				}
				s.fillTable(ag, ag.base, m, longest)
			}
		}
		ag.tables = ag.base
	}
}

// estimateWindows derives the windows of the node being visited with the base tables' help,
// and reports whether it may hold a better answer.
func (s *search) estimateWindows(w *windows) bool {
	for _, ag := range s.agents {
		for m, length := range ag.length() {
			w.least[m][ag.index] = length
		}
		if !ag.done && s.priced > 0 {
			w.least[s.priced][ag.index] = 0 // a priced length may yet fall at the end
		}
		if ag.done && !s.holdsStops(ag) {
			return false
		}
	}
	return s.recheck(w, w)
}

// tightenWindows follows estimateWindows with tables for the present state, and with what the corridors tell.
func (s *search) tightenWindows(w *windows) bool {
	const mostPasses = 2
	for _, ag := range s.agents {
		ag.stale = !ag.done
	}
	for pass := 0; slices.ContainsFunc(s.agents, func(ag *agent) bool { return ag.stale }); pass++ {
		if !s.renewTables(w) || pass < mostPasses && !s.squeezeAll(w) {
			return false
		}
	}
	return true
}

// renewTables fills the stale tables again, and the least lengths that they give.
func (s *search) renewTables(w *windows) bool {
	for _, ag := range s.agents {
		if !ag.stale {
			continue
		}
		ag.stale, ag.tables = false, ag.own
		for m, least := range w.least {
			s.fillTable(ag, ag.own, m, w.high[m][ag.index])
			shortest := math.Inf(1)
			for _, step := range ag.options(s.in) {
				if s.allowsNext(ag, ag.at(), step) {
					shortest = min(shortest, s.estimate(ag, m, step))
				}
			}
			least[ag.index] = max(least[ag.index], shortest)
		}
		if !s.narrow(w) {
			return false
		}
	}
	return true
}

// squeezeAll applies each agent's corridor, and marks the others whose tables that puts out of date.
func (s *search) squeezeAll(w *windows) bool {
	for _, ag := range s.agents {
		bans := len(s.bans)
		if !ag.done && (!s.squeeze(ag, w) || !s.narrow(w)) {
			return false
		}
		for _, b := range s.bans[bans:] {
			v := instance.Node(b.item)
			if b.roles == 0 {
				v = s.in.To[b.item]
			}
			if other := b.agent; other != ag && !other.done && !math.IsInf(other.tables[cost][v], 1) {
				other.stale = true
			}
		}
	}
	return true
}

func (s *search) holdsStops(ag *agent) bool {
	return route.HoldsStops(s.in.Graph, &s.in.Requests[ag.request], ag.nodes, ag.arcs)
}
