package highs

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/skein-solver/skein/model"
)

// Status says how a solve ended.
type Status uint8

// The ends of a solve.
const (
	Stopped    Status = iota // at a limit of work
	Optimal                  // within HiGHS's tolerances
	Infeasible               // likewise
	Failed                   // numerical trouble: nothing may be concluded
)

// ErrRejected says that HiGHS refused a program or an option, which is a fault of the caller.
var ErrRejected = errors.New("HiGHS rejected a call")

// solver is one instance of HiGHS. Its scheduler belongs to a thread,
// so the goroutine that makes it stays on its thread until it closes it.
type solver struct {
	lib           *library
	h             uintptr
	columns, rows int
	err           error // the first rejected call
}

func newSolver() (*solver, error) {
	lib, err := load()
	if err != nil {
		return nil, err
	}
	runtime.LockOSThread()
	s := &solver{lib: lib, h: lib.create()}
	s.check("output_flag", lib.setBool(s.h, "output_flag", 0))
	s.setInt("threads", 1)
	// Presolving gives wrong optima even in 1.15.1: for the arc model of oracle.Random(167), 11 in place of 3.
	s.setString("presolve", "off")
	return s, nil
}

// Close frees the instance.
func (s *solver) Close() {
	s.lib.destroy(s.h)
	runtime.UnlockOSThread()
}

func (s *solver) check(call string, status int32) {
	if status < 0 && s.err == nil {
		s.err = fmt.Errorf("%w: %s", ErrRejected, call)
	}
}

func (s *solver) setInt(option string, value int32) {
	s.check(option, s.lib.setInt(s.h, option, value))
}

func (s *solver) setDouble(option string, value float64) {
	s.check(option, s.lib.setDouble(s.h, option, value))
}

func (s *solver) setString(option, value string) {
	s.check(option, s.lib.setString(s.h, option, value))
}

// matrix is a batch of rows or columns in compressed form.
type matrix struct {
	start, index []int32
	value        []float64
}

func (m *matrix) add(terms []model.Term) {
	m.start = append(m.start, int32(len(m.index)))
	for _, term := range terms {
		m.index, m.value = append(m.index, term.Index), append(m.value, term.Value)
	}
}

// AddColumns appends continuous columns. Unless terms is nil, it holds their coefficients by row.
func (s *solver) AddColumns(columns []model.Column, terms [][]model.Term) {
	n := len(columns)
	cost, lower, upper := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, column := range columns {
		cost[i], lower[i], upper[i] = column.Cost, column.Lower, column.Upper
	}
	var m matrix
	for _, column := range terms {
		m.add(column)
	}
	s.check("addCols", s.lib.addCols(s.h, int32(n), cost, lower, upper, int32(len(m.index)), m.start, m.index, m.value))
	s.columns += n
}

// AddRows appends rows.
func (s *solver) AddRows(rows []model.Row) {
	lower, upper := make([]float64, len(rows)), make([]float64, len(rows))
	var m matrix
	for i, row := range rows {
		lower[i], upper[i] = row.Lower, row.Upper
		m.add(row.Terms)
	}
	s.check("addRows", s.lib.addRows(s.h, int32(len(rows)), lower, upper, int32(len(m.index)), m.start, m.index, m.value))
	s.rows += len(rows)
}

// solve runs HiGHS and translates its model status. No program of skein's is unbounded.
func (s *solver) solve() Status {
	const optimal, infeasible, unboundedOrInfeasible, iterationLimit, nodeLimit, interrupt = 7, 8, 9, 14, 16, 17
	if s.err != nil || s.lib.run(s.h) < 0 {
		return Failed
	}
	switch s.lib.modelStatus(s.h) {
	case optimal:
		return Optimal
	case infeasible, unboundedOrInfeasible:
		return Infeasible
	case iterationLimit, nodeLimit, interrupt:
		return Stopped
	}
	return Failed
}

func (s *solver) intInfo(name string) int32 {
	var value int32
	s.lib.intInfo(s.h, name, &value)
	return value
}

func (s *solver) doubleInfo(name string) float64 {
	var value float64
	s.lib.doubleInfo(s.h, name, &value)
	return value
}
