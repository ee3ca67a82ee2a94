package display

import (
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// Progress words where a run stands, for Console.Show.
func Progress(p coordinator.Progress) []string {
	parts := []string{answer(p)}
	if hasAnswer(p.Status) && !noPathYet(p.Status, p.Paths, p.PathsBound) {
		parts = append(parts, "gap "+gap(p.Objective, p.Bound))
	}
	if p.Regions > 0 {
		parts = append(parts, fmt.Sprintf("regions %s/%s", words.Int(p.RegionsDone), words.Int(p.Regions)))
	}
	if p.Workers > 0 {
		parts = append(parts, fmt.Sprintf("workers %d/%d", min(p.JobsRunning, p.Workers), p.Workers))
	}
	if p.Bound > 0 {
		parts = append(parts, "bound "+rough(p.Bound))
	}
	if p.Phase != "" {
		parts = append(parts, p.Phase)
	}
	return parts
}

func hasAnswer(status problem.Status) bool {
	return status == problem.Optimal || status == problem.Feasible
}

// noPathYet reports whether an answer is only the empty one, which is valid where no path is required.
// Its gap would be 0%, and mean nothing.
func noPathYet(status problem.Status, paths, pathsBound int) bool {
	return status == problem.Feasible && paths == 0 && pathsBound > 0
}

func answer(p coordinator.Progress) string {
	if p.Status == problem.Infeasible {
		return "infeasible"
	}
	if !hasAnswer(p.Status) {
		return "no answer yet"
	}
	if noPathYet(p.Status, p.Paths, p.PathsBound) {
		return "no path yet, of at most " + words.Int(p.PathsBound)
	}
	text := words.Count(p.Paths, "path")
	if p.PathsBound > p.Paths {
		text += " of at most " + words.Int(p.PathsBound)
	}
	if p.Penalty > 0 {
		text += ", penalty " + words.Int(p.Penalty)
	}
	if p.PenaltyBound < p.Penalty {
		text += " (at least " + words.Int(p.PenaltyBound) + ")"
	}
	return text + ", best " + words.Number(p.Objective)
}

// Status prints what a state folder says of its run.
func Status(out io.Writer, status *coordinator.Status, now time.Time) {
	p := newPage(out)
	line := func(name, format string, args ...any) {
		fmt.Fprintf(out, "%s %s\n", p.paint(faint, fmt.Sprintf("%-8s", name)),
			words.Plain(fmt.Sprintf(format, args...)))
	}
	line("stage", "%s, after %s; last heard of %s ago", status.Stage, Clock(status.Seconds),
		Clock(max(0, now.Sub(status.Updated).Seconds())))
	if status.Stage == coordinator.Running {
		line("phase", "%s (round %d)", status.Phase, status.Round)
	}
	if status.Regions > 0 {
		line("regions", "%s of %s done", words.Int(status.RegionsDone), words.Int(status.Regions))
	}
	line("jobs", "%s done, %s running, %s waiting", words.Int(status.JobsDone), words.Int(status.JobsRunning),
		words.Int(status.JobsWaiting))
	if hasAnswer(status.Status) && !noPathYet(status.Status, status.Paths, status.PathsBound) {
		line("answer", "%s: %s", status.Status, answer(status.Progress))
		line("bound", "%s (gap %s)", rough(status.Bound), gap(status.Objective, status.Bound))
	} else {
		line("answer", "%s", answer(status.Progress))
	}
	if status.Stage != coordinator.Running {
		return
	}
	line("workers", "%s", words.Count(status.Workers, "slot"))
	rows := [][]string{{"worker", "slots", "busy", ""}}
	for _, worker := range status.Present {
		remark := map[bool]string{true: "without HiGHS"}[worker.LacksHiGHS]
		rows = append(rows,
			[]string{words.Plain(worker.Name), strconv.Itoa(worker.Slots), strconv.Itoa(worker.Busy), remark})
	}
	if len(rows) > 1 {
		fmt.Fprintln(out)
		p.table(rows, 0, 3)
	}
}
