package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// board is the slots of the node being visited, and what their fixed parts leave to each other.
type board struct {
	slots  []*slot
	spare  []*slot // every slot made so far
	access *instance.Access
	free   []role    // by node
	room   []float64 // by arc: the quantity that still fits
	moves  []move
	bans   []ban
}

// move is a step that was taken, with what it overwrote.
type move struct {
	slot        *slot
	step        instance.Step
	roles, free role
	lacking     uint8
	room        float64
}

// ban is a role or an arc that was taken from a slot.
type ban struct {
	slot  *slot
	item  int32
	roles role // none for an arc
}

// load sets the board to a node of the tree.
func (s *search) load(counts []int, decisions []*decision) {
	if s.access == nil {
		s.access, s.free = instance.NewAccess(s.in), slices.Repeat([]role{anyRole}, s.in.Nodes)
		s.room = slices.Repeat([]float64{math.Inf(1)}, s.in.Arcs())
		for a, capacity := range s.in.Capacity {
			s.room[a] = instance.Above(capacity)
		}
	}
	for len(s.moves) > 0 {
		s.retreat()
	}
	s.liftBans(0)
	s.makeSlots(counts)
	s.fillBaseTables()
	for _, d := range decisions {
		if d.kind > goesAlong {
			s.impose(d.kind, s.slots[d.slot], d.item)
		}
	}
	for _, d := range decisions {
		switch d.kind {
		case startsAt:
			s.advance(s.slots[d.slot], instance.Step{Arc: noArc, Node: instance.Node(d.item)})
		case goesAlong:
			sl, a := s.slots[d.slot], instance.Arc(d.item)
			s.advance(sl, instance.Step{Arc: a, Node: s.in.Other(a, sl.nodes[len(sl.nodes)-1])})
		}
	}
	s.budget.Spend(len(decisions))
}

func (s *search) makeSlots(counts []int) {
	in := s.in
	for len(s.spare) < s.count {
		s.spare = append(s.spare, &slot{index: len(s.spare), request: -1, roles: make([]role, in.Nodes), shut: make([]bool, in.Arcs())})
	}
	s.slots = s.spare[:0]
	for request, count := range counts {
		for range count {
			s.slots = s.spare[:len(s.slots)+1]
			sl := s.slots[len(s.slots)-1]
			if sl.request != request {
				sl.assign(in, s.access, request)
				s.budget.Spend(in.Arcs() / 8)
			}
			if len(sl.own) != len(s.measures) {
				sl.own, sl.lengths = make([][]float64, len(s.measures)), make([]float64, len(s.measures))
			}
		}
	}
	s.layOut()
}

// impose applies a decision about a resource.
func (b *board) impose(k kind, owner *slot, item int32) {
	roles := [kindsOfChoice]role{
		neverPasses: passing, alonePasses: anyRole, neverEnds: starting | ending, aloneEnds: starting | ending,
	}[k]
	others := k == alonePasses || k == aloneEnds || k == aloneUses
	for _, sl := range b.slots {
		switch {
		case (sl != owner) != others:
		case roles == 0 && !sl.shut[item]:
			sl.shut[item], b.bans = true, append(b.bans, ban{sl, item, 0})
		case roles != 0 && sl.roles[item]&roles != 0:
			b.bans = append(b.bans, ban{sl, item, sl.roles[item] & roles})
			sl.roles[item] &^= roles
		}
	}
}

// liftBans undoes all bans but the first few.
func (b *board) liftBans(kept int) {
	for _, ban := range b.bans[kept:] {
		if ban.roles == 0 {
			ban.slot.shut[ban.item] = false
		} else {
			ban.slot.roles[ban.item] |= ban.roles
		}
	}
	b.bans = b.bans[:kept]
}

// allows reports whether a slot's path could take a step.
func (b *board) allows(sl *slot, step instance.Step) bool {
	roles := sl.roles[step.Node] & b.free[step.Node]
	if step.Arc == noArc {
		return roles != 0
	}
	return roles&^starting != 0 && b.holds(sl, step.Arc)
}

func (b *board) holds(sl *slot, a instance.Arc) bool { return !sl.shut[a] && sl.quantity <= b.room[a] }

// inOrder reports whether an arc may be a slot's first. The paths of one request are
// interchangeable, so only the order by first arc is searched.
func (b *board) inOrder(sl *slot, first instance.Arc) bool {
	for _, twin := range b.slots {
		if twin.request == sl.request && len(twin.arcs) > 0 && twin.arcs[0] != first && (twin.index < sl.index) != (twin.arcs[0] < first) {
			return false
		}
	}
	return true
}

// unorderedTwin returns a slot that has no arc yet to tell it from another of its request.
func (b *board) unorderedTwin() *slot {
	for i, sl := range b.slots {
		hasTwin := i > 0 && b.slots[i-1].request == sl.request || i+1 < len(b.slots) && b.slots[i+1].request == sl.request
		if hasTwin && len(sl.arcs) == 0 {
			return sl
		}
	}
	return nil
}

// advance takes a step that is allowed.
func (s *search) advance(sl *slot, step instance.Step) {
	v := step.Node
	m := move{slot: sl, step: step, roles: sl.roles[v], free: s.free[v], lacking: sl.lacking}
	sl.nodes, sl.done = append(sl.nodes, v), m.roles == ending
	sl.roles[v], sl.lacking = 0, sl.lacking&^sl.vias(step)
	if s.in.Disjoint == instance.NodeDisjoint {
		if s.free[v] &^= passing; m.roles == passing {
			s.free[v] = 0
		}
	}
	if m.roles != passing && !s.in.SharedEnds {
		s.free[v] &= passing
	}
	if a := step.Arc; a != noArc {
		sl.arcs, m.room = append(sl.arcs, a), s.room[a]
		if s.room[a] -= sl.quantity; s.in.Disjoint != instance.NotDisjoint {
			s.room[a] = 0
		}
	}
	for i, length := range sl.length() {
		if length += s.measures[i].along(step); sl.done {
			length += s.measures[i].at(v)
		}
		sl.lengths = append(sl.lengths, length)
	}
	s.moves = append(s.moves, m)
}

// retreat takes the last step back.
func (b *board) retreat() {
	m := &b.moves[len(b.moves)-1]
	sl, v := m.slot, m.step.Node
	sl.roles[v], b.free[v], sl.lacking, sl.done = m.roles, m.free, m.lacking, false
	sl.nodes, sl.lengths = sl.nodes[:len(sl.nodes)-1], sl.lengths[:len(sl.lengths)-len(sl.own)]
	if a := m.step.Arc; a != noArc {
		sl.arcs, b.room[a] = sl.arcs[:len(sl.arcs)-1], m.room
	}
	b.moves = b.moves[:len(b.moves)-1]
}

// taking returns the decision that a slot takes a step.
func taking(parent *decision, sl *slot, step instance.Step) *decision {
	if step.Arc == noArc {
		return &decision{parent, startsAt, int32(sl.index), int32(step.Node)}
	}
	return &decision{parent, goesAlong, int32(sl.index), int32(step.Arc)}
}
