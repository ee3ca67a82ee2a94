package bridge

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/gis"
	"github.com/skein-solver/skein/internal/reading/input"
	tables "github.com/skein-solver/skein/internal/reading/table"
)

// table is a graph's edges or a frame's rows, by column. Python takes seconds to print a million
// rows, so it sends arrays, and they are printed here for the readers that every file goes through.
// Row i is on line i+2, by which Python finds the row of a mistake.
type table struct {
	Role    string // arcs, nodes or paths
	Rows    int
	Columns []column

	// With a column of kind "shape" the table becomes GeoJSON. Its features' ids are the column ID.
	CRS string
	ID  *column

	Words [][]string // the vocabularies of the columns of kind "word"
}

// column has an array of 8 bytes a row, in the machine's order, but for a shape.
type column struct {
	Heading string
	Kind    string // "int"; "float", where NaN is blank; "word", where -1 is; or "shape"
	Words   int    // the index of its vocabulary
	Bytes   int

	array []byte // a shape's is each row's length in 8 bytes, and then the rows in well-known binary
}

func (t *table) readArrays(in io.Reader) error {
	for _, c := range t.all() {
		c.array = make([]byte, c.Bytes)
		if _, err := io.ReadFull(in, c.array); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) all() (all []*column) {
	for i := range t.Columns {
		all = append(all, &t.Columns[i])
	}
	if t.ID != nil {
		all = append(all, t.ID)
	}
	return all
}

func (c *column) bits(row int) uint64 { return binary.NativeEndian.Uint64(c.array[8*row:]) }

// appendCell appends a cell's text, which is none for a blank. The words are quoted already.
func (c *column) appendCell(text []byte, row int, words [][]string) []byte {
	switch bits := c.bits(row); {
	case c.Kind == "int":
		return strconv.AppendInt(text, int64(bits), 10)
	case c.Kind == "word" && int64(bits) >= 0:
		return append(text, words[c.Words][bits]...)
	case c.Kind == "float" && !math.IsNaN(math.Float64frombits(bits)):
		return appendNumber(text, math.Float64frombits(bits))
	}
	return text
}

// appendNumber writes a whole number in full, as it may be an id in a column that has gaps.
func appendNumber(text []byte, value float64) []byte {
	if math.Abs(value) < 1<<53 && value == math.Trunc(value) {
		return strconv.AppendInt(text, int64(value), 10)
	}
	return strconv.AppendFloat(text, value, 'g', -1, 64)
}

func (t *table) quoted(quote func(string) string) [][]string {
	all := make([][]string, len(t.Words))
	for i, words := range t.Words {
		all[i] = make([]string, len(words))
		for j, word := range words {
			all[i][j] = quote(word)
		}
	}
	return all
}

func (t *table) write(ctx context.Context, path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<16) // keeps its first error for Flush
	if last := len(t.Columns) - 1; last >= 0 && t.Columns[last].Kind == "shape" {
		err = t.writeGeoJSON(ctx, out, t.Columns[:last], &t.Columns[last])
	} else {
		t.writeCSV(ctx, out)
	}
	return errors.Join(err, ctx.Err(), out.Flush(), file.Close())
}

var inQuotes = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ", "\x00", " ")

func quoteCSV(word string) string {
	if !strings.ContainsAny(word, "\"',\r\n\x00") {
		return word
	}
	return `"` + inQuotes.Replace(word) + `"`
}

// checkEvery is how many rows are written between two looks at the context.
const checkEvery = 1 << 14

func (t *table) writeCSV(ctx context.Context, out *bufio.Writer) {
	headings := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		headings[i] = quoteCSV(c.Heading)
	}
	_, _ = out.WriteString(strings.Join(headings, ",") + "\n")
	words := t.quoted(quoteCSV)
	for row := 0; row < t.Rows && (row%checkEvery != 0 || ctx.Err() == nil); row++ {
		line := out.AvailableBuffer()
		for i := range t.Columns {
			line = append(t.Columns[i].appendCell(line, row, words), ',')
		}
		_, _ = out.Write(append(line[:max(0, len(line)-1)], '\n'))
	}
}

func quoteJSON(word string) string {
	quoted, _ := json.Marshal(word) // a string always can be
	return string(quoted)
}

