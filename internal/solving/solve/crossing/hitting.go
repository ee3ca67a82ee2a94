package crossing

import (
	"math"
	"slices"
)

// Hitting is a set of requests that has one of every core, and a cost that no such set is under.
type Hitting struct {
	Requests    []int
	Cost, Least float64
}

func (h Hitting) plus(other Hitting) Hitting {
	return Hitting{append(h.Requests, other.Requests...), h.Cost + other.Cost, h.Least + other.Least}
}

// Hit finds the cheapest requests that hit every core, given each request's cost, which may be 0 or +Inf.
// It branches and reduces (Weihe, 1998), which on cores that are local to a network leaves little to try.
// Its work is limited to a multiple of the cores' size; beyond that, Least falls short of Cost.
func Hit(cores [][]int, costs []float64) Hitting {
	var open [][]int
	var free Hitting
	for _, core := range cores {
		if k := slices.IndexFunc(core, func(request int) bool { return costs[request] == 0 }); k >= 0 {
			free.Requests = append(free.Requests, core[k])
		} else {
			open = append(open, slices.DeleteFunc(slices.Clone(core), func(r int) bool { return math.IsInf(costs[r], 1) }))
		}
	}
	h := &hitter{costs: costs, coresOf: make([][]int, len(costs))}
	for _, part := range h.split(open) {
		h.budget = 2000 * len(part)
		free = free.plus(h.solve(part))
	}
	return free
}

type hitter struct {
	costs   []float64
	coresOf [][]int // by request: indices in the list that was last indexed
	budget  int
}

func (h *hitter) index(cores [][]int) {
	for _, core := range cores {
		for _, request := range core {
			h.coresOf[request] = h.coresOf[request][:0]
		}
	}
	for k, core := range cores {
		for _, request := range core {
			h.coresOf[request] = append(h.coresOf[request], k)
		}
	}
	h.budget -= len(cores)
}

// split returns the groups of cores that are linked by common requests.
func (h *hitter) split(cores [][]int) (parts [][][]int) {
	h.index(cores)
	placed := make([]bool, len(cores))
	for first := range cores {
		if placed[first] {
			continue
		}
		part := [][]int{cores[first]}
		placed[first] = true
		for next := 0; next < len(part); next++ {
			for _, request := range part[next] {
				for _, k := range h.coresOf[request] {
					if !placed[k] {
						part, placed[k] = append(part, cores[k]), true
					}
				}
			}
		}
		parts = append(parts, part)
	}
	return parts
}

func (h *hitter) solve(cores [][]int) (total Hitting) {
	for changed := true; changed; {
		if slices.ContainsFunc(cores, func(core []int) bool { return len(core) == 0 }) {
			return Hitting{Cost: math.Inf(1), Least: math.Inf(1)}
		}
		if k := slices.IndexFunc(cores, func(core []int) bool { return len(core) == 1 }); k >= 0 {
			total, cores = total.plus(h.single(cores[k][0])), hitBy(cores, cores[k][0])
		} else {
			cores, changed = h.withoutDominated(cores)
		}
	}
	for _, part := range h.split(cores) {
		total = total.plus(h.branch(part))
	}
	return total
}

func (h *hitter) single(request int) Hitting {
	return Hitting{[]int{request}, h.costs[request], h.costs[request]}
}

// withoutDominated leaves out each request for which another is no dearer and in all the same cores.
func (h *hitter) withoutDominated(cores [][]int) (left [][]int, changed bool) {
	h.index(cores)
	dropped := map[int]bool{}
	for k, core := range cores {
		for _, request := range core {
			own := h.coresOf[request]
			if own[0] == k && slices.ContainsFunc(core, func(other int) bool {
				return other != request && !dropped[other] && h.costs[other] <= h.costs[request] &&
					!slices.ContainsFunc(own, func(c int) bool { return !slices.Contains(cores[c], other) })
			}) {
				dropped[request] = true
			}
		}
	}
	return without(cores, func(request int) bool { return dropped[request] }), len(dropped) > 0
}

// branch either takes the request that is in the most cores, or does not.
func (h *hitter) branch(cores [][]int) Hitting {
	h.index(cores)
	pivot := cores[0][0]
	for _, core := range cores {
		for _, request := range core {
			if len(h.coresOf[request]) > len(h.coresOf[pivot]) {
				pivot = request
			}
		}
	}
	best := h.single(pivot).plus(h.solve(hitBy(cores, pivot)))
	rest := without(cores, func(request int) bool { return request == pivot })
	least := h.pack(rest)
	if least < best.Cost && h.budget > 0 {
		other := h.solve(rest)
		least = max(least, other.Least)
		if other.Cost < best.Cost {
			best.Requests, best.Cost = other.Requests, other.Cost
		}
	}
	best.Least = min(best.Least, least)
	return best
}

// pack lets each core in turn, the smallest first, take what its cheapest request has left. That solves the dual.
func (h *hitter) pack(cores [][]int) (total float64) {
	taken := map[int]float64{}
	for _, core := range slices.SortedStableFunc(slices.Values(cores), func(a, b []int) int { return len(a) - len(b) }) {
		share := math.Inf(1)
		for _, request := range core {
			share = min(share, h.costs[request]-taken[request])
		}
		for _, request := range core {
			taken[request] += share
		}
		total += share
	}
	return total
}

// hitBy returns the cores that are left to hit once a request is taken.
func hitBy(cores [][]int, request int) [][]int {
	return slices.DeleteFunc(slices.Clone(cores), func(core []int) bool { return slices.Contains(core, request) })
}

func without(cores [][]int, dropped func(request int) bool) [][]int {
	cores = slices.Clone(cores)
	for k, core := range cores {
		if slices.ContainsFunc(core, dropped) {
			cores[k] = slices.DeleteFunc(slices.Clone(core), dropped)
		}
	}
	return cores
}
