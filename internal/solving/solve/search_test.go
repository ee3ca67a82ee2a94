package solve

import (
	"context"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/fxamacker/cbor/v2"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/tree"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func TestThePortfolioProvesEverySmallInstance(t *testing.T) {
	for seed, s := range samples() {
		outcome, err := Serial(t.Context(), s.in, Options{Seed: uint64(seed)}, method.Outcome{}, 8)
		err = errors.Join(err, s.CheckProof(s.in, outcome))
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// matched asks for some paths of nearly one length between the given nodes of a grid.
func matched(side, paths int, from, to instance.Node) *instance.Instance {
	in := oracle.Grid(side, 1)
	in.Requests = []instance.Request{{From: []instance.Node{from}, To: []instance.Node{to}, Min: paths, Max: paths, Quantity: 1}}
	in.Balance = []instance.Balance{{Weight: in.Minimize, Requests: []int{0}, HasWithin: true, Within: 0.001}}
	return in
}

func TestAStoredSearchGoesOnAsIfNeverStopped(t *testing.T) {
	in := matched(30, 4, 30*3+3, 30*26+20)
	s := NewSearch(in, Options{Seed: 7})
	var known method.Outcome
	for range 3 {
		data, err := cbor.Marshal(s)
		var restored Search
		err = errors.Join(err, cbor.Unmarshal(data, &restored))
		if err != nil {
			t.Fatal(err)
		}
		tasks := s.Next(in, known)
		if diff := cmp.Diff(tasks, restored.Next(in, known), cmpopts.EquateEmpty()); diff != "" || len(tasks) == 0 {
			t.Fatalf("round %d has %d tasks, and differs once stored:\n%s", s.Round, len(tasks), diff)
		}
		for _, task := range tasks {
			report, err := Run(t.Context(), in, task, nil)
			if err != nil {
				t.Fatal(err)
			}
			s.Record(task, report, known.Gains(in, report.Outcome))
			known.Merge(in, report.Outcome)
		}
	}
}

// planUntil plans rounds without running them, and returns the first tasks of branch that are split or not.
func planUntil(s *Search, in *instance.Instance, split bool) []method.Task {
	for range 30 {
		tasks := s.Next(in, method.Outcome{Capped: true, PathsBound: in.Required()})
		tasks = slices.DeleteFunc(tasks, func(t method.Task) bool { return t.Method != "branch" || (t.Parts > 0) != split })
		if len(tasks) > 0 {
			return tasks
		}
	}
	return nil
}

func TestASplitSearchMovesOnOnlyWhenEveryPartHasReported(t *testing.T) {
	in := matched(10, 2, 11, 88)
	s := NewSearch(in, Options{})
	parts := planUntil(s, in, true)
	s.Record(parts[0], method.Report{Cursor: []byte("lost")}, false)
	parts = planUntil(s, in, true)
	if len(parts[0].Cursor) > 0 {
		t.Fatalf("went on from %q, though a part is missing", parts[0].Cursor)
	}
	s.Record(parts[0], method.Report{Cursor: []byte("a")}, false)
	s.Record(parts[1], method.Report{Cursor: []byte("b")}, false)
	if next := planUntil(s, in, true)[0]; string(next.Cursor) != "ab" {
		t.Errorf("the next round goes on from %q, want both parts", next.Cursor)
	}
}

func TestAMethodThatNobodyCouldRunIsOfferedAgain(t *testing.T) {
	in := matched(10, 2, 11, 88)
	s := NewSearch(in, Options{})
	task := planUntil(s, in, false)[0]
	s.Record(task, method.Report{Cursor: []byte("kept")}, false)
	s.Record(task, method.Report{Unable: true}, false)
	rested := s.Round
	if again := planUntil(s, in, true); len(again) == 0 || string(again[0].Cursor) != "kept" || s.Round < rested+restRounds {
		t.Errorf("offered %d rounds later as %+v", s.Round-rested, again)
	}
}

func TestASearchEndsIfNobodyCanRunAnythingUntilItIsRetried(t *testing.T) {
	in, known := matched(10, 2, 11, 88), method.Outcome{Capped: true, PathsBound: 2}
	s := NewSearch(in, Options{})
	for tasks := s.Next(in, known); len(tasks) > 0; tasks = s.Next(in, known) {
		if s.Round > 100 {
			t.Fatal("it goes on for ever")
		}
		for _, task := range tasks {
			s.Record(task, method.Report{Unable: true}, false)
		}
	}
	s.Retry()
	if len(s.Next(in, known)) == 0 {
		t.Error("nothing is offered to other machines")
	}
}

func TestAMethodSitsOutRoundsThatWouldNotCoverItsSetup(t *testing.T) {
	in := matched(300, 3, 301, 80_000)
	tasks := planUntil(NewSearch(in, Options{}), in, true)
	if len(tasks) == 0 || planUntil(NewSearch(in, Options{}), in, false) != nil {
		t.Errorf("on %d nodes, branch should join late, and then in parts: %d parts", in.Nodes, len(tasks))
	}
}

func TestASearchStallsOnlyAfterWorkThatGainsNothing(t *testing.T) {
	in := matched(10, 2, 11, 88)
	s, known := NewSearch(in, Options{}), method.Outcome{Capped: true, PathsBound: 2}
	for !s.Stalled() {
		s.Next(in, known)
	}
	if s.Work < patience || s.Work > 4*patience {
		t.Errorf("stalled after work %d, want soon after %d", s.Work, patience)
	}
	known.Found = true
	s.Next(in, known)
	if s.Stalled() {
		t.Error("still stalled after a first answer")
	}
}

func TestEveryMethodStopsWithItsContext(t *testing.T) {
	in := matched(30, 2, 30*3+3, 30*26+20)
	in.Requests = append(in.Requests, instance.Request{From: []instance.Node{0}, To: []instance.Node{60}, Max: 1, Quantity: 1})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	stops := func(names ...string) {
		for _, name := range names {
			if _, err := Run(ctx, in, method.Task{Method: name, Effort: 30}, nil); !errors.Is(err, context.Canceled) {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	stops(opening, "check", "branch", "refute", "detour")
	in.Balance = nil // which these do not take
	stops("columns", "pack")
}

func TestAnUnknownMethodIsAnError(t *testing.T) {
	if _, err := Run(t.Context(), oracle.Random(1), method.Task{Method: "guess"}, nil); err == nil {
		t.Error("no error")
	}
}

func BenchmarkThreeMatchedPaths(b *testing.B) {
	in := matched(12, 3, 12*2+2, 12*9+8)
	in.Balance[0].Within = 0.02
	for name, options := range map[string]Options{"portfolio": {}, "arc": {Method: arcOnly}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if outcome, err := Serial(b.Context(), in, options, method.Outcome{}, 14); err != nil || !outcome.Settled(in, 0) {
					b.Fatalf("not proven: %v", err)
				}
			}
		})
	}
}

func BenchmarkTwoNearPathsOnAMillionNodes(b *testing.B) {
	in := matched(1000, 2, 500_500, 525_525)
	in.Balance = nil
	in.Out()
	for b.Loop() {
		if outcome, err := Serial(b.Context(), in, Options{}, method.Outcome{}, 0); err != nil || !outcome.Settled(in, 0) {
			b.Fatalf("not proven: %v", err)
		}
	}
}

func TestHeavyTrafficOpensWithAFirstAnswer(t *testing.T) {
	in := oracle.Grid(60, 1)
	in.Disjoint, in.Capacity = instance.NotDisjoint, slices.Repeat([]float64{6}, in.Arcs())
	for v := range instance.Node(in.Nodes - 200) {
		in.Requests = append(in.Requests, instance.Request{From: []instance.Node{v}, To: []instance.Node{v + 120}, Min: 1, Max: 1, Quantity: 1})
	}
	task := NewSearch(in, Options{}).Next(in, method.Outcome{})[0]
	report, err := Run(t.Context(), in, task, nil)
	if task.Method != "congestion" || err != nil || !report.Settled(in, 0.1) {
		t.Errorf("%s found %v, with the bounds %v: %v", task.Method, report.Score(in), report.Bounds, err)
	}
}

func TestATreeIsDealtWiderTheMoreNodesAreOpen(t *testing.T) {
	widths := map[int]int{}
	for _, open := range []int{1, 100, 10_000} {
		nodes := tree.New(unbeaten{}, tree.Key{}, tree.Bound{})
		for range open - 1 {
			nodes.Open(tree.Node{})
		}
		widths[open], _ = deal(nodes.Save(nil), topEffort)
	}
	if want := map[int]int{1: 2, 100: 8, 10_000: 64}; !maps.Equal(widths, want) {
		t.Errorf("the parts by open nodes are %v, want %v", widths, want)
	}
}

type unbeaten struct{ tree.Brancher }

func (unbeaten) Beaten(tree.Bound) bool { return false }

func TestAStoredTaskOfARetiredMethodIsNoFailure(t *testing.T) {
	for _, name := range []string{"tally", "neighbourhoods"} {
		report, err := Run(t.Context(), oracle.Mixed(1), method.Task{Method: name, Cursor: []byte{4}}, nil)
		if err != nil || !report.Spent || report.Found {
			t.Errorf("%s: %+v, %v", name, report, err)
		}
	}
}

func TestTrafficWithoutAnAnswerGetsTasksLongEnoughToRoundOne(t *testing.T) {
	s := &shape{known: &method.Outcome{}, effort: firstEffort, traffic: true, priced: true, pricing: 4_000_000}
	if steps := route.ForEffort(useColumns(s).effort); steps < int64(32*s.pricing) {
		t.Errorf("a task has %d steps, and a round of pricing takes %d", steps, s.pricing)
	}
}
