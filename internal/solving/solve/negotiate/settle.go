package negotiate

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// schedule says how hard a negotiation presses.
type schedule struct {
	rounds            int
	pressure, growth  float64 // the toll for a clash in typical arcs, and its factor for each round
	history           float64 // what a clash adds to a resource's price, in typical arcs
	loosenFrom, every int     // the rounds in which paths that still clash may grow longer than wanted
}

// mostPressure keeps the history in play: beyond it, paths would only ever dodge present clashes.
const mostPressure = 4

var (
	// patient starts gently, so that the paths with the cheapest way out are the ones that take it.
	patient = schedule{rounds: 400, pressure: 0.3, growth: 1.15, history: 0.2, loosenFrom: 80, every: 20}

	// firm is for shortening a path that raises the mean of all, which is worth a long try.
	firm = schedule{rounds: 100, pressure: 0.3, growth: 1.15, history: 0.2, loosenFrom: 100, every: 1}

	// brisk is for a few paths, where failing costs nothing but the time.
	brisk = schedule{rounds: 16, pressure: 0.5, growth: 1.4, history: 0.4, loosenFrom: 16, every: 1}
)

// routeRequired routes the required paths that are lacking, and those that are outside their windows.
func (r *router) routeRequired(limit int64) {
	var open []*slot
	for _, s := range r.slots {
		if s.routed() && !r.inWindows(s) || !s.routed() && s.required {
			open = append(open, s)
		}
	}
	r.tolls.pressure = patient.pressure
	for _, s := range open {
		if r.spent(limit) {
			break
		}
		old := r.board.lift(s)
		path, ok := r.findAnyhow(s)
		if !ok {
			path = old
		}
		r.board.lay(s, path)
	}
	left := r.settle(open, patient, limit, nil)
	// The optional paths go first, then those that are longest in the way.
	slices.SortStableFunc(left, func(a, b *slot) int { return rank(a) - rank(b) })
	for _, s := range left {
		if r.board.clashes(s) {
			r.board.lift(s)
		}
	}
	for _, s := range left {
		if !s.routed() && r.ctx.Err() == nil {
			path, _ := r.findAnyhow(s)
			r.board.lay(s, path)
		}
	}
}

func rank(s *slot) int {
	if s.required {
		return -len(s.path.Arcs)
	}
	return -len(s.path.Arcs) - 1<<30
}

// settle reroutes whatever clashes with the moved slots, and whatever clashes then, until nothing
// does. It returns the slots that still clash when it gives up, and tells moving of each move before it.
func (r *router) settle(moved []*slot, plan schedule, limit int64, moving func(*slot)) []*slot {
	defer r.tolls.forget()
	r.tolls.pressure, r.tolls.historyFactor = plan.pressure, plan.history
	for round := 0; ; round++ {
		moved = r.board.clashing(moved)
		if len(moved) == 0 || round == plan.rounds || r.spent(limit) {
			return moved
		}
		r.random.Shuffle(len(moved), func(i, j int) { moved[i], moved[j] = moved[j], moved[i] })
		for _, s := range moved {
			if !r.board.clashes(s) || r.spent(limit) {
				continue
			}
			if moving != nil {
				moving(s)
			}
			if round >= plan.loosenFrom && round%plan.every == 0 {
				r.loosen(s, 1)
			}
			r.reroute(s)
		}
		r.tolls.pressure = min(r.tolls.pressure*plan.growth, mostPressure)
	}
}

// reroute raises the price of what a slot's path clashes on, and looks for a cheaper one.
func (r *router) reroute(s *slot) {
	old := r.board.lift(s)
	r.work += int64(len(old.Arcs))
	r.tolls.quantity = r.in.Requests[s.request].Quantity
	r.tolls.remember(old)
	path, ok := r.find(s)
	if !ok {
		path = old
	}
	r.board.lay(s, path)
}

// routeOptional adds optional paths while they fit: first into free space, the shortest requests
// first since they are least in the way, and then by making others move aside.
func (r *router) routeOptional(windows [][]window, limit int64) {
	room := make([]int, len(r.in.Requests))
	for i := range room {
		room[i] = min(r.in.Requests[i].Max, max(r.in.Arcs(), mostCopies))
	}
	for _, s := range r.slots {
		room[s.request]--
	}
	var open []int
	hops := make([]float64, len(room))
	for i := range room {
		if room[i] > 0 && !r.spent(limit) {
			open, hops[i] = append(open, i), r.guide(i, instance.Hops).Radius
		}
	}
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(hops[a], hops[b]) })
	for _, add := range []func(*slot) bool{r.addFreely, func(s *slot) bool { return r.attempt(s, brisk, limit) }} {
		for _, i := range open {
			for ; room[i] > 0 && !r.spent(limit); room[i]-- {
				if !add(r.addSlot(i, false, windows[i])) {
					r.slots = r.slots[:len(r.slots)-1]
					break
				}
			}
		}
	}
}

func (r *router) addFreely(s *slot) bool {
	path, ok := r.find(s)
	r.board.lay(s, path)
	return ok
}
