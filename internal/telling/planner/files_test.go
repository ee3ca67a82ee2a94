package planner

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/network"
	"github.com/skein-solver/skein/problem"
)

func written(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWhatAFileIsTakenFor(t *testing.T) {
	loaded, err := network.Load(t.Context(), network.Source{Arcs: written(t, "a.csv", "from,to\nA,B\n")})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{"a.csv", "from,to,km\nA,B,1\n", links},
		{"service-roads.csv", "from,to,km\nA,B,1\n", links},
		{"a.csv", "from,to\nA,B\n", links},
		{"a.csv", "id,left,right\nL1,A,B\n", links},
		{"a.txt", "A B 1\nB C 2\n", links},
		{"a.csv", "name;from;to;count\nbank;A;B;2\n", services},
		{"demands.csv", "from,to\nA,B\n", services},
		{"a.csv", "name,route\nbank,A>B>C\n", services},
		{"a.json", `{"path-request": []}`, services},
		{"a_trips.tntp", "<NUMBER OF ZONES> 2\n", services},
		{"turns.csv", "from,via,to\nA,B,C\n", turns},
		{"a.csv", "id,lon,lat\nQ,1,2\n", nodes},
		{"a.csv", "id,owner\nA,Ann\n", nodes},
		{"a.geojson", `{"features": [{"geometry": {"type": "Point"}}]}`, nodes},
		{"sites.geojson", `{"features": [{"geometry": {"type": "Point"}}, {"geometry": {"type": "LineString"}}]}`, links},
		{"a.json", `{"network": "a.csv", "paths": []}`, aProblem},
		{"a.yaml", "graph: a.csv\n", aProblem},
		{"a.json", `{"format": 1, "status": "optimal", "paths": []}`, aPlan},
	} {
		got, err := Inspect(t.Context(), written(t, c[0], c[1]), Reading{}, loaded)
		if err != nil || len(got.Parts) != 1 || got.Parts[0].Role != c[2] {
			t.Errorf("%s with %q is taken for %+v (%v), want %s", c[0], c[1], got, err, c[2])
		}
	}
}

func TestAProblemKeepsItsNamesAndUnknownKeys(t *testing.T) {
	path := written(t, "p.yaml", `Paths: [{From: 007, to: null, via: {nodes: [1e3, 7, 1.50]}, count: 2, quantity: }]
where: {Duct: {NOT: [x]}}
new_goal: {on: true}`)
	got, err := Inspect(t.Context(), path, Reading{As: aProblem}, nil)
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"new_goal":{"on":true},"paths":[{"count":2,"from":"007","to":"null",` +
		`"via":{"nodes":["1e3",7,"1.50"]}}],"where":{"Duct":{"not":["x"]}}}`
	if text, _ := json.Marshal(got.Keys); string(text) != want {
		t.Errorf("got %s", text)
	}
}

func TestAPackedProblemRunsElsewhere(t *testing.T) {
	names := []string{"null", "007", "a: b, #c", "é\"\\ x", "-", "true"}
	csv := "a,b,km\n"
	for i := range names[1:] {
		csv += `"` + strings.ReplaceAll(names[i], `"`, `""`) + `","` + strings.ReplaceAll(names[i+1], `"`, `""`) + "\",1\n"
	}
	source := Source{
		Arcs:     written(t, "my links.csv", csv),
		Settings: map[string]any{"directed": "false", "columns": map[string]any{"from": "a", "to": "b"}},
	}
	text, _ := json.Marshal(map[string]any{
		"network": map[string]any{"ref": "n"}, "apart": []any{}, "paths": []any{map[string]any{"route": names}},
	})
	var packed bytes.Buffer
	find := func(string) (Source, error) { return source, nil }
	if err := Pack(&packed, text, []string{"--set=a=[1,\n2]"}, find); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, archive); err != nil {
		t.Fatal(err)
	}
	p, err := problem.Load(filepath.Join(folder, packedProblem))
	if err != nil {
		t.Fatal(err)
	}
	in, err := problem.Compile(p)
	if err != nil || in.Directed || len(in.Requests[0].Route) != len(names) || p.Apart == nil {
		t.Errorf("got %+v, %v", p, err)
	}
}
