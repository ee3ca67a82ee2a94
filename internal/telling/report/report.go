// Package report shows a result as an HTML page, an SVG picture, GeoJSON or CSV, and a sweep as a page.
// A page is one file that asks nothing of the network; its script and style are in the folder page.
package report

import (
	"bufio"
	"io"
	"path/filepath"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/problem"
)

// writers are the formats by extension. They may leave write errors to Flush.
var writers = map[string]func(*bufio.Writer, *scene) error{
	".html":    writeHTML,
	".htm":     writeHTML,
	".svg":     writeSVG,
	".geojson": writeGeoJSON,
	".csv":     writeCSV,
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// CheckName returns an input error unless Write can tell a format from the file's name.
func CheckName(path string) error {
	if writers[extension(path)] == nil {
		return input.Errorf("cannot tell a report's format from the name %s; end it in .html, .svg, .geojson or .csv", input.Quote(path))
	}
	return nil
}

// Write writes a result to a file, atomically, in the format that the file's name gives.
// A result that does not fit the instance is an input error.
func Write(path, title string, in *instance.Instance, result *problem.Result) error {
	if err := CheckName(path); err != nil {
		return err
	}
	s, err := newScene(title, in, result)
	if err != nil {
		return err
	}
	return writeFile(path, func(w *bufio.Writer) error { return writers[extension(path)](w, s) })
}

func writeFile(path string, write func(*bufio.Writer) error) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		buffer := bufio.NewWriterSize(w, 1<<16)
		if err := write(buffer); err != nil {
			return err
		}
		return buffer.Flush()
	})
}
