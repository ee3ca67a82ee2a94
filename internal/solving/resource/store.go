package resource

import "github.com/skein-solver/skein/internal/instance"

// store keeps a value for each resource: in an array under a universal rule, and otherwise in a map,
// so that a class for each request costs memory by what is held and not by requests × nodes.
type store[T comparable] struct {
	table  *Table
	dense  [][]T // by rule and thing; nil under a sparse rule
	sparse map[ID]T

	// listed counts, by sparse rule and thing, the entries in the map, which spares most lookups.
	// Rules about the same things share one array.
	listed [][]int32
}

func newStore[T comparable](t *Table) store[T] {
	s := store[T]{table: t, dense: make([][]T, len(t.Rules)), listed: make([][]int32, len(t.Rules)), sparse: map[ID]T{}}
	type things struct {
		kind   Kind
		column int
	}
	shared := map[things][]int32{}
	for i := range t.Rules {
		switch rule := &t.Rules[i]; {
		case rule.Guarded: // few paths have a single arc
		case rule.Universal():
			s.dense[i] = make([]T, rule.things)
		default:
			key := things{rule.Kind, rule.Column}
			if shared[key] == nil {
				shared[key] = make([]int32, rule.things)
			}
			s.listed[i] = shared[key]
		}
	}
	return s
}

func (s *store[T]) get(id ID) (value T) {
	if dense := s.dense[id.Rule]; dense != nil {
		return dense[id.Thing]
	}
	if listed := s.listed[id.Rule]; listed != nil && listed[id.Thing] == 0 {
		return value
	}
	return s.sparse[id]
}

func (s *store[T]) set(id ID, value T) {
	if dense := s.dense[id.Rule]; dense != nil {
		dense[id.Thing] = value
		return
	}
	var zero T
	before := len(s.sparse)
	if value == zero {
		delete(s.sparse, id)
	} else {
		s.sparse[id] = value
	}
	if listed := s.listed[id.Rule]; listed != nil {
		listed[id.Thing] += int32(len(s.sparse) - before)
	}
}

// selection is the rules that cover one request.
type selection struct {
	request int
	rules   []int32

	// sole is the only rule that a step to an inner node can touch, if that is universal and about
	// nodes, arcs or loads; otherwise -1. Searches on most problems then read one array.
	sole int32
}

func (s *selection) choose(t *Table, request int) {
	s.request, s.rules, s.sole = request, t.Covering(s.rules[:0], request), -1
	touched := 0
	for _, index := range s.rules {
		if rule := &t.Rules[index]; rule.Kind != End && !rule.Guarded {
			touched++
			if rule.Plain() {
				s.sole = index
			}
		}
	}
	if touched > 1 {
		s.sole = -1
	}
}

// Stage says which part of a path a step is.
type Stage uint8

// The stages of a path.
const (
	Start   Stage = iota // its first node; the step's arc means nothing
	Through              // an arc, and the inner node that it leads to
	Finish               // the last arc, and the last node
)

// met appends what the selected request's path holds by a step. Having a risk at a possible end counts as AtEnd.
func (s *selection) met(t *Table, list []Holding, stage Stage, step instance.Step) []Holding {
	var one [1]int32
	for _, index := range s.rules {
		rule := &t.Rules[index]
		class := rule.Class(s.request)
		if stage == Finish || stage == Through && !rule.Guarded {
			for _, thing := range t.onArc(rule, step.Arc, &one) {
				list = append(list, Holding{ID{index, class, thing}, rule.Kind == Risk && t.MayEndOn(rule, thing, s.request)})
			}
		}
		for _, thing := range t.onNode(rule, step.Node, stage != Through, &one) {
			atEnd := stage != Through && rule.Kind != End || rule.Kind == Risk && t.MayEndOn(rule, thing, s.request)
			list = append(list, Holding{ID{index, class, thing}, atEnd})
		}
	}
	return list
}
