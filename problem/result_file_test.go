package problem

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// The samples are frozen: format 1 may gain keys, but must keep these, with their meaning.
var frozenResults = []string{"testdata/result-format1.json", "testdata/result-format1-infeasible.json"}

func TestFrozenResultsLoseNothingOnTheWayThrough(t *testing.T) {
	in := compileText(t, diamond+"paths: [{name: p, from: S, to: T, count: 2}]")
	for _, sample := range frozenResults {
		r, err := ReadResult(sample)
		if err != nil {
			t.Fatal(err)
		}
		expectBroken(t, sample, Verify(in, r), "")
		copied := filepath.Join(t.TempDir(), "result.json")
		var got, want any
		if err := errors.Join(r.WriteFile(copied), json.Unmarshal(readFile(t, copied), &got), json.Unmarshal(readFile(t, sample), &want)); err != nil {
			t.Fatal(err)
		}
		newKeys := cmpopts.IgnoreMapEntries(func(key string, _ any) bool {
			return !strings.Contains(string(readFile(t, sample)), `"`+key+`"`)
		})
		if diff := cmp.Diff(want, got, newKeys); diff != "" {
			t.Errorf("%s: -frozen +written:\n%s", sample, diff)
		}
	}
}

func TestAResultWithoutAnAnswerHasNoFigures(t *testing.T) {
	var text strings.Builder
	err := (&Result{Status: Unknown, Bound: math.Inf(1), Reason: "\n  \"paths\": ["}).Write(&text)
	if got := text.String(); err != nil || strings.Contains(got, "bound") || !strings.Contains(got, "\n  \"paths\": [],") || !json.Valid([]byte(got)) {
		t.Errorf("got %s (%v)", got, err)
	}
}

func TestBadResultFiles(t *testing.T) {
	for text, want := range map[string]string{
		"{\n\"format\": 1,\n":                    "result.json:3: not valid JSON",
		`{"format": 2, "paths": 3}`:              "has format 2, but this skein reads format 1",
		`{"network": "roads.csv"}`:               "is not a result",
		`{"format": 1, "status": "good"}`:        `has the status "good"`,
		`{"format": 1, "status": "optimal"}`:     "lacks objective, bound or paths_bound",
		`{"format": 1, "paths": [{"arcs": ""}]}`: "result.json:1: paths.arcs cannot hold this string",
	} {
		if _, err := ReadResult(temporary(t, "result.json", text)); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestLongListsGetALineForEachItem(t *testing.T) {
	want := &Result{
		Format: 1, Status: Feasible, PathsBound: 4, Warnings: []string{"w"},
		Unrouted: []Unrouted{{Name: "a\n  ]", Missing: 1, Reason: "]"}, {Name: `"paths": [`, Missing: 2}},
		Paths:    []Path{{Name: "p", Nodes: []string{"A", "B"}, Arcs: []int{0}, Lengths: map[string]float64{"hops": 1}}},
	}
	path := filepath.Join(t.TempDir(), "result.json")
	if err := want.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	got, err := ReadResult(path)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v (-written +read):\n%s", err, diff)
	}
	if text, _ := os.ReadFile(path); strings.Count(string(text), "\n    {\"name\"") != 3 {
		t.Errorf("got:\n%s", text)
	}
}
