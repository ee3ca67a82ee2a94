package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// fillBaseTables gives the slots of an empty board their base tables, unless they have them.
func (s *search) fillBaseTables() {
	for i, sl := range s.slots {
		switch {
		case sl.base != nil:
		case i > 0 && s.slots[i-1].request == sl.request:
			sl.base = s.slots[i-1].base
		default:
			sl.base = make([][]float64, len(s.measures))
			for m := range s.measures {
				longest := s.limits.high[m][i]
				if m == cost {
					longest = min(longest, s.ceiling/sl.quantity)
				}
				s.fillTable(sl, sl.base, m, longest)
			}
		}
		sl.tables = sl.base
	}
}

// sketch derives the windows of the node on the board with the base tables' help,
// and reports whether it may hold a better answer.
func (s *search) sketch(w *windows) bool {
	for _, sl := range s.slots {
		for m, length := range sl.length() {
			w.least[m][sl.index] = length
		}
		if !sl.done && s.priced > 0 {
			w.least[s.priced][sl.index] = sl.length()[cost] // a priced length may yet fall at the end
		}
		if sl.done && !sl.holdsVias(&s.in.Requests[sl.request]) {
			return false
		}
	}
	return s.recheck(w, w)
}

// survey follows a sketch with tables for the board as it is, and with what the corridors tell.
func (s *search) survey(w *windows) bool {
	const mostPasses = 2
	for _, sl := range s.slots {
		sl.stale = !sl.done
	}
	for pass := 0; slices.ContainsFunc(s.slots, func(sl *slot) bool { return sl.stale }); pass++ {
		if !s.renewTables(w) || pass < mostPasses && !s.squeezeAll(w) {
			return false
		}
	}
	return true
}

// renewTables fills the stale tables again, and the least lengths that they give.
func (s *search) renewTables(w *windows) bool {
	for _, sl := range s.slots {
		if !sl.stale {
			continue
		}
		sl.stale, sl.tables = false, sl.own
		for m, least := range w.least {
			s.fillTable(sl, sl.own, m, w.high[m][sl.index])
			least[sl.index] = math.Inf(1)
			for _, step := range sl.options(s.in) {
				if s.allows(sl, step) {
					least[sl.index] = min(least[sl.index], s.estimate(sl, m, step))
				}
			}
		}
		if !s.narrow(w) {
			return false
		}
	}
	return true
}

// squeezeAll applies each slot's corridor, and marks the others whose tables that puts out of date.
func (s *search) squeezeAll(w *windows) bool {
	for _, sl := range s.slots {
		bans := len(s.bans)
		if !sl.done && (!s.squeeze(sl, w) || !s.narrow(w)) {
			return false
		}
		for _, b := range s.bans[bans:] {
			v := instance.Node(b.item)
			if b.roles == 0 {
				v = s.in.To[b.item]
			}
			if other := b.slot; other != sl && !other.done && !math.IsInf(other.tables[cost][v], 1) {
				other.stale = true
			}
		}
	}
	return true
}
