package problem

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/network"
)

func TestWhatIsLikelyNotMeantGetsOneWarning(t *testing.T) {
	const (
		arcs   = "arcs: [{from: A, to: B, cost: 1, %s}]"
		cities = "nodes: [{id: A, lon: 2.35, lat: 48.85}, {id: B, lon: 4.84, lat: 45.76}]"
	)
	for _, c := range []struct{ cells, network, rest, want string }{
		{"srlg: d1", "", "", "apart: [{by: [node, srlg]}]"},
		{"Duct_ID: 7", "", "", "apart: [{by: [node, Duct_ID]}]"},
		{"srlg: d1", "", "apart: [{by: SRLG}]", ""},
		{"product: x, brisk: y", "", "", ""},
		{"bandwidth: 10", "", "", "network.columns: {capacity: bandwidth}"},
		{"bandwidth: 10", "columns: {capacity: bandwidth}", "", ""},
		{"bandwidth: 10", "", "where: {bandwidth: {min: 1}}", ""},
		{"Bandwidth (Gbps): 10", "", "where: {Bandwidth: {min: 1}}", ""},
		{"status: live", "", "", "where: {status: {is: [WORD]}}"},
		{"status: live", "", "where: {status: {not: retired}}", ""},
		{"status: retired", "", "where: {status: {not: Retired}}", `did you mean "retired"?`},
		{"status: live", "", "where: {status: {is: up}}", `no cell has "up"`},
		{"duct: ''", "", "apart: [{by: duct}]", `every cell of "duct" is blank`},
		{"", "nodes: [{id: A, cost: 2}]", "", "network.node_weights: [cost]"},
		{"", "nodes: [{id: A, cost: 2}], node_weights: [cost]", "", ""},
		{"miles: 3", "columns: {price: cost}", "", "to minimise price or miles instead"},
		{"miles: 3", "columns: {price: cost}", "minimize: hops", ""},
		{"", "", "apart: [{by: arc, per_group: true}]", "apart[0].per_group: no request"},
		{"", "", "previous: {paths: [{name: old, nodes: [A, B]}]}", "nothing to keep"},
		{"", "", "previous: {paths: [{name: A-B, nodes: [A, b]}]}", `1 path cannot be kept, for a node that the network lacks, such as "b"`},
		{"", "", "previous: {paths: [{name: A-B, nodes: [A, B]}, {name: a-b, nodes: [A, B]}]}", `no longer exists: "a-b"`},
		{"", "", "previous: {paths: [{name: A-B, nodes: [A, B], arc_ids: [x, y]}]}", `the arc_ids of "A-B" are not one for each step`},
		{"capacity: 9, reverse_capacity: 1", "directed: false", "disjoint: none", "both directions share"},
		{"", cities, "paths: [{from: {lon: 2.351, lat: 48.85}, to: B}]", ""},
		{"", cities, "paths: [{from: {lon: 2.35, lat: 48.95}, to: B}]", `is "A", 11.1 km away; check the position`},
		{"", cities, "paths: [{from: {lon: 45.76, lat: 4.84}, to: A}]", `swapped? The other way round "B" is 0 m away`},
	} {
		text := "network: {" + fmt.Sprintf(arcs, c.cells) + ", " + c.network + "}\n" + c.rest
		if !strings.HasPrefix(c.rest, "paths") {
			text += "\npaths: [{from: A, to: B}]"
		}
		got := compileText(t, text).Warnings()
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0], c.want)) {
			t.Errorf("%s\ngot %q, want %q", text, got, c.want)
		}
	}
}

func TestFurtherColumnsOfTurnsAreNamed(t *testing.T) {
	path := temporary(t, "problem.yaml", "{network: roads.csv, paths: [], avoid: {turns: turns.csv}}")
	filecase.Write(t, filepath.Join(filepath.Dir(path), "turns.csv"), "from,via,to,kind\nParis,Lyon,Toulouse,only\n")
	if in, err := loadAndCompile(path); err != nil || len(in.Warnings()) != 1 || !strings.Contains(in.Warnings()[0], `"kind"`) {
		t.Errorf("got %q, %v", in.Warnings(), err)
	}
}

func TestRequestsWithOneFilterShareItsArcs(t *testing.T) {
	in := compileText(t, diamond+`paths: [{from: S, to: T, where: {cost: {max: 1}}}, {from: A, to: T, where: {cost: {max: 1.0}}}]`)
	first, second := in.Requests[0].Avoid.Arcs, in.Requests[1].Avoid.Arcs
	if !slices.Equal(first, []instance.Arc{2, 3}) || &first[0] != &second[0] {
		t.Errorf("got %v and %v, want one list", first, second)
	}
}

func TestMessagesNumberBalanceRulesAsTheFileDoes(t *testing.T) {
	in := compileText(t, diamond+`disjoint: none
paths: [{name: p, from: S, to: B}, {name: q, from: S, to: T, count: 2}]
balance: [{weight: cost, spread: 1, per_request: true}]`)
	expectBroken(t, "the second request", Verify(in, answer(t, in, "p SB 2 q SAT 01 q SBT 23")), "balance[0]")
}

func TestSortedSearchFindsTheNodeThatAScanFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	coordinate := func() float64 { return float64(random.IntN(160) - 80) } // whole numbers give ties
	for _, geographic := range []bool{false, true} {
		places := &instance.Places{Geographic: geographic}
		for range 300 {
			places.X, places.Y = append(places.X, 2*coordinate()), append(places.Y, coordinate())
		}
		sorted := &locator{Places: places}
		for range 500 {
			x, y := 2*coordinate(), coordinate()
			got, _ := sorted.nearest(x, y)
			if want, _ := (&locator{Places: places}).nearest(x, y); got != want {
				t.Fatalf("at %v,%v: got node %d, want %d", x, y, got, want)
			}
		}
		if sorted.byY == nil {
			t.Error("the nodes were never sorted")
		}
	}
}

