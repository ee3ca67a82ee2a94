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
