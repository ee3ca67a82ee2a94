package branch

import (
	"cmp"
	"slices"
)

// counts returns how many paths each request has in a node. If that is still open,
// it opens a node for each count of one request instead.
func (s *search) counts(n node) (counts []int, decided bool) {
	counts = make([]int, len(s.most))
	room := make([]int, len(s.most))
	for i, most := range s.most {
		counts[i] = s.in.Requests[i].Min
		room[i] = min(most, s.count) - counts[i]
	}
	for _, d := range s.history {
		if d.kind == hasPaths {
			counts[d.slot], room[d.slot] = int(d.item), 0
		}
	}
	lacking, spare, total := s.count, 0, 0.0
	var open []int
	for i, count := range counts {
		if room[i] < 0 {
			return nil, false
		}
		if count > 0 {
			lacking, total = lacking-count, total+float64(count)*s.costs[i]
		}
		if spare += room[i]; room[i] > 0 {
			open = append(open, i)
		}
	}
	s.budget.Spend(len(counts))
	switch {
	case lacking < 0 || lacking > spare:
		return nil, false
	case lacking == 0:
		return counts, true
	}
	slices.SortStableFunc(open, func(i, j int) int { return cmp.Compare(s.costs[i], s.costs[j]) })
	first := open[0]
	for extra := max(0, lacking-spare+room[first]); extra <= min(room[first], lacking); extra++ {
		bound, left := total+float64(extra)*s.costs[first], lacking-extra
		for _, i := range open[1:] {
			taken := min(left, room[i])
			bound, left = bound+float64(taken)*s.costs[i], left-taken
		}
		s.keep(node{last: &decision{n.last, hasPaths, int32(first), int32(counts[first] + extra)}, bound: max(n.bound, bound)})
	}
	return nil, false
}
