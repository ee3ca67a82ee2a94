package network

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/filecase"
)

// gridFormat writes a square grid, whose nodes are numbered from 1. In its head $N and $M stand
// for the numbers of nodes and arcs; a node gets its id, x and y, and an arc its ends and length.
type gridFormat struct {
	file, weight                  string
	head, node, middle, arc, tail string
	pack                          func(testing.TB, []byte) []byte
	binary                        func(tb testing.TB, side int) []byte // in place of all the rest
}

var gridFormats = []gridFormat{
	{file: "grid.csv", middle: "from,to,length\n", arc: "%d,%d,%d\n"},
	{file: "grid.csv.gz", middle: "from,to,length\n", arc: "%d,%d,%d\n", pack: gzipped},
	{
		file: "grid.xlsx", pack: oneSheet,
		middle: `<row><c t="str"><v>from</v></c><c t="str"><v>to</v></c><c t="str"><v>length</v></c></row>`,
		arc:    "<row><c><v>%d</v></c><c><v>%d</v></c><c><v>%d</v></c></row>",
	},
	{file: "grid.edges", arc: "%d %d %d\n"},
	{file: "grid.gr", head: "p sp $N $M\n", arc: "a %d %d %d\n"},
	{file: "grid.tntp", head: "<NUMBER OF LINKS> $M\n", arc: "\t%d\t%d\t100\t%d\t1\t;\n"},
	{
		file: "grid.gml", head: "graph [\n", tail: "]\n",
		node: "node [ id %d x %d y %d ]\n", arc: "edge [ source %d target %d length %d ]\n",
	},
	{
		file: "grid.graphml", head: `<graphml><key id="w" for="edge" attr.name="length"/><graph edgedefault="directed">`,
		tail: "</graph></graphml>",
		node: `<node id="%d"><data key="x">%d</data><data key="y">%d</data></node>` + "\n",
		arc:  `<edge source="%d" target="%d"><data key="w">%d</data></edge>` + "\n",
	},
	{
		file: "grid.json", head: `{"nodes": [`, middle: `], "links": [`, tail: "]}",
		node: `{"id": %d, "x": %d, "y": %d},` + "\n", arc: `{"source": %d, "target": %d, "length": %d},` + "\n",
	},
	{
		file: "grid.geojson", head: `{"type": "FeatureCollection", "features": [`, tail: "]}",
		arc: `{"type": "Feature", "properties": {"u": %d, "v": %d, "length": %d}, "geometry": {"type": "LineString", ` +
			`"coordinates": [[0, 0], [1, 1]]}},` + "\n",
	},
	{
		file: "grid.sndlib", weight: "routing_cost", head: "NODES (\n", middle: ")\nLINKS (\n", tail: ")\n",
		node: "%d ( %d %d )\n", arc: "L ( %d %d ) 0 0 %d 0 ( )\n",
	},
	{
		file: "grid.gexf", weight: "weight", head: "<gexf><graph><nodes>", middle: "</nodes><edges>",
		tail: "</edges></graph></gexf>",
		node: `<node id="%d"><viz:position x="%d" y="%d"/></node>` + "\n",
		arc:  `<edge source="%d" target="%d" weight="%d"/>` + "\n",
	},
	{file: "grid.dot", head: "digraph {\n", tail: "}", node: `%d [pos="%d,%d"]` + "\n", arc: "%d -> %d [length=%d]\n"},
	{
		file: "grid.kml", head: "<kml><Document>", tail: "</Document></kml>",
		arc: `<Placemark><ExtendedData><Data name="u"><value>%d</value></Data><SimpleData name="v">%d</SimpleData>` +
			`<SimpleData name="length">%d</SimpleData></ExtendedData>` +
			"<LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>\n",
	},
	{file: "grid.gnpy.json", weight: "km", binary: gridGNPy},
	{file: "grid.osm", weight: "tag:length", binary: gridOSM},
	{file: "grid.osm.pbf", weight: "tag:length",
		binary: func(tb testing.TB, side int) []byte {
			tb.Helper()
			return gridPBF(tb, side, true)
		}},
	{file: "grid.gpkg", binary: gridGeoPackage},
	{file: "grid.zip", binary: gridShapefile},
	{file: "grid.parquet", binary: func(tb testing.TB, side int) []byte {
		tb.Helper()
		return gridParquet(tb, side, "")
	}},
	{file: "grid.geoparquet", binary: func(tb testing.TB, side int) []byte {
		tb.Helper()
		return gridParquet(tb, side, geoMetadata)
	}},
}

