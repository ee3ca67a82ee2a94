package model

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// canPad reports whether a detached cycle could help a path of the request to meet a rule.
func canPad(in *instance.Instance, request int) bool {
	r := &in.Requests[request]
	return r.HasVia() || slices.ContainsFunc(r.Limits, func(l instance.Limit) bool { return l.Min > 0 }) ||
		slices.ContainsFunc(in.Balance, func(b instance.Balance) bool {
			return b.Covers(request) || b.HasWithin && b.Around == instance.AroundAll
		})
}

// forbidCycles rules out a path's cycles of two arcs, and in a standalone model or under ordered stops
// all others too, by numbering its nodes in rising order (Miller, Tucker and Zemlin, 1960).
func (m *Arc) forbidCycles(k int) {
	s := &m.slots[k]
	for _, u := range s.inner {
		for _, i := range s.out[u] {
			v := s.steps[i].head
			if there, back := s.between(u, v), s.between(v, u); u < v && there[0] == i && len(back) > 0 {
				terms := append(s.terms(append(there, back...), 1), Term{s.routed, -1})
				m.addRow(math.Inf(-1), 0, terms, "turn", k, int(u), int(v))
			}
		}
	}
	if !m.options.Standalone && len(m.in.Requests[s.request].Order) < 2 {
		return
	}
	n, first := float64(len(s.inner)), int32(len(m.Columns))
	for _, v := range s.inner {
		m.addColumn(n-1, false, "rank", k, int(v))
	}
	for i, step := range s.steps {
		tail, fromInner := slices.BinarySearch(s.inner, step.tail)
		if head, toInner := slices.BinarySearch(s.inner, step.head); fromInner && toInner {
			terms := []Term{{first + int32(head), 1}, {first + int32(tail), -1}, {s.first + int32(i), -n}}
			m.addRow(1-n, math.Inf(1), terms, "rise", k, int(step.arc), int(step.head))
		}
	}
	m.addStopOrder(k, first)
}

// CutCycle rules out detached cycles through the first of some nodes that keep within them:
// a path that holds that node must start among them or enter them. Each path gets its own row,
// since a sum over the paths would be valid only for node-disjoint ones.
func (m *Arc) CutCycle(nodes []instance.Node) {
	for k, s := range m.slots {
		if _, inner := slices.BinarySearch(s.inner, nodes[0]); !inner {
			continue
		}
		var terms []Term
		for _, v := range nodes {
			for _, i := range s.into[v] {
				// A step from outside into the first node would count on both sides.
				tail := s.steps[i].tail
				switch enters := !slices.Contains(nodes, tail) || len(s.into[tail]) == 0; {
				case enters && v != nodes[0]:
					terms = append(terms, Term{s.first + i, 1})
				case !enters && v == nodes[0]:
					terms = append(terms, Term{s.first + i, -1})
				}
			}
		}
		m.addRow(0, math.Inf(1), terms, "cycle", k, len(m.Rows))
	}
}
