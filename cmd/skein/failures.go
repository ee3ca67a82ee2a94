package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/telling/display"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

type failuresFlags struct {
	solveFlags
	question failure.Question
}

func newFailuresCommand() *cobra.Command {
	var f failuresFlags
	cmd := &cobra.Command{
		Use:   "failures PROBLEM RESULT --each THING",
		Short: "Fail each link, site or risk of a plan in turn",
		Long: `Fail each arc, span, node or risk of a column that a result's paths hold, one at a
time, and list the requests that are hit and those that have no path left.

With --reroute the other paths stay, and those that were hit are asked for again.
The runs share the workers, and are checkpointed and resumed as those of a sweep.`,
		Example: `  skein failures problem.yaml result.json --each duct
  skein failures problem.yaml result.json --each arc,node --reroute -o failures.xlsx --report failures.html`,
		Args: operands("PROBLEM", "RESULT"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.study(cmd, args[0], args[1]) },
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.question.Each, "each", nil,
		"fail each `THING`: arc, span, node, or a column that names risks; or several, with commas between")
	flags.StringArrayVar(&f.question.Only, "only", nil, "fail only the thing of this `NAME`; repeat it for more")
	flags.BoolVar(&f.question.Reroute, "reroute", false, "find new paths for those that each failure hits")
	mustSucceed(cmd.MarkFlagRequired("each"))
	f.run.add(cmd, "write the study to this `FILE`: .json, .csv, .xlsx or .html; - prints the JSON instead of the summary",
		"stop each rerouting after this `TIME`, such as 10s")
	f.run.addParallel(cmd)
	f.add(cmd, false)
	return cmd
}

func (f *failuresFlags) study(cmd *cobra.Command, problemPath, resultPath string) error {
	r := newRun(cmd, &f.run, problemPath)
	defer r.console.Close()
	f.apply(&r.options)
	if err := r.prepareFailures(); err != nil {
		return err
	}
	r.console.Show("reading " + r.title())
	fresh, err := door.Read(cmd.Context(), func(ctx context.Context) (*failure.Study, error) {
		plan, err := door.ReadPlan(ctx, resultPath)
		if err != nil {
			return nil, err
		}
		p, err := f.line.read(ctx, problemPath)
		if err != nil {
			return nil, err
		}
		study, err := f.question.Ask(ctx, p, plan)
		return study, f.line.explain(err)
	})
	if err != nil {
		return err
	}
	if f.question.Reroute {
		r.warnWithoutHiGHS()
	}
	return r.carryOutFailures(fresh)
}

func (r *run) resumeFailures() error {
	if err := r.prepareFailures(); err != nil {
		return err
	}
	r.warnWithoutHiGHS()
	return r.carryOutFailures(nil)
}

func (r *run) prepareFailures() error {
	if r.output != "" && r.output != standardOutput {
		if err := report.CheckFailuresName(r.output); err != nil {
			return err
		}
	}
	return r.prepare(report.CheckFailuresName, r.output)
}

// carryOutFailures does a new study, or with nil the stored one, and delivers it.
func (r *run) carryOutFailures(fresh *failure.Study) error {
	var count string
	r.options.Progress = func(p coordinator.Progress) { r.console.Show(append([]string{count}, display.Progress(p)...)...) }
	study, err := coordinator.Failures(r.cmd.Context(), fresh, r.options, func(done, runs int) {
		count = fmt.Sprintf("%d/%d failures rerouted", done, runs)
		r.console.Show(count)
	})
	if study == nil {
		return err
	}
	table := study.Table()
	r.warnOf(table.Warnings)
	r.console.Close()
	for _, path := range []string{r.output, r.report} {
		if path != "" && path != standardOutput {
			err = errors.Join(err, report.WriteFailures(path, r.title(), table))
		}
	}
	if r.output == standardOutput {
		err = errors.Join(err, table.Write(r.cmd.OutOrStdout()))
	} else if !r.quiet {
		display.Failures(r.cmd.OutOrStdout(), table)
	}
	return r.exit(problem.Feasible, err)
}

func showFailuresStatus(out io.Writer, state string, asJSON bool) error {
	study, _, err := failure.Read(state)
	if err != nil {
		return err
	}
	table := study.Table()
	stage := coordinator.Finished
	switch {
	case table.Unfinished == 0:
	case checkpoint.StudyLive(state):
		stage = coordinator.Running
	default:
		stage = coordinator.Stopped
	}
	if asJSON {
		return printJSON(out, struct {
			Stage coordinator.Stage `json:"stage"`
			*failure.Table
		}{stage, table})
	}
	fmt.Fprintf(out, "The study is %s.\n", stage)
	display.Failures(out, table)
	return nil
}
