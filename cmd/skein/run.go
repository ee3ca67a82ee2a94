package main

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

// run is what solve, sweep, failures and resume have in common: their options, and the way to the user.
type run struct {
	*runFlags
	cmd     *cobra.Command
	operand string
	console *display.Console
	options coordinator.Options
	warned  sync.Map // the warnings logged so far
}

// newRun starts the command's clock and its console, which the caller must close.
func newRun(cmd *cobra.Command, flags *runFlags, operand string) *run {
	console := display.NewConsole(cmd.ErrOrStderr(), flags.quiet || flags.connection.logJSON)
	r := &run{runFlags: flags, cmd: cmd, operand: operand, console: console}
	r.options = coordinator.Options{
		Gap:       float64(flags.gap),
		TimeLimit: time.Duration(flags.timeLimit),
		Started:   time.Now(),
		Workers:   flags.workers,
		Parallel:  flags.parallel,
		Logger:    console.Logger(flags.verbose),
		Progress:  func(p coordinator.Progress) { console.Show(display.Progress(p)...) },
		Kept:      r.offerResume,
	}
	return r
}

// prepare refuses bad settings and files that cannot be written, before any time is spent.
func (r *run) prepare(checkReportName func(string) error, outputs ...string) error {
	if err := r.connection.apply(&r.options); err != nil {
		return err
	}
	r.options.Logger = slog.New(warningKeeper{r.options.Logger.Handler(), &r.warned})
	if err := r.options.Validate(); err != nil {
		return err
	}
	if r.report != "" {
		if err := checkReportName(r.report); err != nil {
			return err
		}
	}
	return claimOutputs(r.cmd, append(outputs, r.report)...)
}

func (r *run) warnWithoutHiGHS() { door.WarnWithoutHiGHS(r.options) }

// warningKeeper notes the warnings that pass through it.
type warningKeeper struct {
	slog.Handler
	warned *sync.Map
}

func (k warningKeeper) Handle(ctx context.Context, record slog.Record) error {
	if record.Level >= slog.LevelWarn {
		k.warned.Store(record.Message, nil)
	}
	return k.Handler.Handle(ctx, record)
}

func (k warningKeeper) WithAttrs(attrs []slog.Attr) slog.Handler {
	return warningKeeper{k.Handler.WithAttrs(attrs), k.warned}
}

// warnOf logs those of a result's warnings that the user has not had from this command.
func (r *run) warnOf(warnings []string) {
	for _, warning := range warnings {
		if _, warned := r.warned.Load(warning); !warned {
			r.options.Logger.Warn(warning)
		}
	}
}

func (r *run) offerResume(state string) {
	r.console.Say("to go on: skein resume %s", shellWord(state))
}

func shellWord(text string) string {
	if regexp.MustCompile(`^[\w@%+=:,./-]+$`).MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// deliver writes and shows a result, and returns its exit status as an error.
// The instance is nil if the run ended while it was being read. A run that failed may still have a result.
func (r *run) deliver(in *instance.Instance, result *problem.Result, err error) error {
	if result == nil {
		return err
	}
	r.warnOf(result.Warnings)
	r.console.Close()
	// The file comes first, since a closed pipe on standard output ends the program.
	err = errors.Join(err, writeResult(r.cmd, r.output, result))
	if r.report != "" && in != nil {
		err = errors.Join(err, report.Write(r.report, r.title(), in, result))
	}
	if r.output != standardOutput && !r.quiet {
		display.Summary(r.cmd.OutOrStdout(), in, result)
	}
	return r.exit(result.Status, err)
}

func (r *run) title() string { return filepath.Base(r.operand) }

func (r *run) exit(status problem.Status, err error) error {
	stop, stopped := stopSignal(r.cmd.Context())
	switch {
	case err != nil:
		return err
	case stopped:
		if r.options.State != "" {
			r.offerResume(r.options.State)
		}
		return exitError(stop.status())
	case status == problem.Infeasible:
		return exitError(exitInfeasible)
	case status == problem.Unknown:
		return exitError(exitUnknown)
	}
	return nil
}
