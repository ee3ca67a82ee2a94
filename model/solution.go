package model

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Decode returns the paths of an integer solution, and the nodes of its detached cycles.
func (m *Arc) Decode(values []float64) (paths []instance.Path, cycles [][]instance.Node) {
	for _, s := range m.slots {
		taken := map[instance.Node]step{}
		for i, step := range s.steps {
			if values[s.first+int32(i)] > 0.5 {
				taken[step.tail] = step
			}
		}
		follow := func(from instance.Node) instance.Path {
			path := instance.Path{Request: s.request, Nodes: []instance.Node{from}}
			for next, ok := taken[from]; ok; next, ok = taken[next.head] {
				delete(taken, next.tail)
				path.Nodes, path.Arcs = append(path.Nodes, next.head), append(path.Arcs, next.arc)
			}
			return path
		}
		for _, v := range s.ends {
			if _, ok := taken[v]; ok {
				paths = append(paths, follow(v))
			}
		}
		for _, v := range s.inner {
			if _, ok := taken[v]; ok {
				cycles = append(cycles, follow(v).Nodes[1:])
			}
		}
	}
	return paths, cycles
}

// Encode returns the integer columns of a valid answer, with 0 in the others,
// or nil if the model has no room for it.
func (m *Arc) Encode(paths []instance.Path) []float64 {
	values, bySlot := make([]float64, len(m.Columns)), make([]instance.Path, len(m.slots))
	// Steps are in arc order, forwards first, so this is the order that addOrder asks for.
	rank := func(p instance.Path) int {
		if p.Nodes[0] == m.in.From[p.Arcs[0]] {
			return 2 * int(p.Arcs[0])
		}
		return 2*int(p.Arcs[0]) + 1
	}
	byFallingRank := func(a, b instance.Path) int { return rank(b) - rank(a) }
	for _, path := range slices.SortedStableFunc(slices.Values(paths), byFallingRank) {
		k := slices.IndexFunc(m.slots, func(s slot) bool { return s.request == path.Request && values[s.routed] == 0 })
		if k < 0 {
			return nil
		}
		s := &m.slots[k]
		values[s.routed] = 1
		for i, a := range path.Arcs {
			out := s.out[path.Nodes[i]]
			j := slices.IndexFunc(out, func(step int32) bool { return s.steps[step].arc == a })
			if j < 0 {
				return nil
			}
			values[s.first+out[j]] = 1
		}
		bySlot[k] = path
	}
	m.derive(values, bySlot)
	return values
}

// derive sets the columns that follow from the paths, which are given by slot.
func (m *Arc) derive(values []float64, paths []instance.Path) {
	kept := make([]bool, len(m.in.Previous))
	for _, keeper := range m.keepers {
		if !kept[keeper.old] && m.in.Previous[keeper.old].KeptBy(paths[keeper.slot]) {
			values[keeper.column], kept[keeper.old], paths[keeper.slot] = 1, true, instance.Path{}
		}
	}
	for _, i := range m.floors {
		terms, least := m.Rows[i].Terms, -m.Rows[i].Upper
		for _, term := range terms[:len(terms)-1] {
			least += term.Value * values[term.Index]
		}
		column := terms[len(terms)-1].Index
		values[column] = max(values[column], least)
	}
}

// Taken lists the columns of the paths and steps that a solution takes.
func (m *Arc) Taken(values []float64) (taken []int32) {
	for _, s := range m.slots {
		for i := s.routed; i < s.first+int32(len(s.steps)); i++ {
			if values[i] > 0.5 {
				taken = append(taken, i)
			}
		}
	}
	return taken
}

// Exclude rules out the one solution that takes just the given paths and steps.
// It is for those that pass a solver's tolerance and not the problem's, which is finer.
func (m *Arc) Exclude(taken []int32) {
	var terms []Term
	for _, s := range m.slots {
		if !slices.Contains(taken, s.routed) {
			terms = append(terms, Term{s.routed, -1})
		}
	}
	for _, column := range taken {
		terms = append(terms, Term{column, 1})
	}
	m.addRow(math.Inf(-1), float64(len(taken)-1), terms, "exclude", len(m.Rows))
}
