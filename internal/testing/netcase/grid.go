package netcase

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/reading/geometry"
)

// GridFormat writes a square grid, whose nodes are numbered from 1. In its head $N and $M stand
// for the numbers of nodes and arcs; a node gets its id, x and y, and an arc its ends and length.
type GridFormat struct {
	File, Weight                  string
	head, node, middle, arc, tail string
	pack                          func(testing.TB, []byte) []byte
	binary                        func(tb testing.TB, side int) []byte // in place of all the rest
}

// GridFormats has one for each format.
var GridFormats = []GridFormat{
	{File: "grid.csv", middle: "from,to,length\n", arc: "%d,%d,%d\n"},
	{File: "grid.csv.gz", middle: "from,to,length\n", arc: "%d,%d,%d\n", pack: Gzipped},
	{
		File: "grid.xlsx", pack: OneSheet,
		middle: `<row><c t="str"><v>from</v></c><c t="str"><v>to</v></c><c t="str"><v>length</v></c></row>`,
		arc:    "<row><c><v>%d</v></c><c><v>%d</v></c><c><v>%d</v></c></row>",
	},
	{File: "grid.edges", arc: "%d %d %d\n"},
	{File: "grid.gr", head: "p sp $N $M\n", arc: "a %d %d %d\n"},
	{File: "grid.tntp", head: "<NUMBER OF LINKS> $M\n", arc: "\t%d\t%d\t100\t%d\t1\t;\n"},
	{
		File: "grid.gml", head: "graph [\n", tail: "]\n",
		node: "node [ id %d x %d y %d ]\n", arc: "edge [ source %d target %d length %d ]\n",
	},
	{
		File: "grid.graphml", head: `<graphml><key id="w" for="edge" attr.name="length"/><graph edgedefault="directed">`,
		tail: "</graph></graphml>",
		node: `<node id="%d"><data key="x">%d</data><data key="y">%d</data></node>` + "\n",
		arc:  `<edge source="%d" target="%d"><data key="w">%d</data></edge>` + "\n",
	},
	{
		File: "grid.json", head: `{"nodes": [`, middle: `], "links": [`, tail: "]}",
		node: `{"id": %d, "x": %d, "y": %d},` + "\n", arc: `{"source": %d, "target": %d, "length": %d},` + "\n",
	},
	{
		File: "grid.geojson", head: `{"type": "FeatureCollection", "features": [`, tail: "]}",
		arc: `{"type": "Feature", "properties": {"u": %d, "v": %d, "length": %d}, "geometry": {"type": "LineString", ` +
			`"coordinates": [[0, 0], [1, 1]]}},` + "\n",
	},
	{
		File: "grid.sndlib", Weight: "routing_cost", head: "NODES (\n", middle: ")\nLINKS (\n", tail: ")\n",
		node: "%d ( %d %d )\n", arc: "L ( %d %d ) 0 0 %d 0 ( )\n",
	},
	{
		File: "grid.gexf", Weight: "weight", head: "<gexf><graph><nodes>", middle: "</nodes><edges>",
		tail: "</edges></graph></gexf>",
		node: `<node id="%d"><viz:position x="%d" y="%d"/></node>` + "\n",
		arc:  `<edge source="%d" target="%d" weight="%d"/>` + "\n",
	},
	{File: "grid.dot", head: "digraph {\n", tail: "}", node: `%d [pos="%d,%d"]` + "\n", arc: "%d -> %d [length=%d]\n"},
	{
		File: "grid.kml", head: "<kml><Document>", tail: "</Document></kml>",
		arc: `<Placemark><ExtendedData><Data name="u"><value>%d</value></Data><SimpleData name="v">%d</SimpleData>` +
			`<SimpleData name="length">%d</SimpleData></ExtendedData>` +
			"<LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>\n",
	},
	{File: "grid.gnpy.json", Weight: "km", binary: gridGNPy},
	{File: "grid.osm", Weight: "tag:length", binary: gridOSM},
	{File: "grid.osm.pbf", Weight: "tag:length",
		binary: func(tb testing.TB, side int) []byte {
			tb.Helper()
			return GridPBF(tb, side, true)
		}},
	{File: "grid.gpkg", binary: GridGeoPackage},
	{File: "grid.zip", binary: GridShapefile},
	{File: "grid.parquet", binary: func(tb testing.TB, side int) []byte {
		tb.Helper()
		return GridParquet(tb, side, "")
	}},
	{File: "grid.geoparquet", binary: func(tb testing.TB, side int) []byte {
		tb.Helper()
		return GridParquet(tb, side, GeoMetadata)
	}},
}

// GridArcs visits the arcs of the grid, in their order.
func GridArcs(side int, visit func(from, to, length int)) {
	for v := range side * side {
		if v%side < side-1 {
			visit(v+1, v+2, 1+v%97)
		}
		if v/side < side-1 {
			visit(v+1, v+1+side, 1+v%89)
		}
	}
}

