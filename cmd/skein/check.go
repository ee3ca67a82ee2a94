package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

func newCheckCommand() *cobra.Command {
	var line problemFlags
	cmd := &cobra.Command{
		Use:   "check PROBLEM [RESULT]",
		Short: "Validate a problem, or a result against it",
		Long: `Check reads a problem and its network, and lists its mistakes (exit 2).
Given a result too, it lists every rule that the result breaks (exit 3).
It solves nothing, so it cannot confirm a bound or an infeasibility.`,
		Example: `  skein check problem.yaml
  skein check problem.yaml result.json`,
		Args: operands("PROBLEM", "[RESULT]"),
		RunE: func(cmd *cobra.Command, args []string) error {
			in, err := line.compile(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			logWarnings(display.NewConsole(cmd.ErrOrStderr(), true).Logger(false), in)
			if len(args) == 1 {
				fmt.Fprintf(cmd.OutOrStdout(), "valid problem: %s, %s, %s, %s required\n",
					words.Count(in.Nodes, "node"), words.Count(in.Arcs(), "arc"),
					words.Count(len(in.Requests), "request"), words.Count(in.Required(), "path"))
				return nil
			}
			return checkResult(cmd.OutOrStdout(), in, args[1])
		},
	}
	line.register(cmd)
	return cmd
}

func checkResult(out io.Writer, in *instance.Instance, path string) error {
	result, err := problem.ReadResult(path)
	if err != nil {
		return err
	}
	switch broken := problem.Verify(in, result); {
	case len(broken) > 0:
		fmt.Fprintf(out, "invalid result: %s\n", words.Count(len(broken), "broken rule"))
		for _, rule := range broken {
			fmt.Fprintln(out, " ", words.Plain(rule))
		}
		return exitError(exitInfeasible)
	case result.Status == problem.Infeasible || result.Status == problem.Unknown:
		fmt.Fprintf(out, "nothing to verify: the result is %s, and has no paths\n", result.Status)
	default:
		fmt.Fprintf(out, "valid result: %s, objective %s\n",
			words.Count(len(result.Paths), "path"), words.Number(result.Objective))
	}
	return nil
}
