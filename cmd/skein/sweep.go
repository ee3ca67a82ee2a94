package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

func newSweepCommand() *cobra.Command {
	var f solveFlags
	var vary []string
	cmd := &cobra.Command{
		Use:   "sweep PROBLEM",
		Short: "Solve with every combination of some values, regions, overlap and seed",
		Long: `Solve a problem once for each combination of --vary, --regions, --overlap and --seed,
and print a table: with the worst case of the varied keys, or else the division that
took the least work. The runs share the workers. With --time-limit each run has
all of them in turn, unless --parallel says how many go on at once.

With -o TABLE.csv the best result is kept beside the table, in TABLE.best.json;
with -o RESULT.json only the best result is written. A sweep exits as its best run would.`,
		Example: `  skein sweep problem.yaml --vary 'balance[0].within=0.05,0.1,0.2' --report what-if.html
  skein sweep board.yaml --regions 1,2,4 --overlap 0,3,6 --time-limit 30s -o table.csv
  skein sweep board.yaml --regions 2,4 --overlap 3,6 --method arc --no-repair --report sweep.html`,
		Args: operands("PROBLEM"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.sweep(cmd, args[0], vary) },
	}
	cmd.Flags().StringArrayVar(&vary, "vary", nil,
		"try each value of a key of the problem file: `KEY=V1,V2`, such as 'paths[0].count=2,3'; repeat it for more")
	f.run.add(cmd, "write the table to this `FILE`: .csv, .xlsx or .html; - prints it instead of the summary",
		"stop each run after this `TIME`, such as 90s or 5m")
	f.run.addParallel(cmd)
	f.add(cmd, true)
	return cmd
}

func (f *solveFlags) sweep(cmd *cobra.Command, path string, vary []string) (err error) {
	r := newRun(cmd, &f.run, path)
	defer r.console.Close()
	f.start.apply(&r.options)
	if err := r.prepareSweep(); err != nil {
		return err
	}
	grid := f.division.grid()
	grid.Vary, err = sweep.ParseAxes(vary)
	if err != nil {
		return err
	}
	compile := func([]string) (*instance.Instance, error) { return r.read(&f.line) }
	if len(vary) > 0 {
		source, err := f.line.source(cmd.Context(), path)
		if err != nil {
			return err
		}
		r.console.Show("reading " + r.title())
		compile = source.Variants(cmd.Context(), grid, r.options.Logger)
	}
	r.warnWithoutHiGHS()
	begin := r.followSweep()
	return r.deliverSweep(coordinator.Vary(cmd.Context(), compile, grid, r.options, begin))
}

func (r *run) resumeSweep() error {
	if err := r.prepareSweep(); err != nil {
		return err
	}
	r.warnWithoutHiGHS()
	begin := r.followSweep()
	return r.deliverSweep(coordinator.ResumeSweep(r.cmd.Context(), r.options, begin))
}

func (r *run) prepareSweep() error {
	table, best := r.sweepOutputs()
	return r.prepare(report.CheckSweepName, table, best)
}

// sweepOutputs returns where -o sends the table and the best result: "" for nowhere.
func (r *run) sweepOutputs() (table, best string) {
	switch extension := filepath.Ext(r.output); strings.ToLower(extension) {
	case ".json":
		return "", r.output
	case ".csv":
		return r.output, strings.TrimSuffix(r.output, extension) + ".best.json"
	}
	return r.output, ""
}

// followSweep puts the run's name before its progress, and returns the function that learns the name.
func (r *run) followSweep() func(*sweep.Table) {
	var name string
	r.options.Progress = func(p coordinator.Progress) {
		r.console.Show(append([]string{name}, display.Progress(p)...)...)
	}
	return func(table *sweep.Table) {
		name = display.NextRun(table)
		r.console.Show(name)
	}
}

// deliverSweep is deliver for a sweep.
func (r *run) deliverSweep(result *sweep.Result, err error) error {
	if result == nil {
		return err
	}
	r.warnOf(result.Best.Warnings)
	r.console.Close()
	table, best := r.sweepOutputs()
	err = errors.Join(err, writeResult(r.cmd, best, result.Best))
	if r.report != "" && len(result.Runs) > 0 {
		err = errors.Join(err, report.WriteSweepTable(r.report, r.title(), &result.Table))
	}
	switch table {
	case "":
	case standardOutput:
		err = errors.Join(err, report.RenderSweep(r.cmd.OutOrStdout(), ".csv", "", &result.Table))
		return r.exit(result.Best.Status, err)
	default:
		err = errors.Join(err, report.WriteSweepTable(table, r.title(), &result.Table))
	}
	if !r.quiet {
		display.Sweep(r.cmd.OutOrStdout(), &result.Table)
		if result.Best.Status == problem.Infeasible && len(result.Grid.Vary) == 0 {
			fmt.Fprintln(r.cmd.OutOrStdout(), words.Plain(result.Best.Reason))
		}
	}
	return r.exit(result.Best.Status, err)
}