func gridArcs(side int, visit func(from, to, length int)) {
	for v := range side * side {
		if v%side < side-1 {
			visit(v+1, v+2, 1+v%97)
		}
		if v/side < side-1 {
			visit(v+1, v+1+side, 1+v%89)
		}
	}
}

func (f gridFormat) write(tb testing.TB, side int) string {
	tb.Helper()
	if f.binary != nil {
		return temporary(tb, f.file, f.binary(tb, side))
	}
	var text bytes.Buffer
	text.WriteString(strings.NewReplacer("$N", fmt.Sprint(side*side), "$M", fmt.Sprint(2*side*(side-1))).Replace(f.head))
	for v := 0; f.node != "" && v < side*side; v++ {
		fmt.Fprintf(&text, f.node, v+1, v%side, v/side)
	}
	text.WriteString(f.middle)
	gridArcs(side, func(from, to, length int) { fmt.Fprintf(&text, f.arc, from, to, length) })
	text.WriteString(f.tail)
	if f.pack != nil {
		return temporary(tb, f.file, f.pack(tb, text.Bytes()))
	}
	return temporary(tb, f.file, text.Bytes())
}

func gzipped(tb testing.TB, content []byte) []byte {
	tb.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(content); err != nil || w.Close() != nil {
		tb.Fatal("cannot compress:", err)
	}
	return packed.Bytes()
}

// zipped returns an archive of files, given as name and content in turn.
func zipped(tb testing.TB, files ...string) []byte {
	tb.Helper()
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		part, err := w.Create(files[i])
		if err == nil {
			_, err = io.WriteString(part, files[i+1])
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return packed.Bytes()
}

func oneSheet(tb testing.TB, rows []byte) []byte {
	tb.Helper()
	return zipped(tb,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Target="sheet.xml"/></Relationships>`,
		"xl/workbook.xml", `<workbook><sheets><sheet name="Roads" id="1"/></sheets></workbook>`,
		"xl/sheet.xml", "<worksheet><sheetData>"+string(rows)+"</sheetData></worksheet>")
}

// The grid is larger than every buffer and batch, so that values straddle their edges.
func TestEveryFormatGivesTheSameGrid(t *testing.T) {
	const side = 70
	for _, f := range gridFormats {
		t.Run(f.file, func(t *testing.T) {
			weight := cmp.Or(f.weight, "length")
			n := mustRead(t, Source{Arcs: f.write(t, side)}, weight)
			lengths, err := n.Weight(weight)
			in, a := n.Instance(), instance.Arc(0)
			if err != nil || in.Nodes != side*side || in.Arcs() != 2*side*(side-1) {
				t.Fatalf("read %d nodes and %d arcs (%v)", in.Nodes, in.Arcs(), err)
			}
			gridArcs(side, func(from, to, length int) {
				if got, want := fmt.Sprint(in.NodeID(in.From[a]), " ", in.NodeID(in.To[a]), " ", lengths[a]), fmt.Sprint(from, to,
					length); got != want {
					t.Fatalf("arc %d is %s, want %s", a, got, want)
				}
				a++
			})
		})
	}
}

// Whether it is gzipped, in UTF-16 or has other line ends, a file says the same, mistakes and their lines too.
func TestEveryCaseSurvivesAnotherSaving(t *testing.T) {
	savings := map[string]func(testing.TB, []byte) []byte{
		"gzip": gzipped,
		"BOM and CRLF": func(_ testing.TB, text []byte) []byte {
			return append([]byte("\ufeff"), bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))...)
		},
		"CR": func(_ testing.TB, text []byte) []byte { return bytes.ReplaceAll(text, []byte("\n"), []byte("\r")) },
		"UTF-16": func(_ testing.TB, text []byte) []byte {
			wide := []byte{0xff, 0xfe}
			for _, r := range string(text) {
				wide = append(wide, byte(r), byte(r>>8))
			}
			return wide
		},
	}
	for name, save := range savings {
		t.Run(name, func(t *testing.T) {
			filecase.Run(t, "testdata/*.txtar", func(t *testing.T, c filecase.Case) string {
				t.Helper()
				for _, file := range c.Files {
					filecase.Write(t, file.Name, save(t, file.Data))
				}
				return showCase(t, c)
			})
		})
	}
}
