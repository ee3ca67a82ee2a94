package model

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// shareArcs adds a row for each arc that paths compete for.
func (m *Arc) shareArcs() {
	disjoint := m.in.Disjoint != instance.NotDisjoint
	if !disjoint && m.in.Capacity == nil {
		return
	}
	users := make([][]Term, m.in.Arcs())
	for _, s := range m.slots {
		load := 1.0
		if !disjoint {
			load = m.in.Requests[s.request].Quantity
		}
		for i, step := range s.steps {
			users[step.arc] = append(users[step.arc], Term{s.first + int32(i), load})
		}
	}
	for a, terms := range users {
		switch {
		case len(terms) < 2:
		case disjoint:
			m.addRow(math.Inf(-1), 1, terms, "arc", a)
		case !math.IsInf(m.in.Capacity[a], 1):
			scale := m.scaleFor(max(m.in.Capacity[a], instance.Tolerance))
			for i := range terms {
				terms[i].Value *= scale
			}
			m.addRow(math.Inf(-1), scale*m.loosen(m.in.Capacity[a], instance.Above, scale), terms, "capacity", a)
		}
	}
}

// shareNodes adds the rows for nodes: one path inside or any number of ends, or one end where ends are not shared.
func (m *Arc) shareNodes() {
	inside, ends := make([][]Term, m.in.Nodes), make([][][]Term, m.in.Nodes)
	for _, s := range m.slots {
		if m.in.Disjoint == instance.NodeDisjoint {
			for _, v := range s.inner {
				inside[v] = append(inside[v], s.terms(s.into[v], 1)...)
			}
		}
		for _, v := range s.ends {
			ends[v] = append(ends[v], s.terms(s.visits(v), 1))
		}
	}
	for v, passing := range inside {
		switch {
		case !m.in.SharedEnds || len(ends[v]) == 0:
			if terms := slices.Concat(passing, slices.Concat(ends[v]...)); len(terms) > 1 {
				m.addRow(math.Inf(-1), 1, terms, "node", v)
			}
		case len(passing) > 0:
			for i, ending := range ends[v] {
				m.addRow(math.Inf(-1), 1, slices.Concat(passing, ending), "node", v, i)
			}
		}
	}
}
