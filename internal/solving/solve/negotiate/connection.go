package negotiate

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
)

// connection is one path that a request asks for, routed or not. Its Tag is its place among the router's.
type connection struct {
	local.Slot
	required bool
	windows  []window
}

// window is where a path's length in one weight should lie. The goals ask for at most
// wanted; high starts there and may have to rise, but never above the ceiling.
type window struct {
	weight                     int
	low, wanted, high, ceiling float64
}

// windows returns, by request, what its limits and the goals leave open.
func (r *router) windows(goals []balance.Goal) [][]window {
	all := make([][]window, len(r.in.Requests))
	for i := range all {
		for _, limit := range r.in.Requests[i].Limits {
			all[i] = append(all[i], window{limit.Weight, limit.Min, limit.Max, limit.Max, limit.Max})
		}
	}
	for _, goal := range goals {
		for _, i := range goal.Requests {
			w := windowOf(&all[i], goal.Weight)
			if goal.Firm {
				w.ceiling = min(w.ceiling, goal.High)
			}
			w.low = max(w.low, goal.Low)
			w.wanted = min(w.wanted, goal.High)
		}
	}
	for i, windows := range all {
		for k := range windows {
			r.reconcile(&windows[k], i)
		}
	}
	return all
}

// reconcile raises a window's minimum to a length that the request's paths can have. A goal's minimum
// is a guess, so it yields to the request's own maximum.
func (r *router) reconcile(w *window, request int) {
	if w.low > 0 {
		lattice := r.lattice(request, w.weight)
		w.low = lattice.Up(w.low)
		if !instance.AtMost(w.low, w.ceiling) {
			highest := lattice.Up(lattice.Down(w.ceiling) - lattice.Step/2)
			w.low = max(balance.Limits(&r.in.Requests[request], w.weight).Low, highest)
		}
	}
	w.wanted = min(max(w.wanted, w.low), w.ceiling)
	w.high = w.wanted
}

func (r *router) lattice(request, weight int) balance.Lattice {
	if r.known != nil && r.known.Lattices[weight] != nil {
		return r.known.Lattices[weight][request]
	}
	if r.residues[weight] == nil {
		r.residues[weight] = balance.NewResidues(r.in, weight)
	}
	return r.residues[weight].Of(&r.in.Requests[request])
}

func windowOf(windows *[]window, weight int) *window {
	i := slices.IndexFunc(*windows, func(w window) bool { return w.weight == weight })
	if i < 0 {
		open := math.Inf(1)
		i, *windows = len(*windows), append(*windows, window{weight, 0, open, open, open})
	}
	return &(*windows)[i]
}

// connect lays the starting paths, and adds an empty connection for each required path that is lacking.
func (r *router) connect(windows [][]window, brief Brief) {
	r.connections = nil
	count := make([]int, len(r.in.Requests))
	add := func(request int) *connection {
		count[request]++
		return r.addConnection(request, count[request] <= r.in.Requests[request].Min, windows[request])
	}
	for _, path := range brief.Start {
		c := add(path.Request)
		c.Pinned = path.Request >= len(r.in.Requests)-brief.Pinned
		r.stretch(c, path)
		r.lay(c, path)
	}
	for i := range r.in.Requests {
		// No answer holds more disjoint paths than arcs, and a huge count must not fill the memory.
		for count[i] < min(r.in.Requests[i].Min, max(r.in.Arcs(), balance.MostCopies)) {
			add(i)
		}
	}
}

func (r *router) addConnection(request int, required bool, windows []window) *connection {
	c := &connection{required: required, windows: slices.Clone(windows)}
	c.Request, c.Tag = request, len(r.connections)
	r.connections = append(r.connections, c)
	return c
}

// stretch raises a connection's windows to hold a path, as far as their ceilings allow.
func (r *router) stretch(c *connection, path instance.Path) {
	for i := range c.windows {
		w := &c.windows[i]
		w.high = min(max(w.wanted, r.in.Length(path, w.weight)), w.ceiling)
	}
}

// inWindows reports whether a path lies in all the windows of a connection.
func (r *router) inWindows(c *connection, path instance.Path) bool {
	return !slices.ContainsFunc(c.windows, func(w window) bool {
		length := r.in.Length(path, w.weight)
		return !instance.AtMost(w.low, length) || !instance.AtMost(length, w.high)
	})
}

// excess returns by how many typical arcs a path is longer than the goals want.
func (r *router) excess(c *connection, path instance.Path) float64 {
	total := 0.0
	for _, w := range c.windows {
		if length := r.in.Length(path, w.weight); !instance.AtMost(length, w.wanted) {
			total += (length - w.wanted) / r.units[w.weight]
		}
	}
	return total
}

func (r *router) cost(path instance.Path) float64 { return r.in.Objective([]instance.Path{path}) }

// lay gives an empty connection a path, and lift takes it away.
func (r *router) lay(c *connection, path instance.Path) { r.layout.Lay(&c.Slot, path) }
func (r *router) lift(c *connection) instance.Path      { return r.layout.Lift(&c.Slot) }
