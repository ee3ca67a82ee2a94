// Package oracle is test support: small random instances, their exhaustive solution, and a
// judge of what a method claims. It shares no code with the methods.
package oracle

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Truth is all there is to know of an instance.
type Truth struct {
	// Least holds, by number of paths, the least objective of a valid answer, or +Inf for
	// none. Its last entry is finite, so it is empty for an infeasible instance.
	Least []float64

	// Paths is an optimal answer.
	Paths []instance.Path
}

// Feasible reports whether a valid answer exists.
func (t Truth) Feasible() bool { return len(t.Least) > 0 }

// Solve lists every simple path and tries every set of them that shares nothing it may not.
// The verifier has the last word on each. The instance may have at most 64 nodes.
func Solve(in *instance.Instance) Truth {
	s := &search{in: in, load: make([]float64, in.Arcs())}
	for request := range in.Requests {
		s.candidates = append(s.candidates, candidates(in, request))
	}
	s.choose(0, 0, 0, footprint{}, 0)
	return s.truth
}

// footprint is the nodes that paths end at and pass, as bits.
type footprint struct{ ends, inside uint64 }

type candidate struct {
	instance.Path
	footprint
	cost float64
}

func candidates(in *instance.Instance, request int) (found []candidate) {
	r := in.Requests[request]
	r.Min, r.Max = 1, 1
	alone := *in
	alone.Requests, alone.Balance = []instance.Request{r}, nil

	var walk func(nodes []instance.Node, arcs []instance.Arc)
	walk = func(nodes []instance.Node, arcs []instance.Arc) {
		here := nodes[len(nodes)-1]
		if !slices.Contains(r.To, here) {
			for _, step := range in.Out().Of(here) {
				if !slices.Contains(nodes, step.Node) {
					walk(append(nodes, step.Node), append(arcs, step.Arc))
				}
			}
		} else if len(verify.Violations(&alone, []instance.Path{{Nodes: nodes, Arcs: arcs}})) == 0 {
			found = append(found, newCandidate(in, instance.Path{Request: request, Nodes: slices.Clone(nodes), Arcs: slices.Clone(arcs)}))
		}
	}
	for _, source := range r.From {
		walk([]instance.Node{source}, nil)
	}
	return found
}

func newCandidate(in *instance.Instance, path instance.Path) candidate {
	c := candidate{Path: path, cost: in.Objective([]instance.Path{path})}
	last := len(path.Arcs)
	c.ends = 1<<path.Nodes[0] | 1<<path.Nodes[last]
	for _, v := range path.Nodes[1:last] {
		c.inside |= 1 << v
	}
	return c
}

type search struct {
	in         *instance.Instance
	candidates [][]candidate
	chosen     []instance.Path
	load       []float64
	truth      Truth
}

// choose gives a request, which has count paths so far, any further candidates from first on.
func (s *search) choose(request, count, first int, taken footprint, cost float64) {
	if request == len(s.in.Requests) {
		s.record(cost)
		return
	}
	r := &s.in.Requests[request]
	if count >= r.Min {
		s.choose(request+1, 0, 0, taken, cost)
	}
	for i := first; count < r.Max && i < len(s.candidates[request]); i++ {
		if c := &s.candidates[request][i]; s.fits(c, taken, r.Quantity) {
			s.chosen = append(s.chosen, c.Path)
			s.carry(c, r.Quantity)
			s.choose(request, count+1, i, footprint{taken.ends | c.ends, taken.inside | c.inside}, cost+c.cost)
			s.carry(c, -r.Quantity)
			s.chosen = s.chosen[:len(s.chosen)-1]
		}
	}
}

func (s *search) carry(c *candidate, quantity float64) {
	for _, a := range c.Arcs {
		s.load[a] += quantity
	}
}

func (s *search) fits(c *candidate, taken footprint, quantity float64) bool {
	const rounding = 1e-7
	in := s.in
	if !in.SharedEnds && c.ends&taken.ends != 0 {
		return false
	}
	if in.Disjoint == instance.NodeDisjoint && c.inside&(taken.ends|taken.inside)|c.ends&taken.inside != 0 {
		return false
	}
	return !slices.ContainsFunc(c.Arcs, func(a instance.Arc) bool {
		return in.Disjoint != instance.NotDisjoint && s.load[a] > rounding ||
			in.Capacity != nil && s.load[a]+quantity > in.Capacity[a]+rounding
	})
}

func (s *search) record(cost float64) {
	t, count := &s.truth, len(s.chosen)
	if count < len(t.Least) && cost >= t.Least[count] || len(verify.Violations(s.in, s.chosen)) > 0 {
		return
	}
	for len(t.Least) <= count {
		t.Least = append(t.Least, math.Inf(1))
	}
	t.Least[count] = cost
	if count == len(t.Least)-1 {
		t.Paths = slices.Clone(s.chosen)
	}
}
