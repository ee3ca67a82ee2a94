// Package formats tells a network file's format, and reads the tables and the formats for graphs.
// Those for maps are in the packages gis and osm.
package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/gis"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/osm"
	"github.com/skein-solver/skein/internal/reading/table"
)

// format is a way to write a network as text, other than as a table.
type format struct {
	name       string
	extensions string
	signature  string // a pattern for the start of such a file
	read       func(*draft.Draft, *bufio.Reader) error
	features   func(*bufio.Reader) gis.Format // in place of read
}

// xmlRoot returns the pattern for a document whose root has a name.
func xmlRoot(name string) string { return `\s*(<[?!].*)?<(\w+:)?` + name + `[\s>]` }

var textFormats = []format{
	{name: "graphml", extensions: ".graphml .graphmlz", signature: xmlRoot("graphml"), read: readGraphML},
	{name: "gexf", extensions: ".gexf", signature: xmlRoot("gexf"), read: readGEXF},
	{name: "osm", extensions: ".osm", signature: xmlRoot("osm"), read: osm.ReadXML},
	{name: "kml", extensions: ".kml", signature: xmlRoot("kml"), features: gis.KML},
	{name: "sndlib", extensions: ".sndlib", signature: sndlibSignature, read: readSNDlib},
	{
		name: "geojson", extensions: ".geojson .geojsonl .geojsons .geojsonseq",
		signature: `[\s\x1e]*\{.*"type"\s*:\s*"Feature(Collection)?"`, features: gis.GeoJSON,
	},
	{name: "gnpy", signature: `\s*\{.*("elements"\s*:\s*\[.*"uid"|"connections"\s*:\s*\[\s*\{\s*"(from|to)_node")`,
		read: readGNPy},
	{name: "node-link", extensions: ".json", signature: `\s*\{\s*"`, read: readNodeLink},
	{name: "gml", extensions: ".gml", signature: `(\s|#[^\n]*\n|\w+\s+("[^"]*"|[\d.]+)\s)*graph\s*\[`, read: readGML},
	{
		name: "dot", extensions: ".dot .gv", read: readDOT,
		signature: `(\s|(#|//)[^\n]*\n|/\*.*?\*/)*(?i:(strict\s+)?(di)?graph)(\s+("[^"]*"|[^\s{]+))?\s*\{`,
	},
	{name: "dimacs", extensions: ".gr .dimacs", signature: `(\s|c[^\n]*\n)*p[ \t]+sp[ \t]`, read: readDIMACS},
	{name: "tntp", extensions: ".tntp", signature: tntpSignature, read: readTNTP},
	{name: "edge-list", read: readEdgeList},
}

const (
	sndlibSignature = `\s*(\?SNDlib|<.*<networkStructure[\s>])`
	tntpSignature   = `(\s|~[^\n]*\n)*<NUMBER OF `
)

// binaryFormats are told by their first bytes, whatever is set.
var binaryFormats = []string{"parquet", "geoparquet", "geopackage", "shapefile"}

// signatures are compiled when first needed, so that commands which read no network start sooner.
var signatures = sync.OnceValue(func() map[string]*regexp.Regexp {
	patterns := map[string]*regexp.Regexp{}
	for _, f := range textFormats {
		if f.signature != "" {
			patterns[f.name] = regexp.MustCompile(`(?s)\A` + f.signature)
		}
	}
	return patterns
})

// Names returns the values of the setting format.
func Names() []string {
	names := []string{"table"}
	for _, f := range textFormats {
		names = append(names, f.name)
	}
	return append(names, binaryFormats...)
}

// chooseFormat returns nil for a file that may be a table.
func chooseFormat(asked, name string, sample []byte) *format {
	for i, f := range textFormats {
		if f.name == asked || asked == "" && f.signature != "" && signatures()[f.name].Match(sample) {
			return &textFormats[i]
		}
	}
	for i, f := range textFormats {
		if asked == "" && slices.Contains(strings.Fields(f.extensions), input.Extension(name)) {
			return &textFormats[i]
		}
	}
	return nil
}

// opened is a file whose format is known as far as its start tells.
type opened struct {
	*input.File
	name     string     // of the format; "" for a table or an edge list
	features gis.Format // if it holds lines or points
	read     func(*draft.Draft, *bufio.Reader) error
	text     *bufio.Reader
	parquet  *table.Parquet
}

// identify tells the format that is asked for, or else that the content or the name shows.
func identify(file *input.File, asked, encoding string) (o opened, err error) {
	o.File = file
	switch start := input.Sample(file.Reader); {
	case file.IsArchive():
		archive, err := file.Archive()
		if err == nil && len(archive.Names(".shp")) > 0 {
			o.name, o.features = "shapefile", gis.Shapefile
		} else if err == nil && len(archive.Names(".kml")) > 0 {
			o.name, o.features = "kml", gis.KMZ
		}
		return o, err
	case table.IsParquet(file):
		if o.parquet, err = table.OpenParquet(file); err == nil {
			if o.name, o.features = "geoparquet", gis.GeoParquet(o.parquet); o.features == nil || asked == "parquet" ||
				asked == "table" {
				o.name, o.features = "parquet", nil
			}
		}
	case bytes.HasPrefix(start, []byte("SQLite format 3\x00")):
		o.name, o.features = "geopackage", gis.GeoPackage
	case gis.IsShapefile(start):
		o.name, o.features = "shapefile", gis.Shapefile
	case osm.IsPBF(start):
		o.name, o.read = "osm", func(d *draft.Draft, _ *bufio.Reader) error { return osm.ReadPBF(d, file) }
	default:
		return identifyText(file, asked, encoding)
	}
	return o, err
}

// binaryNames say what a file with an extension should have been.
var binaryNames = map[string]string{
	".gpkg": "a GeoPackage", ".shp": "a shapefile", ".parquet": "a Parquet file", ".geoparquet": "a GeoParquet file",
	".pbf": "an OpenStreetMap PBF file", ".kmz": "a KMZ file", ".zip": "a zip archive", ".xlsx": "an Excel workbook",
}

func identifyText(file *input.File, asked, encoding string) (o opened, err error) {
	o.File = file
	isBinary := bytes.IndexByte(input.Sample(file.Reader), 0) >= 0
	o.text, err = file.Text(file.XMLEncoding(encoding))
	if what := binaryNames[input.Extension(file.Name)]; what != "" && isBinary && errors.Is(err, input.Err) ||
		slices.Contains(binaryFormats, asked) {
		return o, input.Place{File: file.Name}.Errorf("does not start as %s does, so it is damaged or something else; "+
			"fetch or save it again",
			cmp.Or(what, "a file in "+asked))
	}
	if err != nil {
		return o, err
	}
	if f := chooseFormat(asked, file.Name, input.Sample(o.text)); f != nil {
		if o.name, o.read = f.name, f.read; f.features != nil {
			o.features = f.features(o.text)
		}
	}
	return o, nil
}
