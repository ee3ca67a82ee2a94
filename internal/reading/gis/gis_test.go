package gis_test

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestCases(t *testing.T) { netcase.Run(t) }

var (
	west, middle, east = geometry.Point{X: 0, Y: 0}, geometry.Point{X: 300, Y: 400}, geometry.Point{X: 600, Y: 0}
	twoRoads           = netcase.Shp(3, []geometry.Point{west, middle, east}, []geometry.Point{east, west},
		[]geometry.Point{west, middle})
	twoRoadsTable = netcase.DBF("ONEWAY:L cost:N", []string{" ", "T", "7.500"}, []string{" ", "F", "2"},
		[]string{"*", "F", "1"})
)

func TestShapefiles(t *testing.T) {
	const feet = `PROJCS["x",GEOGCS["y",UNIT["Degree",0.017]],PROJECTION["Transverse_Mercator"],UNIT["Foot",0.3048]]`
	folder := t.TempDir()
	write := func(name string, content []byte) string {
		return filecase.Write(t, filepath.Join(folder, name), content)
	}
	roads, sites := write("roads.shp", twoRoads), write("sites.shp", netcase.Shp(1, []geometry.Point{east}))
	netcase.Expect(t, network.Source{Arcs: roads}, "has no .dbf", "0 0 - 300 400 length=500")
	write("roads.DBF", twoRoadsTable)
	write("roads.prj", []byte(feet))
	write("sites.dbf", netcase.DBF("NAME:C", []string{" ", "\xa3\xf3d\x9f"}))
	write("sites.cpg", []byte("1250"))
	netcase.Expect(t, network.Source{Arcs: roads, Nodes: sites},
		"shapefile with 2 nodes\n0 0 > 600 0 cost=7.5 km=0.3048 length=1000\n600 0 - 0 0 cost=2 km=0.18288 length=600\n",
		`600 0: "Łódź" x=600`)
	places := netcase.MustRead(t, network.Source{Arcs: roads}).Instance().Places
	if x, y := places.Shapes.Of(0); places.CRS.WKT != feet || !slices.Equal(x, []float64{300}) ||
		!slices.Equal(y, []float64{400}) {
		t.Errorf("the system is %+v, and the first arc passes %v, %v", places.CRS, x, y)
	}
	both := netcase.Temporary(t, "both.zip",
		netcase.Zipped(t, "a/roads.shp", string(twoRoads), "a/roads.dbf", string(twoRoadsTable), "rails.shp", string(twoRoads)))
	netcase.Expect(t, network.Source{Arcs: both}, `several layers of lines: "roads", "rails"`)
	netcase.Expect(t, network.Source{Arcs: both, Layer: "Roads"}, "0 0 > 600 0 cost=7.5")
	netcase.Expect(t, network.Source{Arcs: write("roads.shp", twoRoads[:len(twoRoads)-9])},
		"the shapefile is damaged or cut short (shape 3")
	write("roads.DBF", twoRoadsTable[:len(twoRoadsTable)-9])
	netcase.Expect(t, network.Source{Arcs: write("roads.shp", twoRoads)}, "its .dbf has fewer rows")
}

