package model

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// This file holds the rows for the way that one path takes: its stops, its turns, and the old paths that it can keep.

func (m *Arc) addVia(k int) {
	s := &m.slots[k]
	request := &m.in.Requests[s.request]
	for i, v := range request.ViaNodes {
		m.addRow(0, 0, append(s.terms(s.visits(v), 1), Term{s.routed, -1}), "vianode", k, i)
	}
	takeOne := func(kind string, i int, counts func(step) bool) {
		terms := []Term{{s.routed, -1}}
		for j, step := range s.steps {
			if counts(step) {
				terms = append(terms, Term{s.first + int32(j), 1})
			}
		}
		m.addRow(0, math.Inf(1), terms, kind, k, i)
	}
	for i, parallel := range request.ViaArcs {
		takeOne("viaarc", i, func(s step) bool { return slices.Contains(parallel, s.arc) })
	}
	for i, parallel := range request.ViaDarts {
		takeOne("viadart", i, func(s step) bool { return slices.Contains(parallel, m.in.Dart(s.arc, s.tail)) })
	}
}

// addStopOrder ranks each ordered stop of a path above the one before. The ranks' columns are from first on.
func (m *Arc) addStopOrder(k int, first int32) {
	s := &m.slots[k]
	order, n := slices.Compact(slices.Clone(m.in.Requests[s.request].Order)), float64(len(s.inner))
	for i := 1; i < len(order); i++ {
		before, fromInner := slices.BinarySearch(s.inner, order[i-1])
		after, toInner := slices.BinarySearch(s.inner, order[i])
		switch {
		case fromInner && toInner:
			terms := []Term{{first + int32(after), 1}, {first + int32(before), -1}, {s.routed, -n}}
			m.addRow(1-n, math.Inf(1), terms, "after", k, i)
		case len(s.out[order[i-1]]) == 0 || len(s.into[order[i]]) == 0:
			// Nothing follows a terminal or precedes a source.
			m.addRow(math.Inf(-1), 0, []Term{{s.routed, 1}}, "after", k, i)
		}
	}
}

// addTurns lets a path that comes to a node by a step go on only where it may.
func (m *Arc) addTurns(k int) {
	s := &m.slots[k]
	if !s.turns.Any() {
		return
	}
	for i, in := range s.steps {
		allowed := slices.DeleteFunc(slices.Clone(s.out[in.head]), func(j int32) bool {
			return !s.turns.Allow(in.arc, in.head, s.steps[j].arc)
		})
		if len(allowed) < len(s.out[in.head]) {
			allowed = slices.DeleteFunc(allowed, func(j int32) bool { return s.steps[j].head == in.tail })
			terms := append(s.terms(allowed, 1), Term{s.first + int32(i), -1})
			m.addRow(0, math.Inf(1), terms, "onward", k, int(in.arc), int(in.head))
		}
	}
}

// keeper is the column that says that a path keeps an old one.
type keeper struct {
	old, slot int
	column    int32
}

// addPrevious charges for each old path that no new one keeps. A path keeps at most one.
func (m *Arc) addPrevious() {
	keeps, slotsOf := make([][]Term, len(m.slots)), make([][]int, len(m.in.Requests))
	for k, s := range m.slots {
		slotsOf[s.request] = append(slotsOf[s.request], k)
	}
	for i, old := range m.in.Previous {
		var kept []Term
		for _, k := range slotsOf[old.Request] {
			s := &m.slots[k]
			if !s.follows(&old) {
				break
			}
			keep := m.addColumn(1, true, "keep", k, i)
			m.keepers = append(m.keepers, keeper{i, k, keep})
			kept, keeps[k] = append(kept, Term{keep, -1}), append(keeps[k], Term{keep, 1})
			for j := 1; j < len(old.Nodes); j++ {
				terms := append(s.terms(s.keeping(&old, j), 1), Term{keep, -1})
				m.addRow(0, math.Inf(1), terms, "same", k, i, j)
			}
		}
		lost := m.addColumn(1, true, "lost", i)
		m.penalties = append(m.penalties, Term{lost, float64(m.in.MovePenalty)})
		m.addFloor(lost, -1, kept, "kept")
	}
	for k, terms := range keeps {
		if len(terms) > 1 {
			m.addRow(math.Inf(-1), 0, append(terms, Term{m.slots[k].routed, -1}), "keepone", k)
		}
	}
}

// keeping returns the steps by which a path that keeps an old one may come to its i-th node.
func (r *reach) keeping(old *instance.OldPath, i int) []int32 {
	return slices.DeleteFunc(r.between(old.Nodes[i-1], old.Nodes[i]), func(step int32) bool { return !old.Allows(r.steps[step].arc) })
}

// follows reports whether there are steps all along an old path, from a source to a terminal.
func (r *reach) follows(old *instance.OldPath) bool {
	nodes := old.Nodes
	for i := 1; i < len(nodes); i++ {
		if len(r.keeping(old, i)) == 0 {
			return false
		}
	}
	return len(nodes) > 1 && len(r.into[nodes[0]]) == 0 && len(r.out[nodes[len(nodes)-1]]) == 0
}
