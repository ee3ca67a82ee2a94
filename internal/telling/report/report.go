// Package report shows a result as an HTML page, an SVG picture, a file for a GIS or a table, and a sweep as a page.
// A page is one file that asks nothing of the network; its script and style are in the folders page and viewer.
package report

import (
	"bufio"
	"cmp"
	"io"
	"path/filepath"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/problem"
)

// format is a kind of report. Its writer may leave write errors to Flush, and finds
// any input error before it writes.
type format struct {
	mediaType string
	write     func(*bufio.Writer, *scene) error
}

// formatOf returns the format of an extension, or the zero format.
func formatOf(extension string) format {
	switch extension {
	case ".html", ".htm":
		return format{"text/html; charset=utf-8", writeHTML}
	case ".svg":
		return format{"image/svg+xml", writeSVG}
	case ".geojson":
		return format{"application/geo+json", writeGeoJSON}
	case ".csv":
		return format{"text/csv; charset=utf-8", writeCSV}
	case ".xlsx":
		return format{"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", writeWorkbook}
	case ".gpkg":
		return format{"application/geopackage+sqlite3", writeGeoPackage}
	case ".kml":
		return format{"application/vnd.google-earth.kml+xml", writeKML}
	}
	return format{}
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// MediaType returns the media type of the reports with an extension such as ".html", or "" if there are none.
func MediaType(extension string) string { return formatOf(extension).mediaType }

// CheckName returns an input error unless Write can tell a format from the file's name.
func CheckName(path string) error {
	if MediaType(extension(path)) == "" {
		return input.Errorf("cannot tell a report's format from the name %s; "+
			"end it in .html, .svg, .geojson, .gpkg, .kml, .csv or .xlsx", input.Quote(path))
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
	return writeFile(path, func(w *bufio.Writer) error { return formatOf(extension(path)).write(w, s) })
}

// WritePlan is Write for a result whose problem or network may have changed since. If it no longer fits,
// its paths are shown with what they break, which is also returned.
func WritePlan(path, title string, in *instance.Instance, plan *problem.Result) (broken []string, err error) {
	var s *scene
	if misfits := problem.Verify(in, plan); len(misfits) > 0 {
		s = newUnfitScene(title, in, plan, misfits)
	}
	if s == nil {
		return nil, Write(path, title, in, plan)
	}
	if err := CheckName(path); err != nil {
		return nil, err
	}
	return s.breaches, writeFile(path, func(w *bufio.Writer) error { return formatOf(extension(path)).write(w, s) })
}

// Render is Write to a stream, in the format of an extension such as ".html".
// It returns any input error before it writes.
func Render(w io.Writer, extension, title string, in *instance.Instance, result *problem.Result) error {
	if formatOf(extension).write == nil {
		return CheckName(strings.TrimPrefix(extension, "."))
	}
	s, err := newScene(title, in, result)
	if err != nil {
		return err
	}
	return s.render(w, extension)
}

func (s *scene) render(w io.Writer, extension string) error {
	return buffered(w, func(w *bufio.Writer) error { return formatOf(extension).write(w, s) })
}

// WriteDrawing writes what the viewer's script draws, as gzipped JSON. Without a result that is the network alone.
func WriteDrawing(w io.Writer, in *instance.Instance, result *problem.Result) error {
	s, err := newScene("", in, cmp.Or(result, &problem.Result{}))
	if err != nil {
		return err
	}
	packed, err := newPayload(s).withStory().packWithin(payloadBudget)
	if err == nil {
		_, err = w.Write(packed)
	}
	return err
}

func writeFile(path string, write func(*bufio.Writer) error) error {
	return atomicfile.Write(path, func(w io.Writer) error { return buffered(w, write) })
}

func buffered(w io.Writer, write func(*bufio.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
