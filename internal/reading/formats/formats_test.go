package formats_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestCases(t *testing.T) { netcase.Run(t) }

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	for _, c := range []struct{ file, content, want string }{
		{"links.xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00", "soffice --headless --convert-to xlsx"},
		{"links.ods", string(netcase.Zipped(t, "content.xml", "<a/>")), "OpenDocument"},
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
		netcase.Expect(t, network.Source{Arcs: netcase.Temporary(t, c.file, c.content)}, c.want)
	}
	netcase.Expect(t, network.Source{Arcs: filepath.Dir(netcase.Temporary(t, "city.gdb/a00000001.gdbtable", "x"))}, "file geodatabase", "ogr2ogr")
}

func FuzzEdgeList(f *testing.F) { netcase.Fuzz(f, "edge-list") }

func FuzzGraphML(f *testing.F) { netcase.Fuzz(f, "graphml") }

func FuzzGML(f *testing.F) { netcase.Fuzz(f, "gml") }

func FuzzNodeLink(f *testing.F) { netcase.Fuzz(f, "node-link") }

func FuzzSNDlib(f *testing.F) { netcase.Fuzz(f, "sndlib") }

func FuzzDIMACS(f *testing.F) { netcase.Fuzz(f, "dimacs") }

func FuzzTNTP(f *testing.F) { netcase.Fuzz(f, "tntp") }

// FuzzAnyFile leaves format, compression and encoding to be told from the content.
func FuzzAnyFile(f *testing.F) {
	archives, _ := filepath.Glob("../*/testdata/*.txtar") // the pattern is well formed
	for _, archive := range archives {
		f.Add(filecase.Load(f, archive)[0].Files[0].Data)
	}
	f.Add(netcase.Gzipped(f, []byte("from,to\nA,B\n")))
	f.Add(netcase.Workbook(f, netcase.WorkbookRows))
	f.Add([]byte("\xff\xfe" + strings.Join(strings.Split("u;v\nA;B\n", ""), "\x00") + "\x00"))
	f.Add([]byte("from;to\rOrl\xe9ans;N\xeemes\x1a"))
	path := filepath.Join(f.TempDir(), "network")
	f.Fuzz(func(t *testing.T, content []byte) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content)})
	})
}

func FuzzGEXF(f *testing.F) { netcase.Fuzz(f, "gexf") }

func FuzzDOT(f *testing.F) { netcase.Fuzz(f, "dot") }

func FuzzGNPy(f *testing.F) { netcase.Fuzz(f, "gnpy") }

func TestAnEdgeListsSingleWeightIsAlsoLength(t *testing.T) {
	n := netcase.MustRead(t, network.Source{Arcs: netcase.Temporary(t, "roads.txt", "# u v w\na b 2.5\n")}, "length")
	for _, name := range []string{"w", "length"} {
		if values, err := n.Weight(name); !slices.Equal(values, []float64{2.5}) {
			t.Errorf("%s is %v (%v), want 2.5", name, values, err)
		}
	}
}
