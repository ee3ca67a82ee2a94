package model

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// scaleFor returns the power of two that takes a positive number to between 1 and 2.
// Solvers have absolute tolerances, so they need numbers of that size.
func (m *Arc) scaleFor(x float64) float64 {
	if m.options.Standalone || x == 0 {
		return 1
	}
	return math.Ldexp(1, -math.Ilogb(x))
}

func (m *Arc) scale(weight int) float64 { return m.scaleFor(m.measures[weight].Most) }

// A solver grants a slack up to unseen anyway. One that is larger but not plain lies about at its
// tolerance, and turns an equation into a slab so thin that HiGHS calls feasible models infeasible.
const unseen, plain = 1e-7, 1e-4

// loosen moves a limit by the problem's tolerance, where that is plain at the given scale. In between,
// a model whose solutions are verified is widened further, and a standalone one keeps the limit as written.
func (m *Arc) loosen(limit float64, move func(float64) float64, scale float64) float64 {
	switch moved := move(limit); {
	case math.Abs(moved-limit)*scale >= plain:
		return moved
	case math.Abs(moved-limit)*scale > unseen && !m.options.Standalone:
		return limit + math.Copysign(plain/scale, moved-limit)
	}
	return limit
}

// length returns the column that holds a path's scaled length, 0 for an unrouted path.
func (m *Arc) length(k, weight int) int32 {
	s := &m.slots[k]
	if s.lengths[weight] == 0 {
		s.lengths[weight] = m.addColumn(m.longest(weight), false, "len", k, weight)
		terms, scale := []Term{{s.lengths[weight], -1}}, m.scale(weight)
		for i, step := range s.steps {
			if value := step.length(&m.metrics[weight]); value > 0 {
				terms = append(terms, Term{s.first + int32(i), scale * value})
			}
		}
		m.addRow(0, 0, terms, "length", k, weight)
	}
	return s.lengths[weight]
}

func (m *Arc) longest(weight int) float64 {
	return math.Ceil(m.scale(weight) * m.measures[weight].Longest)
}

func (m *Arc) addLimits(k int) {
	s := &m.slots[k]
	for weight, measure := range m.measures {
		window := balance.Fixed(m.in, s.request, weight)
		low, high, scale := window.Low, window.High, m.scale(weight)
		if low > 0 {
			low = min(scale*measure.Up(m.loosen(low, instance.Below, scale)), m.longest(weight)+1)
			m.addRow(0, math.Inf(1), []Term{{m.length(k, weight), 1}, {s.routed, -low}}, "min", k, weight)
		}
		if high < measure.Longest {
			high = scale * measure.Down(m.loosen(high, instance.Above, scale))
			m.addRow(math.Inf(-1), 0, []Term{{m.length(k, weight), 1}, {s.routed, -high}}, "max", k, weight)
		}
	}
}

func (m *Arc) addBalance(index int) {
	rule := &m.in.Balance[index]
	scale, longest := m.scale(rule.Weight), m.measures[rule.Weight].Longest
	slack := scale * (m.loosen(longest, instance.Above, scale) - longest)
	if rule.HasSpread && rule.Spread < longest {
		m.addSpread(index, scale*rule.Spread+slack)
	}
	if rule.HasWithin && rule.Around != instance.AroundNumber {
		m.addWithin(index, slack)
	}
}

func (m *Arc) addSpread(index int, spread float64) {
	rule := &m.in.Balance[index]
	longest := m.longest(rule.Weight)
	floor := m.addColumn(longest, false, "floor", index)
	for k, s := range m.slots {
		if rule.Covers(s.request) {
			length := m.length(k, rule.Weight)
			m.addRow(math.Inf(-1), spread, []Term{{length, 1}, {floor, -1}}, "spreadmax", index, k)
			terms := []Term{{length, 1}, {floor, -1}, {s.routed, -longest}}
			m.addRow(-longest, math.Inf(1), terms, "spreadmin", index, k)
		}
	}
}

func (m *Arc) addWithin(index int, slack float64) {
	rule := &m.in.Balance[index]
	mean := m.addColumn(m.longest(rule.Weight), false, "mean", index)
	// No length exceeds the mean times the number of paths, so a wider rule says no more.
	within := min(rule.Within, float64(len(m.slots)))
	var sum []Term
	required := 0.0
	for k, s := range m.slots {
		if !rule.Covers(s.request) && rule.Around != instance.AroundAll {
			continue
		}
		length, share := m.length(k, rule.Weight), mean
		sum = append(sum, Term{length, 1})
		if m.Columns[s.routed].Lower == 1 {
			required++
		} else {
			share = m.addShare(index, k, mean)
			sum = append(sum, Term{share, -1})
		}
		if rule.Covers(s.request) {
			m.addRow(math.Inf(-1), slack, []Term{{length, 1}, {share, -1 - within}}, "withinmax", index, k)
			if within < 1 {
				m.addRow(-slack, math.Inf(1), []Term{{length, 1}, {share, within - 1}}, "withinmin", index, k)
			}
		}
	}
	m.addRow(0, 0, append(sum, Term{mean, -required}), "average", index)
}

// addShare returns a column that equals the mean if an optional path is routed, and 0 if not.
func (m *Arc) addShare(index, k int, mean int32) int32 {
	longest, routed := m.Columns[mean].Upper, m.slots[k].routed
	share := m.addColumn(longest, false, "share", index, k)
	m.addRow(math.Inf(-1), 0, []Term{{share, 1}, {routed, -longest}}, "shareoff", index, k)
	m.addRow(math.Inf(-1), 0, []Term{{share, 1}, {mean, -1}}, "sharemax", index, k)
	m.addRow(-longest, math.Inf(1), []Term{{share, 1}, {mean, -1}, {routed, -longest}}, "sharemin", index, k)
	return share
}
