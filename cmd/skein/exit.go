package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

// The exit statuses, besides 0 and the 128 + n of signal n.
const (
	exitFailure    = 1
	exitBadInput   = 2
	exitInfeasible = 3 // also a result that breaks a rule
	exitUnknown    = 4
)

// exitError ends the program with a status and no message: the command has said all there is.
type exitError int

func (e exitError) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// usageError is a mistake on the command line.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// signalError is why a command's context ended, if a signal ended it.
type signalError syscall.Signal

func (e signalError) Error() string { return "stopped by signal: " + syscall.Signal(e).String() }

func (e signalError) status() int { return 128 + int(e) }

// execute runs a command line and returns its exit status. A command that ends well after a
// signal, as a draining worker does, exits 0; one that returns an error then exits as the signal says.
func execute(root *cobra.Command, args []string) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			root.PrintErrln("skein:", panicError(cause))
			status = exitFailure
		}
	}()
	ctx, stop := untilSignal()
	defer stop()

	// Whatever fails before a command starts is cobra refusing the command line.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usageError{err}
	}
	return conclude(ctx, cmd, err)
}

// conclude tells the user of a command's error, and returns the exit status for it.
func conclude(ctx context.Context, cmd *cobra.Command, err error) int {
	if err == nil {
		return 0
	}
	silent, isSilent := errors.AsType[exitError](err)
	stop, isStopped := stopSignal(ctx)
	switch {
	case isStopped && (isSilent || errors.Is(err, context.Canceled) || errors.Is(err, stop)):
		return stop.status()
	case isSilent:
		return int(silent)
	}
	cmd.PrintErrln("skein:", words.Lines(err.Error()))
	if _, ok := errors.AsType[usageError](err); ok {
		cmd.PrintErrf("Run '%s --help' for more.\n", cmd.CommandPath())
		return exitBadInput
	}
	if errors.Is(err, problem.ErrInput) || errors.Is(err, coordinator.ErrOptions) {
		return exitBadInput
	}
	return exitFailure
}

func panicError(cause any) error {
	return fmt.Errorf("internal error; please report it with this text: %v\n%s", cause, debug.Stack())
}

// stopSignal returns the signal that ended a command's context, if one did.
func stopSignal(ctx context.Context) (signalError, bool) {
	return errors.AsType[signalError](context.Cause(ctx))
}

// untilSignal returns a context that SIGINT or SIGTERM ends. A second signal ends the program.
func untilSignal() (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	go func() {
		for received := range signals {
			number, _ := received.(syscall.Signal)
			if ctx.Err() != nil {
				os.Exit(signalError(number).status())
			}
			cancel(signalError(number))
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(signals)
	}
}
