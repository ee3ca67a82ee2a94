package branch

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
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
func (s *search) load(counts []int, decisions []*decision) {
	if s.room == nil && s.table.Limited() {
		s.room = make([]float64, s.in.Arcs())
		for a := range s.room {
			s.room[a] = instance.Above(s.table.Room(instance.Arc(a)))
		}
	}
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

func (s *search) makeAgents(counts []int) {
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
			if ag.keeps = false; ag.request != request {
				ag.assign(in, s.view, request)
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

func (s *search) newAgent() *agent {
	rules := s.table.Rules
	ag := &agent{
		index: len(s.spare), request: -1, roles: make([]role, s.in.Nodes), shut: make([]uint8, s.in.Arcs()),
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
func (s *search) apply(d *decision) {
	if d.kind == hasPaths {
		return
	}
	if d.kind == loses {
		s.lost++
		return
	}
	switch ag := s.agents[d.agent]; d.kind {
	case keeps:
		s.follow(ag, s.in.Previous[d.item].Nodes)
	case startsAt:
		s.advance(ag, instance.Step{Arc: noArc, Node: instance.Node(d.item)})
	case goesAlong:
		a := instance.Arc(d.item)
		s.advance(ag, instance.Step{Arc: a, Node: s.in.Other(a, ag.at().Node)})
	case avoids:
		dart := instance.Dart(d.item)
		s.shut(ag, dart.Arc(), 1<<route.Side(s.in.Ends(dart)))
	case neverHolds:
		s.exclude(ag, &s.table.Rules[d.rule], d.item, false)
	default:
		s.hold(ag, d.rule, d.item, s.table.MayEndOn(&s.table.Rules[d.rule], d.item, ag.request))
	}
}

// follow leaves an agent no way but by the nodes of an earlier path.
func (s *search) follow(ag *agent, nodes []instance.Node) {
	ag.keeps = true
	for a, from := range route.OffRoute(s.in.Graph, nodes) {
		s.shut(ag, a, 1<<route.Side(from, s.in.Other(a, from)))
	}
	for _, start := range ag.starts {
		if start.Node != nodes[0] {
			s.ban(ag, start.Node, starting)
		}
	}
}

// allows reports whether an agent's path could take a step from a node, whatever the turn.
func (s *state) allows(ag *agent, from instance.Node, step instance.Step) bool {
	if step.Arc == noArc {
		return ag.roles[step.Node] != 0
	}
	return ag.roles[step.Node]&^starting != 0 && s.takes(ag, step.Arc, from, step.Node)
}

func (s *state) takes(ag *agent, a instance.Arc, from, to instance.Node) bool {
	return ag.shut[a]>>route.Side(from, to)&1 == 0 && (s.room == nil || ag.quantity <= s.room[a])
}

// allowsNext reports whether a step may be the next of an agent that is at some place.
func (s *state) allowsNext(ag *agent, at, step instance.Step) bool {
	return s.allows(ag, at.Node, step) && (len(ag.nodes) != 1 || s.inOrder(ag, step.Arc)) &&
		(at.Arc == noArc || ag.turns.Allow(at.Arc, at.Node, step.Arc))
}

// inOrder reports whether an arc may be an agent's first. Of twins only the order by first arc is searched.
func (s *state) inOrder(ag *agent, first instance.Arc) bool {
	for _, twin := range s.agents {
		if twin.twinOf(ag) && len(twin.arcs) > 0 && twin.arcs[0] != first && (twin.index < ag.index) != (twin.arcs[0] < first) {
			return false
		}
	}
	return true
}

// unorderedTwin returns an agent that has no arc yet to tell it from a twin.
func (s *state) unorderedTwin() *agent {
	for i, ag := range s.agents {
		hasTwin := i > 0 && s.agents[i-1].twinOf(ag) || i+1 < len(s.agents) && s.agents[i+1].twinOf(ag)
		if hasTwin && len(ag.arcs) == 0 {
			return ag
		}
	}
	return nil
}

// advance takes a step that is allowed.
func (s *search) advance(ag *agent, step instance.Step) {
	from, v := ag.at().Node, step.Node
	m, taken := move{mark: s.mark(), agent: ag, step: step, lacking: ag.lacking}, ag.roles[v]
	ag.nodes, ag.done, ag.lacking = append(ag.nodes, v), taken == ending, ag.after(ag.lacking, step)
	s.ban(ag, v, anyRole)
	s.holdNode(ag, v, taken != passing)
	if a := step.Arc; a != noArc {
		ag.arcs = append(ag.arcs, a)
		s.holdArc(ag, a, ag.done)
		if s.room != nil {
			m.room, s.room[a] = s.room[a], s.room[a]-ag.quantity
		}
	}
	for i, length := range ag.length() {
		if length += s.measures[i].along(from, step); ag.done {
			length += s.measures[i].End(v)
		}
		ag.lengths = append(ag.lengths, length)
	}
	s.moves = append(s.moves, m)
}

// retreat takes the last step back.
func (s *search) retreat() {
	m := &s.moves[len(s.moves)-1]
	ag := m.agent
	s.undo(m.mark)
	ag.lacking, ag.done = m.lacking, false
	ag.nodes, ag.lengths = ag.nodes[:len(ag.nodes)-1], ag.lengths[:len(ag.lengths)-len(ag.own)]
	if a := m.step.Arc; a != noArc {
		if ag.arcs = ag.arcs[:len(ag.arcs)-1]; s.room != nil {
			s.room[a] = m.room
		}
	}
	s.moves = s.moves[:len(s.moves)-1]
}

// taking returns the decision that an agent takes a step.
func taking(parent *decision, ag *agent, step instance.Step) *decision {
	if step.Arc == noArc {
		return &decision{parent: parent, kind: startsAt, agent: int32(ag.index), item: int32(step.Node)}
	}
	return &decision{parent: parent, kind: goesAlong, agent: int32(ag.index), item: int32(step.Arc)}
}
