package machine

import (
	"errors"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/board"
)

func encode(value any) []byte {
	data, _ := cbor.Marshal(value)
	return data
}

var largeBoard = board.Spec{Width: 70, Height: 70, Paths: 70, Hops: 24, Within: 0.2, Seed: 1}

func TestRegionsSolveABoardWithinTheGapAndWithoutTheFallBack(t *testing.T) {
	weighted := largeBoard
	weighted.Weighted, weighted.Within = true, 0.1
	for name, c := range map[string]struct {
		spec     board.Spec
		settings Settings
		unplaced bool
	}{
		"overlapping":    {largeBoard, Settings{Regions: 6, Overlap: Auto}, false},
		"separate":       {largeBoard, Settings{Regions: 4, Overlap: 0}, false},
		"weighted":       {weighted, Settings{Regions: 9, Overlap: 2}, false},
		"no coordinates": {largeBoard, Settings{Regions: 6, Overlap: Auto}, true},
	} {
		t.Run(name, func(t *testing.T) {
			in, hidden := planted(t, c.spec)
			if c.unplaced {
				in.Places.X, in.Places.Y = nil, nil
			}
			c.settings.Method, c.settings.Gap = "auto", 0.04
			m := started(in, c.settings)
			finish(t, m)
			known := m.Known()
			if broken := verify.Violations(in, known.Paths); len(broken) > 0 {
				t.Fatal(broken)
			}
			if err := refute(in, known, method.Outcome{Found: true, Paths: hidden}); err != nil {
				t.Error(err)
			}
			if !known.Settled(in, c.settings.Gap) || m.Course().SolvedWhole || m.state.Search.Round > 0 {
				t.Errorf("objective %v, bound %v, %+v", in.Objective(known.Paths), known.Bound(len(known.Paths)), m.Course())
			}
		})
	}
}

func TestPricesTightenTheBoundOfTheWhole(t *testing.T) {
	in, _ := planted(t, board.Spec{Width: 60, Height: 60, Paths: 110, Hops: 24, Within: -1, Weighted: true, Seed: 2})
	m := started(in, Settings{Regions: 4, Overlap: Auto, Method: "auto", Timed: true})
	for m.state.Stage != improving {
		step(t, m)
	}
	before, round := m.Known(), m.Round()
	for m.Round() == round {
		step(t, m)
	}
	after, paths := m.Known(), len(before.Paths)
	if after.Bound(paths) <= before.Bound(paths) || after.Bound(paths) > in.Objective(after.Paths) {
		t.Errorf("the bound went from %v to %v, with an answer of %v",
			before.Bound(paths), after.Bound(paths), in.Objective(after.Paths))
	}
}

func TestIterationsAreThoseOfTheJobs(t *testing.T) {
	in, _ := planted(t, board.Spec{Width: 60, Height: 60, Paths: 110, Hops: 24, Within: -1, Weighted: true, Seed: 2})
	m := started(in, Settings{Regions: 4, Overlap: Auto, Method: "auto", Timed: true})
	var reported int64
	for m.state.Division.Cycle == 0 {
		id := m.Ready()[0]
		result := do(t, m, id)
		if _, err := m.Accept(id, result); err != nil {
			t.Fatal(err)
		}
		reported += result.Report.Stats.Iterations
	}
	if counted := m.Known().Stats.Iterations; counted != reported || counted == 0 {
		t.Errorf("the run counts %d iterations, and its jobs reported %d", counted, reported)
	}
}

func TestLongRoundShowsItsGainsBeforeItEnds(t *testing.T) {
	in, hidden := planted(t, board.Spec{Width: 60, Height: 60, Paths: 100, Hops: 16, Within: -1, Seed: 1})
	m := started(in, Settings{Regions: 4, Overlap: Auto, Method: "auto", Timed: true})
	for m.state.Stage != routing {
		step(t, m)
	}
	m.state.Known.Offer(in, hidden, "hidden")
	m.state.Stage = improving
	m.startRound()
	r := m.round.(*improveRound)
	for r.applied <= r.bounding {
		step(t, m)
	}
	r.show()
	if shown, before := in.Objective(m.Known().Paths), in.Objective(hidden); shown >= before ||
		in.Objective(m.state.Known.Paths) != before {
		t.Errorf("it shows %v after %v, and its state holds %v", shown, before, in.Objective(m.state.Known.Paths))
	}
}

