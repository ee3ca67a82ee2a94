package coordinator

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/checkpoint"
	"github.com/skein-solver/skein/internal/sweep"
	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/problem"
)

var freeze = flag.Bool("freeze", false, "write the samples that are missing from testdata")

const backbone = "../examples/backbone"

// frozen returns a copy of a sample, which write makes when it is first frozen.
func frozen(t *testing.T, name string, write func(state string)) string {
	t.Helper()
	sample := filepath.Join("testdata", name)
	if _, err := os.Stat(sample); *freeze && errors.Is(err, fs.ErrNotExist) {
		write(sample)
	}
	return copyOfSample(t, sample)
}

func copyOfSample(t *testing.T, sample string) string {
	t.Helper()
	state := t.TempDir()
	noError(t, os.CopyFS(state, os.DirFS(sample)))
	return state
}

// The samples are runs stopped in the midst of a pass. Later releases must be able to finish them.
func TestFrozenState(t *testing.T) {
	for _, name := range []string{fmt.Sprint("state-", checkpoint.Format), "snapshot-2"} {
		state := frozen(t, name, func(state string) {
			options := inRegions(state)
			options.Workers = 1
			interruptAt(t, smallBoard(t, 1), options, 5, "kind=route")
		})
		status, err := ReadStatus(state)
		if err != nil || status.Stage != Stopped || status.Regions != 6 || status.RegionsDone == 0 {
			t.Fatalf("%s: %+v, %v", name, status, err)
		}
		in, result, err := Resume(t.Context(), Options{State: state, Workers: 2, Gap: Auto})
		noError(t, err)
		if broken := problem.Verify(in, result); len(broken) > 0 || len(result.Paths) != 12 ||
			len(result.Jobs) <= status.JobsDone {
			t.Errorf("%s: %s with %d paths after %d jobs; broken rules: %v",
				name, result.Status, len(result.Paths), len(result.Jobs), broken)
		}
	}
}

// The sample is the replan of examples/backbone, stopped as it began. It has risks, capacities and a previous plan.
func TestFrozenStateKeepsPlannersRules(t *testing.T) {
	state := frozen(t, "replan", func(state string) {
		p, err := problem.Load(filepath.Join("..", "examples", "backbone", "replan.yaml"))
		noError(t, err)
		in, err := problem.Compile(p)
		noError(t, err)
		stopped, stop := context.WithCancel(t.Context())
		stop()
		_, err = Run(stopped, in, Options{State: state, Workers: 1, Overlap: Auto, Seed: 1})
		noError(t, err)
	})
	_, result, err := Resume(t.Context(), Options{State: state, Workers: 2, Gap: Auto})
	if noError(t, err); result.Status != problem.Optimal || result.Objective != 324170 || len(result.Moved) == 0 {
		t.Errorf("%s at %v, with %v moved", result.Status, result.Objective, result.Moved)
	}
}

// The sample is a sweep of format 2, stopped after its first run.
func TestFrozenSweep(t *testing.T) {
	state := frozen(t, fmt.Sprint("sweep-", sweepFormat), func(state string) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		options := Options{State: state, Workers: 1, Parallel: 1, Gap: 0.01}
		grid := sweep.Grid{Regions: []int{2, 4, 6}, Overlaps: []int{3}, Seeds: []uint64{1}}
		_, err := Sweep(ctx, smallBoard(t, 1), grid, options, func(table *sweep.Table) {
			if len(table.Runs) == 1 {
				cancel()
			}
		})
		noError(t, err)
	})
	kept := -1
	result, err := ResumeSweep(t.Context(), Options{State: state, Workers: 2, Gap: Auto}, func(table *sweep.Table) {
		if kept < 0 {
			kept = len(table.Runs)
		}
	})
	if noError(t, err); kept != 1 || len(result.Runs) != 3 || len(result.Best.Paths) != 12 {
		t.Errorf("%d rows were kept, and %d are there at the end; the best has %d paths",
			kept, len(result.Runs), len(result.Best.Paths))
	}
}

