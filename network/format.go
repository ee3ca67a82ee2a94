package network

import (
	"bufio"
	"bytes"
	"regexp"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// format is a way to write a network as text, other than as a table.
type format struct {
	name       string
	extensions []string
	signature  *regexp.Regexp // matches the start of such a file
	read       func(*builder, *bufio.Reader) error
}

var formats = []format{
	{"graphml", []string{".graphml", ".graphmlz"}, regexp.MustCompile(`(?s)\A\s*(<[?!].*)?<(\w+:)?graphml[\s>]`), readGraphML},
	{"sndlib", []string{".sndlib"}, regexp.MustCompile(`(?s)\A\s*(\?SNDlib|<.*<networkStructure[\s>])`), readSNDlib},
	{"geojson", []string{".geojson", ".geojsonl", ".geojsons", ".geojsonseq"}, regexp.MustCompile(`(?s)\A[\s\x1e]*\{.*"type"\s*:\s*"Feature(Collection)?"`), readGeoJSON},
	{"node-link", []string{".json"}, regexp.MustCompile(`\A\s*\{\s*"`), readNodeLink},
	{"gml", []string{".gml"}, regexp.MustCompile(`\A(\s|#.*\n|\w+\s+("[^"]*"|[\d.]+)\s)*graph\s*\[`), readGML},
	{"dimacs", []string{".gr", ".dimacs"}, regexp.MustCompile(`\A(\s|c.*\n)*p[ \t]+sp[ \t]`), readDIMACS},
	{"tntp", []string{".tntp"}, regexp.MustCompile(`\A(\s|~.*\n)*<NUMBER OF `), readTNTP},
	{"edge-list", nil, nil, readEdgeList},
}

// readFile reads the arcs in the format that is set, or else that the content or the name shows.
func readFile(b *builder, file *input.File) (formatName string, err error) {
	asked := b.source.Format
	names := []string{"table"}
	for _, f := range formats {
		names = append(names, f.name)
	}
	if asked != "" && !slices.Contains(names, asked) {
		return "", b.Errorf("unknown format %s; %s", input.Quote(asked), input.Suggest(asked, names))
	}
	if table.IsWorkbook(file) {
		t, err := table.Open(file, arcLayout(b.source), b.source.tableOptions(b.source.Sheet))
		if err != nil {
			return "", err
		}
		return "table", readArcTable(b, t)
	}
	text, err := file.Text(encodingOf(file, b.source.Encoding))
	if err != nil {
		return "", err
	}
	if f := chooseFormat(asked, file.Name, input.Sample(text)); f != nil {
		if err = f.read(b, text); err != nil {
			b.faults = input.Faults{} // the last of them may only be echoes of broken syntax
		}
		return f.name, err
	}
	b.expected = file.EstimateLines()
	mayBeEdgeList := asked == "" && len(b.source.Columns) == 0 && isEdgeList(file.Name, input.Sample(text))
	if mayBeEdgeList && remarkedHeadings(input.Sample(text)) != nil {
		return "edge-list", readEdgeList(b, text)
	}
	t, err := table.OpenText(file.Name, text, arcLayout(b.source), b.source.tableOptions(""))
	switch {
	case err == nil:
		return "table", readArcTable(b, t)
	case mayBeEdgeList:
		return "edge-list", readEdgeList(b, text)
	}
	return "", err
}

var declaredEncoding = regexp.MustCompile(`\A<\?xml[^>]*encoding=["']([\w.-]+)`)

// encodingOf returns the encoding that is set, or else the one that an XML file declares.
func encodingOf(file *input.File, setting string) string {
	match := declaredEncoding.FindSubmatch(input.Sample(file.Reader))
	// A declaration that can be read as ASCII is not in UTF-16, whatever it says.
	if setting == "" && match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return string(match[1])
	}
	return setting
}

// chooseFormat returns nil for a file that may be a table.
func chooseFormat(asked, name string, sample []byte) *format {
	for i, f := range formats {
		if f.name == asked || asked == "" && f.signature != nil && f.signature.Match(sample) {
			return &formats[i]
		}
	}
	for i, f := range formats {
		if asked == "" && f.signature != nil && slices.Contains(f.extensions, input.Extension(name)) {
			return &formats[i]
		}
	}
	return nil
}
