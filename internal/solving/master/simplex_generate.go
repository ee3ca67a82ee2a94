package master

import (
	"context"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/highs"
)

// Node is a node of a tree, as a Simplex needs to know it.
type Node[C any] interface {
	// Price returns columns with a negative reduced cost at the present duals, and a bound on what the reduced costs
	// of any answer of the node add up to. It reports whether its searches were complete.
	Price() (columns []C, least float64, complete bool)
	// Raise records a bound on the objective of the node's answers, and reports whether the node is beaten.
	Raise(bound float64) (beaten bool)
	// Reaches reports whether the node's bound is all that a solution with some objective leaves to prove.
	Reaches(objective float64) bool
	// Separate returns cuts that the Support breaks.
	Separate() []int32
}

// Ending says why column generation has ended.
type Ending uint8

// The endings.
const (
	Solved     Ending = iota // no column is missing, or none could raise the bound
	Incomplete               // pricing has found none, but was cut short
	Beaten
	OutOfSteps
	Failed // the numbers are beyond HiGHS
)

// Generate solves a node's relaxation by column generation, and raises its bound on the way.
// It prices at least once, unless HiGHS alone uses the budget up.
func (s *Simplex[C]) Generate(ctx context.Context, node Node[C]) (Ending, error) {
	const fineRise = 16
	for {
		if ending, err := s.solve(ctx); ending != Solved {
			return ending, err
		}
		if s.AddRows(append(s.overloaded(), node.Separate()...)...) > 0 {
			continue
		}
		if !s.Filled && node.Reaches(s.Objective) {
			return Solved, nil
		}
		columns, least, complete := node.Price()
		if node.Raise(s.Worth() + least) {
			return Beaten, nil
		}
		if len(columns) > 0 {
			s.tidy()
		}
		s.lp.UsePrimal(true)
		switch {
		case s.Add(columns) > 0:
		case !complete:
			return Incomplete, nil
		case !s.Filled:
			return Solved, nil
		case s.fine*s.scale >= dearest:
			return Failed, nil
		default:
			s.SetFine(fineRise * s.fine)
		}
		if s.budget.Out() {
			return OutOfSteps, nil
		}
	}
}

// solve optimises the program as it is, and reads its solution and its duals.
func (s *Simplex[C]) solve(ctx context.Context) (Ending, error) {
	before, perIteration := s.lp.Iterations, 50+len(s.rows)/2+len(s.columns)/8
	status, err := s.lp.Solve(ctx, s.budget.Left()/int64(perIteration))
	s.budget.Spend(2500 + 4*len(s.columns) + s.terms/3 + perIteration*int(s.lp.Iterations-before))
	if status == highs.Stopped {
		return OutOfSteps, err
	} else if status != highs.Optimal {
		return Failed, err
	}
	s.solves++
	s.Support, s.Filled, s.Objective = s.Support[:0], false, s.lp.Objective/s.scale
	for j, value := range s.lp.Values {
		v := &s.columns[j]
		s.Filled = s.Filled || v.filler && value > epsilon/10
		if !v.slack && value > epsilon {
			s.Support, v.used = append(s.Support, Share[C]{v.of, value}), s.solves
		}
	}
	for i, r := range s.rows {
		r.dual = s.lp.Duals[i] / s.scale
		if math.IsInf(r.side(), 0) {
			r.dual = 0
		} else if r.Excess > 0 {
			r.dual = max(r.dual, -r.Excess)
		}
		if r.dual != 0 {
			r.used = s.solves
		}
	}
	return Solved, nil
}

// side returns the bound that the row's dual rests on.
func (r *activeRow[C]) side() float64 {
	if r.dual > 0 {
		return r.Lower
	}
	return r.Upper
}

// Worth returns the duals' own part of the Lagrangian bound. The reduced costs of an answer's columns are the rest.
func (s *Simplex[C]) Worth() (worth float64) {
	const rounding = 2e-13
	size := 0.0
	for _, r := range s.rows {
		if r.dual != 0 {
			worth += r.dual * r.side()
			size += math.Abs(r.dual) * max(math.Abs(r.side()), 1)
		}
	}
	return worth - rounding*size
}

// load is what a solution puts on a row.
type load struct {
	amount  float64
	holders uint64 // a hash
}

