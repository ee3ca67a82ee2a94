package report

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/skein-solver/skein/problem"
)

func TestCSV(t *testing.T) {
	in := compile(t, diamond())
	header := []string{"path", "name", "from", "to", "km", "hops", "nodes", "arcs"}
	const caveat = "no answer, but a path of a changed problem: " + markup
	for result, want := range map[*problem.Result][][]string{
		twoWays(in): {
			header,
			{"0", markup, markup, "'=1+1", "2", "2", markup + " > " + quoted + " > =1+1", "0 > 1"},
			{"1", markup, markup, "'=1+1", "4", "2", markup + " > b > =1+1", "2 > 3"},
		},
		cutOff(in): {
			slices.Insert(slices.Clone(header), 4, "caveat", "breaks"),
			{"0", markup, markup, "'=1+1", caveat, "", "2", "2", markup + " > " + quoted + " > =1+1", "0 > 1"},
			{"1", markup, markup, "'=1+1", caveat, "", "4", "2", markup + " > b > =1+1", "2 > 3"},
		},
	} {
		_, content := written(t, ".CSV", in, result)
		got, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", result.Status, err, diff)
		}
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	for _, cell := range []string{"=A1", "+1", "-1+1", "@SUM(A1)", " =1", "\tx", "＝1", "-1 > -2"} {
		if got := asText(cell); got != "'"+cell {
			t.Errorf("%q is written as %q", cell, got)
		}
	}
	for _, cell := range []string{"", "-12", "a=b", "007"} {
		if got := asText(cell); got != cell {
			t.Errorf("%q is written as %q", cell, got)
		}
	}
}

func features(t *testing.T, p *problem.Problem, infeasible bool) []*geojson.Feature {
	t.Helper()
	in := compile(t, p)
	result := twoWays(in)
	if infeasible {
		result = cutOff(in)
	}
	_, content := written(t, ".geojson", in, result)
	collection, err := geojson.UnmarshalFeatureCollection(content)
	if err != nil {
		t.Fatal(err)
	}
	return collection.Features
}

func TestGeoJSON(t *testing.T) {
	want := &geojson.Feature{Type: "Feature", Geometry: orb.LineString{{0, 1}, {2, 0}, {4, 1}},
		Properties: geojson.Properties{
			"kind": "path", "path": 0.0, "name": markup, "from": markup, "to": formula, "km": 2.0, "hops": 2.0,
			"stroke": palette[0],
		}}
	if got := features(t, diamond(), false); len(got) != 2 || !cmp.Equal(want, got[0]) {
		t.Errorf("%d features: %s", len(got), cmp.Diff(want, got[0]))
	}

	var kinds []string
	for _, feature := range features(t, diamond(), true) {
		kinds = append(kinds, feature.Properties.MustString("kind")+" "+feature.Geometry.GeoJSONType())
	}
	if diff := cmp.Diff([]string{"obstacle LineString", "start Point", "obstacle Point", "end Point",
		"nearest LineString", "nearest LineString"},
		kinds); diff != "" {
		t.Error(diff)
	}
}

