package search

import "github.com/skein-solver/skein/internal/instance"

// Steps numbers each direction of each arc by its tail, so that a search reads what it needs of them in a row.
type Steps struct {
	FirstOut   []int32 // by node, with one more
	Tail, Head []instance.Node
	Arc        []instance.Arc

	firstIn []int32
	into    []int32 // the steps by head
}

// NewSteps numbers the steps of a graph.
func NewSteps(g *instance.Graph) *Steps {
	s := &Steps{firstIn: make([]int32, g.Nodes+2)}
	for v := range instance.Node(g.Nodes) {
		s.FirstOut = append(s.FirstOut, int32(len(s.Arc)))
		for _, step := range g.Out().Of(v) {
			s.Tail, s.Head, s.Arc = append(s.Tail, v), append(s.Head, step.Node), append(s.Arc, step.Arc)
			s.firstIn[step.Node+2]++
		}
	}
	s.FirstOut = append(s.FirstOut, int32(len(s.Arc)))
	for v := range g.Nodes {
		s.firstIn[v+2] += s.firstIn[v+1]
	}
	s.into = make([]int32, len(s.Arc))
	for step, v := range s.Head {
		s.into[s.firstIn[v+1]] = int32(step)
		s.firstIn[v+1]++
	}
	return s
}

// Into returns the steps that enter a node.
func (s *Steps) Into(v instance.Node) []int32 { return s.into[s.firstIn[v]:s.firstIn[v+1]] }
