package highs

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/skein-solver/skein/model"
)

// Options steer the solve of an integer program.
type Options struct {
	Seed  uint64
	Start []float64 // a solution, of which only the integer columns need be right, or nil

	// Iterations is the number of simplex steps after which the search stops; 0 is no limit.
	// HiGHS looks at it only between relaxations, so the first one is always solved.
	Iterations int64

	// Improved is called with each better solution, the last one included, on the caller's goroutine.
	Improved func(values []float64)

	secondOpinion bool
}

// absoluteGap is how far an optimal solution may be from the best. Callers scale costs to 1 or more.
const absoluteGap = 1e-7

// Result is the end of a search.
type Result struct {
	Status     Status
	Values     []float64 // the best solution, or nil
	Bound      float64   // no solution is better; -Inf if nothing is known
	Iterations int64
}

// Solve searches for the optimum of an integer program with at least one column. It is safe for
// concurrent use. It returns as soon as ctx ends, though HiGHS, which cannot be interrupted
// inside a relaxation, may work on in the background until that is solved.
//
// A program counts as infeasible only if a second search, with another seed and tolerance, agrees.
func Solve(ctx context.Context, p *model.Program, options Options) (Result, error) {
	first, err := solveOnce(ctx, p, options)
	if err != nil || first.Status != Infeasible {
		return first, err
	}
	options.Seed, options.secondOpinion = options.Seed+1, true
	second, err := solveOnce(ctx, p, options)
	second.Iterations += first.Iterations
	return second, err
}

func solveOnce(ctx context.Context, p *model.Program, options Options) (Result, error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	run := &search{done: ctx.Done(), limit: options.Iterations, columns: len(p.Columns), improved: make(chan []float64)}
	loaded := make(chan struct{})
	go func() {
		defer close(run.improved)
		run.result, run.err = run.solve(p, options, sync.OnceFunc(func() { close(loaded) }))
	}()
	<-loaded // from here on the caller may change the program
	for {
		select {
		case <-ctx.Done():
			return Result{}, ctx.Err()
		case values, running := <-run.improved:
			if err := ctx.Err(); err != nil {
				return Result{}, err
			}
			if !running {
				return run.result, run.err
			}
			if options.Improved != nil {
				options.Improved(values)
			}
		}
	}
}

// search is the state that a solve shares with its callback.
type search struct {
	lib               *library
	done              <-chan struct{}
	limit, iterations int64
	columns           int
	improved          chan []float64
	last              []float64 // the solution sent last

	result Result
	err    error
}

// C may keep no Go pointer, so callbacks find their search by number.
var (
	searches   sync.Map
	lastSearch atomic.Uintptr
)

const improvingSolution, mipInterrupt = 4, 6

// callback is made once, since purego never frees one.
var callback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind int32, _, out uintptr, interrupt *int32, id uintptr) {
		found, _ := searches.Load(id)
		run, ok := found.(*search)
		switch {
		case ok && kind == improvingSolution:
			run.send(slices.Clone(unsafe.Slice((*float64)(run.lib.callbackItem(out, "mip_solution")), run.columns)))
		case ok && kind == mipInterrupt && run.mustStop(out):
			*interrupt = 1
		}
	})
})

func (r *search) send(values []float64) {
	if slices.Equal(values, r.last) {
		return
	}
	r.last = values
	select {
	case r.improved <- values:
	case <-r.done:
	}
}

func (r *search) mustStop(out uintptr) bool {
	if count := (*int64)(r.lib.callbackItem(out, "mip_total_lp_iterations")); count != nil {
		r.iterations = max(r.iterations, *count)
	}
	select {
	case <-r.done:
		return true
	default:
		return r.limit > 0 && r.iterations >= r.limit
	}
}

func (r *search) solve(p *model.Program, options Options, loaded func()) (Result, error) {
	defer loaded()
	s, err := newSolver()
	if err != nil {
		return Result{}, err
	}
	defer s.Close()
	s.loadMIP(p, options)
	loaded()

	r.lib = s.lib
	id := lastSearch.Add(1)
	searches.Store(id, r)
	defer searches.Delete(id)
	s.check("setCallback", s.lib.setCallback(s.h, callback(), id))
	s.check("startCallback", s.lib.startCallback(s.h, improvingSolution))
	s.check("startCallback", s.lib.startCallback(s.h, mipInterrupt))

	result := Result{Status: s.solve(), Bound: math.Inf(-1)}
	result.Iterations = max(r.iterations, int64(s.intInfo("simplex_iteration_count")))
	if result.Status == Optimal || result.Status == Stopped {
		const feasible = 2
		if s.intInfo("primal_solution_status") == feasible {
			result.Values = make([]float64, r.columns)
			s.lib.solution(s.h, result.Values, nil, nil, nil)
			r.send(result.Values)
		}
		if bound := s.doubleInfo("mip_dual_bound"); bound < math.Inf(1) {
			result.Bound = bound
		}
	}
	return result, s.err
}

func (s *solver) loadMIP(p *model.Program, options Options) {
	s.setDouble("mip_rel_gap", 0)
	s.setDouble("mip_abs_gap", absoluteGap)
	// On programs as small as skein's, this heuristic takes longer than the whole search. Old versions lack it.
	s.lib.setBool(s.h, "mip_heuristic_run_feasibility_jump", 0)
	s.setInt("random_seed", int32(options.Seed%math.MaxInt32))
	if options.secondOpinion {
		s.setDouble("mip_feasibility_tolerance", 1e-7)
	}
	if options.Iterations > 0 {
		// Nodes that propagation closes take no simplex step, and must end as well.
		s.setInt("mip_max_nodes", int32(min(options.Iterations, math.MaxInt32)))
	}
	s.AddColumns(p.Columns, nil)
	s.AddRows(p.Rows)
	kinds := make([]int32, len(p.Columns))
	for i, column := range p.Columns {
		if column.Integer {
			kinds[i] = 1
		}
	}
	s.check("changeColsIntegrality", s.lib.changeKinds(s.h, 0, int32(len(kinds)-1), kinds))
	if options.Start != nil {
		s.check("setSolution", s.lib.setSolution(s.h, options.Start, nil, nil, nil))
	}
}
