package master

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/model"
)

const (
	// epsilon is the least value of a column that counts.
	epsilon = 1e-6
	// dearest is the highest cost that HiGHS is shown. Bounds are computed from the true ones.
	dearest = 1e12
)

// Row is a row of a Simplex whose columns stand for things of type C.
type Row[C any] struct {
	Lower, Upper float64
	// Filled gives it a filler: a column that meets Lower at the Fine, so that the program always has a solution.
	Filled bool
	// Excess, unless 0, is the price at which an answer may exceed Upper.
	Excess float64
	// Lazy says that it enters once a solution overloads it, and may leave once it has long been idle.
	Lazy bool
	// Cut, unless nil, gives the coefficients of a row that the columns' Uses do not know.
	Cut func(C) float64
}

// Model is the rows and the kind of column of a Simplex. It numbers its rows from 0.
type Model[C any] interface {
	Row(id int32) Row[C]
	// Column needs to give only the Key, the Cost and the Uses, which name no row twice.
	Column(C) Column
}

// Share is a column with its value in a solution.
type Share[C any] struct {
	Of    C
	Value float64
}

// Simplex is the linear program over the columns found so far. One serves all nodes of a tree, so that each
// solve starts from the last basis. Only the goroutine that made it may use it, and must close it.
type Simplex[C any] struct {
	// Of the last solve: the columns with a value, whether a filler has one, and the objective.
	Support   []Share[C]
	Filled    bool
	Objective float64

	model       Model[C]
	lp          *highs.LP
	budget      *route.Budget
	scale, fine float64 // from the model's costs to HiGHS's, and the cost of a filler

	rows    []*activeRow[C]
	cuts    []*activeRow[C]
	byID    []*activeRow[C] // nil for a row that is not in the program
	columns []variable[C]
	known   map[uint64]bool
	terms   int // about how many coefficients there are
	solves  int
	loads   []load // by id, for adding up; all 0 between uses
}

type activeRow[C any] struct {
	Row[C]
	id, index int32
	dual      float64 // within the range in which it gives a bound
	used      int     // the last solve in which it had a dual
}

type variable[C any] struct {
	Column
	of            C
	slack, filler bool // a filler is a slack
	used          int  // the last solve in which it had a value
}

// NewSimplex returns a program without rows or columns, whose costs HiGHS is shown times a scale.
func NewSimplex[C any](model Model[C], scale float64, budget *route.Budget) (*Simplex[C], error) {
	lp, err := highs.NewLP()
	return &Simplex[C]{model: model, lp: lp, budget: budget, scale: scale, known: map[uint64]bool{}}, err
}

// Close frees the program, and returns how many simplex steps it has taken.
func (s *Simplex[C]) Close() (iterations int64) {
	s.lp.Close()
	return s.lp.Iterations
}

func (s *Simplex[C]) row(id int32) *activeRow[C] {
	if int(id) < len(s.byID) {
		return s.byID[id]
	}
	return nil
}

// Has reports whether a row is in the program.
func (s *Simplex[C]) Has(id int32) bool { return s.row(id) != nil }

// Dual returns that of a row in the last solve: at least 0 at its lower bound, and at most 0 at its upper.
func (s *Simplex[C]) Dual(id int32) float64 {
	if r := s.row(id); r != nil {
		return r.dual
	}
	return 0
}

// Duals yields the rows that have a dual, with that.
func (s *Simplex[C]) Duals(yield func(id int32, dual float64) bool) {
	for _, r := range s.rows {
		if r.dual != 0 && !yield(r.id, r.dual) {
			return
		}
	}
}

// AddRows takes in those of some rows that are new, and returns their number.
func (s *Simplex[C]) AddRows(ids ...int32) int {
	first, firstCut := len(s.rows), len(s.cuts)
	var added []model.Row
	for _, id := range ids {
		if !s.Has(id) {
			r := &activeRow[C]{Row: s.model.Row(id), id: id, index: int32(len(s.rows)), used: s.solves}
			s.byID = append(s.byID, make([]*activeRow[C], max(int(id)+1-len(s.byID), 0))...)
			s.byID[id], s.rows, added = r, append(s.rows, r), append(added, model.Row{Lower: r.Lower, Upper: r.Upper})
			if r.Cut != nil {
				s.cuts = append(s.cuts, r)
			}
		}
	}
	if len(added) == 0 {
		return 0
	}
	var terms []model.Term
	for j := range s.columns {
		terms = s.appendTerms(terms[:0], &s.columns[j], first, firstCut)
		for _, term := range terms {
			at := &added[int(term.Index)-first]
			at.Terms = append(at.Terms, model.Term{Index: int32(j), Value: term.Value})
		}
	}
	s.budget.Spend(len(s.columns) / 2)
	s.lp.AddRows(added)
	s.lp.UsePrimal(false)
	s.addSlacks(s.rows[first:])
	return len(added)
}

