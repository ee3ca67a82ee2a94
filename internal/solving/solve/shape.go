package solve

import (
	"math/bits"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/columns"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/reduce"
)

// Up to fewPaths, a search that enumerates paths beats one that solves linear programs.
// From manyPaths on it has little hope.
const fewPaths, manyPaths = 5, 24

// shape is the few facts by which the portfolio chooses among its methods. They take linear time.
type shape struct {
	in     *instance.Instance
	known  *method.Outcome
	effort int // of a task of this round, unless its method is held back

	small   bool // a search of the whole network is quick
	shared  bool // paths may share arcs
	priced  bool // the paths are several, and nearly all are shortest ones under some prices
	traffic bool // many of those share each arc, so that no other method comes near column generation
	pricing int  // the steps of a round of that
	bundled bool // nearly all of them go into enumerating paths that have rules among themselves
	groups  int  // of requests that have nothing to do with each other
	divided bool // those are many small problems with rules of their own, such as protected services
}

func newShape(in *instance.Instance, known *method.Outcome, effort int) *shape {
	const smallNodes, mostBlindNodes = 20_000, 5000
	s := &shape{
		in: in, known: known, effort: effort, small: in.Nodes <= smallNodes,
		shared: !resource.NewTable(in).Common().Arcs,
	}
	single, bundled := columns.RoundSteps(in)
	s.pricing, s.bundled = single+bundled, bundled > 10*single
	blind, paths := 0, 0 // a path with stops or a minimum length is found by enumeration
	for i := range in.Requests {
		r := &in.Requests[i]
		paths += min(r.Max, 2)
		if r.HasVia() || slices.ContainsFunc(r.Limits, func(l instance.Limit) bool { return l.Min > 0 }) {
			blind++
		}
	}
	s.priced = len(in.Requests) >= fewPaths && blind*in.Nodes <= max(mostBlindNodes, len(in.Requests)*in.Nodes/50)
	s.traffic = len(in.Requests) >= manyPaths && s.shared && s.priced && columns.Method.Handles(in)
	groups := reduce.Groups(in)
	s.groups = len(groups)
	s.divided = s.groups >= manyPaths && 2*paths >= 3*s.groups && s.openings() > quickSteps &&
		!slices.ContainsFunc(groups, func(g []int) bool { return len(g) >= manyPaths })
	return s
}

// quickSteps is the work that a first answer may wait for.
const quickSteps = 20 * route.StepsAtEffortZero

// openings returns about the steps of an opening on each group.
func (s *shape) openings() int { return s.groups * (s.in.Nodes + s.in.Arcs()) }

// heavy tells traffic whose relaxation is too slow to wait for, though single paths are quick to price.
func (s *shape) heavy() bool { return s.traffic && !s.bundled && 10*s.pricing > quickSteps }

// relaxing returns the effort that solves the relaxation and rounds it. A task is kept shorter, for the sake of
// reports, unless the opening has left no answer: short tasks may never round one.
func (s *shape) relaxing() int {
	const rounds, fewestRounds, long = 32, 6, 7
	whole := effortFor(rounds * s.pricing)
	if s.effort > 0 && !s.known.Found {
		return whole
	}
	return max(min(whole, long), effortFor(fewestRounds*s.pricing))
}

func (s *shape) few() bool { return s.known.PathsBound <= fewPaths }

// full tells an answer to which no path can be added.
func (s *shape) full() bool { return s.known.Found && len(s.known.Paths) >= s.known.PathsBound }

// crowded tells an answer whose number of paths is so far from its bound that no proof is in sight.
func (s *shape) crowded() bool {
	const far = 4
	return len(s.known.Paths) >= manyPaths && s.known.PathsBound >= len(s.known.Paths)+far
}

// effortFor returns the least effort that covers so many steps.
func effortFor(steps int) int { return bits.Len(uint(max(steps-1, 0) / route.StepsAtEffortZero)) }
