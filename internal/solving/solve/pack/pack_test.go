package pack

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func discard([]instance.Path) {}

func TestItFindsTheMostPathsOfSmallInstances(t *testing.T) {
	tried, missed := 0, 0
	for seed := uint64(0); tried < 150; seed++ {
		in := []func(uint64) *instance.Instance{
			oracle.Random, oracle.Sparse, oracle.Rescaled, oracle.Planned,
		}[seed%4](seed)
		in.Balance, in.Avoid.Turns = nil, nil
		for i := range in.Requests {
			r := &in.Requests[i]
			r.Min, r.Max, r.Limits, r.Avoid.Turns = min(r.Min, i%2), min(r.Max, 2), nil, nil
			r.ViaNodes, r.ViaArcs, r.ViaDarts, r.Order = nil, nil, nil, nil
		}
		if !Method.Handles(in) {
			continue
		}
		truth := oracle.Solve(in)
		report, err := run(t.Context(), in, method.Task{Seed: seed}, discard)
		err = errors.Join(err, truth.Check(in, report.Outcome))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		tried++
		if len(report.Paths) < len(truth.Paths) {
			missed++
		}
	}
	if missed > 0 {
		t.Errorf("too few paths in %d of %d instances", missed, tried)
	}
}

// crossing asks for many more paths from the left third of a grid to the right third than its rows can carry.
func crossing(side int) *instance.Instance {
	in, random := oracle.Grid(side, 1), rand.New(rand.NewPCG(1, 1))
	in.Disjoint = instance.ArcDisjoint
	end := func(column int) []instance.Node {
		return []instance.Node{instance.Node(side*random.IntN(side) + column + random.IntN(side/3))}
	}
	for i := range 4 * side {
		r := instance.Request{From: end(0), To: end(side - side/3), Max: 1, Quantity: 1}
		if i%2 == 0 {
			r.From, r.To = r.To, r.From // so that a single flow would see no cut
		}
		in.Requests = append(in.Requests, r)
	}
	return in
}

func TestPricesAndPathsMeetAtABottleneck(t *testing.T) {
	const side = 12
	in := crossing(side)
	var report method.Report
	for effort := range 5 {
		var err error
		report, err = run(t.Context(), in, method.Task{Effort: effort, Known: report.Outcome, Cursor: report.Cursor},
			discard)
		if err != nil {
			t.Fatal(err)
		}
	}
	broken := verify.Violations(in, report.Paths)
	if len(broken) > 0 || len(report.Paths) != side || report.PathsBound != side {
		t.Errorf("%d paths of at most %d, want %d of %d: %v", len(report.Paths), report.PathsBound, side, side, broken)
	}
}

func TestItRoutesWithinALimitThatTheCheapestWayBreaks(t *testing.T) {
	in := oracle.Grid(4, 3)
	for _, ends := range [][2]instance.Node{{0, 15}, {3, 12}, {1, 14}} {
		in.Requests = append(in.Requests, instance.Request{
			From: ends[:1], To: ends[1:], Max: 1, Quantity: 1, Limits: []instance.Limit{{Weight: 1, Max: 105}},
		})
	}
	in.Disjoint, in.Minimize = instance.ArcDisjoint, instance.Hops
	truth := oracle.Solve(in)
	report, err := run(t.Context(), in, method.Task{}, discard)
	err = errors.Join(err, truth.Check(in, report.Outcome))
	if err != nil || len(report.Paths) != len(truth.Paths) || len(truth.Paths) < 2 {
		t.Errorf("%d paths, want %d: %v", len(report.Paths), len(truth.Paths), err)
	}
}

func TestACursorOfAnotherVersionIsDropped(t *testing.T) {
	const first = "\x01" + "\x00\x00\x00\x00\x00\x00\x04\x40" + "\x00\x00\x00\x00\x00\x00\x20\x40" + "\x00\x00\x00\x3f"
	in := crossing(6)
	want, _ := run(t.Context(), in, method.Task{}, discard)
	got, err := run(t.Context(), in, method.Task{Cursor: []byte(first)}, discard)
	if diff := cmp.Diff(want, got); err != nil || diff != "" || len(readCursor(got.Cursor).Prices) == 0 {
		t.Errorf("%v: %s", err, diff)
	}
}

func TestItStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for part := range 2 {
		task := method.Task{Effort: 30, Part: part, Parts: 2}
		if _, err := Method.Do(ctx, crossing(6), task, discard); !errors.Is(err, context.Canceled) {
			t.Errorf("part %d: %v", part, err)
		}
	}
}
