package network

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

// fuzzReader starts from a format's cases. Whatever the files hold, reading gives either bad input
// or a network with sound weights, which show checks.
func fuzzReader(f *testing.F, format string) {
	f.Helper()
	for _, c := range filecase.Load(f, "testdata/"+format+".txtar") {
		var nodes []byte
		if len(c.Files) > 1 {
			nodes = c.Files[1].Data
		}
		f.Add(c.Files[0].Data, nodes)
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, arcs, nodes []byte) {
		source := Source{Arcs: filecase.Write(t, filepath.Join(folder, "arcs"), arcs), Format: format}
		if len(nodes) > 0 {
			source.Nodes = filecase.Write(t, filepath.Join(folder, "nodes."+format), nodes)
		}
		show(t, source)
	})
}

func FuzzTable(f *testing.F)    { fuzzReader(f, "table") }
func FuzzEdgeList(f *testing.F) { fuzzReader(f, "edge-list") }
func FuzzGraphML(f *testing.F)  { fuzzReader(f, "graphml") }
func FuzzGML(f *testing.F)      { fuzzReader(f, "gml") }
func FuzzNodeLink(f *testing.F) { fuzzReader(f, "node-link") }
func FuzzGeoJSON(f *testing.F)  { fuzzReader(f, "geojson") }
func FuzzSNDlib(f *testing.F)   { fuzzReader(f, "sndlib") }
func FuzzDIMACS(f *testing.F)   { fuzzReader(f, "dimacs") }
func FuzzTNTP(f *testing.F)     { fuzzReader(f, "tntp") }

// FuzzWorkbook varies a sheet's rows, as changes to the archive would only break its checksums.
func FuzzWorkbook(f *testing.F) {
	f.Add(workbookRows)
	path := filepath.Join(f.TempDir(), "roads.xlsx")
	f.Fuzz(func(t *testing.T, rows string) {
		show(t, Source{Arcs: filecase.Write(t, path, workbook(t, rows))})
	})
}

// FuzzAnyFile leaves format, compression and encoding to be told from the content.
func FuzzAnyFile(f *testing.F) {
	archives, _ := filepath.Glob("testdata/*.txtar") // the pattern is well formed
	for _, archive := range archives {
		f.Add(filecase.Load(f, archive)[0].Files[0].Data)
	}
	f.Add(gzipped(f, []byte("from,to\nA,B\n")))
	f.Add(workbook(f, workbookRows))
	f.Add([]byte("\xff\xfe" + strings.Join(strings.Split("u;v\nA;B\n", ""), "\x00") + "\x00"))
	f.Add([]byte("from;to\rOrl\xe9ans;N\xeemes\x1a"))
	path := filepath.Join(f.TempDir(), "network")
	f.Fuzz(func(t *testing.T, content []byte) {
		show(t, Source{Arcs: filecase.Write(t, path, content)})
	})
}

func FuzzGEXF(f *testing.F) { fuzzReader(f, "gexf") }
func FuzzDOT(f *testing.F)  { fuzzReader(f, "dot") }
func FuzzGNPy(f *testing.F) { fuzzReader(f, "gnpy") }
func FuzzOSM(f *testing.F)  { fuzzReader(f, "osm") }
func FuzzKML(f *testing.F)  { fuzzReader(f, "kml") }

// FuzzJunctions cuts and snaps lines.
func FuzzJunctions(f *testing.F) {
	for _, c := range filecase.Load(f, "testdata/lines.txtar") {
		f.Add(c.Files[0].Data, uint16(3), true)
	}
	path := filepath.Join(f.TempDir(), "lines.geojson")
	f.Fuzz(func(t *testing.T, content []byte, snap uint16, cut bool) {
		show(t, Source{Arcs: filecase.Write(t, path, content), Snap: float64(snap),
			Junctions: map[bool]string{true: "vertices"}[cut]})
	})
}

// FuzzPBF starts from blocks that are not compressed, as changes would only break their checksums.
func FuzzPBF(f *testing.F) {
	f.Add(gridPBF(f, 3, false))
	f.Add(gridPBF(f, 2, true))
	path := filepath.Join(f.TempDir(), "town.osm.pbf")
	f.Fuzz(func(t *testing.T, content []byte) { show(t, Source{Arcs: filecase.Write(t, path, content)}) })
}

func FuzzShapefile(f *testing.F) {
	f.Add(twoRoads, twoRoadsTable, `PROJCS["x",UNIT["Foot",0.3048],AUTHORITY["EPSG","2223"]]`, "88592")
	stem := filepath.Join(f.TempDir(), "roads")
	f.Fuzz(func(t *testing.T, shp, dbf []byte, prj, cpg string) {
		filecase.Write(t, stem+".dbf", dbf)
		filecase.Write(t, stem+".prj", prj)
		filecase.Write(t, stem+".cpg", cpg)
		show(t, Source{Arcs: filecase.Write(t, stem+".shp", shp)})
	})
}

// FuzzGeoParquet varies the geometry and its description, which GeoPackage has in much the same form.
func FuzzGeoParquet(f *testing.F) {
	f.Add(lineWKB(west, middle), geoMetadata)
	f.Add(little([]byte{1}, uint32(7), uint32(2), lineWKB(west, east), []byte{1}, uint32(1), east),
		`{"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", "crs": {"type": "ProjectedCRS",
		"id": {"authority": "EPSG", "code": 2154}, "coordinate_system": {"axis": [{"unit": "metre"}]}}}}}`)
	type row struct {
		Geometry []byte `parquet:"geometry"`
	}
	path := filepath.Join(f.TempDir(), "roads.parquet")
	f.Fuzz(func(t *testing.T, wkb []byte, metadata string) {
		show(t, Source{Arcs: filecase.Write(t, path, parquetFile(t, []row{{wkb}}, metadata))})
	})
}

// FuzzSheets varies the cells and merges of the sheets that GNPy has.
func FuzzSheets(f *testing.F) {
	f.Add("City,Latitude,Longitude\nA,1,2\nB,3,4", "Node A,Node Z,Distance (km),Distance (km)\nA,B,,7\n,A,2\nmerge A2:A3")
	f.Add("", "From,To,Figures,\n,,Cost,km\nA,B,$1,2 km\n,C,,3 km\nTotal,,6,10\nmerge A1:A2 C1:D1 A3:A4 C3:C4")
	path := filepath.Join(f.TempDir(), "plan.xlsx")
	f.Fuzz(func(t *testing.T, nodes, links string) {
		show(t, Source{Arcs: filecase.Write(t, path, sheets(t, "Nodes", nodes, "Links", links))})
	})
}
