package netcase

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
	"github.com/skein-solver/skein/network"
)

// Fuzz starts from a format's cases. Whatever the files hold, reading gives either bad input
// or a network with sound weights, which show checks.
func Fuzz(f *testing.F, format string) {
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
		source := network.Source{Arcs: filecase.Write(t, filepath.Join(folder, "arcs"), arcs), Format: format}
		if len(nodes) > 0 {
			source.Nodes = filecase.Write(t, filepath.Join(folder, "nodes."+format), nodes)
		}
		Show(t, source)
	})
}

// Run reads the cases in testdata. A case's first file holds the arcs and its second, if any, the nodes.
// Its settings are a network.Source in JSON. Whether it is gzipped, in UTF-16 or has other line ends,
// a file must say the same, mistakes and their lines too.
func Run(t *testing.T) {
	t.Helper()
	savings := map[string]func(testing.TB, []byte) []byte{
		"plain": func(_ testing.TB, text []byte) []byte { return text },
		"gzip":  Gzipped,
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
