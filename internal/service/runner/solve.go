package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

func (w *work) tell(p Progress) {
	p.Workers = w.base.Pool.Workers()
	w.say(reply{Progress: &p})
}

func (w *work) solve() error {
	options, err := w.Settings.Apply(w.base)
	if err != nil {
		return err
	}
	options.Started = time.Now().Add(-w.Waited)
	options.Progress = func(p coordinator.Progress) {
		if w.long.Load() { // for the count of busy workers
			w.tell(Progress{Progress: p})
		}
	}
	_, result, err := door.Solve(w.ctx, w.source(w.problem).Compile, options)
	if err != nil {
		return err
	}
	return w.output(w.writerOf(result))
}

// writerOf returns what writes a result, with warnings that name no folder of the service.
func (w *work) writerOf(result *problem.Result) func(io.Writer) error {
	short := *result
	short.Warnings = w.shortenAll(result.Warnings)
	return short.Write
}

// givenResult returns the task's result, or nil.
func (w *work) givenResult() (result *problem.Result, err error) {
	if len(w.result) == 0 {
		return nil, nil
	}
	if err := json.Unmarshal(w.result, &result); err != nil {
		return nil, fmt.Errorf("the stored result is damaged: %w", err)
	}
	return result, nil
}

// better returns the first of two results, either of which may be nil, unless the second beats it.
// A full disk may have kept a run's last answer from its checkpoint.
func better(a, b *problem.Result) *problem.Result {
	if a == nil || b != nil && sweep.NewRun(sweep.Setting{}, b).Beats(sweep.NewRun(sweep.Setting{}, a)) {
		return b
	}
	return a
}

func (w *work) run() error {
	earlier, _ := w.givenResult() // a damaged one is about to be replaced
	watch := func(best func() *problem.Result) {
		w.watch(func(out io.Writer) error {
			if result := better(best(), earlier); result != nil {
				return w.writerOf(result)(out)
			}
			return nil
		})
	}
	options := w.base
	options.State, options.Logger, options.Watch = w.State, slog.New(logRelay{work: w}), watch
	options.Progress = func(p coordinator.Progress) { w.tell(Progress{Progress: p}) }
	result, err := w.goOn(options)
	return errors.Join(err, w.conclude(better(result, earlier)))
}

// goOn solves a run's problem, from its checkpoint if it has one.
func (w *work) goOn(options coordinator.Options) (*problem.Result, error) {
	settings := w.Settings
	settings.TimeLimit, settings.Gap = cmp.Or(w.Renewal.TimeLimit, settings.TimeLimit), cmp.Or(w.Renewal.Gap, settings.Gap)
	options, err := settings.Apply(options)
	if err != nil {
		return nil, err
	}
	if checkpoint.Exists(w.State) {
		result, err := w.resume(options)
		if !errors.Is(err, coordinator.ErrOptions) || errors.Is(err, checkpoint.ErrInUse) {
			return result, err
		}
		options.Logger.Warn(fmt.Sprintf("starting the run anew: %v", err))
		if err := os.RemoveAll(w.State); err != nil {
			return nil, err
		}
	}
	w.watch(nil) // no answer can be had while the problem is read
	in, err := door.Read(w.ctx, w.source(w.problem).Compile)
	if w.ctx.Err() != nil {
		return nil, nil //nolint:nilerr // it was stopped, and has not failed
	} else if err != nil {
		return nil, err
	}
	for _, warning := range in.Warnings() {
		options.Logger.Warn(warning)
	}
	return coordinator.Run(w.ctx, in, options)
}

// resume gives a run what is left of its time, or what its renewal says.
func (w *work) resume(options coordinator.Options) (*problem.Result, error) {
	ctx := w.ctx
	if options.TimeLimit > 0 && w.Renewal.TimeLimit == "" { // Resume would lift a limit that was used up without an answer
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	options, err := w.Renewal.Apply(options)
	if err != nil {
		return nil, err
	}
	_, result, err := coordinator.Resume(ctx, options)
	return result, err
}

// conclude gives a result, if there is one, and its figures.
func (w *work) conclude(result *problem.Result) error {
	if result == nil {
		return nil
	}
	w.mu.Lock()
	p := *cmp.Or(w.last, &Progress{})
	w.mu.Unlock()
	p.Status, p.Paths, p.PathsBound = result.Status, len(result.Paths), result.PathsBound
	p.Objective, p.Bound, p.Seconds = result.Objective, result.Bound, result.Stats.Seconds
	p.Penalty, p.PenaltyBound = *cmp.Or(result.Penalty, new(0)), *cmp.Or(result.PenaltyBound, new(0))
	w.tell(p)
	return w.output(w.writerOf(result))
}

func (w *work) recall() error {
	earlier, _ := w.givenResult() // the checkpoint may do without it
	stored, err := coordinator.ReadResult(w.ctx, w.State)
	if err != nil && earlier == nil {
		return fmt.Errorf("cannot read the run's checkpoint: %v", err) //nolint:errorlint // no mistake of the client's
	}
	if result := better(stored, earlier); result.Status != problem.Unknown {
		return w.conclude(result)
	}
	return nil
}

func (w *work) report() error {
	result, err := w.givenResult()
	if err != nil {
		return err
	}
	in, err := w.source(w.problem).Compile(w.ctx)
	if err != nil {
		return err
	}
	result.Warnings = w.shortenAll(result.Warnings)
	return w.output(func(out io.Writer) error {
		if w.Format == "" {
			return report.WriteDrawing(out, in, result)
		}
		return report.Render(out, w.Format, w.Title, in, result)
	})
}
