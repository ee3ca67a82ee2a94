package report

import (
	"archive/zip"
	"bytes"
	"database/sql"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/geojson"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/problem"
)

// shaped is the first path of replanned, which takes its first arc backwards.
var shaped = orb.LineString{{2, 48}, {2, 48.5}, {2.5, 49}, {3, 49}, {4, 48}}

func sheet(t *testing.T, workbook []byte, name string) (rows [][]string) {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		t.Fatal(err)
	}
	decode := func(part string, into any) {
		content, err := fs.ReadFile(archive, part)
		if err = errors.Join(err, xml.Unmarshal(content, into)); err != nil || bytes.Contains(content, []byte("<f>")) {
			t.Fatalf("%s has a formula, or: %v", part, err)
		}
	}
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"sheetId,attr"`
		} `xml:"sheets>sheet"`
	}
	var cells struct {
		Rows []struct {
			Cells []struct {
				Number string `xml:"v"`
				Text   string `xml:"is>t"`
			} `xml:"c"`
		} `xml:"sheetData>row"`
	}
	decode("xl/workbook.xml", &book)
	for _, s := range book.Sheets {
		if s.Name == name {
			decode("xl/worksheets/sheet"+s.ID+".xml", &cells)
		}
	}
	for i, row := range cells.Rows {
		rows = append(rows, nil)
		for _, cell := range row.Cells {
			rows[i] = append(rows[i], cell.Number+cell.Text)
		}
	}
	return rows
}

func TestWorkbook(t *testing.T) {
	in, result := replanned(t)
	_, content := written(t, ".xlsx", in, result)
	for name, want := range map[string][][]string{
		"paths": {
			{"path", "name", "from", "to", "km", "hops", "shares", "change", "nodes", "arcs"},
			{"0", "bank", "A", "Z", "3", "2", "duct d7", "kept", "A > M > Z", "L1 > L2"},
			{"1", "bank", "A", "Z", "7", "2", "duct d7", "moved", "A > N > Z", "L3 > L4"},
		},
		"links": {
			{"arc", "from", "to", "paths", "load", "capacity", "percent_full", "arc_id", "shared"},
			{"0", "M", "A", "1", "10", "10", "100", "L1", "yes"}, {"1", "M", "Z", "1", "10", "40", "25", "L2", "no"},
			{"2", "A", "N", "1", "10", "40", "25", "L3", "yes"}, {"3", "N", "Z", "1", "10", "40", "25", "L4", "no"},
		},
		"shared":   {{"rule", "kind", "name", "paths", "penalty"}, {"apart[0]", "duct", "d7", "bank; bank", "5"}},
		"moved":    {{"name"}, {"bank"}},
		"unrouted": {{"name", "missing", "reason"}, {"spare", "1", markup}},
		"warnings": {{"warning"}, {formula}},
		"summary": {
			{"title", "status", "paths", "paths_bound", "penalty", "penalty_bound", "objective", "bound"},
			{markup, "feasible", "2", "2", "6", "1", "100", "50"},
		},
	} {
		if diff := cmp.Diff(want, sheet(t, content, name)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestWorkbookKeepsToExcelsLimits(t *testing.T) {
	for text, want := range map[string]string{"a\x01<": "a_x0001_&lt;", "_x0041_x0042_": "_x005F_x0041_x005F_x0042_"} {
		if got := cellText(text); got != want {
			t.Errorf("%q is written as %q, want %q", text, got, want)
		}
	}
	if got := cellText(strings.Repeat("é", 40_000)); len([]rune(got)) > mostCellUnits ||
		!strings.Contains(got, "cut short") {
		t.Errorf("a long cell keeps %d letters", len([]rune(got)))
	}
	sheets := sheetsOf([]*table{listTable("rules", "rule", []string{"a", "b", "c"})}, 2)
	if len(sheets) != 2 || sheets[1].name != "rules 2" || sheets[1].rows[0][0] != "c" {
		t.Errorf("three rows in sheets of two: %+v", sheets)
	}
	if got := columnLetters(25) + " " + columnLetters(26) + " " + columnLetters(702); got != "Z AA AAA" {
		t.Error(got)
	}
}

func TestGeoJSONKeepsShapesAndCRS(t *testing.T) {
	in, result := replanned(t)
	in.Places.Geographic, in.Places.CRS = false, instance.CRS{Authority: "EPSG", Code: 2154}
	_, content := written(t, ".geojson", in, result)
	collection, err := geojson.UnmarshalFeatureCollection(content)
	if err != nil {
		t.Fatal(err)
	}
	if first := collection.Features[0]; !orb.Equal(first.Geometry, shaped) || first.Properties["shares"] != "duct d7" {
		t.Errorf("the first path is %+v", first)
	}
	members, _ := json.Marshal(collection.ExtraMembers)
	for _, want := range []string{`"urn:ogc:def:crs:EPSG::2154"`, `"penalty_bound":1`, `"name":"d7"`,
		`"name":"spare"`} {
		if !bytes.Contains(members, []byte(want)) {
			t.Errorf("no %s in %s", want, members)
		}
	}
	var out bytes.Buffer
	if err := Render(&out, ".kml", "", in, result); !errors.Is(err, problem.ErrInput) || out.Len() > 0 {
		t.Errorf("projected coordinates give %d bytes of KML: %v", out.Len(), err)
	}
}

func TestGeoPackage(t *testing.T) {
	in, result := replanned(t)
	in.Places.Geographic, in.Places.CRS = false, instance.CRS{WKT: `LOCAL_CS["it's ours"]`}
	in.Weights[0].Name, in.Weights[1].Name = "FID", `km"); DROP TABLE paths; --`
	path, _ := written(t, ".gpkg", in, result)
	db, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	var blob []byte
	var km, hops float64
	var crs, reason string
	if err := db.QueryRowContext(t.Context(), `
		SELECT geom, "km""); DROP TABLE paths; --", FID_, definition, reason
		FROM paths, unrouted, gpkg_geometry_columns NATURAL JOIN gpkg_spatial_ref_sys
		WHERE path = 0 AND table_name = 'paths'`).Scan(&blob, &km, &hops, &crs, &reason); err != nil {
		t.Fatal(err)
	}
	line, err := wkb.Unmarshal(blob[8:])
	if err != nil || !orb.Equal(line, shaped) || km != 3 || hops != 2 || crs != in.Places.CRS.WKT || reason != markup {
		t.Errorf("got %v, %v km, %v hops, %q and %q: %v", line, km, hops, crs, reason, err)
	}
}

