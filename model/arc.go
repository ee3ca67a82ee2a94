package model

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// ErrTooLarge says that a model would have more variables than were allowed.
var ErrTooLarge = errors.New("the arc model is too large")

// Options say how an arc model is built.
type Options struct {
	MostPaths   int // no valid answer has more paths
	MostColumns int

	// Standalone makes the program right as it stands: it has names, the problem's own units, rows
	// against every detached cycle, and one objective for paths, penalty and cost. Otherwise its numbers
	// are scaled, and the caller sets its goal and cuts the cycles that it meets.
	Standalone bool
}

// Arc is the arc model (Rasmussen, 2005): a binary for each path and each direction of each arc.
// It serves skein's own packages, and the types of its parameters are internal.
type Arc struct {
	Program

	in       *instance.Instance
	options  Options
	table    *resource.Table
	measures []instance.Measure // by weight, like metrics
	metrics  []route.Metric
	slots    []slot
	count    int // the row that counts the paths

	penalties []Term // add up to an answer's penalty
	keepers   []keeper
	floors    []int // the rows of addFloor
}

// slot is one path that may be routed. Its steps have the columns from first on.
type slot struct {
	*reach
	routed, first int32
	lengths       []int32 // by weight: its column, or 0 before it is needed
}

// NewArc builds the arc model of an instance.
func NewArc(in *instance.Instance, options Options) (*Arc, error) {
	return NewArcContext(context.Background(), in, options)
}

// NewArcContext is NewArc that returns the context's error soon after the context ends.
func NewArcContext(ctx context.Context, in *instance.Instance, options Options) (*Arc, error) {
	m := &Arc{in: in, options: options, table: resource.NewTable(in)}
	for weight := range in.Weights {
		m.measures, m.metrics = append(m.measures, in.Measure(weight)), append(m.metrics, route.NewMetric(in, weight))
	}
	m.count = len(m.Rows)
	m.addRow(float64(in.Required()), float64(options.MostPaths), nil, "count")
	finder := newReachFinder(m.table, m.metrics)
	for request := range in.Requests {
		if in.Requests[request].Max == 0 {
			continue
		}
		if err := m.addRequest(ctx, finder.find(request)); err != nil {
			return nil, err
		}
	}
	m.Rows[m.count].Upper = float64(min(options.MostPaths, len(m.slots)))
	for rule := 0; rule < len(m.table.Rules) && ctx.Err() == nil; rule++ {
		m.addSharing(int32(rule))
	}
	m.addPrevious()
	for rule := 0; rule < len(in.Balance) && ctx.Err() == nil; rule++ {
		m.addBalance(rule)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if options.Standalone {
		m.setAllGoals()
	}
	return m, nil
}

func (m *Arc) addRequest(ctx context.Context, r *reach) error {
	request := &m.in.Requests[r.request]
	slots := max(request.Min, min(r.most, request.Max, m.options.MostPaths-m.in.Required()+request.Min))
	if slots > (m.options.MostColumns-len(m.Columns))/(len(r.steps)+1) {
		return fmt.Errorf("%w: it needs over %d variables", ErrTooLarge, m.options.MostColumns)
	}
	for i := 0; i < slots && ctx.Err() == nil; i++ {
		k := len(m.slots)
		s := slot{reach: r, routed: m.addColumn(1, true, "y", k), lengths: make([]int32, len(m.in.Weights))}
		if i < request.Min {
			m.Columns[s.routed].Lower = 1
		}
		s.first = int32(len(m.Columns))
		for _, step := range r.steps {
			prefix := "x"
			if step.tail != m.in.From[step.arc] {
				prefix = "b"
			}
			m.addColumn(1, true, prefix, k, int(step.arc))
		}
		m.slots = append(m.slots, s)
		m.Rows[m.count].Terms = append(m.Rows[m.count].Terms, Term{s.routed, 1})
		m.addFlow(k)
		m.addVia(k)
		m.addTurns(k)
		m.addLimits(k)
		if i > 0 {
			m.addOrder(k)
		}
		if canPad(m.in, r.request) {
			m.forbidCycles(k)
		}
	}
	return ctx.Err()
}

func (m *Arc) addFlow(k int) {
	s := &m.slots[k]
	m.addRow(0, 0, append(s.terms(s.starts, 1), Term{s.routed, -1}), "start", k)
	for _, v := range s.inner {
		m.addRow(0, 0, append(s.terms(s.into[v], 1), s.terms(s.out[v], -1)...), "flow", k, int(v))
		m.addRow(math.Inf(-1), 0, append(s.terms(s.into[v], 1), Term{s.routed, -1}), "once", k, int(v))
	}
}

// addOrder breaks the symmetry of a request's paths: they come by falling first step, unrouted ones last.
func (m *Arc) addOrder(k int) {
	before, s := &m.slots[k-1], &m.slots[k]
	var terms []Term
	for rank, step := range s.starts {
		terms = append(terms, Term{before.first + step, float64(rank + 1)}, Term{s.first + step, -float64(rank + 1)})
	}
	m.addRow(0, math.Inf(1), terms, "order", k)
}

// terms returns the columns of some steps, each with the same coefficient.
func (s *slot) terms(steps []int32, value float64) []Term {
	terms := make([]Term, len(steps), len(steps)+1)
	for i, step := range steps {
		terms[i] = Term{s.first + step, value}
	}
	return terms
}

func (m *Arc) addColumn(upper float64, integer bool, kind string, numbers ...int) int32 {
	m.Columns = append(m.Columns, Column{Name: m.name(kind, numbers), Upper: upper, Integer: integer})
	return int32(len(m.Columns) - 1)
}

func (m *Arc) addRow(lower, upper float64, terms []Term, kind string, numbers ...int) {
	m.Rows = append(m.Rows, Row{Name: m.name(kind, numbers), Lower: lower, Upper: upper, Terms: terms})
}

// addFloor keeps a column at or above a sum less some room. The sum's columns come before it.
func (m *Arc) addFloor(column int32, room float64, terms []Term, kind string, numbers ...int) {
	m.floors = append(m.floors, len(m.Rows))
	m.addRow(math.Inf(-1), room, append(slices.Clip(terms), Term{column, -1}), kind, append(numbers, len(m.Rows))...)
}

func (m *Arc) name(kind string, numbers []int) string {
	if !m.options.Standalone {
		return ""
	}
	name := []byte(kind)
	for _, number := range numbers {
		name = fmt.Appendf(name, "_%d", number)
	}
	return string(name)
}
