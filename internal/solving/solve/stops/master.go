package stops

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/model"
)

const (
	// positive is the least value of a column that counts, and violation the least by which a row counts as broken.
	positive  = 1e-6
	violation = 1e-4

	// dearestColumn is the highest cost that HiGHS is shown. Bounds are computed from the true ones.
	dearestColumn = 1e12
)

type rowKind uint8

const (
	degreeRow  rowKind = iota // the legs out of a station, into it, or both
	limitRow                  // a tour's length, as a share of its maximum
	contestRow                // the load on a thing
	subtourRow                // the legs among some stops
	linkRow                   // the legs of a link that may be forced, and perhaps those of its reverse
)

type row struct {
	kind         rowKind
	tour         *tour
	limit        *limit
	contest      int32
	stops        []bool // by station
	links        [2]link
	lower, upper float64

	dual  float64 // in the problem's units, and within the range in which it gives a bound
	slack int     // the column that lets the row be broken at a price, or -1
	used  int     // the last solve in which it had a dual
}

type column struct {
	*leg     // nil for a slack
	used int // the last solve in which it had a value
}

// master is the linear program over the legs found so far: each station has one leg in and one out, no stops form
// a loop of their own (Dantzig, Fulkerson and Johnson, 1954), and no thing is overloaded. Rows of the last two kinds
// are added once they are broken. Slack columns keep it feasible.
type master struct {
	*problem
	lp      *highs.LP
	scale   float64 // from the problem's units to the program's
	fine    float64 // the price of a slack that no answer may use
	rows    []*row
	columns []column
	value   float64 // of the last solution
	solves  int
	terms   int // about how many coefficients there are

	firstDegree []int   // by tour: the row of the legs out of its source
	rowOf       []int32 // by contest: its row, or 0
	linkRows    map[[2]link]int
	lazy        [][]int32 // by tour: its limit, subtour and link rows
	known       map[string]bool
}

// build makes the program anew, with the rows that every one has, some others, and some legs.
func (m *master) build(rows []*row, columns []column) (err error) {
	m.close()
	if m.lp, err = highs.NewLP(); err != nil {
		return err
	}
	m.rows, m.columns, m.firstDegree, m.rowOf, m.terms = nil, nil, nil, nil, 0
	m.linkRows, m.lazy, m.known = map[[2]link]int{}, make([][]int32, len(m.tours)), map[string]bool{}
	var always []*row
	for _, t := range m.tours {
		m.firstDegree = append(m.firstDegree, len(always))
		for i := range m.degreeRow(t, t.terminal(), true) + 1 - len(always) {
			degree := 1.0
			if t.symmetric && i != source && i != t.terminal() {
				degree = 2
			}
			always = append(always, &row{kind: degreeRow, tour: t, lower: degree, upper: degree})
		}
		for i := range t.limits {
			always = append(always, &row{kind: limitRow, tour: t, limit: &t.limits[i], lower: math.Inf(-1), upper: 1})
		}
	}
	m.addRows(append(always, rows...))
	m.addColumns(columns)
	return nil
}

func (m *master) close() {
	if m.lp != nil {
		m.lp.Close()
		m.lp = nil
	}
}

// degreeRow returns the row that counts the legs into or out of a station.
func (m *master) degreeRow(t *tour, station int, into bool) int {
	switch first := m.firstDegree[t.index]; {
	case t.symmetric:
		return first + station
	case into:
		return first + 2*station - 1
	default:
		return first + 2*station
	}
}

func (m *master) hasRow(contest int32) bool {
	return int(contest) < len(m.rowOf) && m.rowOf[contest] > 0
}

func (m *master) newContestRow(id int32) *row {
	return &row{kind: contestRow, contest: id, lower: math.Inf(-1), upper: m.contests[id].room}
}

func newSubtourRow(t *tour, stops []bool) *row {
	r := &row{kind: subtourRow, tour: t, stops: stops, lower: math.Inf(-1), upper: -1}
	for _, member := range stops {
		if member {
			r.upper++
		}
	}
	return r
}

