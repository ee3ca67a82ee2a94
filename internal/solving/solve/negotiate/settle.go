package negotiate

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// schedule says how hard a negotiation presses.
type schedule struct {
	rounds            int
	pressure, growth  float64 // the cost of a clash in typical arcs, and its factor for each round
	history           float64 // what a clash adds to a resource's price, in typical arcs
	stall             int     // unless 0, the rounds after which it gives up if no fewer paths clash
	loosenFrom, every int     // the rounds in which paths that still clash may grow longer than wanted
}

// mostPressure keeps the history in play: beyond it, paths would only ever dodge present clashes.
const mostPressure = 4

var (
	// patient starts gently, so that the paths with the cheapest way out are the ones that take it.
	patient = schedule{rounds: 400, pressure: 0.3, growth: 1.15, history: 0.2, loosenFrom: 80, every: 20}

	// firm is for shortening a path that raises the mean of all, which is worth a long try.
	firm = schedule{rounds: 100, pressure: 0.3, growth: 1.15, history: 0.2, loosenFrom: 100, every: 1}

	// steady is for an answer that brisk tries no longer improve.
	steady = schedule{rounds: 40, pressure: 0.5, growth: 1.15, history: 0.4, loosenFrom: 40, every: 1}

	// brisk is for a few paths, where failing costs nothing but the time.
	brisk = schedule{rounds: 16, pressure: 0.5, growth: 1.4, history: 0.4, loosenFrom: 16, every: 1}
)

// routeRequired routes the required paths that are lacking, and those that are outside their windows.
func (r *router) routeRequired(limit int64, hasty bool) {
	var open []*connection
	for _, c := range r.connections {
		if c.routed() && !r.inWindows(c, c.path) || !c.routed() && c.required {
			open = append(open, c)
		}
	}
	r.congestion.pressure = patient.pressure
	for _, c := range open {
		if r.spent(limit) {
			break
		}
		old := r.layout.lift(c)
		path, ok := r.findAnyhow(c)
		if !ok {
			path = old
		}
		r.layout.lay(c, path)
	}
	plan := patient
	if hasty {
		plan.stall = 30
	}
	left := r.settle(open, plan, limit, nil)
	// The optional paths go first, then those that are longest in the way.
	slices.SortStableFunc(left, func(a, b *connection) int { return rank(a) - rank(b) })
	for _, c := range left {
		if r.layout.clashes(c) {
			r.layout.lift(c)
		}
	}
	for _, c := range left {
		if !c.routed() && r.ctx.Err() == nil {
			path, _ := r.findAnyhow(c)
			r.layout.lay(c, path)
		}
	}
}

func rank(c *connection) int {
	if c.required {
		return -len(c.path.Arcs)
	}
	return -len(c.path.Arcs) - 1<<30
}

// settle reroutes whatever clashes with the moved connections, and whatever clashes then, until nothing does.
// It returns those that still clash when it gives up, and tells moving of each move before it.
func (r *router) settle(moved []*connection, plan schedule, limit int64, moving func(*connection)) []*connection {
	defer r.congestion.forget()
	r.congestion.pressure = plan.pressure
	fewest, since := math.MaxInt, 0
	for round := 0; ; round++ {
		if moved = r.layout.clashing(moved); len(moved) < fewest {
			fewest, since = len(moved), round
		}
		if len(moved) == 0 || round == plan.rounds || plan.stall > 0 && round > since+plan.stall || r.spent(limit) {
			return moved
		}
		r.random.Shuffle(len(moved), func(i, j int) { moved[i], moved[j] = moved[j], moved[i] })
		for _, c := range moved {
			if !r.layout.clashes(c) || r.spent(limit) {
				continue
			}
			if moving != nil {
				moving(c)
			}
			if round >= plan.loosenFrom && round%plan.every == 0 {
				r.loosen(c, 1)
			}
			r.congestion.remember(c, plan.history)
			r.reroute(c)
		}
		r.congestion.pressure = min(r.congestion.pressure*plan.growth, mostPressure)
	}
}

// reroute gives a connection the path that is cheapest now.
func (r *router) reroute(c *connection) {
	old := r.layout.lift(c)
	r.work += int64(len(old.Arcs))
	path, ok := r.find(c)
	if !ok {
		path = old
	}
	r.layout.lay(c, path)
}

// routeOptional adds optional paths while they fit: first into free space, the shortest requests
// first since they are least in the way, and then by making others move aside.
func (r *router) routeOptional(windows [][]window, limit int64) {
	room := make([]int, len(r.in.Requests))
	for i := range room {
		room[i] = min(r.in.Requests[i].Max, max(r.in.Arcs(), mostCopies))
	}
	for _, c := range r.connections {
		room[c.request]--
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
	r.layout.lay(c, path)
	return ok
}