func TestGeoJSONIsCutAtTheAntimeridian(t *testing.T) {
	p := diamond()
	p.Network.Geographic = new(true)
	for i, lon := range []float64{170, -160, -170, -170, -170} {
		p.Network.NodeList[i].X = &lon
	}
	want := orb.MultiLineString{{{170, 1}, {180, 0.5}}, {{-180, 0.5}, {-170, 0}, {-160, 1}}}
	if got := features(t, p, false)[0].Geometry; !orb.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSVG(t *testing.T) {
	in := compile(t, diamond())
	for result, want := range map[*problem.Result]string{twoWays(in): "2 paths, total km 6, gap 50.00%",
		cutOff(in): "Proven infeasible"} {
		_, content := written(t, ".svg", in, result)
		var picture struct {
			Title string   `xml:"title"`
			Texts []string `xml:"text"`
			Paths []string `xml:"g>path>title"`
		}
		if err := xml.Unmarshal(content, &picture); err != nil {
			t.Fatal(err)
		}
		if picture.Title != markup || !slices.Equal(picture.Paths, []string{markup + " #1", markup + " #2"}) {
			t.Errorf("the title is %q and the paths are %q", picture.Title, picture.Paths)
		}
		for _, text := range []string{want, formula, quoted} {
			if !slices.Contains(picture.Texts, text) {
				t.Errorf("%q is not among %q", text, picture.Texts)
			}
		}
		if marked := bytes.Contains(content, []byte(`<path stroke="`+alarm)); marked != (result.Obstacle != nil) {
			t.Errorf("%s: an arc is marked as an obstacle: %t", result.Status, marked)
		}
	}
}

func TestBands(t *testing.T) {
	for name, c := range map[string]struct {
		rule  problem.Balance
		limit problem.Limit
		want  band // for paths of 2 and 4 km
	}{
		"within the mean": {rule: problem.Balance{Within: new(0.5)}, want: band{1.5, 4.5}},
		"around a number": {rule: problem.Balance{Within: new(0.5), Around: new(4.0)}, want: band{2, 6}},
		"around all":      {rule: problem.Balance{Within: new(2.0), AroundAll: true}, want: band{0, 9}},
		"spread":          {rule: problem.Balance{Spread: new(3.0)}, want: band{1.5, 4.5}},
		"and a limit": {rule: problem.Balance{Within: new(0.5)}, limit: problem.Limit{Max: new(4.0)},
			want: band{1.5, 4}},
	} {
		p := diamond()
		c.rule.Weight = "km"
		p.Balance = []problem.Balance{c.rule}
		if c.limit.Max != nil {
			p.Paths[0].Limits = map[string]problem.Limit{"km": c.limit}
		}
		in := compile(t, p)
		s, err := newScene("", in, twoWays(in))
		if err != nil {
			t.Fatal(err)
		}
		if km, hops := s.bands(1), s.bands(0); !slices.Equal(km, []band{c.want, c.want}) || hops[0].limited() {
			t.Errorf("%s: %v in km and %v in hops, want %v and none", name, km, hops, c.want)
		}
	}
}

func TestRefusalLeavesTheOldFile(t *testing.T) {
	placed, bare, partly := diamond(), diamond(), diamond()
	bare.Network.NodeList = nil
	partly.Network.NodeList[3].X, partly.Network.NodeList[3].Y = nil, nil
	in := compile(t, placed)
	wrongCost, wrongCut, wrongNearest := twoWays(in), cutOff(in), cutOff(in)
	wrongCost.Objective++
	extraArc := cutOff(in)
	extraArc.Nearest.Paths[0].Arcs = []int{0, 1, 2}
	wrongCut.Obstacle.Arcs = []int{99}
	wrongNearest.Nearest.Paths[0].Nodes = nil

	for _, c := range []struct {
		file    string
		problem *problem.Problem
		result  *problem.Result
		want    string
	}{
		{"r.pdf", placed, twoWays(in), "end it in .html, .svg, .geojson, .gpkg, .kml, .csv or .xlsx"},
		{"r.html", placed, wrongCost, "the objective is 6, not 7"},
		{"r.html", placed, wrongCut, "that the network lacks"},
		{"r.svg", placed, wrongNearest, "fewer than two nodes"},
		{"r.svg", placed, extraArc, "one arc fewer than nodes"},
		{"r.geojson", bare, twoWays(in), "needs the nodes' positions"},
		{"r.geojson", partly, twoWays(in), `the position of node "b"`},
	} {
		path := filepath.Join(t.TempDir(), c.file)
		if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
			t.Fatal(err)
		}
		err := Write(path, "", compile(t, c.problem), c.result)
		if content, _ := os.ReadFile(path); !errors.Is(err, problem.ErrInput) ||
			!strings.Contains(err.Error(), c.want) || string(content) != "old" {
			t.Errorf("got %v and %.20q, want %q and the old file", err, content, c.want)
		}
	}
}