// Write returns the path of a grid with so many nodes to a side.
func (f GridFormat) Write(tb testing.TB, side int) string {
	tb.Helper()
	if f.binary != nil {
		return Temporary(tb, f.File, f.binary(tb, side))
	}
	var text bytes.Buffer
	text.WriteString(strings.NewReplacer("$N", fmt.Sprint(side*side), "$M", fmt.Sprint(2*side*(side-1))).Replace(f.head))
	for v := 0; f.node != "" && v < side*side; v++ {
		fmt.Fprintf(&text, f.node, v+1, v%side, v/side)
	}
	text.WriteString(f.middle)
	GridArcs(side, func(from, to, length int) { fmt.Fprintf(&text, f.arc, from, to, length) })
	text.WriteString(f.tail)
	if f.pack != nil {
		return Temporary(tb, f.File, f.pack(tb, text.Bytes()))
	}
	return Temporary(tb, f.File, text.Bytes())
}

// gridPoint places a node of the grid some 100 m from its neighbours.
func gridPoint(side, v int) geometry.Point {
	return geometry.Point{X: float64((v-1)%side) / 1000, Y: float64((v-1)/side) / 1000}
}

func gridGNPy(_ testing.TB, side int) []byte {
	elements, connections := []byte(`{"elements": [`), []byte(`], "connections": [`)
	for v := 1; v <= side*side; v++ {
		elements = fmt.Appendf(elements, `{"uid": "%d", "type": "Roadm"},`+"\n", v)
	}
	GridArcs(side, func(from, to, length int) {
		elements = fmt.Appendf(elements, `{"uid": "%d-%d", "type": "Fiber", "params": {"length": %d}},`+"\n", from, to,
			length)
		connections = fmt.Appendf(connections,
			`{"from_node": "%d", "to_node": "%[1]d-%d"}, {"from_node": "%[1]d-%d", "to_node": "%[2]d"},`+"\n", from, to)
	})
	return slices.Concat(elements, connections, []byte("]}"))
}

func gridOSM(_ testing.TB, side int) []byte {
	text, ways := []byte("<osm>\n"), 0
	for v := 1; v <= side*side; v++ {
		text = fmt.Appendf(text, `<node id="%d" lon="%v" lat="%v"/>`+"\n", v, gridPoint(side, v).X, gridPoint(side, v).Y)
	}
	GridArcs(side, func(from, to, length int) {
		ways++
		text = fmt.Appendf(text, `<way id="%d"><nd ref="%d"/><nd ref="%d"/><tag k="highway" v="residential"/>`+
			`<tag k="length" v="%d"/></way>`+"\n", ways, from, to, length)
	})
	return append(text, "</osm>"...)
}

// GridGeoPackage returns the grid as a GeoPackage.
func GridGeoPackage(tb testing.TB, side int) []byte {
	tb.Helper()
	return GeoPackage(tb, `CREATE TABLE roads (fid INTEGER PRIMARY KEY, geom, u INTEGER, v INTEGER, length REAL);
		INSERT INTO gpkg_geometry_columns VALUES ('roads', 'geom', 'LINESTRING', 4326)`, func(insert func(string, ...any)) {
		GridArcs(side, func(from, to, length int) {
			insert("INSERT INTO roads VALUES (NULL, ?, ?, ?, ?)",
				GeoPackageBlob(LineWKB(gridPoint(side, from), gridPoint(side, to))), from, to, length)
		})
	})
}

// GridShapefile returns the grid as a zipped shapefile.
func GridShapefile(tb testing.TB, side int) []byte {
	tb.Helper()
	var shapes [][]geometry.Point
	var rows [][]string
	GridArcs(side, func(from, to, length int) {
		shapes = append(shapes, []geometry.Point{gridPoint(side, from), gridPoint(side, to)})
		rows = append(rows, []string{" ", strconv.Itoa(from), strconv.Itoa(to), strconv.Itoa(length)})
	})
	return Zipped(tb, "roads.shp", string(Shp(3, shapes...)), "roads.dbf",
		string(DBF("FNODE_:N TNODE_:N LENGTH:N", rows...)))
}

// GridParquet returns the grid as Parquet, which some metadata make GeoParquet.
func GridParquet(tb testing.TB, side int, geo string) []byte {
	tb.Helper()
	type row struct {
		From     int64   `parquet:"from"`
		To       string  `parquet:"to"`
		Length   float64 `parquet:"length"`
		Geometry []byte  `parquet:"geometry"`
	}
	var rows []row
	GridArcs(side, func(from, to, length int) {
		rows = append(rows, row{int64(from), strconv.Itoa(to), float64(length),
			LineWKB(gridPoint(side, from), gridPoint(side, to))})
	})
	return Parquet(tb, rows, geo)
}
