package paths

import (
	"encoding/binary"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/packing"
	"github.com/skein-solver/skein/model"
)

// column is a path as a variable of the linear program.
type column struct {
	instance.Path
	steps   []int32
	lengths []float64    // by weight
	uses    []model.Term // the share of each resource's room
	used    int          // the last solve in which it had a value
}

// share is a column with its value in a solution.
type share struct {
	*column
	value float64
}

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
	var few [64]packing.Use
	uses := s.AppendUses(few[:0], c.Path)
	c.uses = make([]model.Term, len(uses))
	for i, use := range uses {
		c.uses[i] = model.Term{Index: use.Row, Value: use.Amount / s.Room[use.Row]}
		if !s.IsLoad(use.Row) {
			c.uses[i].Value = use.Amount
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

func (c *column) key() string {
	key := binary.AppendUvarint(make([]byte, 0, 2*len(c.steps)+2), uint64(c.Request))
	for _, step := range c.steps {
		key = binary.AppendUvarint(key, uint64(step))
	}
	return string(key)
}

func (s *shape) clearLoad(support []share) {
	for _, path := range support {
		for _, use := range path.uses {
			s.load[use.Index] = 0
		}
	}
}

func (c *column) takes(resource int32) bool {
	return slices.ContainsFunc(c.uses, func(use model.Term) bool { return use.Index == resource })
}

// admits reports whether a path may be part of an answer in the branch.
func (s *shape) admits(x *terms, c *column) bool {
	for weight, window := range x.windows[s.classOf[c.Request]] {
		if !window.holds(c.lengths[weight]) {
			return false
		}
	}
	for i := range x.Bans {
		switch b := &x.Bans[i]; {
		case !b.binds(c.Request) || b.First != anyStep && b.First != c.steps[0]:
		case len(b.Steps) == 0 && c.takes(b.Resource),
			slices.ContainsFunc(b.Steps, func(step int32) bool { return slices.Contains(c.steps, step) }):
			return false
		}
	}
	return true
}
