package problem

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

// fuzzProblem checks that any file is either bad input or a problem that can be written out.
func fuzzProblem(f *testing.F, extension string) {
	f.Helper()
	for _, archive := range []string{"version1", "forms", "mistakes", "rules", "rule-mistakes"} {
		for _, c := range filecase.Load(f, "testdata/"+archive+".txtar") {
			if filepath.Ext(c.Files[0].Name) == extension {
				f.Add(c.Files[0].Data)
			}
		}
	}
	path := temporary(f, "problem"+extension, "")
	f.Fuzz(func(t *testing.T, text []byte) {
		if bytes.ContainsAny(text, `/\`) {
			t.Skip("it may name a file outside the test's folder")
		}
		show(t, filecase.Write(t, path, text))
	})
}

func FuzzYAML(f *testing.F) { fuzzProblem(f, ".yaml") }
func FuzzJSON(f *testing.F) { fuzzProblem(f, ".json") }

func FuzzRequestTable(f *testing.F) {
	f.Add("name,from,to,count,quantity,via,avoid,max_minutes,group\na,Paris,Lyon|Toulouse,max,1.5,,Orléans,720,north\n")
	f.Add("from;to;min_count;max_count;cost equal\nParis;Lyon;1;2;1,234\n")
	path := temporary(f, "problem.yaml", "{network: roads.csv, paths: demands.csv}")
	f.Fuzz(func(t *testing.T, text string) {
		filecase.Write(t, filepath.Join(filepath.Dir(path), "demands.csv"), text)
		show(t, path)
	})
}

// FuzzResult checks that whatever is read as a result can be judged, and written again.
func FuzzResult(f *testing.F) {
	for _, sample := range frozenResults {
		f.Add(readFile(f, sample))
	}
	in := compileText(f, diamond+"paths: [{name: p, from: S, to: T, via: {arcs: [[S, A]]}}]\nbalance: [{weight: cost, within: 1}]")
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := parseResult("result.json", text)
		if err == nil {
			Verify(in, r)
			err = r.Write(io.Discard)
		}
		if err != nil && !errors.Is(err, ErrInput) {
			t.Error(err)
		}
	})
}
