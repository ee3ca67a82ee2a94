package network

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/testing/filecase"
)

// expect checks that reading a source shows some lines.
func expect(t *testing.T, source Source, wants ...string) {
	t.Helper()
	got := show(t, source)
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%s: got\n%s\nwant %s", filepath.Base(source.Arcs), got, want)
		}
	}
}

func TestDamagedFilesAreRefusedByName(t *testing.T) {
	names := map[string]string{
		"grid.osm.pbf": "PBF", "grid.gpkg": "GeoPackage", "grid.zip": "zip archive",
		"grid.xlsx":    "zip archive|Excel workbook",
		"grid.parquet": "Parquet", "grid.geoparquet": "Parquet",
	}
	for _, f := range gridFormats {
		if names[f.file] == "" {
			continue
		}
		path := f.write(t, 12)
		whole, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		damaged := [][]byte{append([]byte("\x00\x01garbage"), whole[9:]...), whole[:len(whole)-1]}
		for cut := 24; cut < len(whole); cut += len(whole) / 7 {
			damaged = append(damaged, whole[:cut])
		}
		for _, content := range damaged {
			got := show(t, Source{Arcs: filecase.Write(t, path, content)})
			if !regexp.MustCompile(`^! .*(` + names[f.file] + `).*damaged`).MatchString(got) {
				t.Errorf("%s with %d of %d bytes: got %.200s", f.file, len(content), len(whole), got)
			}
		}
		// Not every format can tell a changed byte, but none may panic or blame anything but the input.
		for at := 0; at < len(whole); at += len(whole)/25 + 1 {
			content := slices.Clone(whole)
			content[at] ^= 0xff
			show(t, Source{Arcs: filecase.Write(t, path, content)})
		}
	}
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	for _, c := range []struct{ file, content, want string }{
		{"links.xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00", "soffice --headless --convert-to xlsx"},
		{"links.ods", string(zipped(t, "content.xml", "<a/>")), "OpenDocument"},
		{"board.dsn", "(pcb board.dsn\n (parser)\n)", "Specctra"},
		{"board", "(kicad_pcb (version 4)\n (layers a b)\n)", "KiCad"},
		{"trace.gpx", `<?xml version="1.0"?>` + "\n<gpx version=\"1.1\">\n</gpx>", "ogr2ogr"},
		{"roads.gml", `<?xml version="1.0"?>` + "\n" + `<ogr:FeatureCollection xmlns:gml="http://www.opengis.net/gml">`,
			"Geography Markup"},
		{"roads.json", `{"type": "Topology", "objects": {}}`, "TopoJSON"},
		{"roads.json", `{"version": 0.6, "osm3s": {}, "elements": [{"uid": 7}]}`, "Overpass"},
		{"roads.net", "*Vertices 2\n*Edges\n1 2\n", "Pajek"},
		{"roads.csv.xz", "\xfd7zXZ\x00\x00", "xz -dk"},
		{"plain.xls", "a\tb\tc\nx\ty\tz\n", "no row of headings"},
	} {
		expect(t, Source{Arcs: temporary(t, c.file, c.content)}, c.want)
	}
	expect(t, Source{Arcs: filepath.Dir(temporary(t, "city.gdb/a00000001.gdbtable", "x"))}, "file geodatabase", "ogr2ogr")
}

var (
	west, middle, east = geometry.Point{X: 0, Y: 0}, geometry.Point{X: 300, Y: 400}, geometry.Point{X: 600, Y: 0}
	twoRoads           = shpFile(3, []geometry.Point{west, middle, east}, []geometry.Point{east, west},
		[]geometry.Point{west, middle})
	twoRoadsTable = dbfFile("ONEWAY:L cost:N", []string{" ", "T", "7.500"}, []string{" ", "F", "2"},
		[]string{"*", "F", "1"})
)

func TestShapefiles(t *testing.T) {
	const feet = `PROJCS["x",GEOGCS["y",UNIT["Degree",0.017]],PROJECTION["Transverse_Mercator"],UNIT["Foot",0.3048]]`
	folder := t.TempDir()
	write := func(name string, content []byte) string {
		return filecase.Write(t, filepath.Join(folder, name), content)
	}
	roads, sites := write("roads.shp", twoRoads), write("sites.shp", shpFile(1, []geometry.Point{east}))
	expect(t, Source{Arcs: roads}, "has no .dbf", "0 0 - 300 400 length=500")
	write("roads.DBF", twoRoadsTable)
	write("roads.prj", []byte(feet))
	write("sites.dbf", dbfFile("NAME:C", []string{" ", "\xa3\xf3d\x9f"}))
	write("sites.cpg", []byte("1250"))
	expect(t, Source{Arcs: roads, Nodes: sites},
		"shapefile with 2 nodes\n0 0 > 600 0 cost=7.5 km=0.3048 length=1000\n600 0 - 0 0 cost=2 km=0.18288 length=600\n",
		`600 0: "Łódź" x=600`)
	places := mustRead(t, Source{Arcs: roads}).Instance().Places
	if x, y := places.Shapes.Of(0); places.CRS.WKT != feet || !slices.Equal(x, []float64{300}) ||
		!slices.Equal(y, []float64{400}) {
		t.Errorf("the system is %+v, and the first arc passes %v, %v", places.CRS, x, y)
	}
	both := temporary(t, "both.zip",
		zipped(t, "a/roads.shp", string(twoRoads), "a/roads.dbf", string(twoRoadsTable), "rails.shp", string(twoRoads)))
	expect(t, Source{Arcs: both}, `several layers of lines: "roads", "rails"`)
	expect(t, Source{Arcs: both, Layer: "Roads"}, "0 0 > 600 0 cost=7.5")
	expect(t, Source{Arcs: write("roads.shp", twoRoads[:len(twoRoads)-9])},
		"the shapefile is damaged or cut short (shape 3")
	write("roads.DBF", twoRoadsTable[:len(twoRoadsTable)-9])
	expect(t, Source{Arcs: write("roads.shp", twoRoads)}, "its .dbf has fewer rows")
}

