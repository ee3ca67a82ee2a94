package branch

import (
	"cmp"
	"slices"
)

// This file holds the decisions at the top of the tree, which settle what agents there are.

// counts returns how many paths each request has in a node. If that is still open,
// it opens a node for each count of one request instead.
func (s *solver) counts(n node) (counts []int, decided bool) {
	counts = make([]int, len(s.most))
	room := make([]int, len(s.most))
	for i, most := range s.most {
		counts[i] = s.in.Requests[i].Min
		room[i] = min(most, s.count) - counts[i]
	}
	for _, d := range s.history {
		if d.kind == hasPaths {
			counts[d.agent], room[d.agent] = int(d.item), 0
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
		d := &decision{parent: n.last, kind: hasPaths, agent: int32(first), item: int32(counts[first] + extra)}
		s.keep(node{last: d, penalty: n.penalty, bound: max(n.bound, bound)})
	}
	return nil, false
}

// decidesKept reports whether a node says of each earlier path whether it is kept. If not, it opens the nodes
// that decide the next. A request's first agents are those that keep, so that its twins stay side by side.
func (s *solver) decidesKept(n node, counts []int) bool {
	next, lost := 0, 0
	for _, d := range s.history {
		if d.kind == loses {
			lost++
		}
		if d.kind == loses || d.kind == keeps {
			next++
		}
	}
	if next == len(s.in.Previous) {
		return true
	}
	old := s.in.Previous[next]
	first := 0
	for _, count := range counts[:old.Request] {
		first += count
	}
	free := first
	for _, d := range s.history {
		if d.kind == keeps && s.in.Previous[d.item].Request == old.Request {
			free++
		}
	}
	s.budget.Spend(len(s.history) / 4)
	moved := max(n.penalty, (lost+1)*s.in.MovePenalty)
	s.keep(node{last: &decision{parent: n.last, kind: loses, item: int32(next)}, penalty: moved, bound: n.bound})
	if s.view.Select(old.Request); free < first+counts[old.Request] && s.view.Follows(old.Nodes) {
		n.last = &decision{parent: n.last, kind: keeps, agent: int32(free), item: int32(next)}
		s.keep(n)
	}
	return false
}
