package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// ladder holds the values that answers can have: offset plus a multiple of the grain, if there is one.
type ladder struct {
	instance.Measure
	offset float64
}

// Up returns the least value that is not under x.
func (l ladder) Up(x float64) float64 { return l.Measure.Up(x+l.offset) - l.offset }

// costLadder returns the objectives of answers with so many paths of one quantity. On a grid all
// paths between two nodes have the same parity, so the rungs are two grains apart.
func (s *shape) costLadder(paths int, quantity float64) (l ladder) {
	l.Grain = s.measures[s.in.Minimize].Grain * quantity
	most := 0
	for _, r := range s.in.Requests {
		most += r.Max
	}
	if l.Grain == 0 || paths != most && paths != s.in.Required() {
		return l
	}
	sides, odd := s.sides(), 0
	for _, r := range s.in.Requests {
		count := r.Min
		if paths == most {
			count = r.Max
		}
		for _, ends := range [2][]instance.Node{r.From, r.To} {
			if count == 0 || len(ends) == 0 {
				continue
			}
			if sides == nil || slices.ContainsFunc(ends, func(v instance.Node) bool { return sides[v] != sides[ends[0]] }) {
				return l
			}
			odd ^= count & int(sides[ends[0]])
		}
	}
	l.Grain, l.offset = 2*l.Grain, float64(odd)*l.Grain
	return l
}

// sides gives each node 0 or 1, so that just the arcs that cost an odd number of grains join unlike
// nodes. It returns nil if a cycle has an odd cost.
func (s *shape) sides() []int8 {
	cost, grain := s.in.Weights[s.in.Minimize].Values, s.measures[s.in.Minimize].Grain
	sides := slices.Repeat([]int8{-1}, s.in.Nodes)
	var stack []instance.Node
	for root := range instance.Node(s.in.Nodes) {
		if sides[root] < 0 {
			sides[root], stack = 0, append(stack, root)
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, next := range [2]*instance.Adjacency{s.in.Out(), s.in.In()} {
				for _, step := range next.Of(v) {
					side := sides[v] ^ int8(int64(math.Round(cost[step.Arc]/grain))&1)
					if sides[step.Node] < 0 {
						sides[step.Node], stack = side, append(stack, step.Node)
					} else if sides[step.Node] != side {
						return nil
					}
				}
			}
		}
	}
	return sides
}