func TestGeoPackages(t *testing.T) {
	withHeights := netcase.Little([]byte{1}, uint32(1005), uint32(1), []byte{1}, uint32(1002), uint32(2),
		[6]float64{0, 0, 9, 300, 400, 9})
	content := netcase.GeoPackage(t, `
		CREATE TABLE ducts (fid INTEGER PRIMARY KEY, geom, oneway BOOLEAN, laid DATE);
		CREATE TABLE "odd ""bends""" (fid INTEGER PRIMARY KEY, geom);
		CREATE TABLE sites (fid INTEGER PRIMARY KEY, geom, Name TEXT, owner TEXT);
		CREATE VIEW seen AS SELECT * FROM ducts;
		INSERT INTO gpkg_geometry_columns VALUES ('ducts', 'geom', 'GEOMETRY', 2154), ('odd "bends"', 'geom', 'CURVE', 2154),
			('sites', 'geom', 'POINT', 2154), ('seen', 'geom', 'LINESTRING', 2154)`, func(insert func(string, ...any)) {
		insert("INSERT INTO ducts VALUES (7, ?, 1, '2020-01-01'), (8, NULL, 0, NULL)", netcase.GeoPackageBlob(withHeights))
		insert(`INSERT INTO "odd ""bends""" VALUES (1, ?)`, netcase.GeoPackageBlob(netcase.Little([]byte{1}, uint32(8), uint32(0))))
		insert("INSERT INTO sites VALUES (1, ?, 'Hill', 'Acme')", netcase.GeoPackageBlob(netcase.Little([]byte{1}, uint32(1), middle)))
	})
	path := netcase.Temporary(t, "a #1?.gpkg", content)
	netcase.Expect(t, network.Source{Arcs: path}, `several layers of lines: "ducts", "odd \"bends\"", "seen"; pick one with network.layer`)
	netcase.Expect(t, network.Source{Arcs: path, Layer: "duct"}, `did you mean "ducts"?`)
	netcase.Expect(t, network.Source{Arcs: path, Layer: `odd "bends"`}, "it has a curve")
	netcase.Expect(t, network.Source{Arcs: path, Layer: "seen"}, "is a view")
	for _, path := range []string{path, netcase.Temporary(t, "packed.gpkg.gz", netcase.Gzipped(t, content))} {
		netcase.Expect(t, network.Source{Arcs: path, Layer: "ducts"}, "0 0 > 300 400 id=7 km=0.5 length=500\n", `300 400: "Hill"`)
	}
	n, err := network.ReadFor(t.Context(), network.Source{Arcs: path, Layer: "ducts"}, use.Columns{Words: []string{"owner"}})
	if err != nil {
		t.Fatal(err)
	}
	if owners, err := n.Words("owner"); err != nil || len(owners.OfNode.Of(1)) != 1 ||
		n.Instance().Places.CRS.Code != 2154 {
		t.Errorf("got the owners %+v (%v) and the system %+v", owners, err, n.Instance().Places.CRS)
	}
}

func TestKMZ(t *testing.T) {
	const line = "<kml><Placemark><LineString><coordinates>0,0 0,1</coordinates></LineString></Placemark></kml>"
	netcase.Expect(t, network.Source{Arcs: netcase.Temporary(t, "route.kmz", netcase.Zipped(t, "files/other.kml", "<kml/>", "doc.kml", line))},
		"0 0 - 0 1 km=111.1951")
}

func FuzzGeoJSON(f *testing.F) { netcase.Fuzz(f, "geojson") }

func FuzzKML(f *testing.F) { netcase.Fuzz(f, "kml") }

// FuzzJunctions cuts and snaps lines.
func FuzzJunctions(f *testing.F) {
	for _, c := range filecase.Load(f, "testdata/lines.txtar") {
		f.Add(c.Files[0].Data, uint16(3), true)
	}
	path := filepath.Join(f.TempDir(), "lines.geojson")
	f.Fuzz(func(t *testing.T, content []byte, snap uint16, cut bool) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content), Snap: float64(snap),
			Junctions: map[bool]string{true: "vertices"}[cut]})
	})
}

func FuzzShapefile(f *testing.F) {
	f.Add(twoRoads, twoRoadsTable, `PROJCS["x",UNIT["Foot",0.3048],AUTHORITY["EPSG","2223"]]`, "88592")
	stem := filepath.Join(f.TempDir(), "roads")
	f.Fuzz(func(t *testing.T, shp, dbf []byte, prj, cpg string) {
		filecase.Write(t, stem+".dbf", dbf)
		filecase.Write(t, stem+".prj", prj)
		filecase.Write(t, stem+".cpg", cpg)
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, stem+".shp", shp)})
	})
}