// The sample is a sweep that varies a key, stopped after its first run.
func TestFrozenVariedSweep(t *testing.T) {
	state := frozen(t, fmt.Sprint("sweep-", variedSweepFormat), func(state string) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		source, err := os.ReadFile(filepath.Join(backbone, "problem.yaml"))
		noError(t, err)
		compile := func(changes []string) (*instance.Instance, error) {
			p, err := problem.Decode(ctx, filepath.Join(backbone, "problem.yaml"), bytes.NewReader(source),
				problem.DecodeOptions{Set: changes})
			noError(t, err)
			return problem.Compile(p)
		}
		grid := sweep.Grid{
			Regions: []int{1}, Overlaps: []int{0}, Seeds: []uint64{1},
			Vary: []sweep.Axis{{Key: "paths[bank].quantity", Values: []string{"100", "200", "500"}}},
		}
		_, err = Vary(ctx, compile, grid, Options{State: state, Workers: 1, Parallel: 1}, func(table *sweep.Table) {
			if len(table.Runs) == 1 {
				cancel()
			}
		})
		noError(t, err)
	})
	result, err := ResumeSweep(t.Context(), Options{State: state, Workers: 2, Gap: Auto}, nil)
	noError(t, err)
	var got []string
	for _, run := range result.Ranked() {
		got = append(got, fmt.Sprint(run.Values, " ", run.Status, " ", run.Objective))
	}
	if want := "[500] infeasible 0, [200] optimal 406900, [100] optimal 296100"; strings.Join(got, ", ") != want {
		t.Errorf("the runs are %q, not %s", got, want)
	}
}

// The sample is a study of the backbone's ducts, stopped after its second run.
func TestFrozenFailures(t *testing.T) {
	state := frozen(t, "failures-1", func(state string) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		p, err := problem.Load(filepath.Join(backbone, "problem.yaml"))
		noError(t, err)
		plan, err := problem.ReadResult(filepath.Join(backbone, "plan.json"))
		noError(t, err)
		fresh, err := failure.Question{Each: []string{"duct"}, Reroute: true}.Ask(ctx, p, plan)
		noError(t, err)
		_, err = Failures(ctx, fresh, Options{State: state, Workers: 1, Parallel: 1}, func(done, _ int) {
			if done == 2 {
				cancel()
			}
		})
		noError(t, err)
	})
	var counts []int
	study, err := Failures(t.Context(), nil, Options{State: state, Workers: 2, Gap: Auto}, func(done, _ int) {
		counts = append(counts, done)
	})
	noError(t, err)
	worst := study.Table().Failures[0]
	if fmt.Sprint(counts) != "[2 3 4]" || worst.Name != "ridge" || *worst.Restored != 4 {
		t.Errorf("it counted %v, and the worst is %+v", counts, worst)
	}
}

func TestResultOfAnotherJobIsSolvedAgain(t *testing.T) {
	options := inRegions(t.TempDir())
	options.Workers = 1
	interruptAt(t, smallBoard(t, 1), options, 5, "kind=route")
	folder, err := checkpoint.Lock(options.State)
	noError(t, err)
	contents, err := folder.Read()
	noError(t, err)
	var record resultRecord
	noError(t, wire.Unpack(contents.Results[0], wire.InstanceLimit, &record))
	record.Digest[0]++
	record.Result = []byte("not to be read")
	contents.Results[0], err = wire.Pack(record)
	noError(t, err)
	store, err := folder.Create(contents)
	noError(t, err)
	noError(t, store.Close())
	folder.Unlock()

	warned := false
	options.Logger = logFunc(func(line string) {
		warned = warned || strings.Contains(line, "stored 1 result of this round")
	}).logger()
	_, result, err := Resume(t.Context(), options)
	if err != nil || !warned || len(result.Paths) != 12 {
		t.Errorf("warned: %v; %v", warned, err)
	}
}
