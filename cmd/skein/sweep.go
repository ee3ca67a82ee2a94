package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

func newSweepCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "sweep PROBLEM",
		Short: "Solve with every combination of regions, overlap and seed",
		Long: `Solve a problem once for each combination of --regions, --overlap and --seed,
print a table, and recommend the setting that took the least work. The network is
read and sent once, and the runs share the workers. With --time-limit each run has
all of them in turn, unless --parallel says how many go on at once.

With -o TABLE.csv the best result is kept beside the table, in TABLE.best.json;
with -o RESULT.json only the best result is written. A sweep exits as its best run would.`,
		Example: `  skein sweep board.yaml --regions 1,2,4 --overlap 0,3,6 --time-limit 30s -o table.csv
  skein sweep board.yaml --regions 2,4 --overlap 3,6 --method arc --no-repair --report sweep.html`,
		Args: operands("PROBLEM"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.sweep(cmd, args[0]) },
	}
	f.run.add(cmd, "write the table as CSV to this `FILE`; - prints it instead of the summary",
		"stop each run after this `TIME`, such as 90s or 5m")
	f.run.addParallel(cmd)
	f.add(cmd, true)
	return cmd
}

func (f *solveFlags) sweep(cmd *cobra.Command, path string) error {
	r := newRun(cmd, &f.run, path)
	defer r.console.Close()
	f.start.apply(&r.options)
	if err := r.prepareSweep(); err != nil {
		return err
	}
	grid := sweep.Grid{
		Regions: f.division.regions.values, Overlaps: f.division.overlap.values, Seeds: f.division.seed.values,
	}
	in, err := r.read(&f.line, 0)
	if err != nil {
		return err
	}
	r.warnWithoutHiGHS()
	begin := r.followSweep()
	return r.deliverSweep(coordinator.Sweep(cmd.Context(), in, grid, r.options, begin))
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
	r.warnOf(result.Best)
	r.console.Close()
	table, best := r.sweepOutputs()
	err = errors.Join(err, writeResult(r.cmd, best, result.Best))
	if r.report != "" && len(result.Runs) > 0 {
		err = errors.Join(err, report.WriteSweep(r.report, r.title(), reportRuns(&result.Table)))
	}
	writeTable := func(w io.Writer) error { return display.SweepCSV(w, &result.Table) }
	switch table {
	case "":
	case standardOutput:
		return r.exit(result.Best.Status, errors.Join(err, writeTable(r.cmd.OutOrStdout())))
	default:
		err = errors.Join(err, atomicfile.Write(table, writeTable))
	}
	if !r.quiet {
		display.Sweep(r.cmd.OutOrStdout(), &result.Table)
		if result.Best.Status == problem.Infeasible {
			fmt.Fprintln(r.cmd.OutOrStdout(), words.Plain(result.Best.Reason))
		}
	}
	return r.exit(result.Best.Status, err)
}

func reportRuns(table *sweep.Table) []report.SweepRun {
	runs, recommended := make([]report.SweepRun, len(table.Runs)), table.Recommended()
	for i, run := range table.Runs {
		runs[i] = report.SweepRun{
			Regions: display.Choice(run.Regions), Overlap: display.Choice(run.Overlap), Seed: run.Seed,
			Status: run.Status, Paths: run.Paths, Penalty: run.Penalty, Objective: run.Objective, Bound: run.Bound,
			Seconds: run.Stats.Seconds, Work: run.Stats.Work, Recommended: display.Recommends(recommended, run),
		}
	}
	return runs
}
