package negotiate

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// polish makes a routing without clashes better, and keeps it so. Paths that are longer than wanted
// come first, since one of them can set the mean for all.
func (r *router) polish(limit int64, persist bool) {
	patience := 3
	if persist {
		patience = 300
	}
	for idle := 0; idle < patience && !r.spent(limit); {
		gained := false
		for _, step := range []func(*connection, int64) bool{r.shorten, r.straighten, r.cheapen} {
			for _, i := range r.random.Perm(len(r.connections)) {
				if c := r.connections[i]; c.Routed() && !c.Pinned && !r.spent(limit) && step(c, limit) {
					gained = true
				}
			}
		}
		idle++
		if gained {
			idle = 0
		}
	}
}

// shorten pushes others aside to bring a path down to its wanted length, or halfway there.
func (r *router) shorten(c *connection, limit int64) bool {
	if r.excess(c, c.Path) == 0 {
		return false
	}
	defer func() { r.stretch(c, c.Path) }()
	for _, share := range []float64{0, 0.5, 0.99} {
		r.stretch(c, c.Path)
		for i := range c.windows {
			if w := &c.windows[i]; w.high > w.wanted {
				w.high = w.wanted + share*(w.high-w.wanted)
			}
		}
		if r.attempt(c, firm, limit) {
			return true
		}
	}
	return false
}

// straighten reroutes a path through free space, and keeps the new one unless it is worse.
func (r *router) straighten(c *connection, _ int64) bool {
	if !r.couldBeBetter(c) {
		return false
	}
	before := r.layout.Score().Penalty
	old := r.lift(c)
	if path, ok := r.find(c); ok {
		r.lay(c, path)
		if now := r.layout.Score().Penalty; now < before || now == before && r.cost(path) <= r.cost(old) {
			return now < before || r.cost(path) < r.cost(old)*(1-instance.Tolerance)
		}
		r.lift(c)
	}
	r.lay(c, old)
	return false
}

func (r *router) cheapen(c *connection, limit int64) bool {
	return r.couldBeBetter(c) && r.attempt(c, r.cheapening, limit)
}

func (r *router) couldBeBetter(c *connection) bool {
	if r.layout.Score().Penalty > 0 {
		return true
	}
	length, least := r.in.Length(c.Path, r.in.Minimize), 0.0
	if r.known != nil {
		least = r.known.Least[r.in.Minimize][c.Request]
	}
	for _, w := range c.windows {
		if w.weight == r.in.Minimize {
			least = max(least, w.low)
		}
	}
	if instance.AtMost(length, least) {
		return false
	}
	metric := &r.metrics[r.in.Minimize]
	ends := metric.End(c.Nodes[0]) + metric.End(c.Nodes[len(c.Arcs)])
	return !instance.AtMost(length, r.guide(c.Request, r.in.Minimize).Radius+ends)
}

// attempt gives a connection the path it likes best and negotiates with those in its way. It reports whether
// that was a gain. If nothing was lost the new paths stay, and otherwise all go back.
func (r *router) attempt(c *connection, plan schedule, limit int64) bool {
	penalty := r.layout.Score().Penalty
	connections, before := []*connection{c}, []instance.Path{r.lift(c)}
	r.congestion.pressure = plan.Pressure / 4
	path, ok := r.find(c)
	r.lay(c, path)
	if ok && (before[0].Arcs == nil || r.change(connections, before, penalty) < 0) {
		kept := slices.Clone(c.windows)
		// Half the time the path keeps its gain, so that another may take the detour instead.
		if before[0].Arcs != nil && r.cost(path) < r.cost(before[0]) && r.random.IntN(2) == 0 {
			w := windowOf(&c.windows, r.in.Minimize)
			w.high = min(w.high, max(r.in.Length(path, w.weight), r.in.Length(before[0], w.weight)-r.congestion.unit/2))
		}
		ok = len(r.settle(connections[:1:1], plan, limit, func(other *connection) {
			if !slices.Contains(connections, other) {
				connections, before = append(connections, other), append(before, other.Path)
			}
		})) == 0
		c.windows = kept
	} else {
		ok = false
		r.congestion.forget()
	}
	if ok && before[0].Arcs == nil {
		return true
	}
	if ok {
		for _, moved := range connections {
			r.straighten(moved, limit)
		}
		if change := r.change(connections, before, penalty); change <= 0 {
			return change < -1e-9*r.congestion.unit
		}
	}
	for i, moved := range connections {
		r.lift(moved)
		r.lay(moved, before[i])
	}
	return false
}

// change returns how much worse some connections are than with the paths, and the penalty, that they had before.
// Any change in how far they exceed their wanted lengths outweighs the penalty, and that the cost.
func (r *router) change(connections []*connection, before []instance.Path, penalty int) float64 {
	var excess, cost float64
	for i, c := range connections {
		now, then := r.excess(c, c.Path), r.excess(c, before[i])
		excess += now*now - then*then
		cost += r.cost(c.Path) - r.cost(before[i])
	}
	return cmp.Or(excess*r.congestion.unit, float64(r.layout.Score().Penalty-penalty)*r.congestion.unit, cost)
}
