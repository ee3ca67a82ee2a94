package paths

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/master"
)

// column is a path as a variable of the linear program.
type column struct {
	instance.Path
	steps   []int32
	lengths []float64    // by weight
	uses    []master.Use // the share of each resource's room
}

// share is a column with its value in a solution.
type share = master.Share[*column]

func (s *shape) newColumn(request int, steps []int32) *column {
	c := &column{steps: slices.Clone(steps), lengths: make([]float64, len(s.length))}
	c.Path = instance.Path{
		Request: request, Nodes: make([]instance.Node, len(steps)+1), Arcs: make([]instance.Arc, len(steps)),
	}
	c.Nodes[0] = s.Tail[steps[0]]
	for i, step := range steps {
		c.Nodes[i+1], c.Arcs[i] = s.Head[step], s.Arc[step]
	}
	for weight := range c.lengths {
		c.lengths[weight] = s.in.Length(c.Path, weight)
	}
	c.uses = s.AppendUses(make([]master.Use, 0, len(c.Nodes)), c.Path)
	for i, use := range c.uses {
		if s.IsLoad(use.Row) {
			c.uses[i].Amount /= s.Room[use.Row]
		}
	}
	return c
}

func (s *shape) columnOf(p instance.Path) *column {
	steps := make([]int32, len(p.Arcs))
	for i, a := range p.Arcs {
		first := s.FirstOut[p.Nodes[i]]
		steps[i] = first + int32(slices.Index(s.Arc[first:], a))
	}
	return s.newColumn(p.Request, steps)
}

func (c *column) takes(resource int32) bool {
	return slices.ContainsFunc(c.uses, func(use master.Use) bool { return use.Row == resource })
}

// admits reports whether a path may be part of an answer in the branch.
func (s *shape) admits(x *terms, c *column) bool {
	for weight, window := range x.windows[s.classOf[c.Request]] {
		if !holds(window, c.lengths[weight]) {
			return false
		}
	}
	for i := range x.Bans {
		switch b := &x.Bans[i]; {
		case !b.binds(c.Request) || b.First != anyStep && b.First != c.steps[0]:
		case b.Step == anyStep && c.takes(b.Resource), b.Step != anyStep && slices.Contains(c.steps, b.Step):
			return false
		}
	}
	return true
}