// overloaded returns the lazy rows that the solution overloads. Of a stretch that the same columns share,
// its ends are enough.
func (s *Simplex[C]) overloaded() (rows []int32) {
	var met, over []int32
	for j := range s.lp.Values {
		for i, v := 0, &s.columns[j]; v.used == s.solves && s.lp.Values[j] > epsilon && i < len(v.Uses); i++ {
			id := v.Uses[i].Row
			s.loads = append(s.loads, make([]load, max(int(id)+1-len(s.loads), 0))...)
			l := &s.loads[id]
			if l.holders == 0 {
				met = append(met, id)
			}
			*l = load{l.amount + s.lp.Values[j]*v.Uses[i].Amount, Hash(int(l.holders), []int32{int32(j)}) | 1}
		}
	}
	for _, id := range met {
		if r := s.model.Row(id); !s.Has(id) && r.Lazy && s.loads[id].amount > r.Upper*(1+epsilon/10) {
			over = append(over, id)
		}
	}
	for i, id := range over {
		alike := func(k int) bool { return k >= 0 && k < len(over) && s.loads[over[k]] == s.loads[id] }
		if !alike(i-1) || !alike(i+1) || s.model.Row(id).Excess > 0 {
			rows = append(rows, id)
		}
	}
	for _, id := range met {
		s.loads[id] = load{}
	}
	s.budget.Spend(len(met) / 2)
	return rows
}

// tidy drops the columns and the lazy rows that have been idle longest, once they are most of the program.
// It follows a solve. A column with a reduced cost is not basic, so the basis mostly survives.
func (s *Simplex[C]) tidy() {
	const spare, longIdle = 100, 200
	keep := 2*len(s.rows) + spare
	if len(s.columns) < 2*keep {
		return
	}
	var ages []int
	for j := range s.columns {
		if !s.columns[j].slack {
			ages = append(ages, s.columns[j].used)
		}
	}
	slices.Sort(ages)
	oldest, kept := ages[max(len(ages)-keep, 0)], s.columns[:0]
	var dropped []int32
	for j, v := range s.columns {
		if v.slack || v.used >= oldest || math.Abs(s.lp.Reduced[j]) < epsilon {
			kept = append(kept, v)
			continue
		}
		dropped, s.terms = append(dropped, int32(j)), s.terms-len(v.Uses)
		delete(s.known, v.Key)
	}
	s.columns = kept
	s.lp.DeleteColumns(dropped)
	s.dropRows(func(r *activeRow[C]) bool { return r.Lazy && r.Excess == 0 && r.used < s.solves-longIdle })
}

func (s *Simplex[C]) dropRows(idle func(*activeRow[C]) bool) {
	var dropped []int32
	for _, r := range s.rows {
		if idle(r) {
			dropped, s.byID[r.id] = append(dropped, r.index), nil
		}
		r.index -= int32(len(dropped))
	}
	s.rows, s.cuts = slices.DeleteFunc(s.rows, idle), slices.DeleteFunc(s.cuts, idle)
	s.lp.DeleteRows(dropped)
}

// Choose has HiGHS solve the integer program of the present node over some columns, each of which may be taken
// so many times, with every lazy row. It returns the best solution that it finds, and a bound on the objective of
// all, which is +Inf if there is none.
func (s *Simplex[C]) Choose(ctx context.Context, listed []C, most func(C) float64) (best []Share[C], bound float64, err error) {
	program := choice{rowOf: map[int32]int{}, describe: func(id int32) (lower, upper, unit float64, binds bool) {
		if r := s.row(id); r != nil {
			return r.Lower, r.Upper, 1, true
		}
		r := s.model.Row(id)
		return r.Lower, r.Upper, 1, r.Lazy
	}}
	for _, r := range s.rows {
		program.row(r.id)
	}
	for _, c := range listed {
		column := s.model.Column(c)
		uses := slices.Clip(column.Uses)
		for _, r := range s.cuts {
			if value := r.Cut(c); value != 0 {
				uses = append(uses, Use{r.id, value})
			}
		}
		program.add(s.scale*column.Cost, most(c), uses)
	}
	result, err := program.solve(ctx, s.budget, s.budget.Left()/2, highs.Options{})
	s.lp.Iterations += result.Iterations
	if result.Status == highs.Infeasible {
		return nil, math.Inf(1), err
	}
	for i, value := range result.Values {
		if value > 0.5 {
			best = append(best, Share[C]{listed[i], math.Round(value)})
		}
	}
	return best, result.Bound / s.scale, err
}