func TestAPageShedsDetailToFitButNoPath(t *testing.T) {
	in, result := planted(t, 100, 20)
	s, err := newScene("", in, result)
	if err != nil {
		t.Fatal(err)
	}
	budget := math.MaxInt
	for _, want := range []struct{ unnamed, thinned bool }{{false, false}, {true, false}, {true, true}} {
		packed, err := newPayload(s).packWithin(budget)
		if err != nil || len(packed) > budget {
			t.Fatalf("%d bytes for a budget of %d: %v", len(packed), budget, err)
		}
		budget = len(packed) - 1
		unzipped, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			t.Fatal(err)
		}
		var got payload
		if err := json.NewDecoder(unzipped).Decode(&got); err != nil {
			t.Fatal(err)
		}
		n := got.Network
		if n.Unnamed != want.unnamed || (len(n.From) < in.Arcs()) != want.thinned || len(n.Paths) != len(result.Paths) {
			t.Errorf("unnamed: %t, %d arcs and %d paths; want %+v", n.Unnamed, len(n.From), len(n.Paths), want)
		}
		for i, path := range n.Paths {
			ids, v := []string{}, int32(0)
			for _, step := range path {
				v += step
				ids = append(ids, n.IDs[v])
			}
			if !slices.Equal(ids, result.Paths[i].Nodes) {
				t.Errorf("path %d passes %q, want %q", i, ids, result.Paths[i].Nodes)
			}
		}
	}
}

func TestAMillionNodesFitInAPage(t *testing.T) {
	in, result := planted(t, 730, 6000)
	if _, content := written(t, ".html", in, result); in.Nodes < 1_000_000 || len(content) > 30_000_000 {
		t.Errorf("%d nodes take %d bytes", in.Nodes, len(content))
	}
}

func sweepRuns() []SweepRun {
	return []SweepRun{
		{Regions: "1", Overlap: "0", Status: problem.Optimal, Paths: 3, Objective: 90, Bound: 90, Seconds: 8},
		{Regions: "1", Overlap: "auto", Status: problem.Feasible, Paths: 3, Objective: 100, Seconds: 1,
			Recommended: true},
		{Regions: "1", Overlap: "auto", Seed: 2, Status: problem.Unknown, Seconds: 1, Recommended: true},
		{Regions: "4", Overlap: "0", Status: problem.Unknown, Seconds: 2},
		{Regions: "4", Overlap: "auto", Status: problem.Feasible, Paths: 2, Objective: 50, Seconds: 2},
		{Regions: "8", Overlap: "0", Status: problem.Feasible, Paths: 3, Objective: 90, Seconds: 4},
	}
}

func TestHeatMaps(t *testing.T) {
	s := newSweepView(sweepRuns())
	notRun := heatCell{Value: "–", Note: "not run"}
	if diff := cmp.Diff(heatMap{Overlaps: []string{"0", "auto"}, Rows: []heatRow{
		{"1", []heatCell{{"8.0 s", "", 7, false}, {"1.0 s", "", 1, true}}},
		{"4", []heatCell{{"2.0 s", "no answer", 0, false}, {"2.0 s", "", 3, false}}},
		{"8", []heatCell{{"4.0 s", "", 5, false}, notRun}},
	}}, s.heatMap("", "", s.timeCell)); diff != "" {
		t.Error("time:", diff)
	}
	if diff := cmp.Diff([]heatRow{
		{"1", []heatCell{{"90", "best", 1, false}, {"100", "+11.12%, 1 of 2 seeds", 7, true}}},
		{"4", []heatCell{{"–", "no answer", 0, false}, {"2 paths", "of 3", 7, false}}},
		{"8", []heatCell{{"90", "best", 1, false}, notRun}},
	}, s.heatMap("", "", s.qualityCell).Rows, cmpopts.EquateEmpty()); diff != "" {
		t.Error("quality:", diff)
	}
	if err := CheckSweepName("sweep.svg"); !errors.Is(err, problem.ErrInput) {
		t.Errorf("a sweep as SVG: %v", err)
	}
}

func TestNumber(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 0.1 + 0.2: "0.3", 354.24: "354.24", 1200: "1,200",
		123456789.4: "123,456,789", 1e30: "1e+30"} {
		if got := number(x); got != want {
			t.Errorf("%v is written as %q, want %q", x, got, want)
		}
	}
}
