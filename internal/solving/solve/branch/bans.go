package branch

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/search"
)

// This file turns what one agent holds into bans on its rivals, or into a penalty. A risk that an agent may
// yet have at an end counts as held there, which never overstates a clash; the verifier has the last word.

// ban is some roles of a node, or else some sides of an arc, that were taken from an agent.
type ban struct {
	agent *agent
	item  int32
	roles search.Role
	sides uint8
}

// hold is a risk, or a thing under a soft rule, that an agent has or must have.
type hold struct {
	agent   *agent
	holding [1]resource.Holding
}

func (s *solver) findRivals() {
	for _, ag := range s.agents {
		ag.rules = s.table.Covering(ag.rules[:0], ag.request)
		for _, index := range ag.rules {
			ag.rivals[index] = ag.rivals[index][:0]
			for _, other := range s.agents {
				if other != ag && s.table.Rules[index].Binds(ag.request, other.request) {
					ag.rivals[index] = append(ag.rivals[index], other)
				}
			}
		}
	}
}

func (s *state) mark() mark { return mark{len(s.bans), len(s.holds)} }

// undo takes back the bans and holds since a mark.
func (s *solver) undo(m mark) {
	for _, b := range s.bans[m.bans:] {
		if b.roles != 0 {
			b.agent.Roles[b.item] |= b.roles
		} else {
			b.agent.Shut[b.item] &^= b.sides
		}
	}
	for i := len(s.holds) - 1; i >= m.holds; i-- {
		h := &s.holds[i]
		id := h.holding[0].ID
		h.agent.held[id.Rule][id.Thing] = false
		if s.table.Rules[id.Rule].Penalty > 0 {
			s.occupancy.Release(h.holding[:], 0)
			s.setCeiling()
		}
	}
	s.bans, s.holds = s.bans[:m.bans], s.holds[:m.holds]
}

func (s *state) ban(ag *agent, v instance.Node, roles search.Role) {
	roles &= ag.Roles[v]
	if roles != 0 {
		ag.Roles[v], s.bans = ag.Roles[v]&^roles, append(s.bans, ban{agent: ag, item: int32(v), roles: roles})
	}
}

func (s *state) shut(ag *agent, a instance.Arc, sides uint8) {
	sides &^= ag.Shut[a]
	if sides != 0 {
		ag.Shut[a], s.bans = ag.Shut[a]|sides, append(s.bans, ban{agent: ag, item: int32(a), sides: sides})
	}
}

// holdNode records that an agent has a node, as an end or inside.
func (s *solver) holdNode(ag *agent, v instance.Node, end bool) {
	for _, index := range ag.rules {
		switch rule := &s.table.Rules[index]; rule.Kind {
		case resource.Node, resource.End:
			if end || rule.Kind == resource.Node {
				s.hold(ag, index, int32(v), end)
			}
		case resource.Risk:
			s.holdAll(ag, index, s.table.OnNode(s.things[:0], rule, v, end))
		default:
		}
	}
}

// holdArc records that an agent has an arc. Unless that may be its only one, a node guards it.
func (s *solver) holdArc(ag *agent, a instance.Arc, unguarded bool) {
	for _, index := range ag.rules {
		switch rule := &s.table.Rules[index]; rule.Kind {
		case resource.Arc:
			if unguarded || !rule.Guarded {
				s.hold(ag, index, int32(a), false)
			}
		case resource.Span, resource.Risk:
			s.holdAll(ag, index, s.table.OnArc(s.things[:0], rule, a))
		default:
		}
	}
}

func (s *solver) holdAll(ag *agent, index int32, things []int32) {
	s.things = things
	for _, thing := range things {
		s.hold(ag, index, thing, s.table.MayEndOn(&s.table.Rules[index], thing, ag.request))
	}
}

func (s *solver) hold(ag *agent, index, thing int32, atEnd bool) {
	rule := &s.table.Rules[index]
	if held := ag.held[index]; held != nil {
		if held[thing] {
			return
		}
		id := resource.ID{Rule: index, Class: rule.Class(ag.request), Thing: thing}
		held[thing], s.holds = true, append(s.holds, hold{ag, [1]resource.Holding{{ID: id, AtEnd: atEnd}}})
	}
	if rule.Penalty > 0 {
		s.occupancy.Take(s.holds[len(s.holds)-1].holding[:], 0)
		s.setCeiling()
		return
	}
	for _, rival := range ag.rivals[index] {
		if !rival.done {
			s.exclude(rival, rule, thing, atEnd)
		}
	}
}

// exclude keeps an agent from holding a thing, unless at an end if that is spared.
func (s *solver) exclude(ag *agent, rule *resource.Rule, thing int32, spareEnds bool) {
	switch v := instance.Node(thing); {
	case rule.Kind == resource.End:
		s.ban(ag, v, search.Starting|search.Ending)
	case rule.Kind == resource.Node && spareEnds:
		s.ban(ag, v, search.Passing)
	case rule.Kind == resource.Node:
		s.ban(ag, v, search.AnyRole)
	case rule.Kind == resource.Arc:
		s.shut(ag, instance.Arc(thing), bothSides)
	case !spareEnds || !s.table.MayEndOn(rule, thing, ag.request):
		s.nodes, s.arcs = s.table.Extent(s.nodes[:0], s.arcs[:0], rule, thing)
		for _, v := range s.nodes {
			s.ban(ag, v, search.AnyRole)
		}
		for _, a := range s.arcs {
			s.shut(ag, a, bothSides)
		}
	}
}

// due returns the penalty that an agent would add by holding a thing of a soft rule.
func (s *solver) due(ag *agent, index, thing int32) int {
	if ag.held[index][thing] {
		return 0
	}
	rule := &s.table.Rules[index]
	id := resource.ID{Rule: index, Class: rule.Class(ag.request), Thing: thing}
	return s.occupancy.Against(resource.Holding{ID: id, AtEnd: s.table.MayEndOn(rule, thing, ag.request)}, 0).Penalty
}

// banUnaffordable treats as hard each clash that would lift the penalty above the best answer's.
func (s *solver) banUnaffordable() {
	allowance := s.best.Penalty - s.incurred()
	for _, h := range s.holds {
		id := h.holding[0].ID
		if rule := &s.table.Rules[id.Rule]; rule.Penalty > max(allowance, 0) {
			for _, rival := range h.agent.rivals[id.Rule] {
				if s.due(rival, id.Rule, id.Thing) > 0 {
					s.exclude(rival, rule, id.Thing, false)
				}
			}
		}
	}
}

// incurred returns the penalty of what is fixed.
func (s *solver) incurred() int {
	if s.occupancy == nil {
		return s.lost * s.in.MovePenalty
	}
	return s.lost*s.in.MovePenalty + s.occupancy.Penalty()
}