func TestRegionsThatShareNoNodeAreReadyTogether(t *testing.T) {
	in, _ := planted(t, board.Spec{Width: 90, Height: 90, Paths: 100, Hops: 10, Within: 0.2, Seed: 3})
	m := started(in, Settings{Regions: 16, Overlap: 2, Method: "auto"})
	for m.state.Stage != routing {
		step(t, m)
	}
	holder := map[instance.Node]ID{}
	for _, id := range m.Ready() {
		for _, v := range m.round.(*routeRound).zones[id.Index].nodes {
			if other, held := holder[v]; held {
				t.Fatalf("jobs %v and %v are both ready, and share node %d", other, id, v)
			}
			holder[v] = id
		}
	}
	if len(m.Ready()) < 3 {
		t.Errorf("only %d of 16 regions are ready", len(m.Ready()))
	}
}

func TestWorkThatIsGivenUpIsDoneAnotherWay(t *testing.T) {
	in, _ := planted(t, largeBoard)
	m := started(in, Settings{Regions: 4, Overlap: Auto, Method: "auto", Gap: 0.2})
	for !m.Done() {
		if id := m.Ready()[0]; id.Round < 3 && id.Index == 0 {
			m.GiveUp(id)
		} else {
			step(t, m)
		}
	}
	if broken := verify.Violations(in, m.Known().Paths); len(broken) > 0 {
		t.Error(broken)
	}
}

func TestRunEndsIfEveryJobIsGivenUp(t *testing.T) {
	in, _ := planted(t, largeBoard)
	m := started(in, Settings{Regions: 4, Overlap: Auto, Method: "auto", Timed: true})
	for !m.Done() {
		m.GiveUp(m.Ready()[0])
		if m.Round() > 100 {
			t.Fatal("it loops")
		}
	}
	if known := m.Known(); known.Found || known.Infeasible != nil {
		t.Errorf("it claims %+v", known)
	}
}

func TestTooManyRegionsAreLoweredWithAWarning(t *testing.T) {
	in, _ := planted(t, board.Spec{Width: 6, Height: 6, Paths: 2, Hops: 4, Within: -1, Seed: 1})
	course := started(in, Settings{Regions: 500, Overlap: Auto, Method: "auto"}).Course()
	if course.Regions != in.Nodes/2 || len(course.Warnings) != 1 ||
		!strings.Contains(course.Warnings[0], "cannot hold 500 regions") {
		t.Errorf("%+v", course)
	}
}

func TestRestoreRefusesWhatItCannotTrust(t *testing.T) {
	in, _ := planted(t, largeBoard)
	settings := Settings{Regions: 4, Overlap: Auto, Method: "auto", Gap: 0.2}
	m := started(in, settings)
	finish(t, m)
	later, short := m.state, m.state
	later.Version++
	short.Known.Paths = short.Known.Paths[1:]
	for name, snapshot := range map[string][]byte{
		"empty": nil, "truncated": m.Snapshot()[:100], "later": later.encode(), "invalid answer": short.encode(),
	} {
		if _, err := Restore(in, settings, snapshot); !errors.Is(err, ErrSnapshot) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestLargeBoardOfInterchangeablePathsIsOneFlow(t *testing.T) {
	in, err := board.Escape(board.Spec{Width: 60, Height: 60, Paths: 40, Within: -1, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	m := started(in, Settings{Regions: Auto, Overlap: Auto, Method: "auto"})
	finish(t, m)
	if known := m.Known(); !known.Found || !known.Settled(in, 0) || m.Round() != 1 {
		t.Errorf("after %d rounds: found %v, %+v", m.Round(), known.Found, known.Bounds)
	}
}
