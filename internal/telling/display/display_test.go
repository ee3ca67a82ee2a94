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
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/problem"
)

func TestLogLinesThinOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		c := NewConsole(&log, false)
		c.Show(Progress(coordinator.Progress{
			Status: problem.Feasible, Paths: 6000, PathsBound: 6000, Objective: 1000, Bound: 987.6543,
			Regions: 64, RegionsDone: 12, Workers: 2, JobsRunning: 1, Phase: "improving",
		})...)
		time.Sleep(10 * time.Second)
		c.Logger(false).Info("unseen")
		c.Logger(false).With("job", 3).Warn("a \x1b[31mjob hung")
		c.Close()
		const state = " s | 6,000 paths, best 1000 | gap 1.24% | regions 12/64 | workers 1/2 | bound 987.65 | improving\n"
		want := "skein: 2.0" + state + "skein: 4.0" + state + "skein: 8.0" + state + `skein: warning: a \x1b[31mjob hung (job: 3)` + "\n"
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
	want := eraseLine + "3.0 s | no answer yet" + eraseLine + "skein: note\n" + eraseLine + "4.0 s | no answer yet" + eraseLine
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
