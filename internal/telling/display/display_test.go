package display

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/problem"
)

func TestLogLinesThinOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		c := NewConsole(&log, false)
		c.Show(Progress(coordinator.Progress{
			Status: problem.Feasible, Paths: 6000, PathsBound: 6000, Objective: 1000, Bound: 987.6543,
			Penalty: 3, PenaltyBound: 1, Regions: 64, RegionsDone: 12, Workers: 2, JobsRunning: 1, Phase: "improving",
		})...)
		time.Sleep(10 * time.Second)
		c.Logger(false).Info("unseen")
		c.Logger(false).With("job", 3).Warn("a \x1b[31mjob hung")
		c.Close()
		const state = " s | 6,000 paths, penalty 3 (at least 1), best 1000 | " +
			"gap 1.24% | regions 12/64 | workers 1/2 | bound 987.65 | improving\n"
		want := "skein: 2.0" + state + "skein: 4.0" + state + "skein: 8.0" + state +
			`skein: warning: a \x1b[31mjob hung (job: 3)` + "\n"
		if diff := cmp.Diff(want, log.String()); diff != "" {
			t.Error(diff)
		}
	})
}

func TestLiveLineFitsAndGivesWayToMessages(t *testing.T) {
	var screen strings.Builder
	c := &Console{out: &screen, width: func() int { return 24 }, stop: func() bool { return true }}
	c.Show("no answer yet", "regions 1/4")
	c.refresh(3 * time.Second)
	c.Say("note")
	c.refresh(4 * time.Second)
	c.Close()
	want := eraseLine + "3.0 s | no answer yet" + eraseLine + "skein: note\n" + eraseLine + "4.0 s | no answer yet" +
		eraseLine
	if got := screen.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestQuietShowsOnlyMessages(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		c := NewConsole(&log, true)
		c.Show("busy")
		time.Sleep(time.Minute)
		c.Say("note")
		if c.Close(); log.String() != "skein: note\n" {
			t.Errorf("got %q", log.String())
		}
	})
}

func TestSummaryOfManyPathsStaysShort(t *testing.T) {
	in, paths, err := board.Planted(board.Spec{Width: 80, Height: 80, Paths: 50, Hops: 40, Within: 0.2, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	objective := in.Objective(paths)
	var out strings.Builder
	Summary(&out, in, &problem.Result{
		Status: problem.Feasible, Objective: objective, Bound: objective / 2, PathsBound: 52,
		Paths: problem.NamePaths(in, paths), Stats: problem.Stats{Seconds: 307, Regions: 4},
	})
	lines := strings.Split(out.String(), "\n")
	for _, want := range []string{
		fmt.Sprintf("Feasible: 50 paths, length %v (5 min 07 s, 4 regions)", objective),
		fmt.Sprintf("Up to 52 paths may fit. No answer with 50 paths is under %v: a gap of 50%%.", objective/2),
		"… and 45 more; the result file (-o) holds them all.",
	} {
		if !slices.Contains(lines, want) {
			t.Errorf("no line %q in:\n%s", want, &out)
		}
	}
	if len(lines) > 16 || slices.ContainsFunc(lines, func(line string) bool { return len([]rune(line)) > plainPage }) {
		t.Errorf("too long or too wide:\n%s", &out)
	}
}

func TestEmptyAnswerHasNoGap(t *testing.T) {
	var out strings.Builder
	Summary(&out, nil, &problem.Result{Status: problem.Feasible, PathsBound: 1200})
	progress := coordinator.Progress{Status: problem.Feasible, PathsBound: 1200}
	Status(&out, &coordinator.Status{Progress: progress}, time.Time{})
	text := out.String() + strings.Join(Progress(progress), " | ")
	if !strings.HasPrefix(text, "No path yet") || strings.Count(text, "1,200") != 3 || strings.Contains(text, "gap") {
		t.Error(text)
	}
}

func TestRoundingNeverFlatters(t *testing.T) {
	for got, want := range map[string]string{
		gap(100, 98): "2%", gap(3, 2): "33.34%", gap(1e9, 1e9-1): "0.01%", gap(0, 0): "0%",
		rough(354.24): "354.24", rough(2.0 / 3): "0.6666", rough(123456.789): "123456.78", rough(0): "0",
		rounded(37.448): "37.45",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSummaryNamesParallelArcsAndWhatFallsShort(t *testing.T) {
	in := &instance.Instance{
		Graph:    &instance.Graph{Nodes: 3, From: []instance.Node{0, 1, 1}, To: []instance.Node{1, 0, 2}},
		Weights:  []instance.Weight{{Name: "hops", Values: []float64{1, 1, 1}}},
		Requests: []instance.Request{{Name: "bank", Quantity: 1}},
		Places:   &instance.Places{},
	}
	for i, id := range []string{"L1", "", "L3"} {
		in.Places.IDs.Add([]byte{'A' + byte(i)})
		in.Places.ArcIDs.Add([]byte(id))
	}
	result := &problem.Result{
		Status: problem.Feasible, Objective: 4, Bound: 4, PathsBound: 2, Penalty: new(5), PenaltyBound: new(1),
		Paths: problem.NamePaths(in, []instance.Path{
			{Nodes: []instance.Node{0, 1, 2}, Arcs: []instance.Arc{0, 2}},
			{Nodes: []instance.Node{0, 1, 2}, Arcs: []instance.Arc{1, 2}},
		}),
		Shared: []problem.Shared{{Rule: "apart[0]", Kind: "arc", Name: "L3", Paths: []string{"bank", "bank"}}},
		Moved:  []string{"bank"},
	}
	result.Shared = append(result.Shared, result.Shared[0])
	for i := range 3000 {
		reason := fmt.Sprintf("arc %d is full", i/2)
		result.Unrouted = append(result.Unrouted,
			problem.Unrouted{Name: fmt.Sprint("r", i), Missing: 2, Reason: reason})
	}
	var out strings.Builder
	Summary(&out, in, result)
	const want = `Feasible: 2 paths, hops 4, penalty 5 (0.00 s)
The penalty may fall to 1. No answer with 2 paths and no more penalty is under 4: a gap of 0%.

path  hops  route
bank     2  A → B (by L1) → C
bank     2  A → B (by arc 1) → C

Shared:
  arc L3, by 2 paths of bank (apart[0]) × 2

Moved: 1 request (bank).

Unrouted, 6,000 paths of 3,000 requests:
  r0 and r1: arc 0 is full
  r2 and r3: arc 1 is full
  r4 and r5: arc 2 is full
  r6 and r7: arc 3 is full
  r8 and r9: arc 4 is full
  … and 1,495 more; the result file (-o) holds them all.
`
	if diff := cmp.Diff(want, out.String()); diff != "" {
		t.Error(diff)
	}
}