func TestGeoPackages(t *testing.T) {
	withHeights := little([]byte{1}, uint32(1005), uint32(1), []byte{1}, uint32(1002), uint32(2),
		[6]float64{0, 0, 9, 300, 400, 9})
	content := geoPackage(t, `
		CREATE TABLE ducts (fid INTEGER PRIMARY KEY, geom, oneway BOOLEAN, laid DATE);
		CREATE TABLE "odd ""bends""" (fid INTEGER PRIMARY KEY, geom);
		CREATE TABLE sites (fid INTEGER PRIMARY KEY, geom, Name TEXT, owner TEXT);
		CREATE VIEW seen AS SELECT * FROM ducts;
		INSERT INTO gpkg_geometry_columns VALUES ('ducts', 'geom', 'GEOMETRY', 2154), ('odd "bends"', 'geom', 'CURVE', 2154),
			('sites', 'geom', 'POINT', 2154), ('seen', 'geom', 'LINESTRING', 2154)`, func(insert func(string, ...any)) {
		insert("INSERT INTO ducts VALUES (7, ?, 1, '2020-01-01'), (8, NULL, 0, NULL)", geoPackageBlob(withHeights))
		insert(`INSERT INTO "odd ""bends""" VALUES (1, ?)`, geoPackageBlob(little([]byte{1}, uint32(8), uint32(0))))
		insert("INSERT INTO sites VALUES (1, ?, 'Hill', 'Acme')", geoPackageBlob(little([]byte{1}, uint32(1), middle)))
	})
	path := temporary(t, "a #1?.gpkg", content)
	expect(t, Source{Arcs: path}, `several layers of lines: "ducts", "odd \"bends\"", "seen"; pick one with network.layer`)
	expect(t, Source{Arcs: path, Layer: "duct"}, `did you mean "ducts"?`)
	expect(t, Source{Arcs: path, Layer: `odd "bends"`}, "it has a curve")
	expect(t, Source{Arcs: path, Layer: "seen"}, "is a view")
	for _, path := range []string{path, temporary(t, "packed.gpkg.gz", gzipped(t, content))} {
		expect(t, Source{Arcs: path, Layer: "ducts"}, "0 0 > 300 400 id=7 km=0.5 length=500\n", `300 400: "Hill"`)
	}
	n, err := ReadFor(t.Context(), Source{Arcs: path, Layer: "ducts"}, use.Columns{Words: []string{"owner"}})
	if err != nil {
		t.Fatal(err)
	}
	if owners, err := n.Words("owner"); err != nil || len(owners.OfNode.Of(1)) != 1 ||
		n.Instance().Places.CRS.Code != 2154 {
		t.Errorf("got the owners %+v (%v) and the system %+v", owners, err, n.Instance().Places.CRS)
	}
}

func TestParquetTypes(t *testing.T) {
	type row struct {
		From   string   `parquet:"A end"`
		To     uint64   `parquet:"Z end"`
		Cost   int64    `parquet:"cost,decimal(2:12)"`
		Delay  *float32 `parquet:"ms"`
		Ducts  []string `parquet:"duct,list"`
		Opened int32    `parquet:"opened,date"`
	}
	path := temporary(t, "links.parquet", parquetFile(t,
		[]row{{" A", 1 << 63, 1205, new(float32(0.1)), []string{"d1", "d2"}, 9}, {"B", 1, 5, nil, nil, 9}}, ""))
	expect(t, Source{Arcs: path, Blank: map[string]float64{"ms": 3}},
		"A > 9223372036854775808 cost=12.05 ms=0.1\nB > 1 cost=0.05 ms=3\n")
	n, err := Load(t.Context(), Source{Arcs: path})
	if err != nil {
		t.Fatal(err)
	}
	if ducts, err := n.Words("duct"); err != nil || len(ducts.OfArc.Of(0)) != 2 || len(ducts.OfArc.Of(1)) != 0 {
		t.Errorf("got the ducts %+v (%v)", ducts, err)
	}
}

func TestPBFHoldsItsRestrictionAndPositions(t *testing.T) {
	expect(t, Source{Arcs: temporary(t, "town.osm.pbf", gridPBF(t, 3, false))},
		"1 - 2 id=1 length=111.1951 km=0.1111951 minutes=0.2668682\n",
		"6: lon=0.002 lat=0.001\n", "no turn at 2 from arc 0 to 2\n")
}

func TestKMZ(t *testing.T) {
	const line = "<kml><Placemark><LineString><coordinates>0,0 0,1</coordinates></LineString></Placemark></kml>"
	expect(t, Source{Arcs: temporary(t, "route.kmz", zipped(t, "files/other.kml", "<kml/>", "doc.kml", line))},
		"0 0 - 0 1 km=111.1951")
}

func TestStandardInput(t *testing.T) {
	for _, content := range [][]byte{[]byte("from,to\n1,2\n"), gridPBF(t, 2, true), gridGeoPackage(t, 2),
		gridShapefile(t, 2), gridParquet(t, 2, "")} {
		r, w, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		go func() { _, _ = w.Write(content); _ = w.Close() }() // a failure shows in what is read
		old := os.Stdin
		os.Stdin = r
		n, err := Read(t.Context(), Source{Arcs: "-"})
		os.Stdin = old
		if err = errors.Join(err, r.Close()); err != nil || n.Node("2") != 1 {
			t.Errorf("%.8q: %v", content, err)
		}
	}
}
