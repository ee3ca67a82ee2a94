package input

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// unread is a format that skein knows but does not read.
type unread struct {
	what       string
	extensions string
	signature  string // a pattern for the start of the file, whose bytes count as Latin-1
	remedy     string // FILE stands for the file
}

const (
	byOffice = "convert it with: soffice --headless --convert-to xlsx FILE"
	byGDAL   = "convert it with: ogr2ogr network.gpkg FILE"
	byOsmium = "convert it with: osmium cat FILE -o network.osm.pbf"
	asTable  = "export its links as a table with from and to"
)

var unreadFormats = []unread{
	{"an .xls workbook, or has a password", ".xls", `\xd0\xcf\x11\xe0`, "save it as .xlsx without one, or " + byOffice},
	{"an OpenDocument spreadsheet (.ods)", ".ods .fods", `PK\x03\x04.{26}mimetypeapplication/vnd.oasis`, byOffice},
	{"a binary Excel workbook (.xlsb)", ".xlsb", "", byOffice},
	{"an Apple Numbers spreadsheet", ".numbers", "", byOffice},
	{"an XML spreadsheet of Excel 2003", "", `<.*urn:schemas-microsoft-com:office:spreadsheet`, byOffice},
	{"a web page", ".html .htm", `\s*<(?i:!doctype html|html)`, "if a download gave it, fetch the file itself"},
	{"an Esri file geodatabase (.gdb)", ".gdb .gdbtable", "", byGDAL},
	{"an Access database", ".mdb .accdb", `\x00\x01\x00\x00Standard `,
		"export a table with: mdb-export FILE TABLE > links.csv"},
	{"a FlatGeobuf file", ".fgb", `fgb\x03`, byGDAL},
	{"a MapInfo file", ".tab .mif", `!table\s`, byGDAL},
	{"a GPX file", ".gpx", `\s*(<[?!].*)?<gpx[\s>]`, byGDAL + " tracks routes"},
	{"in the Geography Markup Language, not GML for graphs", "", `\s*<[^>]*>?\s*<?[^>]*www.opengis.net/gml`, byGDAL},
	{"a TopoJSON file", ".topojson", `\s*\{\s*"type"\s*:\s*"Topology"`, byGDAL},
	{"in Esri's JSON", "", `\s*\{.*"geometryType"\s*:\s*"esriGeometry`, byGDAL},
	{"a DXF drawing", ".dxf", `\s*0\r?\nSECTION\s+2\s`, byGDAL},
	{"a DWG drawing", ".dwg", `AC10\d\d\x00`, "save it as DXF, and " + byGDAL},
	{"a QGIS project", ".qgz .qgs", "", "name the file of its layer of lines, or export that layer as a GeoPackage"},
	{"only a part of a shapefile", ".dbf .shx .prj .cpg", "", "name the .shp file beside it"},
	{"an .o5m file of OpenStreetMap", ".o5m", `\xff\xe0\x04o5`, byOsmium},
	{"an OPL file of OpenStreetMap", ".opl", "", byOsmium},
	{"a change file of OpenStreetMap",
		".osc", `\s*(<[?!].*)?<osmChange[\s>]`, "apply it with: osmium apply-changes OLD FILE -o network.osm.pbf"},
	{"in Overpass's JSON", "", `\s*\{.*"osm3s"\s*:`, "ask Overpass for [out:xml] instead"},
	{"a Specctra design (.dsn)", ".dsn", `\s*\((?i:pcb)\s.*\((?i:parser|resolution|structure)`,
		"write its routing grid as a table with from and to"},
	{"a KiCad board", ".kicad_pcb", `\s*\(kicad_pcb\s`, "write its routing grid as a table with from and to"},
	{"a Pajek network", ".paj", `(%.*\n|\s)*\*(?i:vertices|network)\s`,
		`convert it with: python -c "import networkx as n; n.write_graphml(n.read_pajek('FILE'), 'network.graphml')"`},
	{"a MATSim network", "", `\s*<.*(<!DOCTYPE network|<network[\s>].*<nodes\s*>\s*<node\s[^>]*\bx=)`,
		`convert it with: python -c "import matsim; matsim.read_network('FILE').links.to_csv('links.csv')"`},
	{"a SUMO network", "", `\s*(<[?!].*)?<net\s`, "convert it with SUMO's tool: net2geojson.py -n FILE -o network.geojson"},
	{"an OpenDRIVE road network", ".xodr", `\s*(<[?!].*)?<OpenDRIVE[\s>]`, byGDAL},
	{"a PTV Visum network", "", `\$VISION\s`, asTable},
	{"an EPANET or SWMM model", ".inp", `\s*\[TITLE\]\s`, asTable},
	{"a MATPOWER case", "", `\s*function mpc\s*=`, asTable},
	{"a Gephi project", ".gephi", "", "export its graph as GEXF"},
	{"a Visio drawing", ".vsdx .vsd", "", asTable},
	{"a PDF document", ".pdf", `%PDF-\d`, asTable},
	{"a Python pickle", ".pkl .pickle .gpickle", `\x80[\x04\x05]\x95`,
		"load it in Python, and save it with networkx.write_graphml or DataFrame.to_parquet"},
	{"an Arrow or Feather file", ".arrow .feather", `ARROW1\x00`,
		`convert it with: python -c "import pandas; pandas.read_feather('FILE').to_parquet('network.parquet')"`},
	{"compressed with xz", ".xz", `\xfd7zXZ\x00`, "unpack it with: xz -dk FILE"},
	{"compressed with Zstandard", ".zst", `\x28\xb5\x2f\xfd`, "unpack it with: zstd -d FILE"},
	{"a 7-Zip archive", ".7z", `7z\xbc\xaf`, "unpack it with: 7z x FILE"},
	{"a RAR archive", ".rar", `Rar!\x1a`, "unpack it with: unrar x FILE"},
	{"a tar archive", ".tar .tgz", `.{257}ustar[ \x00][ 0]`, "unpack it with: tar xf FILE"},
}

