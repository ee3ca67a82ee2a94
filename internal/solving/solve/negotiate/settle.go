package negotiate

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
)

// schedule says how hard a negotiation presses. Its pressure is the cost of a clash in typical arcs.
type schedule struct {
	local.Schedule
	history float64 // what a clash adds to a resource's price, in typical arcs
	loosens bool    // paths that still clash after many rounds may grow longer than wanted
}

func newSchedule(rounds int, pressure, growth, history float64) schedule {
	return schedule{local.Schedule{Pressure: pressure, Growth: growth, Most: mostPressure, Rounds: rounds}, history, false}
}

// mostPressure keeps the history in play: beyond it, paths would only ever dodge present clashes.
const mostPressure = 4

var (
	// patient starts gently, so that the paths with the cheapest way out are the ones that take it.
	patient = newSchedule(400, 0.3, 1.15, 0.2)

	// firm is for shortening a path that raises the mean of all, which is worth a long try.
	firm = newSchedule(100, 0.3, 1.15, 0.2)

	// steady is for an answer that brisk tries no longer improve.
	steady = newSchedule(40, 0.5, 1.15, 0.4)

	// brisk is for a few paths, where failing costs nothing but the time.
	brisk = newSchedule(16, 0.5, 1.4, 0.4)
)

// routeRequired routes the required paths that are lacking, and those that are outside their windows.
func (r *router) routeRequired(limit int64, hasty bool) {
	var open []*connection
	for _, c := range r.connections {
		if c.Routed() && !r.inWindows(c, c.Path) || !c.Routed() && c.required {
			open = append(open, c)
		}
	}
	r.congestion.pressure = patient.Pressure
	for _, c := range open {
		if r.spent(limit) {
			break
		}
		old := r.lift(c)
		path, ok := r.findAnyhow(c)
		if !ok {
			path = old
		}
		r.lay(c, path)
	}
	plan := patient
	plan.loosens = true
	if hasty {
		plan.Stall = 30
	}
	left := r.settle(open, plan, limit, nil)
	// The optional paths go first, then those that are longest in the way.
	slices.SortStableFunc(left, func(a, b *connection) int { return rank(a) - rank(b) })
	for _, c := range left {
		if r.layout.Clashes(&c.Slot) {
			r.lift(c)
		}
	}
	for _, c := range left {
		if !c.Routed() && r.ctx.Err() == nil {
			path, _ := r.findAnyhow(c)
			r.lay(c, path)
		}
	}
}

func rank(c *connection) int {
	if c.required {
		return -len(c.Arcs)
	}
	return -len(c.Arcs) - 1<<30
}

// settle reroutes whatever clashes with the moved connections, and whatever clashes then, until nothing does.
// It returns those that still clash when it gives up, and tells moving, unless nil, of each move before it.
func (r *router) settle(moved []*connection, plan schedule, limit int64, moving func(*connection)) (left []*connection) {
	defer r.congestion.forget()
	n := &negotiation{router: r, plan: plan, moving: moving}
	for _, c := range moved {
		n.moved = append(n.moved, &c.Slot)
	}
	for _, s := range local.Negotiate(n, plan.Schedule, r.random, func() bool { return r.spent(limit) }) {
		left = append(left, r.connections[s.Tag])
	}
	return left
}

// negotiation is among the paths that have moved, and those in their way.
type negotiation struct {
	*router
	plan   schedule
	moved  []*local.Slot
	moving func(*connection)
}

// Press returns the paths that clash.
func (n *negotiation) Press(pressure float64) []*local.Slot {
	n.congestion.pressure, n.moved = pressure, n.layout.Clashing(n.moved)
	return n.moved
}

// Yield gives a connection that clashes the path that is cheapest now.
func (n *negotiation) Yield(s *local.Slot, round int) {
	const loosenFrom, loosenEvery = 80, 20
	c := n.connections[s.Tag]
	if !n.layout.Clashes(s) {
		return
	}
	if n.moving != nil {
		n.moving(c)
	}
	if n.plan.loosens && round >= loosenFrom && round%loosenEvery == 0 {
		n.loosen(c, 1)
	}
	n.congestion.remember(c, n.plan.history)
	old := n.lift(c)
	n.work += int64(len(old.Arcs))
	path, ok := n.find(c)
	if !ok {
		path = old
	}
	n.lay(c, path)
}

// routeOptional adds optional paths while they fit: first into free space, the shortest requests
// first since they are least in the way, and then by making others move aside.
func (r *router) routeOptional(windows [][]window, limit int64) {
	room := make([]int, len(r.in.Requests))
	for i := range room {
		room[i] = min(r.in.Requests[i].Max, max(r.in.Arcs(), balance.MostCopies))
	}
	for _, c := range r.connections {
		room[c.Request]--
	}
	var open []int
	hops := make([]float64, len(room))
	for i := range room {
		if room[i] > 0 && !r.spent(limit) {
			open, hops[i] = append(open, i), r.guide(i, instance.Hops).Radius
		}
	}
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(hops[a], hops[b]) })
	addByForce := func(c *connection) bool { return r.attempt(c, brisk, limit) }
	for _, add := range []func(*connection) bool{r.addFreely, addByForce} {
		for _, i := range open {
			for ; room[i] > 0 && !r.spent(limit); room[i]-- {
				if !add(r.addConnection(i, false, windows[i])) {
					r.connections = r.connections[:len(r.connections)-1]
					break
				}
			}
		}
	}
}

func (r *router) addFreely(c *connection) bool {
	path, ok := r.find(c)
	r.lay(c, path)
	return ok
}
