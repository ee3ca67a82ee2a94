package report

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/words"
)

// WriteSweepTable writes a sweep to a file, atomically: as a page or a workbook if its name says so, and else as CSV.
func WriteSweepTable(path, title string, t *sweep.Table) error {
	return atomicfile.Write(path, func(w io.Writer) error { return RenderSweep(w, extension(path), title, t) })
}

// RenderSweep is WriteSweepTable to a stream. The page of a sweep that varies no key has heat maps of its divisions.
func RenderSweep(w io.Writer, extension, title string, t *sweep.Table) error {
	if (extension == ".html" || extension == ".htm") && len(t.Grid.Vary) == 0 {
		return renderHeatMaps(w, title, sweptRuns(t))
	}
	return renderStudy(w, extension,
		func() *studyPage { return variedPage(title, t) }, func() []*table { return []*table{sweepTable(t)} })
}

func sweptRuns(t *sweep.Table) []SweepRun {
	runs, recommended := make([]SweepRun, len(t.Runs)), numbersOf(t.Recommended())
	for i, run := range t.Runs {
		runs[i] = SweepRun{
			Regions: sweep.Choice(run.Regions), Overlap: sweep.Choice(run.Overlap), Seed: run.Seed,
			Status: run.Status, Paths: run.Paths, Penalty: run.Penalty, Objective: run.Objective, Bound: run.Bound,
			Seconds: run.Stats.Seconds, Work: run.Stats.Work, Recommended: recommended[run.Number],
		}
	}
	return runs
}

func numbersOf(runs []sweep.Run) map[int]bool {
	numbers := map[int]bool{}
	for _, run := range runs {
		numbers[run.Number] = true
	}
	return numbers
}

var sweepColumns = strings.Fields(`regions overlap seed status paths paths_bound objective bound first_answer_seconds
	seconds repairs subtour_resolves regions_used overlap_used solved_whole best recommended work_seconds penalty`)

// sweepTable has a row for each run. The cells that describe an answer are empty without one.
func sweepTable(t *sweep.Table) *table {
	runs := &table{name: "Runs"}
	for _, axis := range t.Grid.Vary {
		heading := axis.Key
		if slices.Contains(sweepColumns, heading) {
			heading = "vary " + heading
		}
		runs.columns = append(runs.columns, heading)
	}
	runs.columns = append(runs.columns, sweepColumns...)
	best, recommended := t.BestRun(), numbersOf(t.Recommended())
	milli := func(seconds float64) float64 { return math.Round(1000*seconds) / 1000 }
	for i, run := range t.Runs {
		var setting []any
		for _, value := range slices.Concat(run.Values,
			[]string{sweep.Choice(run.Regions), sweep.Choice(run.Overlap), strconv.FormatUint(run.Seed, 10)}) {
			setting = append(setting, typed(value))
		}
		answer, penalty := make([]any, 5), any(nil)
		if run.Answered() {
			answer, penalty = []any{run.Paths, run.PathsBound, run.Objective, run.Bound, milli(run.FirstAnswer)}, run.Penalty
		}
		stats := run.Stats
		runs.add(slices.Concat(setting, []any{string(run.Status)}, answer, []any{
			milli(stats.Seconds), stats.Repairs, stats.SubtourSolves, stats.Regions, stats.Overlap,
			strconv.FormatBool(stats.SolvedWhole), strconv.FormatBool(i == best),
			strconv.FormatBool(recommended[run.Number]), milli(run.Work()), penalty,
		})...)
	}
	if len(t.Grid.Vary) > 0 {
		runs.addColumn("reason", func(i int) any { return t.Runs[i].Reason })
	}
	return runs
}

// typed returns a value as a number if that is written just the same, so that 007 stays a name.
func typed(value string) any {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) || words.Number(x) != value {
		return value
	}
	return x
}

func variedPage(title string, t *sweep.Table) *studyPage {
	p := &studyPage{
		Title: title, Subtitle: words.Int(len(t.Runs)) + " of " + words.Count(t.Grid.Size(), "run") + " finished",
		Tone: "unknown", Headline: "No run has finished.",
	}
	ranked := t.Ranked()
	if len(ranked) == 0 {
		return p
	}
	worst, best := ranked[0], ranked[len(ranked)-1]
	p.Tone, p.Headline, p.Cause = string(worst.Status), t.Describe(worst), worst.Reason
	var headings []string
	for _, axis := range t.Grid.Vary {
		headings = append(headings, axis.Key)
	}
	var rows [][]studyCell
	answered, dearest := 0, 0.0
	for _, run := range ranked {
		dearest = max(dearest, run.Objective)
	}
	for _, run := range ranked {
		var cells []studyCell
		for _, value := range run.Values {
			cells = append(cells, textCell(value))
		}
		levels := slices.Repeat([]studyCell{numberCell("")}, 4)
		if run.Answered() {
			answered++
			levels = []studyCell{
				numberCell(words.Int(run.Paths)), numberCell(words.Int(run.Penalty)),
				barCell(number(run.Objective), run.Objective, dearest), numberCell(percent(gap(run.Objective, run.Bound))),
			}
		}
		rows = append(rows, slices.Concat(cells, []studyCell{textCell(string(run.Status))}, levels,
			[]studyCell{{Text: run.Reason, Class: "names prose"}}))
	}
	p.Figures = []figure{{"Cases with an answer", words.Int(answered) + " of " + words.Int(len(ranked)), ""}}
	if best.Answered() {
		p.Figures = append(p.Figures, figure{
			"Best case", number(best.Objective), words.Count(best.Paths, "path") + ", with " + t.Case(best),
		})
	}
	p.Sections = []studySection{newStudySection("Cases", "The worst first: no answer, fewer paths, more penalty, more cost.",
		append(headings, "Status", "Paths", "Penalty", "Objective", "Gap", "Why no answer"), rows)}
	return p
}