func (s *Simplex[C]) addSlacks(rows []*activeRow[C]) {
	var terms [][]model.Term
	for _, r := range rows {
		if r.Filled {
			s.columns = append(s.columns, variable[C]{Column: Column{Cost: s.fine}, slack: true, filler: true})
			terms = append(terms, []model.Term{{Index: r.index, Value: 1}})
		} else if r.Excess > 0 {
			s.columns = append(s.columns, variable[C]{Column: Column{Cost: r.Excess}, slack: true})
			terms = append(terms, []model.Term{{Index: r.index, Value: -1}})
		}
	}
	s.send(terms)
}

// send gives HiGHS the last columns, which have some terms.
func (s *Simplex[C]) send(terms [][]model.Term) {
	var columns []model.Column
	for _, v := range s.columns[len(s.columns)-len(terms):] {
		columns = append(columns, model.Column{Cost: min(s.scale*v.Cost, dearest), Upper: math.Inf(1)})
	}
	if len(columns) > 0 {
		s.lp.AddColumns(columns, terms)
	}
}

// appendTerms appends a column's coefficients in the rows and the cuts from some first ones on.
func (s *Simplex[C]) appendTerms(terms []model.Term, v *variable[C], first, firstCut int) []model.Term {
	if v.slack {
		return terms
	}
	for _, use := range v.Uses {
		if r := s.row(use.Row); r != nil && int(r.index) >= first {
			terms = append(terms, model.Term{Index: r.index, Value: use.Amount})
		}
	}
	for _, r := range s.cuts[firstCut:] {
		if value := r.Cut(v.of); value != 0 {
			terms = append(terms, model.Term{Index: r.index, Value: value})
		}
	}
	return terms
}

// Add takes in those of some columns that are new, and returns their number.
func (s *Simplex[C]) Add(columns []C) int {
	var terms [][]model.Term
	for _, c := range columns {
		if v := (variable[C]{Column: s.model.Column(c), of: c, used: s.solves}); !s.known[v.Key] {
			s.known[v.Key], s.terms = true, s.terms+len(v.Uses)
			s.columns, terms = append(s.columns, v), append(terms, s.appendTerms(nil, &v, 0, 0))
		}
	}
	s.budget.Spend(10 * len(columns))
	s.send(terms)
	return len(terms)
}

// SetBounds changes those of a row, which it takes in if need be.
func (s *Simplex[C]) SetBounds(id int32, lower, upper float64) {
	s.AddRows(id)
	if r := s.byID[id]; r.Lower != lower || r.Upper != upper {
		r.Lower, r.Upper = lower, upper
		s.lp.SetRowBounds(int(r.index), lower, upper)
	}
}

// Restrict keeps the solutions to the columns that a node allows.
func (s *Simplex[C]) Restrict(allows func(C) bool) {
	uppers := make([]float64, len(s.columns))
	for j := range s.columns {
		if v := &s.columns[j]; v.slack || allows(v.of) {
			uppers[j] = math.Inf(1)
		}
	}
	s.budget.Spend(len(s.columns))
	s.lp.SetUppers(0, uppers)
	s.lp.UsePrimal(false)
}

// Fine returns the cost of a filler.
func (s *Simplex[C]) Fine() float64 { return s.fine }

// SetFine changes it. A low one keeps the duals from swinging (du Merle, Villeneuve, Desrosiers and Hansen, 1999).
func (s *Simplex[C]) SetFine(fine float64) {
	if fine == s.fine {
		return
	}
	s.fine = fine
	costs := make([]float64, len(s.columns))
	for j := range s.columns {
		if s.columns[j].filler {
			s.columns[j].Cost = fine
		}
		costs[j] = min(s.scale*s.columns[j].Cost, dearest)
	}
	s.lp.SetCosts(0, costs)
}

// Recent returns the lazy rows and the columns that were last of use, at most so many of each.
func (s *Simplex[C]) Recent(mostRows, mostColumns int) (rows []int32, columns []C) {
	for _, r := range slices.SortedStableFunc(slices.Values(s.rows), func(a, b *activeRow[C]) int { return b.used - a.used }) {
		if r.Lazy && len(rows) < mostRows {
			rows = append(rows, r.id)
		}
	}
	for _, v := range slices.SortedStableFunc(slices.Values(s.columns), func(a, b variable[C]) int { return b.used - a.used }) {
		if !v.slack && len(columns) < mostColumns {
			columns = append(columns, v.of)
		}
	}
	return rows, columns
}
