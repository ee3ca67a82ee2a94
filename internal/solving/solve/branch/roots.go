package branch

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/solving/tree"
)

// This file holds the decisions at the top of the tree, which settle what agents there are.

// counts returns how many paths each request has in a node. If that is still open,
// it opens a node for each count of one request instead.
func (s *solver) counts(n tree.Node) (counts []int, decided bool) {
	counts = make([]int, len(s.most))
	room := make([]int, len(s.most))
	for i, most := range s.most {
		counts[i] = s.in.Requests[i].Min
		room[i] = min(most, s.count) - counts[i]
	}
	for _, d := range s.history {
		if d.Kind == hasPaths {
			counts[d.Who], room[d.Who] = int(d.What), 0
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
		spare += room[i]
		if room[i] > 0 {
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
		child := n.Child(tree.Choice{Kind: hasPaths, Who: int32(first), What: int32(counts[first] + extra)})
		child.Value = max(n.Value, bound)
		s.tree.Open(child)
	}
	return nil, false
}

// decidesKept reports whether a node says of each earlier path whether it is kept. If not, it opens the nodes
// that decide the next. A request's first agents are those that keep, so that its twins stay side by side.
func (s *solver) decidesKept(n tree.Node, counts []int) bool {
	next, lost := 0, 0
	for _, d := range s.history {
		if d.Kind == loses {
			lost++
		}
		if d.Kind == loses || d.Kind == keeps {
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
		if d.Kind == keeps && s.in.Previous[d.What].Request == old.Request {
			free++
		}
	}
	s.budget.Spend(len(s.history) / 4)
	moved := n.Child(tree.Choice{Kind: loses, What: int32(next)})
	moved.Penalty = max(n.Penalty, (lost+1)*s.in.MovePenalty)
	s.tree.Open(moved)
	s.view.Select(old.Request)
	if free < first+counts[old.Request] && s.view.Follows(&old) {
		s.tree.Open(n.Child(tree.Choice{Kind: keeps, Who: int32(free), What: int32(next)}))
	}
	return false
}