func TestNoFilesRefusesEveryKeyThatNamesOne(t *testing.T) {
	const inline = "network: {arcs: [{from: Paris, to: Lyon}]}\n"
	name := temporary(t, "problem.yaml", "")
	for key, text := range map[string]string{
		"network":              "network: roads.csv\npaths: []",
		"network.arcs":         "network: {arcs: roads.csv}\npaths: []",
		"network.nodes":        "network: {arcs: [{from: A, to: B}], nodes: roads.csv}\npaths: []",
		"paths":                inline + "paths: roads.csv",
		"paths.file":           inline + "paths: {file: roads.csv}",
		"avoid.turns":          inline + "paths: []\navoid: {turns: roads.csv}",
		"paths[0].avoid.turns": inline + "paths: [{from: Paris, to: Lyon, avoid: {turns: roads.csv}}]",
		"previous":             inline + "paths: []\nprevious: roads.csv",
		"previous.file":        inline + "paths: []\nprevious: {file: roads.csv}",
	} {
		_, err := Decode(t.Context(), name, strings.NewReader(text), DecodeOptions{NoFiles: true})
		want := key + ` is "roads.csv", but this problem may name no file`
		if !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

func TestKeptNetworkServesProblemsWithoutChanging(t *testing.T) {
	folder := filepath.Dir(temporary(t, "problem.yaml", ""))
	kept, err := network.Load(t.Context(), network.Source{Arcs: filepath.Join(folder, "roads.csv")})
	if err != nil {
		t.Fatal(err)
	}
	options := DecodeOptions{NoFiles: true, Networks: func(string) (*network.Network, error) { return kept, nil }}
	for _, c := range []struct {
		word     string
		warnings int
	}{{"tol", 1}, {"toll", 0}} {
		text := "{network: {ref: roads}, paths: [], where: {note: {is: " + c.word + "}}}"
		p, err := Decode(t.Context(), "", strings.NewReader(text), options)
		if err != nil {
			t.Fatal(err)
		}
		if in, err := Compile(p); err != nil || len(in.Warnings()) != c.warnings {
			t.Errorf("%s: got %q, %v", c.word, in.Warnings(), err)
		}
	}
	_, err = Load(filecase.Write(t, filepath.Join(folder, "problem.yaml"), "{network: {ref: roads}, paths: []}"))
	if !errors.Is(err, ErrInput) {
		t.Errorf("a file with ref gave %v", err)
	}
}

// replanned returns a problem with both kinds of penalty, and a true result that has every list.
func replanned(t *testing.T) (*instance.Instance, *Result) {
	t.Helper()
	in := compileText(t, diamond+`paths: [{name: p, from: S, to: T, count: {max: 3}}, {name: q, from: S, to: B}]
apart: [{by: node, penalty: 10}]
previous: {penalty: 2, paths: [{name: p, nodes: [S, A, T]}, {name: q, nodes: [S, B]}]}`)
	r := answer(t, in, "p SAT 01 q SAB 54")
	paths, _ := NumberPaths(in, r.Paths)
	NameAnswer(r, in, paths)
	r.PenaltyBound, r.Warnings = new(12), []string{"mind the gap"}
	return in, r
}

func TestResultKeepsWhatIsSharedMovedAndUnrouted(t *testing.T) {
	in, r := replanned(t)
	want := *r
	want.Penalty, want.Moved, want.Unrouted = new(12), []string{"q"}, []Unrouted{{Name: "p", Missing: 2}}
	want.Shared = []Shared{{Rule: "apart[0]", Kind: "node", Name: "A", Paths: []string{"p", "q"}}}
	path := filepath.Join(t.TempDir(), "result.json")
	if err := r.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	got, err := ReadResult(path)
	if diff := cmp.Diff(&want, got); err != nil || diff != "" {
		t.Fatalf("%v; -want +got:\n%s", err, diff)
	}
	got.Shared, got.Moved, got.Unrouted = nil, nil, nil
	if broken := slices.Concat(Verify(in, r), Verify(in, got)); len(broken) > 0 {
		t.Errorf("a true result, with its lists or without, breaks %q", broken)
	}
}

func TestRequestWithoutAMaxIsNeverUnrouted(t *testing.T) {
	in := compileText(t, diamond+`disjoint: none
shared_ends: false
paths: [{name: p, from: S, to: T, count: max}, {name: q, from: S, to: T, count: {max: 1}}]`)
	var r Result
	NameAnswer(&r, in, nil)
	if !slices.Equal(r.Unrouted, []Unrouted{{Name: "q", Missing: 1}}) {
		t.Errorf("got %+v, want only q", r.Unrouted)
	}
}

func TestVerifyFindsAFalseAccount(t *testing.T) {
	for want, edit := range map[string]func(*Result){
		"the penalty is 12, not 0":        func(r *Result) { r.Penalty = nil },
		"penalty_bound is 13, above":      func(r *Result) { r.PenaltyBound = new(13) },
		"penalty_bound does not meet":     func(r *Result) { r.PenaltyBound = new(11) },
		`shared lacks the node "A"`:       func(r *Result) { r.Shared = []Shared{} },
		`moved lists request "p"`:         func(r *Result) { r.Moved = []string{"q", "p"} },
		`unrouted lacks request "p" with`: func(r *Result) { r.Unrouted = []Unrouted{} },
	} {
		in, r := replanned(t)
		edit(r)
		expectBroken(t, want, Verify(in, r), want)
	}
}
