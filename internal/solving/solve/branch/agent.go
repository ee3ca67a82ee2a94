package branch

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

const bothSides uint8 = 0b11

// agent is one path of the answers sought, as far as it is fixed.
type agent struct {
	index, request int
	search.Walk
	lattices []balance.Lattice // by measure

	rules  []int32    // those of the table that cover it
	rivals [][]*agent // by rule
	held   [][]bool   // by rule and thing; nil where holding a thing twice does no harm
	keeps  bool       // it follows an earlier path

	done    bool
	lengths []float64 // by measure: at the outset and after each step

	// tables holds, by measure, the least length on to a terminal, at layer × nodes + node.
	// They are the base ones, which hold while nothing is fixed, or its own for the present node.
	tables, base, own [][]float64
	stale             bool // it has lost resources since its own were filled

	// shortest is the rest of the cheapest way that ignores the other agents.
	shortest []instance.Step
}

// assign makes the agent an empty path of a request.
func (ag *agent) assign(view *route.View, request int) {
	view.Select(request)
	ag.Reset(view)
	ag.request, ag.base, ag.lattices = request, nil, nil
}

// length returns the lengths so far, by measure.
func (ag *agent) length() []float64 { return ag.lengths[len(ag.lengths)-len(ag.own):] }

// twinOf reports whether two agents are interchangeable.
func (ag *agent) twinOf(other *agent) bool {
	return ag != other && ag.request == other.request && !ag.keeps && !other.keeps
}
