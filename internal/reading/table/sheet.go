package table

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"strconv"
	"unicode/utf8"

	"github.com/skein-solver/skein/internal/reading/input"
)

// sheet reads the rows of a worksheet. A formula counts as the value last saved with it.
type sheet struct {
	book     *Workbook
	part     string
	x        *input.XML
	ended    bool
	row      int
	cells    sheetRow // the row that is being read
	above    sheetRow // the last one that was not empty
	aboveRow int
	marked   [2]struct{ count, first int } // the rows that are hidden, and those that are struck out
	isStruck bool                          // the first cell of the current row
	merges   []merge                       // those yet to come
	bottoms  map[int]int                   // by column: the last row of its latest merge; nil until a blank cell asks for it
}

type sheetRow struct {
	text    []byte
	spans   [][2]int // by column: where its cell is in text
	numeric []bool   // by column: whether its cell is a number, not text
}

func (r *sheetRow) widen(columns int) {
	for len(r.spans) < columns {
		r.spans, r.numeric = append(r.spans, [2]int{}), append(r.numeric, false)
	}
}

func newSheet(book *Workbook, part string, x *input.XML) *sheet {
	s := &sheet{book: book, part: part, x: x, ended: true}
	for e := range x.Children {
		if e.Name == "sheetData" {
			s.ended = false
			break
		}
	}
	return s
}

func (s *sheet) next(cells [][]byte) ([][]byte, int, error) {
	if s.ended {
		return nil, 0, s.x.Err()
	}
	for row := range s.x.Children {
		s.row++
		if _, number := cellAddress(row.Bytes("r")); number > 0 {
			s.row = number
		}
		s.cells = sheetRow{s.cells.text[:0], s.cells.spans[:0], s.cells.numeric[:0]}
		for cell := range s.x.Children {
			s.readCell(cell)
		}
		if len(s.cells.text) == 0 {
			return cells, s.row, nil
		}
		s.mark(0, isTrue(row.Bytes("hidden")))
		s.mark(1, s.isStruck)
		s.fillMerged()
		s.x.Fail(s.book.file.Expand(len(s.cells.text)))
		for _, span := range s.cells.spans {
			cells = append(cells, input.Trim(s.cells.text[span[0]:span[1]]))
		}
		s.cells, s.above, s.aboveRow = s.above, s.cells, s.row
		return cells, s.row, nil
	}
	s.ended = true
	return nil, 0, s.x.Err()
}

func (s *sheet) mark(kind int, holds bool) {
	if holds {
		s.marked[kind].count++
		s.marked[kind].first = cmp.Or(s.marked[kind].first, s.row)
	}
}

func isTrue(attribute []byte) bool { return string(attribute) == "1" || string(attribute) == "true" }

func (s *sheet) fail(format string, args ...any) {
	s.x.Fail(input.Place{File: s.book.file.Name, Line: s.row}.Errorf(format, args...))
}

func (s *sheet) readCell(cell *input.Element) {
	column, _ := cellAddress(cell.Bytes("r"))
	if column = max(column, len(s.cells.spans)+1); column > input.MaxColumns || len(s.cells.text) > input.MaxLineBytes {
		s.fail("the row has more than %d cells or %d MiB, which are the limits", input.MaxColumns, input.MaxLineBytes>>20)
		return
	}
	start, numeric, formula := len(s.cells.text), false, false
	for e := range s.x.Children {
		switch e.Name {
		case "is":
			s.cells.text = appendRichText(s.cells.text, s.x)
		case "v":
			numeric = s.appendValue(cell, s.x.Text())
		case "f":
			formula = true
		}
	}
	if formula && s.isUncalculated(cell, s.cells.text[start:]) {
		s.cells.text, numeric = append(s.cells.text[:start], input.Uncalculated...), false
	}
	if start == 0 {
		s.isStruck = s.book.styleOf(cell).struck
	}
	s.cells.widen(column - 1)
	s.cells.spans, s.cells.numeric = append(s.cells.spans, [2]int{start, len(s.cells.text)}),
		append(s.cells.numeric, numeric)
}

// isUncalculated reports whether a formula has no value, or the 0 that programs save in a workbook
// which they mark to be calculated on opening.
func (s *sheet) isUncalculated(cell *input.Element, value []byte) bool {
	if s.book.stale {
		return len(value) == 0 || string(value) == "0"
	}
	return len(value) == 0 && cell.Attribute("t") != "str"
}

// appendValue appends a cell's value as text, and reports whether it is a number.
func (s *sheet) appendValue(cell *input.Element, value []byte) bool {
	switch string(cell.Bytes("t")) {
	case "s":
		index, err := strconv.Atoi(string(input.Trim(value)))
		if err != nil || index < 0 || index >= len(s.book.strings) {
			s.fail("a cell refers to text %s, which the workbook lacks; save it again", input.Quote(value))
			return false
		}
		s.cells.text = append(s.cells.text, s.book.strings[index]...)
	case "e":
		if !input.IsNoValue(value) {
			value = []byte("#ERROR!")
		}
		s.cells.text = append(s.cells.text, value...)
	case "b":
		s.cells.text = append(s.cells.text, bytes.ToUpper(strconv.AppendBool(nil, string(value) == "1"))...)
	case "", "n":
		number, _, ok := input.Number(value, input.Plain)
		if !ok || math.IsNaN(number) {
			s.cells.text = append(s.cells.text, value...)
			return false
		}
		// A spreadsheet turns a typed 1.5 or 1:30 into a date, whose serial number is no length.
		if s.book.styleOf(cell).date {
			s.cells.text = append(s.cells.text, "a date or time: "...)
		}
		if whole := int64(number); float64(whole) == number && whole < 1e15 && whole > -1e15 {
			s.cells.text = strconv.AppendInt(s.cells.text, whole, 10)
		} else {
			s.cells.text = strconv.AppendFloat(s.cells.text, number, 'f', -1, 64)
		}
		return true
	default:
		s.cells.text = append(s.cells.text, value...)
	}
	return false
}

// escape is how a workbook writes a character that XML cannot hold (clause 22.9.2.19).
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// appendRichText appends the text of a string item, leaving out its phonetic hints.
func appendRichText(text []byte, x *input.XML) []byte {
	for e := range x.Children {
		switch e.Name {
		case "t":
			text = append(text, unescaped(x.Text())...)
		case "r":
			text = appendRichText(text, x)
		}
	}
	return text
}

func unescaped(text []byte) []byte {
	if !utf8.Valid(text) {
		text = bytes.ToValidUTF8(text, []byte("\ufffd"))
	}
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	}
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escape.ReplaceAllFunc(text, func(code []byte) []byte {
		r, _ := strconv.ParseUint(string(code[2:6]), 16, 16) // the pattern has checked it
		return []byte(string(rune(r)))
	})
}