// coefficient returns that of a leg in a limit, subtour or link row of its tour.
func (m *master) coefficient(r *row, g *leg) (value float64) {
	switch from, to := g.tour.ends(g.link); {
	case r.kind == limitRow:
		for _, d := range g.darts {
			value += g.tour.length(m.in, &r.limit.metric, d) / r.limit.most
		}
	case r.kind == subtourRow && r.stops[from] && r.stops[to], r.kind == linkRow && slices.Contains(r.links[:], g.link):
		value = 1
	}
	return value
}

func (m *master) addRows(rows []*row) {
	if len(rows) == 0 {
		return
	}
	first := len(m.rows)
	m.rowOf = append(m.rowOf, make([]int32, len(m.contests)-len(m.rowOf))...)
	added := make([]model.Row, len(rows))
	for i, r := range rows {
		added[i], r.used = model.Row{Lower: r.lower, Upper: r.upper}, m.solves
		switch r.kind {
		case degreeRow:
		case contestRow:
			m.rowOf[r.contest] = int32(first + i)
		case linkRow:
			m.linkRows[r.links] = first + i
			fallthrough
		default:
			m.lazy[r.tour.index] = append(m.lazy[r.tour.index], int32(first+i))
		}
	}
	m.rows = append(m.rows, rows...)
	var terms []model.Term
	for j, c := range m.columns {
		if c.leg != nil {
			terms = m.termsOf(terms[:0], c.leg, first)
			for _, term := range terms {
				at := &added[int(term.Index)-first]
				at.Terms = append(at.Terms, model.Term{Index: int32(j), Value: term.Value})
			}
		}
	}
	m.budget.Spend(len(m.columns) / 2)
	m.lp.AddRows(added)
	m.addSlacks(first)
}

func (m *master) addSlacks(firstRow int) {
	var slacks []model.Column
	var terms [][]model.Term
	for i := firstRow; i < len(m.rows); i++ {
		r, cost, sign := m.rows[i], m.fine, 1.0
		if r.slack = -1; m.penalty(r) > 0 {
			cost, sign = m.penalty(r), -1
		} else if !r.fined() {
			continue
		}
		r.slack, m.columns = len(m.columns), append(m.columns, column{})
		slacks, terms = append(slacks, m.columnOf(cost)), append(terms, []model.Term{{Index: int32(i), Value: sign}})
	}
	if len(slacks) > 0 {
		m.lp.AddColumns(slacks, terms)
	}
}

// fined reports whether the row has a slack that no answer may use.
func (r *row) fined() bool { return r.kind == degreeRow || r.kind == linkRow }

// penalty returns the price at which an answer may break a row, or 0 if it may not.
func (m *master) penalty(r *row) float64 {
	if r.kind != contestRow {
		return 0
	}
	return m.penaltyPrice * float64(m.contests[r.contest].rule.Penalty)
}

func (m *master) columnOf(cost float64) model.Column {
	return model.Column{Cost: min(m.scale*cost, dearestColumn), Upper: math.Inf(1)}
}

// termsOf appends a leg's coefficients in the rows from the first on.
func (m *master) termsOf(terms []model.Term, g *leg, first int) []model.Term {
	t := g.tour
	if from, to := t.ends(g.link); first == 0 {
		terms = append(terms, model.Term{Index: int32(m.degreeRow(t, from, false)), Value: 1},
			model.Term{Index: int32(m.degreeRow(t, to, true)), Value: 1})
	}
	for _, id := range g.holds {
		if m.hasRow(id) && int(m.rowOf[id]) >= first {
			terms = append(terms, model.Term{Index: m.rowOf[id], Value: m.contests[id].load(t)})
		}
	}
	lazy := m.lazy[t.index]
	start, _ := slices.BinarySearch(lazy, int32(first))
	for _, i := range lazy[start:] {
		if value := m.coefficient(m.rows[i], g); value > 0 {
			terms = append(terms, model.Term{Index: i, Value: value})
		}
	}
	m.terms += len(terms)
	return terms
}

