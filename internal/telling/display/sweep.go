package display

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/words"
)

// Choice writes a number of regions or an overlap as its flag takes it.
func Choice(n int) string {
	if n == coordinator.Auto {
		return "auto"
	}
	return strconv.Itoa(n)
}

func divisionFlags(s sweep.Setting) string {
	return fmt.Sprintf("--regions %s --overlap %s", Choice(s.Regions), Choice(s.Overlap))
}

// NextRun names the first run that a table lacks.
func NextRun(table *sweep.Table) string {
	done := table.FirstUnfinished()
	setting := table.Grid.Setting(done)
	return fmt.Sprintf("run %d/%d (regions %s, overlap %s)",
		done+1, table.Grid.Size(), Choice(setting.Regions), Choice(setting.Overlap))
}

// Recommends reports whether a run is one of the recommended ones.
func Recommends(recommended []sweep.Run, run sweep.Run) bool {
	return slices.ContainsFunc(recommended, func(r sweep.Run) bool { return r.Setting == run.Setting })
}

// SweepCSV writes a row for each run. The cells that describe an answer are empty without one.
func SweepCSV(out io.Writer, table *sweep.Table) error {
	rows := [][]string{{
		"regions", "overlap", "seed", "status", "paths", "paths_bound", "objective", "bound", "first_answer_seconds",
		"seconds", "repairs", "subtour_resolves", "regions_used", "overlap_used", "solved_whole", "best", "recommended",
		"work_seconds", "penalty",
	}}
	best, recommended := table.BestRun(), table.Recommended()
	for i, run := range table.Runs {
		answer, penalty := make([]string, 5), ""
		if hasAnswer(run.Status) {
			penalty = strconv.Itoa(run.Penalty)
			answer = []string{
				strconv.Itoa(run.Paths), strconv.Itoa(run.PathsBound), words.Number(run.Objective),
				words.Number(run.Bound),
				fmt.Sprintf("%.3f", run.FirstAnswer),
			}
		}
		rows = append(rows, slices.Concat(settingCells(run), answer, []string{
			fmt.Sprintf("%.3f", run.Stats.Seconds), strconv.Itoa(run.Stats.Repairs),
			strconv.Itoa(run.Stats.SubtourSolves),
			strconv.Itoa(run.Stats.Regions), strconv.Itoa(run.Stats.Overlap), strconv.FormatBool(run.Stats.SolvedWhole),
			strconv.FormatBool(i == best), strconv.FormatBool(Recommends(recommended, run)),
			fmt.Sprintf("%.3f", run.Work()), penalty,
		}))
	}
	return csv.NewWriter(out).WriteAll(rows)
}

func settingCells(run sweep.Run) []string {
	return []string{Choice(run.Regions), Choice(run.Overlap), strconv.FormatUint(run.Seed, 10), string(run.Status)}
}

func sweepRows(table *sweep.Table) [][]string {
	const penaltyColumn = 5
	rows := [][]string{{
		"regions", "overlap", "seed", "status", "paths", "penalty", "objective", "bound", "seconds", "work", "first",
		"repairs", "re-solves",
	}}
	for _, run := range table.Runs {
		answer, first := []string{"-", "-", "-", "-"}, "-"
		if hasAnswer(run.Status) {
			answer = []string{
				words.Int(run.Paths), words.Int(run.Penalty), words.Number(run.Objective), rough(run.Bound),
			}
			first = fmt.Sprintf("%.2f", run.FirstAnswer)
		}
		row := slices.Concat(settingCells(run), answer, []string{
			fmt.Sprintf("%.2f", run.Stats.Seconds), fmt.Sprintf("%.2f", run.Work()), first,
			words.Int(run.Stats.Repairs), words.Int(run.Stats.SubtourSolves),
		})
		if used := run.Stats.Regions; used != run.Regions && used > 0 {
			row[0] += fmt.Sprintf(" (%d)", used)
		}
		rows = append(rows, row)
	}
	if !slices.ContainsFunc(table.Runs, func(run sweep.Run) bool { return run.Penalty > 0 }) {
		for i := range rows {
			rows[i] = slices.Delete(rows[i], penaltyColumn, penaltyColumn+1)
		}
	}
	return rows
}

// Sweep prints a sweep's table, its best run and the setting to use.
func Sweep(out io.Writer, table *sweep.Table) {
	p := newPage(out)
	if len(table.Runs) < table.Grid.Size() {
		fmt.Fprintf(out, "%s of %s finished.\n", words.Int(len(table.Runs)), words.Count(table.Grid.Size(), "run"))
	}
	if len(table.Runs) == 0 {
		return
	}
	p.table(sweepRows(table), 3)
	fmt.Fprintln(out)

	recommended := table.Recommended()
	if len(recommended) == 0 {
		p.paragraph("No run found an answer or a proof. Raise --time-limit, or try fewer regions and more overlap.")
		return
	}
	best := table.Runs[table.BestRun()]
	found := string(best.Status)
	if hasAnswer(best.Status) {
		if found += ", " + words.Count(best.Paths, "path"); best.Penalty > 0 {
			found += ", penalty " + words.Int(best.Penalty)
		}
		found += ", objective " + words.Number(best.Objective)
	}
	p.paragraph(fmt.Sprintf("Best: %s, from %s --seed %d.", found, divisionFlags(best.Setting), best.Seed))
	p.paragraph(fmt.Sprintf("Recommended: %s, the least work of those about as good.",
		divisionFlags(recommended[0].Setting)))
}

// SweepStatus prints the finished runs of a sweep, and where the next one stands.
func SweepStatus(out io.Writer, status *coordinator.SweepStatus, now time.Time) {
	fmt.Fprintf(out, "The sweep is %s.\n", status.Stage)
	Sweep(out, &status.Table)
	if status.Current != nil {
		fmt.Fprintf(out, "\nNow at %s:\n", NextRun(&status.Table))
		Status(out, status.Current, now)
	}
}
