// Skein finds many disjoint paths that meet length rules. Run "skein help" for its commands.
package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/internal/running/memory"
)

func main() {
	memory.Tighten()
	os.Exit(execute(newRootCommand(commands()), os.Args[1:]))
}

// commands returns the subcommands, in the order of the help text.
func commands() []*cobra.Command {
	return []*cobra.Command{
		// One command to a line.
		newSolveCommand(),
		newSweepCommand(),
		newFailuresCommand(),
		newResumeCommand(),
		newStatusCommand(),
		newWorkerCommand(),
		newServeCommand(),
		newChildCommand(),
		newRunnerCommand(),
		newBridgeCommand(),
		newCheckCommand(),
		newInspectCommand(),
		newExportCommand(),
		newReportCommand(),
		newSetupCommand(),
	}
}