func TestKMLKeepsTextAsText(t *testing.T) {
	in, result := replanned(t)
	in.Requests[0].Name, result.Paths[0].Name, result.Paths[1].Name = markup, markup, markup
	_, content := written(t, ".kml", in, result)
	var kml struct {
		About string `xml:"Document>description"`
		Marks []struct {
			Name        string `xml:"name"`
			Description string `xml:"description"`
			Line        string `xml:"LineString>coordinates"`
		} `xml:"Document>Folder>Placemark"`
	}
	if err := xml.Unmarshal(content, &kml); err != nil {
		t.Fatal(err)
	}
	first := kml.Marks[0]
	if first.Name != markup || first.Line != "2,48 2,48.5 2.5,49 3,49 4,48" ||
		!strings.Contains(kml.About, "penalty: 6") {
		t.Errorf("the first path is %+v, in a document about %s", first, kml.About)
	}
	for _, html := range []string{first.Description, kml.About} {
		if strings.Contains(html, "<img") || !strings.Contains(html, "&lt;img") {
			t.Errorf("markup is not text in %s", html)
		}
	}
}

func TestRulesInWords(t *testing.T) {
	in := load(t, ducts+`
where: {km: {max: 4}}
paths:
  - {name: bank, from: A, to: Z, count: 2, quantity: 10, limits: {km: {min: 1, max: 9}}, group: gold}
  - {name: video, from: A, to: Z, count: {max: 1}, via: {nodes: [N, M], ordered: true}, avoid: {turns: [[A, N, Z]]}}
  - {name: legacy, route: [A, N, Z], avoid: {ids: [L2]}}
apart:
  - {by: [node, duct], per_request: true}
  - {by: span, between: [[video], [legacy, gold]], penalty: 5}
balance: [{weight: km, spread: 2, within: 0.1, per_request: true, paths: [bank, video]}]
previous: {paths: [{name: bank, nodes: [A, M, Z]}], penalty: 3}
`)
	want := []string{
		"Find as many paths as possible, then the least penalty, then the least total quantity × km.",
		"Each request’s own paths share no node, arc or duct, their common ends aside (apart[0]).",
		"The paths of video share no span with those of bank and legacy, " +
			"where possible, at a penalty of 5 a time (apart[1]).",
		"The quantities on an arc add up to at most its capacity.",
		"For each of bank and video, its own paths are within 10% of their mean " +
			"and at most 2 apart in km (balance[0]).",
		"Every path takes only arcs with km at most 4, and in all avoids 1 arc.",
		"Keep to the earlier plan of 1 path, at a penalty of 3 for each that moves.",
		"bank: 2 paths from A to Z, of quantity 10; each is between 1 and 9 in km.",
		"video: up to 1 path from A to Z; it passes N and M in that order; avoids turning A → N → Z.",
		"legacy: 1 path from A to Z; it keeps to its fixed route of 3 nodes; avoids M – Z (L2).",
	}
	if diff := cmp.Diff(want, (&scene{in: in}).rules()); diff != "" {
		t.Error(diff)
	}

	many, _ := planted(t, 80, 50)
	rules := (&scene{in: many}).rules()
	if len(rules) > 8 || !slices.ContainsFunc(rules,
		func(rule string) bool { return strings.Contains(rule, "45 others: 1 path each") }) {
		t.Errorf("fifty like requests take %q", rules)
	}
}
