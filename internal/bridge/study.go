package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/door"
	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/telling/report"
	"github.com/skein-solver/skein/problem"
)

func (b *bridge) sweep(ctx context.Context, c *call) (any, error) {
	settings, err := b.settings(c, true)
	if err != nil {
		return nil, err
	}
	ctx = input.WithOutputs(ctx, []string{c.Output, c.Report})
	source, err := b.source(ctx, c)
	if err != nil {
		return nil, err
	}
	grid := settings.Grid
	grid.Vary = c.Vary
	swept, err := coordinator.Vary(ctx, source.Variants(ctx, grid, settings.Options.Logger), grid, settings.Options, nil)
	if err != nil {
		return nil, err
	}
	return c.outcomeOfSweep(swept)
}

func (c *call) outcomeOfSweep(swept *sweep.Result) (*outcome, error) {
	o, err := c.outcomeOf(swept.Best)
	if err != nil {
		return nil, err
	}
	var table strings.Builder
	err = report.RenderSweep(&table, ".csv", "", &swept.Table)
	o.Table = table.String()
	if best := swept.BestRun(); best >= 0 {
		o.Changes = swept.Grid.Changes(swept.Runs[best].Number - 1)
	}
	for _, path := range []string{c.Output, c.Report} {
		if strings.EqualFold(filepath.Ext(path), ".json") {
			err = errors.Join(err, swept.Best.WriteFile(path))
		} else if path != "" {
			err = errors.Join(err, report.WriteSweepTable(path, "skein", &swept.Table))
		}
	}
	return o, err
}

// failures takes its plan from the call's Result, or from the file at its Path.
func (b *bridge) failures(ctx context.Context, c *call) (any, error) {
	settings, err := b.settings(c, false)
	if err != nil {
		return nil, err
	}
	ctx = input.WithOutputs(ctx, []string{c.Output, c.Report})
	plan := &problem.Result{}
	if c.Path == "" {
		err = json.Unmarshal(c.Result, plan)
	} else {
		plan, err = door.ReadPlan(ctx, c.Path)
	}
	if err != nil {
		return nil, err
	}
	source, err := b.source(ctx, c)
	if err != nil {
		return nil, err
	}
	p, err := source.Problem(ctx)
	if err != nil {
		return nil, err
	}
	fresh, err := c.Question.Ask(ctx, p, plan)
	if err != nil {
		return nil, err
	}
	return c.carryOutFailures(ctx, fresh, settings.Options)
}

// carryOutFailures does a new study, or with nil the stored one.
func (c *call) carryOutFailures(ctx context.Context, fresh *failure.Study, options coordinator.Options) (any, error) {
	study, err := coordinator.Failures(ctx, fresh, options, nil)
	if err != nil {
		return nil, err
	}
	table := study.Table()
	table.Warnings = c.told(table.Warnings)
	for _, path := range []string{c.Output, c.Report} {
		if path != "" {
			err = errors.Join(err, report.WriteFailures(path, "skein", table))
		}
	}
	return &outcome{Failures: table}, err
}

// told returns some warnings with those that the command would have shown on its console.
func (c *call) told(warnings []string) []string {
	warnings = c.warnings.addTo(slices.Clone(warnings))
	for i, warning := range warnings {
		warnings[i] = door.Without(c.scratch, warning)
	}
	return warnings
}