// FuzzGeoParquet varies the geometry and its description, which GeoPackage has in much the same form.
func FuzzGeoParquet(f *testing.F) {
	f.Add(netcase.LineWKB(west, middle), netcase.GeoMetadata)
	f.Add(netcase.Little([]byte{1}, uint32(7), uint32(2), netcase.LineWKB(west, east), []byte{1}, uint32(1), east),
		`{"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", "crs": {"type": "ProjectedCRS",
		"id": {"authority": "EPSG", "code": 2154}, "coordinate_system": {"axis": [{"unit": "metre"}]}}}}}`)
	type row struct {
		Geometry []byte `parquet:"geometry"`
	}
	path := filepath.Join(f.TempDir(), "roads.parquet")
	f.Fuzz(func(t *testing.T, wkb []byte, metadata string) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, netcase.Parquet(t, []row{{wkb}}, metadata))})
	})
}

func TestShapefileNamesThatWereCut(t *testing.T) {
	read := func(fields string, columns map[string]string, want string) {
		t.Helper()
		row := []string{" ", "1", "2", "3", "4", "5"}[:1+len(strings.Fields(fields))]
		netcase.Expect(t, network.Source{Columns: columns, Arcs: netcase.Temporary(t, "roads.zip", netcase.Zipped(t,
			"a.shp", string(netcase.Shp(3, []geometry.Point{west, east})), "a.dbf", string(netcase.DBF(fields, row))))}, want)
	}
	read("cost:N reverse_co:N minutes:N reverse_mi:N", nil, "cost=1/2 minutes=3/4")
	read("cost:N reverse_co:N minutes:N reverse_mi:N miles:N", nil, `the name of the column "reverse_mi" was cut`)
	read("cost:N reverse_co:N minutes:N reverse_mi:N miles:N", map[string]string{"reverse_miles": "reverse_mi"},
		"minutes=3 miles=5/4")
}

func TestTheLanguageDriverGivesTheCodePage(t *testing.T) {
	for driver, want := range map[byte]string{0x0e: "Düren - B", 0x1f: "Düren - B", 0x6a: `encoding "CP737" is unknown`} {
		table := netcase.DBF("u:C v:C", []string{" ", "D\x81ren", "B"})
		table[29] = driver
		netcase.Expect(t, network.Source{Arcs: netcase.Temporary(t, "roads.zip", netcase.Zipped(t,
			"a.shp", string(netcase.Shp(3, []geometry.Point{west, east})), "a.dbf", string(table)))}, want)
	}
}

func TestAGeoPackageBehindALinkHasTheEditsInItsLog(t *testing.T) {
	path := netcase.Temporary(t, "roads.gpkg", netcase.GridGeoPackage(t, 2))
	db, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close() //nolint:errcheck // the log must stay open until the end
	link := filepath.Join(t.TempDir(), "latest.gpkg")
	_, err = db.Exec("PRAGMA journal_mode = WAL; UPDATE roads SET length = 777")
	if err = errors.Join(err, os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	netcase.Expect(t, network.Source{Arcs: link}, "length=777")
}

func FuzzGeoPackage(f *testing.F) {
	f.Add(netcase.GridGeoPackage(f, 2))
	path := filepath.Join(f.TempDir(), "roads.gpkg")
	f.Fuzz(func(t *testing.T, content []byte) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content)})
	})
}

func TestKMZFollowsLinksWithinItself(t *testing.T) {
	const line = "<Placemark><LineString><coordinates>0,0 0,1</coordinates></LineString></Placemark>"
	const link = "<NetworkLink><name>a</name><Link><href>layers/a.kml</href></Link></NetworkLink>"
	netcase.Expect(t, network.Source{Arcs: netcase.Temporary(t, "route.kmz", netcase.Zipped(t,
		"doc.kml", "<kml>"+link+link+"</kml>", "layers/a.kml", "<kml>"+link+line+"</kml>"))},
		"2 nodes\n0 0 - 0 1 km=111.1951 length=111.1951\n0 0:")
	netcase.Expect(t, network.Source{Arcs: netcase.Temporary(t, "route.kml", "<kml>"+link+"</kml>")}, "! ", "NetworkLink")
}
