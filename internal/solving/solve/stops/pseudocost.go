package stops

import "github.com/skein-solver/skein/internal/solving/tree"

// gain is by how much a decision has raised the program's value, all told, and how often it was made.
type gain struct{ total, times float64 }

// learn records what the last decision of the node being visited has gained, now that its master is solved.
// Its Hint is the value of the master that it was split from.
func (s *solver) learn() {
	if n := s.node; n.Hint > 0 {
		g := s.gains[n.Last.Choice]
		s.gains[n.Last.Choice] = gain{g.total + max(0, min(s.valueAt(s.lp.Objective), s.best)-n.Hint), g.times + 1}
	}
}

// divide returns the two children of a node, the likelier first, or none if its solution is its only answer.
// It takes the split that is most in doubt and whose sides have gained most elsewhere in the tree: their pseudocosts
// (Bénichou and others, 1971).
func (s *solver) divide(shares []share) (children []tree.Node) {
	chosen, divisible, best := split{}, false, -1.0
	for _, candidate := range s.splits(shares) {
		score := candidate.doubt
		for _, d := range candidate.sides {
			score *= s.gains[d.choice()].total/max(s.gains[d.choice()].times, 1) + s.free.unit/1000
		}
		if score > best {
			chosen, divisible, best = candidate, true, score
		}
	}
	if !divisible {
		chosen, divisible = s.splitWhole(s.node.Choices(nil), greatest(shares))
		if !divisible {
			return nil
		}
	}
	for _, d := range chosen.sides {
		child := s.node.Child(d.choice())
		child.Hint = s.valueAt(s.lp.Objective)
		children = append(children, child)
	}
	return children
}