// addColumns adds the legs that are new, and returns how many those are.
func (m *master) addColumns(columns []column) int {
	var added []model.Column
	var terms [][]model.Term
	var key []byte
	for _, c := range columns {
		key = binary.LittleEndian.AppendUint32(key[:0], uint32(c.link))
		for _, d := range c.darts {
			key = binary.LittleEndian.AppendUint32(key, uint32(d))
		}
		if !m.known[string(key)] {
			m.known[string(key)], m.columns = true, append(m.columns, column{leg: c.leg, used: c.used})
			added, terms = append(added, m.columnOf(c.cost)), append(terms, m.termsOf(nil, c.leg, 0))
		}
	}
	if len(added) > 0 {
		m.lp.AddColumns(added, terms)
	}
	m.budget.Spend(10 * len(columns))
	return len(added)
}

func (m *master) addLegs(legs []*leg) int {
	columns := make([]column, len(legs))
	for i, g := range legs {
		columns[i] = column{leg: g, used: m.solves}
	}
	return m.addColumns(columns)
}

// setFine changes the price of the slacks that no answer may use.
func (m *master) setFine(fine float64) {
	if fine == m.fine {
		return
	}
	m.fine = fine
	for _, r := range m.rows {
		if r.fined() {
			m.lp.SetCosts(r.slack, []float64{m.columnOf(fine).Cost})
		}
	}
}

// solve optimises the program and reads its duals. It reports whether HiGHS got that far.
func (m *master) solve(ctx context.Context) (solved bool, err error) {
	const mostIterations = 200_000
	before := m.lp.Iterations
	status, err := m.lp.Solve(ctx, mostIterations)
	size := len(m.rows) + len(m.columns) + m.terms/10
	m.budget.Spend(3000 + 3*size + int(m.lp.Iterations-before)*(60+size/7))
	if m.solves++; status != highs.Optimal {
		return false, err
	}
	m.value = m.lp.Objective/m.scale + m.penaltyPrice*float64(m.leastPenalty)
	for i, r := range m.rows {
		switch r.dual = m.lp.Duals[i] / m.scale; {
		case r.kind == degreeRow:
		case r.kind == linkRow:
			r.dual = r.lower * max(r.dual, 0)
		case m.penalty(r) > 0:
			r.dual = max(min(r.dual, 0), -m.penalty(r))
		default:
			r.dual = min(r.dual, 0)
		}
		if r.dual != 0 {
			r.used = m.solves
		}
	}
	for j, value := range m.lp.Values {
		if value > positive {
			m.columns[j].used = m.solves
		}
	}
	return true, nil
}

// share is a leg of the program's solution.
type share struct {
	*leg
	value float64
}

// solution returns the legs with a value, by link and the greatest first, and whether no fined slack has one.
func (m *master) solution() (shares []share, feasible bool) {
	for j, value := range m.lp.Values {
		if g := m.columns[j].leg; g != nil && value > positive {
			shares = append(shares, share{g, value})
		}
	}
	slices.SortStableFunc(shares, func(a, b share) int {
		return cmp.Or(cmp.Compare(a.link, b.link), cmp.Compare(b.value, a.value))
	})
	broken := func(r *row) bool { return r.fined() && m.lp.Values[r.slack] > positive }
	return shares, !slices.ContainsFunc(m.rows, broken)
}

// recent returns the added rows and the legs that were last of use, at most so many of each.
func (m *master) recent(mostRows, mostColumns int) (rows []*row, columns []column) {
	rebuilt := func(r *row) bool { return r.kind != contestRow && r.kind != subtourRow }
	rows = slices.DeleteFunc(slices.Clone(m.rows), rebuilt)
	columns = slices.DeleteFunc(slices.Clone(m.columns), func(c column) bool { return c.leg == nil })
	slices.SortStableFunc(rows, func(a, b *row) int { return b.used - a.used })
	slices.SortStableFunc(columns, func(a, b column) int { return b.used - a.used })
	return rows[:min(len(rows), mostRows)], columns[:min(len(columns), mostColumns)]
}
