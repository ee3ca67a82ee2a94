package negotiate

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// slot is the place of one path, routed or not.
type slot struct {
	request  int
	required bool
	windows  []window
	path     instance.Path
	seen     int // the board's visit on which it was last listed
}

func (s *slot) routed() bool { return s.path.Arcs != nil }

// window is where a path's length in one weight should lie. The goals ask for at most
// wanted; high starts there and may have to rise, but never above the ceiling.
type window struct {
	weight                     int
	low, wanted, high, ceiling float64
}

// windows returns, by request, what its limits and the goals leave open.
func (r *router) windows(goals []Goal) [][]window {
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
	for _, windows := range all {
		for i := range windows {
			w := &windows[i]
			w.wanted = min(max(w.wanted, w.low), w.ceiling)
			w.high = w.wanted
		}
	}
	// A goal's minimum is a guess, so it yields to a request's own maximum.
	for i, windows := range all {
		for k := range windows {
			if w := &windows[k]; w.low > w.ceiling {
				own, _ := r.in.Requests[i].Window(w.weight)
				w.low = max(own, w.ceiling)
			}
		}
	}
	return all
}

func windowOf(windows *[]window, weight int) *window {
	i := slices.IndexFunc(*windows, func(w window) bool { return w.weight == weight })
	if i < 0 {
		open := math.Inf(1)
		i, *windows = len(*windows), append(*windows, window{weight, 0, open, open, open})
	}
	return &(*windows)[i]
}

// makeSlots lays the starting paths, and adds an empty slot for each required path that is lacking.
func (r *router) makeSlots(windows [][]window, start []instance.Path) {
	r.slots = nil
	count := make([]int, len(r.in.Requests))
	add := func(request int) *slot {
		count[request]++
		return r.addSlot(request, count[request] <= r.in.Requests[request].Min, windows[request])
	}
	for _, path := range start {
		s := add(path.Request)
		r.stretch(s, path)
		r.board.lay(s, path)
	}
	for i := range r.in.Requests {
		// No answer holds more disjoint paths than arcs, and a huge count must not fill the memory.
		for count[i] < min(r.in.Requests[i].Min, max(r.in.Arcs(), mostCopies)) {
			add(i)
		}
	}
}

// mostCopies limits the paths of one request where they may all be the same.
const mostCopies = 1 << 16

func (r *router) addSlot(request int, required bool, windows []window) *slot {
	s := &slot{request: request, required: required, windows: slices.Clone(windows)}
	r.slots = append(r.slots, s)
	return s
}

// stretch raises a slot's windows to hold a path, as far as their ceilings allow.
func (r *router) stretch(s *slot, path instance.Path) {
	for i := range s.windows {
		w := &s.windows[i]
		w.high = min(max(w.wanted, r.in.Length(path, w.weight)), w.ceiling)
	}
}

// inWindows reports whether a routed slot's path lies in all its windows.
func (r *router) inWindows(s *slot) bool {
	return !slices.ContainsFunc(s.windows, func(w window) bool {
		length := r.in.Length(s.path, w.weight)
		return !instance.AtMost(w.low, length) || !instance.AtMost(length, w.high)
	})
}

// excess returns by how many typical arcs a path is longer than the goals want.
func (r *router) excess(s *slot, path instance.Path) float64 {
	total := 0.0
	for _, w := range s.windows {
		if length := r.in.Length(path, w.weight); !instance.AtMost(length, w.wanted) {
			total += (length - w.wanted) / r.units[w.weight]
		}
	}
	return total
}

func (r *router) cost(path instance.Path) float64 {
	return r.in.Requests[path.Request].Quantity * r.in.Length(path, r.in.Minimize)
}