var unreadSignatures = sync.OnceValue(func() (patterns []*regexp.Regexp) {
	for _, format := range unreadFormats {
		if format.signature == "" {
			patterns = append(patterns, nil)
		} else {
			patterns = append(patterns, regexp.MustCompile(`(?s)\A`+format.signature))
		}
	}
	return patterns
})

// Start returns a copy of the file's first bytes, for Refusal.
func (f *File) Start() []byte {
	sample := Sample(f.Reader)
	return bytes.Clone(bytes.TrimPrefix(sample[:min(len(sample), 2048)], []byte(byteOrderMark)))
}

// Refusal explains a file that could not be read by its format, if its start or else its name
// shows one that skein does not read. Otherwise it returns the mistake that reading gave.
func Refusal(name string, start []byte, mistake error) error {
	if err := RefusalByStart(name, start); err != nil {
		return err
	}
	extension := Extension(strings.TrimSuffix(name, ".zip"))
	if (extension == ".xls" || extension == ".tab") && len(start) > 0 && bytes.IndexByte(start, 0) < 0 {
		return mistake // programs give such names to plain tables too, whose own mistakes say more
	}
	for _, format := range unreadFormats {
		if slices.Contains(strings.Fields(format.extensions), extension) {
			return format.refuse(name)
		}
	}
	return mistake
}

// RefusalByStart returns nil unless a file starts as one does whose format skein does not read.
func RefusalByStart(name string, start []byte) error {
	var text strings.Builder
	for _, b := range start {
		text.WriteRune(rune(b))
	}
	for i, pattern := range unreadSignatures() {
		if pattern != nil && pattern.MatchString(text.String()) {
			return unreadFormats[i].refuse(name)
		}
	}
	return nil
}

func (u unread) refuse(name string) error {
	return Place{File: name}.Errorf("is %s; %s", u.what, strings.ReplaceAll(u.remedy, "FILE", shellWord(name)))
}

func shellWord(name string) string {
	if name = filepath.ToSlash(name); strings.ContainsAny(name, " &()") {
		return fmt.Sprintf("%q", name)
	}
	return name
}
