package sweep

import (
	"cmp"
	"slices"
	"sort"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/problem"
)

// asGood is the share by which an objective may exceed the best and still be recommended,
// unless the sweep's gap allows more.
const asGood = 0.001

// Table lists the finished runs of a sweep, in the order of its grid. Any run may be lacking.
type Table struct {
	Grid Grid    `json:"grid"`
	Gap  float64 `json:"gap"`
	Runs []Run   `json:"runs"`
}

// Result is what a sweep has found, whether or not it has ended.
type Result struct {
	Table
	Best *problem.Result // of any run, an interrupted one included
}

// Run is one finished run. Paths to FirstAnswer have a meaning only with an answer.
type Run struct {
	Number int `json:"run"` // its place in the grid, from 1
	Setting
	Values       []string       `json:"values,omitempty"` // of the varied keys
	Reason       string         `json:"reason,omitempty"` // why there is no answer
	Status       problem.Status `json:"status"`
	Paths        int            `json:"paths"`
	PathsBound   int            `json:"paths_bound"`
	Penalty      int            `json:"penalty,omitempty"`
	PenaltyBound int            `json:"penalty_bound,omitempty"`
	Objective    float64        `json:"objective"`
	Bound        float64        `json:"bound"`
	FirstAnswer  float64        `json:"first_answer_seconds"`
	Stats        problem.Stats  `json:"stats"`
}

// NewRun returns the row for a result.
func NewRun(setting Setting, result *problem.Result) Run {
	run := Run{Setting: setting, Status: result.Status, Stats: result.Stats}
	if !run.Answered() {
		run.Reason = result.Reason
		return run
	}
	run.Paths, run.PathsBound = len(result.Paths), result.PathsBound
	run.Objective, run.Bound = result.Objective, result.Bound
	if result.Penalty != nil && result.PenaltyBound != nil {
		run.Penalty, run.PenaltyBound = *result.Penalty, *result.PenaltyBound
	}
	run.FirstAnswer = result.Stats.Seconds
	for _, milestone := range result.Timeline {
		if milestone.Objective != nil {
			run.FirstAnswer = min(run.FirstAnswer, milestone.Seconds)
		}
	}
	return run
}

// Add puts in the row of the grid's run i, from 0, and returns its index in Runs.
func (t *Table) Add(i int, result *problem.Result) int {
	run := NewRun(t.Grid.Setting(i), result)
	run.Number, run.Values = i+1, t.Grid.Values(i)
	at, _ := t.find(i)
	t.Runs = slices.Insert(t.Runs, at, run)
	return at
}

func (t *Table) find(i int) (at int, finished bool) {
	return slices.BinarySearchFunc(t.Runs, i+1, func(run Run, number int) int { return run.Number - number })
}

// Unfinished lists the runs of the grid, from 0, that have no row.
func (t *Table) Unfinished() (runs []int) {
	for i := range t.Grid.Size() {
		if _, finished := t.find(i); !finished {
			runs = append(runs, i)
		}
	}
	return runs
}

// FirstUnfinished returns the first of the Unfinished runs, or the size of the grid.
func (t *Table) FirstUnfinished() int {
	return sort.Search(len(t.Runs), func(i int) bool { return t.Runs[i].Number > i+1 })
}

// Sound reports whether the grid has runs, and the rows are of some of them, in order.
func (t *Table) Sound() bool {
	last := 0
	for _, run := range t.Runs {
		if run.Number <= last || len(run.Values) != len(t.Grid.Vary) {
			return false
		}
		last = run.Number
	}
	return t.Grid.Size() >= max(last, 1)
}

// Work returns the processor seconds of a run, which other runs beside it do not change.
// A run from a release that did not count them ran alone, so its time stands in.
func (r Run) Work() float64 { return cmp.Or(r.Stats.Work, r.Stats.Seconds) }

// Answered reports whether the run found a valid answer.
func (r Run) Answered() bool { return r.Status == problem.Optimal || r.Status == problem.Feasible }

// Beats reports whether a run's result is the better: by its answer, and then by its proof.
func (r Run) Beats(other Run) bool {
	switch {
	case !r.Answered() || !other.Answered():
		return r.Answered() || other.Status == problem.Unknown && r.Status == problem.Infeasible
	case r.Paths != other.Paths:
		return r.Paths > other.Paths
	case r.Penalty != other.Penalty:
		return r.Penalty < other.Penalty
	case (r.Status == problem.Optimal) != (other.Status == problem.Optimal):
		return r.Status == problem.Optimal
	case !instance.Close(r.Objective, other.Objective):
		return r.Objective < other.Objective
	case r.PathsBound != other.PathsBound:
		return r.PathsBound < other.PathsBound
	case r.PenaltyBound != other.PenaltyBound:
		return r.PenaltyBound > other.PenaltyBound
	}
	return r.Bound > other.Bound && !instance.Close(r.Bound, other.Bound)
}

// BestRun returns the index of the first run with the best result, or -1 if there are no runs.
func (t *Table) BestRun() int {
	best := -1
	for i, run := range t.Runs {
		if best < 0 || run.Beats(t.Runs[best]) {
			best = i
		}
	}
	return best
}

// Variants returns a table for each problem that has a finished run.
func (t *Table) Variants() (tables []*Table) {
	for i, run := range t.Runs {
		if i == 0 || !slices.Equal(run.Values, t.Runs[i-1].Values) {
			tables = append(tables, &Table{Grid: t.Grid, Gap: t.Gap})
		}
		table := tables[len(tables)-1]
		table.Runs = append(table.Runs, run)
	}
	return tables
}

// Ranked returns the best run of each problem, the worst first: those without an answer, then by the levels.
func (t *Table) Ranked() (runs []Run) {
	for _, variant := range t.Variants() {
		runs = append(runs, variant.Runs[variant.BestRun()])
	}
	rank := map[problem.Status]int{problem.Infeasible: -2, problem.Unknown: -1}
	slices.SortStableFunc(runs, func(a, b Run) int {
		return cmp.Or(cmp.Compare(rank[a.Status], rank[b.Status]), cmp.Compare(a.Paths, b.Paths),
			cmp.Compare(b.Penalty, a.Penalty), cmp.Compare(b.Objective, a.Objective))
	})
	return runs
}

// Recommended returns, for each problem, the runs, one for each seed, of the division that most often came
// as good as the best, and of several such the one that took the least work.
// It returns none of a problem whose runs all ended unknown.
func (t *Table) Recommended() (runs []Run) {
	for _, variant := range t.Variants() {
		runs = append(runs, variant.recommended()...)
	}
	return runs
}

func (t *Table) recommended() (runs []Run) {
	best, mostGood, leastWork := t.Runs[t.BestRun()], 0, 0.0
	for _, division := range t.divisions() {
		good, work := 0, 0.0
		for _, run := range division {
			work += run.Work() / float64(len(division))
			if t.matches(run, best) {
				good++
			}
		}
		if good > mostGood || good == mostGood && work < leastWork {
			runs, mostGood, leastWork = division, good, work
		}
	}
	return runs
}

// divisions groups the rows that differ only by their seed.
func (t *Table) divisions() (groups [][]Run) {
	last := -1
	for _, run := range t.Runs {
		if division := (run.Number - 1) / len(t.Grid.Seeds); division != last {
			groups, last = append(groups, nil), division
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], run)
	}
	return groups
}

func (t *Table) matches(run, best Run) bool {
	if !run.Answered() {
		return run.Status == problem.Infeasible
	}
	return run.Paths == best.Paths && run.Penalty == best.Penalty &&
		run.Objective-best.Objective <= max(asGood, t.Gap)*run.Objective
}
