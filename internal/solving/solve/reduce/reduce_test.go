package reduce

import (
	"context"
	"errors"
	"flag"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/branch"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var seeds = flag.Uint64("seeds", 2000, "how many random instances the property tests try")

func discard([]instance.Path) {}

func exactly(ctx context.Context, in *instance.Instance, _ uint64, known method.Outcome, _ int) (method.Outcome, error) {
	report, err := branch.Method.Do(ctx, in, method.Task{Effort: 8, Known: known}, discard)
	known.Merge(in, report.Outcome)
	return known, err
}

func TestWhatACoreProvesHoldsForTheWhole(t *testing.T) {
	settled, cutShort := 0, 0
	for seed := range *seeds {
		in := oracle.Mixed(seed)
		for i := range in.Requests {
			in.Requests[i].Max = in.Requests[i].Min
		}
		// No core of the whole network is allowed, so that every claim rests on the bound for what lies outside.
		report, err := solveCore(t.Context(), in, method.Task{}, discard, exactly, in.Nodes-1)
		err = errors.Join(err, oracle.Solve(in).Check(in, report.Outcome))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if report.Settled(in, 0) {
			settled++
		} else if len(report.Bounds) > 0 {
			cutShort++
		}
	}
	if least := int(*seeds / 20); settled < least || cutShort < least {
		t.Errorf("only %d instances were settled, and %d bounded", settled, cutShort)
	}
}

func TestIndependentPartsSettleTheWholeInAnyNumberOfTasks(t *testing.T) {
	parts, tried := Parts(exactly), 0
	for seed := range *seeds {
		in := oracle.Planned(seed)
		if !parts.Handles(in) {
			continue
		}
		tried++
		truth, task := oracle.Solve(in), method.Task{Parts: 1 + int(seed%3)}
		var known method.Outcome
		for range 2 {
			var cursor []byte
			for task.Part = range task.Parts {
				report, err := parts.Do(t.Context(), in, task, discard)
				err = errors.Join(err, truth.Check(in, report.Outcome))
				if err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
				known.Merge(in, report.Outcome)
				cursor = append(cursor, report.Cursor...)
			}
			task.Cursor = cursor
		}
		if err := truth.CheckProof(in, known); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if tried < int(*seeds/40) {
		t.Errorf("only %d instances had parts", tried)
	}
}
