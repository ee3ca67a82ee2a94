package sweep

import (
	"slices"
	"testing"

	"github.com/skein-solver/skein/problem"
)

func answer(paths int, objective, seconds float64) Run {
	return Run{
		Status: problem.Feasible, Paths: paths, PathsBound: 9, Objective: objective,
		Stats: problem.Stats{Seconds: seconds},
	}
}

func none(status problem.Status, seconds float64) Run {
	return Run{Status: status, Stats: problem.Stats{Seconds: seconds}}
}

func TestGridListsEveryCombinationOnce(t *testing.T) {
	grid := Grid{Regions: []int{1, 4}, Overlaps: []int{0, 3, 6}, Seeds: []uint64{7, 8}}
	var want, got []Setting
	for _, regions := range grid.Regions {
		for _, overlap := range grid.Overlaps {
			want = append(want, Setting{regions, overlap, 7}, Setting{regions, overlap, 8})
		}
	}
	for i := range grid.Size() {
		got = append(got, grid.Setting(i))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBestAndRecommended(t *testing.T) {
	proven := answer(3, 100, 9)
	proven.Status = problem.Optimal
	penalised, thrifty := answer(3, 50, 1), answer(3, 100, 9)
	penalised.Penalty, thrifty.Stats.Work = 1, 0.5
	unknown := none(problem.Unknown, 0)
	for name, c := range map[string]struct {
		runs              []Run
		seeds             int
		gap               float64
		best, recommended int
	}{
		"more paths first":      {[]Run{answer(2, 10, 1), answer(3, 99, 5)}, 1, 0, 1, 1},
		"less penalty next":     {[]Run{penalised, answer(3, 99, 5)}, 1, 0, 1, 1},
		"work over time":        {[]Run{answer(3, 100, 1), thrifty}, 1, 0, 0, 1},
		"a proof breaks a tie":  {[]Run{answer(3, 100, 1), proven}, 1, 0, 1, 0},
		"fast but worse":        {[]Run{answer(3, 101, 1), answer(3, 100, 5), unknown}, 1, 0, 1, 1},
		"fast and within gap":   {[]Run{answer(3, 101, 1), answer(3, 100, 5)}, 1, 0.02, 1, 0},
		"infeasible is a proof": {[]Run{unknown, none(problem.Infeasible, 4), none(problem.Infeasible, 2)}, 1, 0, 1, 2},
		"reliable over lucky":   {[]Run{answer(3, 100, 1), unknown, answer(3, 100, 5), answer(3, 100, 6)}, 2, 0, 0, 2},
		"nothing found":         {[]Run{unknown, unknown}, 1, 0, 0, -1},
		"no runs":               {nil, 1, 0, -1, -1},
	} {
		table := Table{Grid: Grid{Seeds: make([]uint64, c.seeds)}, Gap: c.gap, Runs: c.runs}
		for i := range table.Runs {
			table.Runs[i].Regions, table.Runs[i].Number = i, i+1
		}
		recommended := -1
		if runs := table.Recommended(); len(runs) > 0 {
			recommended = runs[0].Regions
		}
		if best := table.BestRun(); best != c.best || recommended != c.recommended {
			t.Errorf("%s: best %d and recommended %d, want %d and %d", name, best, recommended, c.best, c.recommended)
		}
	}
}

func TestFirstAnswerComesFromTheTimeline(t *testing.T) {
	result := &problem.Result{Status: problem.Feasible, Stats: problem.Stats{Seconds: 9}, Timeline: []problem.Milestone{
		{Seconds: 1}, {Seconds: 2, Objective: new(5.0)}, {Seconds: 3, Objective: new(4.0)},
	}}
	if got := NewRun(Setting{}, result).FirstAnswer; got != 2 {
		t.Errorf("first answer after %v s, want 2", got)
	}
}

func TestRunsMayFinishInAnyOrder(t *testing.T) {
	table := Table{Grid: Grid{Regions: []int{1, 2, 3}, Overlaps: []int{0}, Seeds: []uint64{7, 8}}}
	for _, i := range []int{4, 0, 3, 2} {
		table.Add(i, &problem.Result{Status: problem.Feasible})
	}
	if left := table.Unfinished(); !slices.Equal(left, []int{1, 5}) || table.FirstUnfinished() != 1 || !table.Sound() {
		t.Errorf("unfinished: %v, first %d", left, table.FirstUnfinished())
	}
	if runs := table.Recommended(); len(runs) != 2 || runs[0].Regions != 2 || runs[1].Regions != 2 {
		t.Errorf("recommended: %+v", runs)
	}
}
