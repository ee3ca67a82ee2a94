package stops

import "slices"

// gain is by how much a decision has raised the program's value, all told, and how often it was made.
type gain struct{ total, times float64 }

// learn records what the last decision of a node has gained, now that its program is solved.
func (s *solver) learn(n *node) {
	if n.parent > 0 {
		last := n.decisions[len(n.decisions)-1]
		g := s.gains[last]
		s.gains[last] = gain{g.total + max(0, min(s.value, s.best)-n.parent), g.times + 1}
	}
}

// divide returns the two children of a node, the likelier first, or none if its solution is its only answer.
// It takes the split that is most in doubt and whose sides have gained most elsewhere in the tree: their pseudocosts
// (Bénichou and others, 1971).
func (s *solver) divide(n *node, shares []share) (children []*node) {
	chosen, divisible, best := split{}, false, -1.0
	for _, candidate := range s.splits(shares) {
		score := candidate.doubt
		for _, d := range candidate.sides {
			score *= s.gains[d].total/max(s.gains[d].times, 1) + s.free.unit/1000
		}
		if score > best {
			chosen, divisible, best = candidate, true, score
		}
	}
	if !divisible {
		if chosen, divisible = s.splitWhole(n, greatest(shares)); !divisible {
			return nil
		}
	}
	for _, d := range chosen.sides {
		children = append(children, &node{append(slices.Clip(n.decisions), d), n.bound, s.value})
	}
	return children
}
