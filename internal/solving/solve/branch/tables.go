package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// fillBaseTables gives the agents while nothing is fixed, their base tables, unless they have them.
func (s *solver) fillBaseTables() {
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
					longest = min(longest, s.ceilingAt(0)/ag.Quantity)
				}
				s.fillTable(ag, ag.base, m, longest)
			}
		}
		ag.tables = ag.base
	}
}

// estimateWindows derives the windows of the node being visited with the base tables' help,
// and reports whether it may hold a better answer.
func (s *solver) estimateWindows(w *windows) bool {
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
func (s *solver) tightenWindows(w *windows) bool {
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
func (s *solver) renewTables(w *windows) bool {
	for _, ag := range s.agents {
		if !ag.stale {
			continue
		}
		ag.stale, ag.tables = false, ag.own
		for m, least := range w.least {
			s.fillTable(ag, ag.own, m, w.high[m][ag.index])
			shortest := math.Inf(1)
			for _, step := range ag.Options() {
				if s.allowsNext(ag, ag.At(), step) {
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
func (s *solver) squeezeAll(w *windows) bool {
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

func (s *solver) holdsStops(ag *agent) bool {
	return route.HoldsStops(s.in.Graph, &s.in.Requests[ag.request], ag.Nodes, ag.Arcs)
}

// fillTable measures back from the terminals. Cells that no path of at most the given length
// can hold stay at +Inf, and so do those that the measure before has ruled out.
func (s *solver) fillTable(ag *agent, tables [][]float64, m int, longest float64) {
	radius := instance.Above(longest) - ag.length()[m]
	if len(ag.Nodes) == 0 && s.measures[m].weight < 0 {
		radius += s.prices // an end may have a negative price
	}
	var within []float64
	if m > 0 {
		within = tables[m-1]
	}
	tables[m] = s.walker.Table(tables[m], &ag.Walk, &s.measures[m].Metric, radius, within)
}

// rest asks for the ways on of an agent, up to some length in a measure.
func (s *solver) rest(ag *agent, m int, longest float64) search.Rest {
	return search.Rest{Walk: &ag.Walk, Metric: &s.measures[m].Metric, Table: ag.tables[m], Length: ag.length()[m], Longest: longest}
}

// distance returns the least length of an agent's path in the present state; +Inf if that is over the given length.
func (s *solver) distance(ag *agent, m int, longest float64) float64 {
	return s.walker.Distance(s.rest(ag, m, instance.Above(longest)))
}

// estimate returns a length that the path is not under if it takes a step.
func (s *solver) estimate(ag *agent, m int, step instance.Step) float64 {
	return ag.length()[m] + search.Adds(&s.measures[m].Metric, ag.At().Node, step) + ag.tables[m][ag.Cell(step)]
}

// recheck derives windows for the present state from earlier ones,
// and reports whether it may still hold a better answer.
func (s *solver) recheck(w, earlier *windows) bool {
	w.copyLeast(earlier)
	for _, ag := range s.agents {
		if ag.done {
			for m, length := range ag.length() {
				w.least[m][ag.index] = length
			}
		}
	}
	if !s.narrow(w) {
		return false
	}
	changed := false
	for m := range s.measures {
		for _, ag := range s.agents {
			if ag.done {
				continue
			}
			length := s.distance(ag, m, w.high[m][ag.index])
			if math.IsInf(length, 1) {
				return false
			}
			if length > w.least[m][ag.index] {
				w.least[m][ag.index], changed = length, true
			}
		}
	}
	return !changed || s.narrow(w)
}
