package model

import (
	"fmt"
	"math"
)

// MostPaths makes the objective minus the number of paths.
func (m *Arc) MostPaths() {
	m.setCosts(0)
	for _, s := range m.slots {
		m.Columns[s.routed].Cost = -1
	}
}

// LeastPenalty asks for exactly so many paths, and makes the objective their penalty.
func (m *Arc) LeastPenalty(paths int) {
	m.Rows[m.count].Lower, m.Rows[m.count].Upper = float64(paths), float64(paths)
	m.setCosts(0)
	for _, term := range m.penalties {
		m.Columns[term.Index].Cost = term.Value
	}
}

// LimitPenalty allows no higher penalty than the given one.
func (m *Arc) LimitPenalty(most int) {
	m.addRow(math.Inf(-1), float64(most), m.penalties, "penalty", len(m.Rows))
}

// LeastCost asks for exactly so many paths, and makes the objective their cost times the returned scale.
func (m *Arc) LeastCost(paths int) (scale float64) {
	m.Rows[m.count].Lower, m.Rows[m.count].Upper = float64(paths), float64(paths)
	least := m.measures[m.in.Minimize].Least
	quantity := math.Inf(1)
	for i := range m.in.Requests {
		quantity = min(quantity, m.in.Requests[i].Quantity)
	}
	scale = m.scaleFor(least * quantity)
	m.setCosts(scale)
	return scale
}

func (m *Arc) setCosts(scale float64) {
	for _, term := range m.penalties {
		m.Columns[term.Index].Cost = 0
	}
	for _, s := range m.slots {
		m.Columns[s.routed].Cost = 0
		factor := scale * m.in.Requests[s.request].Quantity
		for i, step := range s.steps {
			m.Columns[s.first+int32(i)].Cost = factor * step.length(&m.metrics[m.in.Minimize])
		}
	}
}

// setAllGoals minimises the cost, plus a price for each unit of penalty that outweighs any cost,
// less a reward for each optional path that outweighs both.
func (m *Arc) setAllGoals() {
	m.setCosts(1)
	price := 1.0
	for _, s := range m.slots {
		price += math.Ceil(m.in.Requests[s.request].Quantity * m.measures[m.in.Minimize].Longest)
	}
	reward := price
	for _, term := range m.penalties {
		column := &m.Columns[term.Index]
		column.Cost = price * term.Value
		reward += column.Cost * column.Upper
	}
	optional := false
	for _, s := range m.slots {
		if routed := &m.Columns[s.routed]; routed.Lower == 0 {
			routed.Cost, optional = -reward, true
		}
	}
	m.Notes = []string{
		"The arc model of a skein problem. Arcs count from 0 in file order.",
		"y_K: path K is routed. x_K_A: it takes arc A. b_K_A: it takes arc A backwards.",
	}
	if len(m.penalties) > 0 {
		m.note("Each unit of penalty counts as a cost of %s.", number(price))
	}
	if optional {
		m.note("The objective is the cost less %s for each optional path routed.", number(reward))
	}
	for k, s := range m.slots {
		m.note("Path %d is of request %d, %+.60q.", k, s.request, m.in.Requests[s.request].Name)
	}
}

func (m *Arc) note(format string, args ...any) {
	m.Notes = append(m.Notes, fmt.Sprintf(format, args...))
}
