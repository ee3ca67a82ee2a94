package branch

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// state is the agents of the node being visited, and what their fixed parts leave to each other.
// Every change goes on a trail, so that it can be undone.
type state struct {
	agents []*agent
	spare  []*agent // every agent made so far
	view   *route.View
	room   []float64 // by arc: the quantity that still fits; nil without capacities

	occupancy *resource.Occupancy // of the soft rules; nil without any
	lost      int                 // earlier paths that the node gives up

	moves []move
	bans  []ban
	holds []hold

	things []int32
	nodes  []instance.Node
	arcs   []instance.Arc
}

// mark is a place on the trail.
type mark struct{ bans, holds int }

// move is a step that was taken, with what it overwrote.
type move struct {
	mark
	agent   *agent
	step    instance.Step
	lacking uint8
	room    float64
}

// load sets the state to a node of the tree.
func (s *solver) load(counts []int, decisions []tree.Choice) {
	for len(s.moves) > 0 {
		s.retreat()
	}
	s.undo(mark{})
	s.makeAgents(counts)
	s.fillBaseTables()
	s.lost = 0
	for _, d := range decisions {
		s.apply(d)
	}
	s.setCeiling()
	s.banUnaffordable()
	s.budget.Spend(len(decisions))
}

func (s *solver) makeAgents(counts []int) {
	in := s.in
	for len(s.spare) < s.count {
		s.spare = append(s.spare, s.newAgent())
	}
	changed := len(s.agents) != s.count
	s.agents = s.spare[:0]
	for request, count := range counts {
		for range count {
			s.agents = s.spare[:len(s.agents)+1]
			ag := s.agents[len(s.agents)-1]
			ag.keeps = false
			if ag.request != request {
				ag.assign(s.view, request)
				changed = true
				s.budget.Spend(in.Arcs() / 8)
			}
			if len(ag.own) != len(s.measures) || ag.lattices == nil {
				ag.own, ag.lengths = make([][]float64, len(s.measures)), make([]float64, len(s.measures))
				ag.lattices = s.lattices(request)
			}
		}
	}
	if changed {
		s.findRivals()
	}
	s.layOut()
}

func (s *solver) newAgent() *agent {
	rules := s.table.Rules
	ag := &agent{
		index: len(s.spare), request: -1, Walk: search.NewWalk(s.in.Graph, s.room),
		rivals: make([][]*agent, len(rules)), held: make([][]bool, len(rules)),
	}
	for i := range rules {
		if rules[i].Penalty > 0 || rules[i].Kind == resource.Risk {
			ag.held[i] = make([]bool, rules[i].Things())
		}
	}
	return ag
}

// apply makes a decision true.
func (s *solver) apply(d tree.Choice) {
	if d.Kind == hasPaths {
		return
	}
	if d.Kind == loses {
		s.lost++
		return
	}
	switch ag := s.agents[d.Who]; d.Kind {
	case keeps:
		s.follow(ag, &s.in.Previous[d.What])
	case startsAt:
		s.advance(ag, instance.Step{Arc: search.NoArc, Node: instance.Node(d.What)})
	case goesAlong:
		a := instance.Arc(d.What)
		s.advance(ag, instance.Step{Arc: a, Node: s.in.Other(a, ag.At().Node)})
	case avoids:
		dart := instance.Dart(d.What)
		s.shut(ag, dart.Arc(), 1<<route.Side(s.in.Ends(dart)))
	case neverHolds:
		s.exclude(ag, &s.table.Rules[d.Which], d.What, false)
	default:
		s.hold(ag, d.Which, d.What, s.table.MayEndOn(&s.table.Rules[d.Which], d.What, ag.request))
	}
}

// follow leaves an agent no way but by the nodes of an earlier path.
func (s *solver) follow(ag *agent, old *instance.OldPath) {
	ag.keeps = true
	for a, from := range route.OffOld(s.in.Graph, old) {
		s.shut(ag, a, 1<<route.Side(from, s.in.Other(a, from)))
	}
	for _, start := range ag.Starts {
		if start.Node != old.Nodes[0] {
			s.ban(ag, start.Node, search.Starting)
		}
	}
}

// allowsNext reports whether a step may be the next of an agent that is at some place.
func (s *state) allowsNext(ag *agent, at, step instance.Step) bool {
	return ag.Allows(at.Node, step) && (len(ag.Nodes) != 1 || s.inOrder(ag, step.Arc)) &&
		(at.Arc == search.NoArc || ag.Turns.Allow(at.Arc, at.Node, step.Arc))
}

// inOrder reports whether an arc may be an agent's first. Of twins only the order by first arc is searched.
func (s *state) inOrder(ag *agent, first instance.Arc) bool {
	for _, twin := range s.agents {
		if twin.twinOf(ag) && len(twin.Arcs) > 0 && twin.Arcs[0] != first && (twin.index < ag.index) != (twin.Arcs[0] < first) {
			return false
		}
	}
	return true
}

// unorderedTwin returns an agent that has no arc yet to tell it from a twin.
func (s *state) unorderedTwin() *agent {
	for i, ag := range s.agents {
		hasTwin := i > 0 && s.agents[i-1].twinOf(ag) || i+1 < len(s.agents) && s.agents[i+1].twinOf(ag)
		if hasTwin && len(ag.Arcs) == 0 {
			return ag
		}
	}
	return nil
}

// advance takes a step that is allowed.
func (s *solver) advance(ag *agent, step instance.Step) {
	from, v := ag.At().Node, step.Node
	m, taken := move{mark: s.mark(), agent: ag, step: step, lacking: ag.Lacking}, ag.Roles[v]
	ag.Nodes, ag.done, ag.Lacking = append(ag.Nodes, v), taken == search.Ending, ag.After(ag.Lacking, step)
	s.ban(ag, v, search.AnyRole)
	s.holdNode(ag, v, taken != search.Passing)
	if a := step.Arc; a != search.NoArc {
		ag.Arcs = append(ag.Arcs, a)
		s.holdArc(ag, a, ag.done)
		if s.room != nil {
			m.room, s.room[a] = s.room[a], s.room[a]-ag.Quantity
		}
	}
	for i, length := range ag.length() {
		length += search.Adds(&s.measures[i].Metric, from, step)
		if ag.done {
			length += s.measures[i].End(v)
		}
		ag.lengths = append(ag.lengths, length)
	}
	s.moves = append(s.moves, m)
}

// retreat takes the last step back.
func (s *solver) retreat() {
	m := &s.moves[len(s.moves)-1]
	ag := m.agent
	s.undo(m.mark)
	ag.Lacking, ag.done = m.lacking, false
	ag.Nodes, ag.lengths = ag.Nodes[:len(ag.Nodes)-1], ag.lengths[:len(ag.lengths)-len(ag.own)]
	if a := m.step.Arc; a != search.NoArc {
		ag.Arcs = ag.Arcs[:len(ag.Arcs)-1]
		if s.room != nil {
			s.room[a] = m.room
		}
	}
	s.moves = s.moves[:len(s.moves)-1]
}