func (t *table) writeGeoJSON(ctx context.Context, out *bufio.Writer, columns []column, shapes *column) error {
	_, _ = out.WriteString(`{"type":"FeatureCollection",`)
	if t.CRS != "" {
		_, _ = out.WriteString(`"crs":{"type":"name","properties":{"name":` + quoteJSON(t.CRS) + `}},`)
	}
	_, _ = out.WriteString(`"features":[`)
	words, keys := t.quoted(quoteJSON), make([]string, len(columns))
	for i, c := range columns {
		keys[i] = quoteJSON(c.Heading) + ":"
	}
	rest := shapes.array[8*t.Rows:]
	for row := 0; row < t.Rows && (row%checkEvery != 0 || ctx.Err() == nil); row++ {
		line := out.AvailableBuffer()
		if row > 0 {
			line = append(line, ',')
		}
		line = append(line, "\n"+`{"type":"Feature",`...)
		if t.ID != nil {
			line = append(t.ID.appendValue(append(line, `"id":`...), row, words), ',')
		}
		line = append(line, `"properties":{`...)
		for i := range columns {
			if i > 0 {
				line = append(line, ',')
			}
			line = columns[i].appendValue(append(line, keys[i]...), row, words)
		}
		size := shapes.bits(row)
		line, err := appendGeometry(append(line, `},"geometry":`...), rest[:size])
		if err != nil {
			at := input.Place{File: t.fileName(), Line: row + 2}
			return at.Errorf("its geometry cannot be read (%v); mend or drop it", err)
		}
		rest = rest[size:]
		_, _ = out.Write(append(line, '}'))
	}
	_, _ = out.WriteString("\n]}\n")
	return nil
}

// appendValue is appendCell for JSON.
func (c *column) appendValue(text []byte, row int, words [][]string) []byte {
	if value := math.Float64frombits(c.bits(row)); c.Kind == "float" && math.IsInf(value, 0) {
		return append(appendNumber(append(text, '"'), value), '"')
	}
	if longer := c.appendCell(text, row, words); len(longer) > len(text) {
		return longer
	}
	return append(text, "null"...)
}

func appendGeometry(text, wkb []byte) ([]byte, error) {
	var shape geometry.Shape
	if len(wkb) > 0 {
		if err := shape.ReadWKB(wkb); err != nil {
			return nil, err
		}
	}
	switch shape.Kind {
	case geometry.Empty:
		return append(text, "null"...), nil
	case geometry.Other: // the readers pass over it
		return append(text, `{"type":"Polygon","coordinates":[]}`...), nil
	case geometry.Site:
		return append(appendPosition(append(text, `{"type":"Point","coordinates":`...), &shape, 0), '}'), nil
	}
	text = append(text, `{"type":"MultiLineString","coordinates":[[`...)
	for i, part := 0, 0; i < len(shape.Points); i++ {
		if i == shape.Ends[part] {
			text, part = append(text, "],["...), part+1
		} else if i > 0 {
			text = append(text, ',')
		}
		text = appendPosition(text, &shape, i)
	}
	return append(text, "]]}"...), nil
}

func appendPosition(text []byte, shape *geometry.Shape, i int) []byte {
	text = appendNumber(append(appendNumber(append(text, '['), shape.Points[i].X), ','), shape.Points[i].Y)
	if height := shape.Height(i); !math.IsNaN(height) {
		text = appendNumber(append(text, ','), height)
	}
	return append(text, ']')
}

// fileName is what messages call the table. Python puts the caller's own terms in its place.
func (t *table) fileName() string { return "<" + t.Role + ">" }

// findEnds tells which of a frame's columns the readers would take for each role, or -1.
func findEnds(_ context.Context, c *call) (any, error) {
	layout := tables.Layout{Columns: c.Columns}
	if c.Objects != nil {
		from, to := gis.FindEnds(layout, c.Headings, func(i int) bool { return slices.Contains(c.Objects, i) })
		return map[string]int{"from": from, "to": to}, nil
	}
	return map[string]int{
		"from": layout.Find(c.Headings, tables.From), "to": layout.Find(c.Headings, tables.To),
	}, nil
}

// isGeographic tells whether the readers take a named coordinate system for longitude and latitude.
func isGeographic(_ context.Context, c *call) (any, error) {
	crs := geometry.NamedCRS(c.Name)
	return crs.Known() && !crs.Planar, nil
}
