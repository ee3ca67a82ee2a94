package main

import (
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/bridge"
	"github.com/skein-solver/skein/internal/reading/input"
)

func newBridgeCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "bridge",
		Short:  "Answer the calls of the Python package, until standard input ends",
		Hidden: true,
		Args:   operands(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			// If Python dies, there are still processes to end and files to remove.
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
			return bridge.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), parseKeywords)
		},
	}
}

// parseKeywords reads Python's keywords with the flags of solve or sweep, so that both mean the same.
func parseKeywords(keywords map[string]string, lists bool, log *slog.Logger) (bridge.Settings, error) {
	var f solveFlags
	var cmd cobra.Command
	f.run.add(&cmd, "", "")
	f.division.add(&cmd, lists)
	f.start.add(&cmd)
	groupFlags(&cmd, connectionGroup, f.run.connection.add)
	f.run.addParallel(&cmd)

	var settings bridge.Settings
	var faults input.Faults
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		keyword := input.Fold(flag.Name)
		value, given := keywords[keyword]
		if !given {
			return
		}
		if err := flag.Value.Set(value); err != nil {
			faults.Add(input.Place{}.Mistakef(keyword, value, "%s is %s; %v", keyword, input.Quote(value), err))
		}
		if keyword == "workers" || slices.Contains(flag.Annotations[groupAnnotation], connectionGroup) {
			settings.OwnWorkers = true
		}
	})
	if err := faults.Err(); err != nil {
		return settings, err
	}
	settings.Options = coordinator.Options{
		Gap: float64(f.run.gap), TimeLimit: time.Duration(f.run.timeLimit), Started: time.Now(),
		Workers: f.run.workers, Parallel: f.run.parallel, Logger: log,
	}
	settings.Grid = f.division.grid()
	f.apply(&settings.Options)
	if err := f.run.connection.apply(&settings.Options); err != nil {
		return settings, input.Errorf("%v", err)
	}
	return settings, settings.Options.Validate()
}
