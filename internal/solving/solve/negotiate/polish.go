package negotiate

import (
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// polish makes a routing without clashes better, and keeps it so. Paths that are longer than wanted
// come first, since one of them can set the mean for all.
func (r *router) polish(limit int64) {
	for idle := 0; idle < 3 && !r.spent(limit); {
		gained := false
		for _, step := range []func(*slot, int64) bool{r.shorten, r.straighten, r.cheapen} {
			for _, i := range r.random.Perm(len(r.slots)) {
				if s := r.slots[i]; s.routed() && !r.spent(limit) && step(s, limit) {
					gained = true
				}
			}
		}
		if idle++; gained {
			idle = 0
		}
	}
}

// shorten pushes others aside to bring a path down to its wanted length, or halfway there.
func (r *router) shorten(s *slot, limit int64) bool {
	if r.excess(s, s.path) == 0 {
		return false
	}
	defer func() { r.stretch(s, s.path) }()
	for _, share := range []float64{0, 0.5, 0.99} {
		r.stretch(s, s.path)
		for i := range s.windows {
			if w := &s.windows[i]; w.high > w.wanted {
				w.high = w.wanted + share*(w.high-w.wanted)
			}
		}
		if r.attempt(s, firm, limit) {
			return true
		}
	}
	return false
}

// straighten reroutes a path through free space, and keeps the new one unless it is dearer.
func (r *router) straighten(s *slot, _ int64) bool {
	if !r.couldBeCheaper(s) {
		return false
	}
	old := r.board.lift(s)
	path, ok := r.find(s)
	if !ok || r.cost(path) > r.cost(old) {
		path = old
	}
	r.board.lay(s, path)
	return r.cost(path) < r.cost(old)*(1-instance.Tolerance)
}

func (r *router) cheapen(s *slot, limit int64) bool {
	return r.couldBeCheaper(s) && r.attempt(s, brisk, limit)
}

func (r *router) couldBeCheaper(s *slot) bool {
	least := r.guide(s.request, r.in.Minimize).Radius
	for _, w := range s.windows {
		if w.weight == r.in.Minimize {
			least = max(least, w.low)
		}
	}
	return !instance.AtMost(r.in.Length(s.path, r.in.Minimize), least)
}

// attempt gives a slot the path it likes best and negotiates with those in its way. It reports whether
// that was a gain. If nothing was lost the new paths stay, and otherwise all go back.
func (r *router) attempt(s *slot, plan schedule, limit int64) bool {
	slots, before := []*slot{s}, []instance.Path{r.board.lift(s)}
	r.tolls.pressure = plan.pressure / 4
	path, ok := r.find(s)
	r.board.lay(s, path)
	if ok && (before[0].Arcs == nil || r.change(slots, before) < 0) {
		ok = len(r.settle(slots[:1:1], plan, limit, func(other *slot) {
			if !slices.Contains(slots, other) {
				slots, before = append(slots, other), append(before, other.path)
			}
		})) == 0
	} else {
		ok = false
		r.tolls.forget()
	}
	if ok && before[0].Arcs == nil {
		return true
	}
	if ok {
		for _, moved := range slots {
			r.straighten(moved, limit)
		}
		if change := r.change(slots, before); change <= 0 {
			return change < -1e-9*r.tolls.unit
		}
	}
	for i, moved := range slots {
		r.board.lift(moved)
		r.board.lay(moved, before[i])
	}
	return false
}

// change returns how much worse the slots are than with the paths they had before.
// Any change in how far they exceed their wanted lengths outweighs the cost.
func (r *router) change(slots []*slot, before []instance.Path) float64 {
	var excess, cost float64
	for i, s := range slots {
		now, then := r.excess(s, s.path), r.excess(s, before[i])
		excess += now*now - then*then
		cost += r.cost(s.path) - r.cost(before[i])
	}
	if excess != 0 {
		return excess * r.tolls.unit
	}
	return cost
}
