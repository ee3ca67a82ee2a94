package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/report"
)

type solveFlags struct {
	run      runFlags
	division divisionFlags
	start    startFlags
	line     problemFlags
}

func newSolveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve PROBLEM",
		Short: "Solve a problem",
		Long: `Solve a problem file, or a request given by --from and --to on a network file.

A summary goes to standard output, and progress and warnings to standard error.
Without --time-limit the run ends at a proof, at --gap, or when it has an answer
and gains no more. Ctrl-C writes the best answer so far.`,
		Example: `  skein solve problem.yaml -o result.json --report result.html
  skein solve board.yaml --gap 2% --time-limit 5m --state run
  skein solve roads.csv --undirected --from Paris --to Toulouse --count 3 \
      --minimize cost --max minutes=720 --within minutes=0.1`,
		Args: operands("PROBLEM"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.solve(cmd, args[0]) },
	}
	f.run.add(cmd, "write the result as JSON to this `FILE`; - prints it instead of the summary",
		"stop after this `TIME`, reading included, such as 90s or 5m")
	f.add(cmd, false)
	return cmd
}

// add registers the flags that solve and sweep share, after those of runFlags.
func (f *solveFlags) add(cmd *cobra.Command, lists bool) {
	f.division.add(cmd, lists)
	f.start.add(cmd)
	groupFlags(cmd, requestGroup, f.line.register)
	groupFlags(cmd, connectionGroup, f.run.connection.add)
}

func (f *solveFlags) solve(cmd *cobra.Command, path string) error {
	r := newRun(cmd, &f.run, path)
	defer r.console.Close()
	f.apply(&r.options)
	if err := r.prepare(report.CheckName, r.output); err != nil {
		return err
	}

	r.console.Show("reading " + r.title())
	in, result, err := door.Solve(cmd.Context(), func(ctx context.Context) (*instance.Instance, error) {
		in, err := f.line.compile(ctx, path)
		if ctx.Err() == nil {
			r.console.Show("starting")
		}
		return in, err
	}, r.options)
	if in == nil {
		r.options.State = "" // there is nothing to resume
	}
	return r.deliver(in, result, err)
}

// apply sets what a run is started with and keeps.
func (f *solveFlags) apply(options *coordinator.Options) {
	f.start.apply(options)
	d := &f.division
	options.Regions, options.Overlap, options.Seed = d.regions.values[0], d.overlap.values[0], d.seed.values[0]
}
