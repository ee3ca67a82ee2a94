package bridge

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

type progress struct {
	coordinator.Progress
	Text string `json:"text"` // as the command shows it
}

// outcome is the answer to solve, sweep, failures and resume.
type outcome struct {
	Result json.RawMessage `json:"result,omitempty"`

	Table   string   `json:"table,omitempty"`   // a sweep's, as CSV
	Changes []string `json:"changes,omitempty"` // the values of its best run

	Failures *failure.Table `json:"failures,omitempty"`
}

// logWriter sends each line of a log to Python.
type logWriter struct {
	*bridge
	id int
}

func (w logWriter) Write(line []byte) (int, error) {
	w.send(reply{ID: w.id, Log: string(line)})
	return len(line), nil
}

// settings reads a call's keywords, and has its run share the pool and tell Python how it goes.
func (b *bridge) settings(c *call, lists bool) (Settings, error) {
	const quietStart = 50 * time.Millisecond // most calls have ended by then, and need no word of progress
	log := slog.New(&c.warnings)
	if c.Keywords["verbose"] == "true" {
		log = slog.New(slog.NewMultiHandler(&c.warnings, slog.NewTextHandler(logWriter{b, c.ID}, nil)))
	}
	settings, err := b.parse(c.Keywords, lists, log)
	if err != nil {
		return settings, err
	}
	if err := c.checkOutputs(); err != nil {
		return settings, err
	}
	started := settings.Options.Started
	settings.Options.Progress = func(p coordinator.Progress) {
		if time.Since(started) > quietStart {
			b.send(reply{ID: c.ID, Progress: &progress{p, strings.Join(display.Progress(p), ", ")}})
		}
	}
	if !settings.OwnWorkers {
		settings.Options.Pool, err = b.sharedPool(settings.Options)
	}
	return settings, err
}

// checkOutputs refuses files that cannot be written, before any time is spent.
func (c *call) checkOutputs() error {
	for _, path := range []string{c.Output, c.Report} {
		if path == "" {
			continue
		}
		if err := atomicfile.Check(path); err != nil {
			return input.Errorf("%v", err)
		}
	}
	switch {
	case c.Verb == "failures" || c.State != "" && failure.Holds(c.State):
		return errors.Join(checkName(c.Output, report.CheckFailuresName), checkName(c.Report, report.CheckFailuresName))
	case c.Verb == "sweep" || c.State != "" && coordinator.HoldsSweep(c.State):
		return checkName(c.Report, report.CheckSweepName)
	}
	return checkName(c.Report, report.CheckName)
}

func checkName(path string, check func(string) error) error {
	if path == "" {
		return nil
	}
	return check(path)
}

func (b *bridge) sharedPool(like coordinator.Options) (_ *coordinator.Pool, err error) {
	b.opening.Lock()
	defer b.opening.Unlock()
	if b.pool == nil {
		b.pool, err = coordinator.OpenPool(coordinator.Options{
			Workers: like.Workers, Child: like.Child, Connection: like.Connection,
		})
	}
	return b.pool, err
}

func (b *bridge) solve(ctx context.Context, c *call) (any, error) {
	settings, err := b.settings(c, false)
	if err != nil {
		return nil, err
	}
	read, err := b.reader(ctx, c)
	if err != nil {
		return nil, err
	}
	in, result, err := door.Solve(input.WithOutputs(ctx, []string{c.Output, c.Report}), read, settings.Options)
	if err != nil {
		return nil, err
	}
	return c.deliver(in, result)
}

func (b *bridge) resume(ctx context.Context, c *call) (any, error) {
	settings, err := b.settings(c, false)
	if err != nil {
		return nil, err
	}
	if settings.Options.State = c.State; c.Keywords["gap"] == "" {
		settings.Options.Gap = coordinator.Auto
	}
	if coordinator.HoldsSweep(c.State) {
		swept, err := coordinator.ResumeSweep(ctx, settings.Options, nil)
		if err != nil {
			return nil, err
		}
		return c.outcomeOfSweep(swept)
	}
	if failure.Holds(c.State) {
		return c.carryOutFailures(ctx, nil, settings.Options)
	}
	in, result, err := coordinator.Resume(ctx, settings.Options)
	if err != nil {
		return nil, err
	}
	return c.deliver(in, result)
}

// deliver writes the files that a call asks for. The instance is nil if the run ended while it was being read.
func (c *call) deliver(in *instance.Instance, result *problem.Result) (*outcome, error) {
	o, err := c.outcomeOf(result)
	if err == nil && c.Output != "" {
		err = result.WriteFile(c.Output)
	}
	if err == nil && c.Report != "" && in != nil {
		err = report.Write(c.Report, "skein", in, result)
	}
	return o, err
}

func (c *call) outcomeOf(result *problem.Result) (*outcome, error) {
	if result == nil {
		return nil, errors.New("the run was stopped before it had a result")
	}
	result.Warnings = c.told(result.Warnings)
	var text bytes.Buffer
	err := result.Write(&text)
	return &outcome{Result: text.Bytes()}, err
}
