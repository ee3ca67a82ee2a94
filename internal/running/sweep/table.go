package sweep

import (
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/problem"
)

// asGood is the share by which an objective may exceed the best and still be recommended,
// unless the sweep's gap allows more.
const asGood = 0.001

// Table lists the finished runs of a sweep, in the order of its grid.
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
	Setting
	Status      problem.Status `json:"status"`
	Paths       int            `json:"paths"`
	PathsBound  int            `json:"paths_bound"`
	Objective   float64        `json:"objective"`
	Bound       float64        `json:"bound"`
	FirstAnswer float64        `json:"first_answer_seconds"`
	Stats       problem.Stats  `json:"stats"`
}

// NewRun returns the row for a result.
func NewRun(setting Setting, result *problem.Result) Run {
	run := Run{Setting: setting, Status: result.Status, Stats: result.Stats}
	if !run.Answered() {
		return run
	}
	run.Paths, run.PathsBound, run.Objective, run.Bound = len(result.Paths), result.PathsBound, result.Objective, result.Bound
	run.FirstAnswer = result.Stats.Seconds
	for _, milestone := range result.Timeline {
		if milestone.Objective != nil {
			run.FirstAnswer = min(run.FirstAnswer, milestone.Seconds)
		}
	}
	return run
}

// Answered reports whether the run found a valid answer.
func (r Run) Answered() bool { return r.Status == problem.Optimal || r.Status == problem.Feasible }

// Beats reports whether a run's result is the better: by its answer, and then by its proof.
func (r Run) Beats(other Run) bool {
	switch {
	case !r.Answered() || !other.Answered():
		return r.Answered() || other.Status == problem.Unknown && r.Status == problem.Infeasible
	case r.Paths != other.Paths:
		return r.Paths > other.Paths
	case (r.Status == problem.Optimal) != (other.Status == problem.Optimal):
		return r.Status == problem.Optimal
	case !instance.Close(r.Objective, other.Objective):
		return r.Objective < other.Objective
	case r.PathsBound != other.PathsBound:
		return r.PathsBound < other.PathsBound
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

// Recommended returns the runs, one for each seed, of the division that most often came as good as
// the best, and of several such the fastest. It returns none if every run ended unknown.
func (t *Table) Recommended() (runs []Run) {
	if len(t.Runs) == 0 {
		return nil
	}
	best, mostGood, leastSeconds := t.Runs[t.BestRun()], 0, 0.0
	for division := range slices.Chunk(t.Runs, len(t.Grid.Seeds)) {
		good, seconds := 0, 0.0
		for _, run := range division {
			seconds += run.Stats.Seconds / float64(len(division))
			if t.matches(run, best) {
				good++
			}
		}
		if good > mostGood || good == mostGood && seconds < leastSeconds {
			runs, mostGood, leastSeconds = division, good, seconds
		}
	}
	return runs
}

func (t *Table) matches(run, best Run) bool {
	if !run.Answered() {
		return run.Status == problem.Infeasible
	}
	return run.Paths == best.Paths && run.Objective-best.Objective <= max(asGood, t.Gap)*run.Objective
}
