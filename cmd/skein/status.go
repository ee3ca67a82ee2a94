package main

import (
	"encoding/json"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/telling/display"
)

func newStatusCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status STATE",
		Short: "Show where a live or stopped run stands",
		Long: "Show the regions done, the best answer, the bound and the workers of a run or sweep, " +
			"without disturbing it.",
		Example: `  skein status run
  skein status run --json`,
		Args:              operands("STATE"),
		ValidArgsFunction: completeFolder,
		RunE: func(cmd *cobra.Command, args []string) error {
			return showStatus(cmd.OutOrStdout(), args[0], asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, for programs")
	return cmd
}

func showStatus(out io.Writer, state string, asJSON bool) error {
	if failure.Holds(state) {
		return showFailuresStatus(out, state, asJSON)
	}
	if coordinator.HoldsSweep(state) {
		status, err := coordinator.ReadSweepStatus(state)
		if err != nil {
			return err
		}
		if asJSON {
			return printJSON(out, status)
		}
		display.SweepStatus(out, status, time.Now())
		return nil
	}
	status, err := coordinator.ReadStatus(state)
	if err != nil {
		return err
	}
	if asJSON {
		return printJSON(out, status)
	}
	display.Status(out, status, time.Now())
	return nil
}

func printJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
