package main

import (
	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/telling/report"
)

func newResumeCommand() *cobra.Command {
	var flags runFlags
	cmd := &cobra.Command{
		Use:   "resume STATE",
		Short: "Continue a stopped or killed run, sweep or study",
		Long: `Continue a run, a sweep or a study of failures from its state folder. Finished work is not repeated.

The folder holds the problem, its division and its seed, so no other file is read.
The gap stays as it was unless --gap is given.`,
		Example: `  skein resume run -o result.json
  skein resume run --time-limit 1h --gap 0.01`,
		Args:              operands("STATE"),
		ValidArgsFunction: completeFolder,
		RunE:              func(cmd *cobra.Command, args []string) error { return resume(cmd, &flags, args[0]) },
	}
	flags.add(cmd, "write the result, or a study's table, to this `FILE`; - prints it instead of the summary",
		"stop after this much more `TIME`, such as 90s or 5m; in a study, the time of each run")
	flags.addParallel(cmd)
	groupFlags(cmd, connectionGroup, flags.connection.add)
	return cmd
}

func completeFolder(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func resume(cmd *cobra.Command, flags *runFlags, state string) error {
	r := newRun(cmd, flags, state)
	defer r.console.Close()
	if r.options.State = state; !cmd.Flags().Changed("gap") {
		r.options.Gap = coordinator.Auto
	}
	if coordinator.HoldsSweep(state) {
		return r.resumeSweep()
	}
	if failure.Holds(state) {
		return r.resumeFailures()
	}
	if err := r.prepare(report.CheckName, r.output); err != nil {
		return err
	}
	r.warnWithoutHiGHS()
	r.console.Show("reading the checkpoint")
	in, result, err := coordinator.Resume(cmd.Context(), r.options)
	return r.deliver(in, result, err)
}
