package crossing

import (
	"context"
	"fmt"
	"slices"
)

// findPairs records every two requests that cannot both take a shortest route.
func (f *finder) findPairs(ctx context.Context) {
	for _, i := range f.brief.Longer {
		for _, j := range f.neighbours[i] {
			pair := []int{min(i, j), max(i, j)}
			if ctx.Err() == nil && f.reviseWhole(pair[0], pair[1])[0].size == 0 {
				f.record(pair)
			}
		}
	}
}

func (f *finder) record(core []int) {
	if !slices.ContainsFunc(f.cores, func(known []int) bool { return slices.Equal(known, core) }) {
		f.cores = append(f.cores, core)
	}
}

// reviseWhole returns what two requests, the lower first, leave of each other's whole domains.
func (f *finder) reviseWhole(i, j int) [2]domain {
	left, known := f.revised[[2]int{i, j}]
	if !known {
		left[0], left[1] = f.game.revise(f.dags[i].whole(), f.dags[j].whole(), f.local)
		f.revised[[2]int{i, j}] = left
	}
	return left
}

// findAround looks for cores that a set of requests does not hit, around each request that is longer
// in the known answer. It reports whether it found any.
func (f *finder) findAround(ctx context.Context, hit []bool) (found bool) {
	for _, k := range f.random.Perm(len(f.brief.Longer)) {
		seed := f.brief.Longer[k]
		if hit[seed] || f.dags[seed] == nil || f.spent(ctx) {
			continue
		}
		group := f.groupAround(seed, hit)
		key := fmt.Sprint(slices.Sorted(slices.Values(group)))
		if f.tried[key] {
			continue
		}
		f.tried[key] = f.consistent(group)
		if !f.tried[key] {
			core := f.shrink(group)
			f.record(core)
			hit[core[f.random.IntN(len(core))]], found = true, true
		}
	}
	return found
}

// groupAround grows a group from a request, by whichever takes the most from a member's domain.
func (f *finder) groupAround(seed int, hit []bool) []int {
	group := []int{seed}
	pull := map[int]float64{}
	var candidates []int
	for len(group) < f.brief.Size {
		last := group[len(group)-1]
		for _, j := range f.neighbours[last] {
			if hit[j] || slices.Contains(group, j) {
				continue
			}
			if _, listed := pull[j]; !listed {
				candidates = append(candidates, j)
			}
			left := f.reviseWhole(min(last, j), max(last, j))
			taken := 2 - float64(left[0].size)/float64(left[0].arcs) - float64(left[1].size)/float64(left[1].arcs)
			pull[j] += (taken + 0.1) * (0.5 + f.random.Float64()) / float64(1+len(group))
		}
		if len(candidates) == 0 {
			break
		}
		best := 0
		for k, j := range candidates {
			if pull[j] > pull[candidates[best]] {
				best = k
			}
		}
		group = append(group, candidates[best])
		candidates = slices.Delete(candidates, best, best+1)
	}
	return group
}

// shrink drops from a group that is not consistent every request without which it stays so, the last first.
func (f *finder) shrink(group []int) []int {
	for k := len(group) - 1; k >= 0 && len(group) > 2; k-- {
		if rest := slices.Delete(slices.Clone(group), k, k+1); !f.consistent(rest) {
			group = rest
		}
	}
	slices.Sort(group)
	return group
}

// consistent narrows the domains of a group pair by pair until none changes, as in AC-3 (Mackworth, 1977).
// If it returns false, the group is a core.
func (f *finder) consistent(group []int) bool {
	domains := make([]domain, len(group))
	var pairs [][2]int
	for a, i := range group {
		domains[a] = f.dags[i].whole()
		for b, j := range group[:a] {
			if slices.Contains(f.neighbours[i], j) {
				pairs = append(pairs, [2]int{b, a})
			}
		}
	}
	// What whole domains leave of each other is known already.
	sizes := make([][2]int, len(pairs)) // at each pair's last revision
	for k, pair := range pairs {
		if group[pair[0]] > group[pair[1]] {
			pairs[k] = [2]int{pair[1], pair[0]}
		}
		for side, left := range f.reviseWhole(group[pairs[k][0]], group[pairs[k][1]]) {
			domains[pairs[k][side]].narrow(left)
			sizes[k][side] = left.size
		}
	}
	for changed := true; changed; {
		changed = false
		for k, pair := range pairs {
			a, b := &domains[pair[0]], &domains[pair[1]]
			if sizes[k] != [2]int{a.size, b.size} {
				*a, *b = f.game.revise(*a, *b, f.local)
				sizes[k], changed = [2]int{a.size, b.size}, true
			}
			if a.size == 0 {
				return false
			}
		}
	}
	return true
}

// narrow closes the arcs that another domain of the same graph lacks, in a domain that shares its list with none.
func (d *domain) narrow(other domain) {
	for arc, open := range other.open {
		if d.open[arc] && !open {
			d.open[arc], d.size = false, d.size-1
		}
	}
}
