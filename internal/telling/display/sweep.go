package display

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/words"
)

func divisionFlags(s sweep.Setting) string {
	return fmt.Sprintf("--regions %s --overlap %s", sweep.Choice(s.Regions), sweep.Choice(s.Overlap))
}

// NextRun names the first run that a table lacks.
func NextRun(table *sweep.Table) string {
	done := table.FirstUnfinished()
	if changes := table.Grid.Changes(done); changes != nil {
		return fmt.Sprintf("run %d/%d (%s)", done+1, table.Grid.Size(), strings.Join(changes, ", "))
	}
	setting := table.Grid.Setting(done)
	return fmt.Sprintf("run %d/%d (regions %s, overlap %s)",
		done+1, table.Grid.Size(), sweep.Choice(setting.Regions), sweep.Choice(setting.Overlap))
}

func settingCells(run sweep.Run) []string {
	return []string{sweep.Choice(run.Regions), sweep.Choice(run.Overlap), strconv.FormatUint(run.Seed, 10), string(run.Status)}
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
	if len(table.Grid.Vary) > 0 {
		p.variedSweep(table)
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
		found += ", " + best.Levels()
	}
	p.paragraph(fmt.Sprintf("Best: %s, from %s --seed %d.", found, divisionFlags(best.Setting), best.Seed))
	p.paragraph(fmt.Sprintf("Recommended: %s, the least work of those about as good.",
		divisionFlags(recommended[0].Setting)))
}

// variedSweep prints the worst case, and the table with a column for each key.
func (p page) variedSweep(table *sweep.Table) {
	const settingColumns = 3
	worst := table.Ranked()[0]
	p.paragraph("The worst case: " + strings.TrimSpace("w"+table.Describe(worst)[1:]+" "+worst.Reason))
	fmt.Fprintln(p.out)
	rows, status := sweepRows(table), len(table.Grid.Vary)+settingColumns
	for i := range rows {
		var cells []string
		for k, axis := range table.Grid.Vary {
			if i == 0 {
				cells = append(cells, words.Plain(axis.Key))
			} else {
				cells = append(cells, words.Plain(table.Runs[i-1].Values[k]))
			}
		}
		rows[i] = append(cells, rows[i]...)
		if table.Grid.PerVariant() == 1 { // the division is not what is studied
			status = len(cells)
			rows[i] = slices.Delete(rows[i][:len(rows[i])-4], status, status+settingColumns)
		}
	}
	p.table(rows, status)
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
