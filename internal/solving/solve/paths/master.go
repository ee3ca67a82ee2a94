package paths

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/model"
)

// epsilon is how far from a whole number or a bound the value of a variable or row may be.
const epsilon = 1e-6

// master is the linear program over the paths found so far. One serves all branches of a tree, so that
// each solve starts from the last basis. A resource gets its row only once a solution overloads it.
// A row that asks for something has a filler, a column that meets it at a penalty, so the program
// always has a solution.
type master struct {
	*layout
	lp   *highs.LP
	cost func(*column) float64

	columns []*column // nil for a filler
	known   map[string]bool
	terms   int
	penalty float64
	solves  int

	// Of the last solve:
	support []share
	filled  bool
}

func newMaster(s *shape, cost func(*column) float64) (*master, error) {
	lp, err := highs.NewLP()
	if err != nil {
		return nil, err
	}
	m := &master{layout: newLayout(s), lp: lp, cost: cost, known: map[string]bool{}}
	m.addFilledRows(make([]model.Row, len(m.rows)))
	return m, nil
}

// addFilledRows gives HiGHS the last rows of the layout.
func (m *master) addFilledRows(rows []model.Row) {
	fillers, terms := make([]model.Column, len(rows)), make([][]model.Term, len(rows))
	for i := range rows {
		fillers[i] = model.Column{Cost: m.penalty, Upper: math.Inf(1)}
		terms[i] = []model.Term{{Index: int32(len(m.rows) - len(rows) + i), Value: 1}}
		m.columns = append(m.columns, nil)
	}
	m.lp.AddRows(rows)
	m.lp.AddColumns(fillers, terms)
}

// enter makes the program that of a branch.
func (m *master) enter(x *terms) {
	for _, q := range x.Quotas {
		if key := [2]int32{q.Group, q.First}; q.First != anyStep && m.firstRow[key] == 0 {
			m.addFirstRow(key)
		}
	}
	for i, bounds := range m.rowBounds(x) {
		if m.rows[i].span != bounds {
			m.rows[i].span = bounds
			m.lp.SetRowBounds(i, bounds.Low, bounds.High)
		}
	}
	uppers := search.Infinities(len(m.columns))
	for i, c := range m.columns {
		if c != nil && !m.admits(x, c) {
			uppers[i] = 0
		}
	}
	m.lp.SetUppers(0, uppers)
	m.lp.UsePrimal(false)
}

func (m *master) addFirstRow(key [2]int32) {
	var terms []model.Term
	for i, c := range m.columns {
		if c != nil && key == [2]int32{int32(c.Request), c.steps[0]} {
			terms = append(terms, model.Term{Index: int32(i), Value: 1})
		}
	}
	m.firstRow[key], m.rows = int32(len(m.rows)), append(m.rows, row{resource: -1})
	m.addFilledRows([]model.Row{{Terms: terms}})
}

func (m *master) setPenalty(penalty float64) {
	if penalty == m.penalty {
		return
	}
	m.penalty = penalty
	costs := slices.Repeat([]float64{penalty}, len(m.columns))
	for i, c := range m.columns {
		if c != nil {
			costs[i] = m.cost(c)
		}
	}
	m.lp.SetCosts(0, costs)
}

// add appends those of the paths that are new, and returns their number.
func (m *master) add(paths []*column) int {
	var columns []model.Column
	var terms [][]model.Term
	for _, c := range paths {
		if key := c.key(); !m.known[key] {
			m.known[key], c.used = true, m.solves
			m.columns, m.terms = append(m.columns, c), m.terms+len(c.uses)
			columns, terms = append(columns, model.Column{Cost: m.cost(c), Upper: math.Inf(1)}),
				append(terms, m.termsOf(c))
		}
	}
	if len(columns) > 0 {
		m.lp.AddColumns(columns, terms)
		m.lp.UsePrimal(true)
	}
	return len(columns)
}

// solve optimises until no resource is overloaded. It reports false if that failed or the budget ran out.
func (m *master) solve(ctx context.Context, budget *route.Budget) (highs.Status, error) {
	for {
		before, perIteration := m.lp.Iterations, 40+len(m.rows)+len(m.columns)/8
		status, err := m.lp.Solve(ctx, max(budget.Left()/int64(perIteration), 1))
		budget.Spend(2000 + 4*len(m.columns) + m.terms/2 + perIteration*int(m.lp.Iterations-before))
		if status != highs.Optimal {
			return status, err
		}
		m.solves++
		m.support, m.filled = m.support[:0], false
		for i, value := range m.lp.Values {
			if c := m.columns[i]; c == nil {
				m.filled = m.filled || value > epsilon/10
			} else if value > epsilon {
				m.support, c.used = append(m.support, share{c, value}), m.solves
			}
		}
		if !m.addOverloaded() {
			return status, nil
		}
	}
}

func (m *master) addOverloaded() bool {
	first := int32(len(m.rows))
	for _, s := range m.support {
		for _, use := range s.uses {
			m.load[use.Index] += s.value * use.Value
			if m.load[use.Index] > 1+epsilon/10 && m.resourceRow[use.Index] == 0 {
				m.addResourceRow(use.Index)
			}
		}
	}
	m.clearLoad(m.support)
	if int(first) == len(m.rows) {
		return false
	}
	rows := slices.Repeat([]model.Row{{Lower: math.Inf(-1), Upper: 1}}, len(m.rows)-int(first))
	for i, c := range m.columns {
		if c == nil {
			continue
		}
		for _, use := range c.uses {
			if r := m.resourceRow[use.Index] - first; r >= 0 {
				rows[r].Terms = append(rows[r].Terms, model.Term{Index: int32(i), Value: use.Value})
			}
		}
	}
	m.lp.AddRows(rows)
	m.lp.UsePrimal(false)
	return true
}

// tidy drops the paths that have been idle longest, once there are many. It follows a solve.
func (m *master) tidy() {
	keep := 2*len(m.rows) + 100
	if len(m.columns) < 2*keep {
		return
	}
	var ages []int
	for _, c := range m.columns {
		if c != nil {
			ages = append(ages, c.used)
		}
	}
	slices.Sort(ages)
	oldest := ages[max(len(ages)-keep, 0)]
	var dropped []int32
	kept := m.columns[:0]
	for i, c := range m.columns {
		// A column with a reduced cost is not basic, so the basis survives.
		if c == nil || c.used >= oldest || math.Abs(m.lp.Reduced[i]) < epsilon {
			kept = append(kept, c)
			continue
		}
		dropped, m.terms = append(dropped, int32(i)), m.terms-len(c.uses)
		delete(m.known, c.key())
	}
	m.columns = kept
	m.lp.DeleteColumns(dropped)
}
