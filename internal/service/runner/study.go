package runner

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

// stopped returns a context under which a study is stored, and none of its runs begins.
func stopped() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func (w *work) beginSweep() error {
	grid, rest, err := w.Settings.grid()
	if err != nil {
		return err
	}
	options, err := rest.Apply(w.base)
	if err != nil {
		return err
	}
	options.State = w.State
	compile := w.source(w.problem).Variants(w.ctx, grid, slog.New(slog.DiscardHandler))
	_, err = coordinator.Vary(stopped(), compile, grid, options, nil)
	w.tell(Progress{Runs: grid.Size()})
	return err
}

func (w *work) beginFailures() error {
	options, err := w.Settings.Apply(w.base)
	if err != nil {
		return err
	}
	options.State = w.State
	text, plan, err := w.problemAndPlan()
	if err != nil {
		return err
	}
	p, err := w.source(text).Problem(w.ctx)
	if err != nil {
		return err
	}
	fresh, err := w.Question.Ask(w.ctx, p, plan)
	if err != nil {
		return err
	}
	_, err = coordinator.Failures(stopped(), fresh, options, nil)
	w.tell(Progress{Runs: fresh.Runs()})
	return err
}

func (w *work) problemAndPlan() ([]byte, *problem.Result, error) {
	plan, err := w.givenResult()
	if plan != nil || err != nil {
		return w.problem, plan, err
	}
	var both struct {
		Problem json.RawMessage
		Result  *problem.Result
	}
	const remedy = `send JSON such as {"problem": {…}, "result": {…}}`
	if err := json.Unmarshal(w.problem, &both); err != nil {
		return nil, nil, input.Errorf("the body cannot be read (%v); %s", err, remedy)
	}
	if both.Problem == nil || both.Result == nil {
		return nil, nil, input.Errorf("the body lacks the problem or the result; %s", remedy)
	}
	return both.Problem, both.Result, nil
}

func (w *work) study() error {
	options, err := w.Renewal.Apply(w.base)
	if err != nil {
		return err
	}
	var now Progress
	count := func(done, runs int) {
		now = Progress{Runs: runs, RunsDone: done}
		w.tell(now)
	}
	options.State, options.Logger = w.State, slog.New(logRelay{work: w})
	options.Progress = func(p coordinator.Progress) {
		now.Progress = p
		w.tell(now)
	}
	if failure.Holds(w.State) {
		_, err := coordinator.Failures(w.ctx, nil, options, count)
		return err
	}
	swept, err := coordinator.ResumeSweep(w.ctx, options, func(t *sweep.Table) { count(len(t.Runs), t.Grid.Size()) })
	if swept != nil {
		count(len(swept.Runs), swept.Grid.Size())
	}
	return err
}

func (w *work) tabulate() error {
	if failure.Holds(w.State) {
		study, _, err := failure.Read(w.State)
		if err != nil {
			return err
		}
		table := study.Table()
		table.Warnings = w.shortenAll(table.Warnings)
		return w.output(func(out io.Writer) error { return report.RenderFailures(out, w.Format, w.Title, table) })
	}
	status, err := coordinator.ReadSweepStatus(w.State)
	if err != nil {
		return err
	}
	if w.Format == ".json" {
		return w.outputJSON(SweepTable{1, status.Table})
	}
	return w.output(func(out io.Writer) error { return report.RenderSweep(out, w.Format, w.Title, &status.Table) })
}

// SweepTable is the result of a sweep.
type SweepTable struct {
	Format int `json:"format"`
	sweep.Table
}
