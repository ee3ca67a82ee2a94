package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// clash is a fault of the agents' shortest ways. Every answer agrees with one of its two sides.
type clash [2]side

// side is a decision, and the agent whose way it may lengthen.
type side struct {
	tree.Choice
	yielding *agent
}

// want says that an agent's shortest way holds a thing.
type want struct {
	agent       *agent
	rule, thing int32
	atEnd       bool
	earlier     int32 // 1 + the index of the want before it for the same thing
}

// clashFinder is the scratch space of clashes.
type clashFinder struct {
	wants    []want
	lastWant [][]int32 // by rule and thing: 1 + an index in wants; all 0 between calls
	entered  []int32   // by node: 1 + the place at which a way came there; all 0 between calls
	found    []clash
}

// clashes lists where the shortest ways of the unfinished agents meet each other, or themselves.
func (s *solver) clashes() []clash {
	if s.lastWant == nil {
		s.lastWant, s.entered = make([][]int32, len(s.table.Rules)), make([]int32, s.in.Nodes)
		for i := range s.lastWant {
			s.lastWant[i] = make([]int32, s.table.Rules[i].Things())
		}
	}
	s.found, s.wants = s.found[:0], s.wants[:0]
	for _, ag := range s.agents {
		if ag.done || math.IsInf(s.distance(ag, cost, s.levels[0].high[cost][ag.index]), 1) {
			continue
		}
		ag.shortest = s.walker.Way(ag.shortest[:0], &ag.Walk)
		s.noteLoops(ag)
		for _, index := range ag.rules {
			s.noteWants(ag, index)
		}
	}
	for _, w := range s.wants {
		s.lastWant[w.rule][w.thing] = 0
	}
	return s.found
}

// noteLoops finds the nodes that a way, for its stops or turns, enters twice. A path takes at most one of those steps.
func (s *solver) noteLoops(ag *agent) {
	if !ag.MayLoop() {
		return
	}
	avoiding := func(step instance.Step) side {
		dart := s.in.Dart(step.Arc, step.Node) ^ 1
		return side{tree.Choice{Kind: avoids, Who: int32(ag.index), What: int32(dart)}, ag}
	}
	for i, step := range ag.shortest {
		if before := s.entered[step.Node]; before > 0 && ag.shortest[before-1].Arc != step.Arc {
			s.found = append(s.found, clash{avoiding(ag.shortest[before-1]), avoiding(step)})
		}
		s.entered[step.Node] = int32(i + 1)
	}
	for _, step := range ag.shortest {
		s.entered[step.Node] = 0
	}
}

func (s *solver) noteWants(ag *agent, index int32) {
	rule := &s.table.Rules[index]
	if rule.Kind == resource.Load || rule.Guarded && len(ag.Nodes)+len(ag.shortest) > 2 {
		return
	}
	for _, step := range ag.shortest {
		s.things = s.table.OnNode(s.things[:0], rule, step.Node, ag.Roles[step.Node] != search.Passing)
		if step.Arc != search.NoArc {
			s.things = s.table.OnArc(s.things, rule, step.Arc)
		}
		for _, thing := range s.things {
			s.noteWant(ag, index, thing)
		}
	}
}

// noteWant records a want, and its clash with a rival's want or with what a rival holds under a soft rule.
func (s *solver) noteWant(ag *agent, index, thing int32) {
	rule, last := &s.table.Rules[index], s.lastWant[index][thing]
	if last > 0 && s.wants[last-1].agent == ag || ag.held[index] != nil && ag.held[index][thing] {
		return
	}
	w := want{ag, index, thing, s.table.MayEndOn(rule, thing, ag.request), last}
	s.wants = append(s.wants, w)
	s.lastWant[index][thing] = int32(len(s.wants))
	split := func(first, other *agent) {
		never := tree.Choice{Kind: neverHolds, Who: int32(first.index), Which: index, What: thing}
		always := never
		always.Kind = alwaysHolds
		s.found = append(s.found, clash{{never, first}, {always, other}})
	}
	if rule.Penalty > 0 && s.due(ag, index, thing) > 0 {
		split(ag, ag)
		return
	}
	for ; last > 0; last = s.wants[last-1].earlier {
		if other := &s.wants[last-1]; (!w.atEnd || !other.atEnd) && slices.Contains(ag.rivals[index], other.agent) {
			split(other.agent, ag)
			return
		}
	}
}

// splitOn opens the two sides of the clash that raises their bounds most, of a sample (strong branching).
func (s *solver) splitOn(n tree.Node, clashes []clash) {
	const sample = 12
	var best clash
	var children [2]tree.Bound
	bestScore, tried := -1.0, min(len(clashes), sample)
	for i := 0; i < tried && !math.IsInf(children[0].Value+children[1].Value, 1); i++ {
		c := clashes[i*(len(clashes)-1)/max(tried-1, 1)]
		one, oneGain := s.try(&c[0])
		other, otherGain := s.try(&c[1])
		if score := oneGain * otherGain; !(score <= bestScore) {
			best, bestScore, children = c, score, [2]tree.Bound{one, other}
		}
	}
	for i, child := range children {
		s.tree.Open(tree.Node{Last: n.Last.Then(best[i].Choice), Bound: child})
	}
}

// try returns the bounds of one side of a clash, and how much they gain.
// A longer way counts for something even where it does not yet raise the bound.
func (s *solver) try(side *side) (child tree.Bound, gain float64) {
	w, ag, penalty := &s.levels[0], side.yielding, s.penalty()
	defer s.undo(s.mark())
	s.apply(side.Choice)
	s.trial.copyLeast(w)
	for m, least := range s.trial.least {
		least[ag.index] = max(least[ag.index], s.distance(ag, m, w.high[m][ag.index]))
	}
	if !s.narrow(&s.trial) {
		return tree.None, 1
	}
	longer := ag.Quantity * (s.trial.least[cost][ag.index] - w.least[cost][ag.index])
	gain = (s.trial.bound-w.bound+longer/4)/max(w.bound, 1e-9) + 1e-5
	return tree.Bound{Penalty: s.penalty(), Value: s.trial.bound}, gain + float64(min(s.penalty()-penalty, 1))/4
}
