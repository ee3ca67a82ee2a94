package table

import (
	"bytes"
	"regexp"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/input"
)

// sheet reads the rows of a worksheet. A formula counts as the value last saved with it.
type sheet struct {
	book    *workbook
	x       *input.XML
	row     int
	ended   bool
	text    []byte
	spans   [][2]int // by column: where its cell is in text
	numeric []bool   // by column: whether its cell is a number, not text
}

func newSheet(book *workbook, x *input.XML) *sheet {
	s := &sheet{book: book, x: x, ended: true}
	for e := range x.Children {
		if e.Name.Local == "sheetData" {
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
		if number, err := strconv.Atoi(row.Attribute("r")); err == nil && number > 0 && number < 1<<30 {
			s.row = number
		}
		s.text, s.spans, s.numeric = s.text[:0], s.spans[:0], s.numeric[:0]
		for cell := range s.x.Children {
			s.readCell(cell)
		}
		for _, span := range s.spans {
			cells = append(cells, input.Trim(s.text[span[0]:span[1]]))
		}
		return cells, s.row, nil
	}
	s.ended = true
	return nil, 0, s.x.Err()
}

func (s *sheet) fail(format string, args ...any) {
	s.x.Fail(input.Place{File: s.book.file.Name, Line: s.row}.Errorf(format, args...))
}

func (s *sheet) readCell(cell input.Element) {
	column := 0
	for _, letter := range []byte(cell.Attribute("r")) {
		if letter-'A' < 26 && column <= input.MaxColumns {
			column = 26*column + int(letter-'A') + 1
		}
	}
	if column = max(column, len(s.spans)+1); column > input.MaxColumns || len(s.text) > input.MaxLineBytes {
		s.fail("the row has more than %d cells or %d MiB, which are the limits", input.MaxColumns, input.MaxLineBytes>>20)
		return
	}
	start, numeric, formula := len(s.text), false, false
	for e := range s.x.Children {
		switch e.Name.Local {
		case "is":
			s.text = appendRichText(s.text, s.x)
		case "v":
			numeric = s.appendValue(cell, s.x.Text())
		case "f":
			formula = true
		}
	}
	if formula && len(s.text) == start && cell.Attribute("t") != "str" {
		s.text = append(s.text, "(a formula that was never calculated)"...)
	}
	for len(s.spans) < column-1 {
		s.spans, s.numeric = append(s.spans, [2]int{}), append(s.numeric, false)
	}
	s.spans, s.numeric = append(s.spans, [2]int{start, len(s.text)}), append(s.numeric, numeric)
}

// appendValue appends a cell's value as text, and reports whether it is a number.
func (s *sheet) appendValue(cell input.Element, value []byte) bool {
	switch cell.Attribute("t") {
	case "s":
		index, err := strconv.Atoi(string(input.Trim(value)))
		if err != nil || index < 0 || index >= len(s.book.strings) {
			s.fail("a cell refers to text %s, which the workbook lacks; save it again", input.Quote(value))
			return false
		}
		s.text = append(s.text, s.book.strings[index]...)
	case "b":
		s.text = append(s.text, bytes.ToUpper(strconv.AppendBool(nil, string(value) == "1"))...)
	case "", "n":
		number, err := strconv.ParseFloat(string(value), 64)
		if err != nil {
			s.text = append(s.text, value...)
			return false
		}
		// A spreadsheet turns a typed 1.5 or 1:30 into a date, whose serial number is no length.
		if style, err := strconv.ParseUint(cell.Attribute("s"), 10, 31); err == nil && int(style) < len(s.book.dates) && s.book.dates[style] {
			s.text = append(s.text, "a date or time: "...)
		}
		s.text = strconv.AppendFloat(s.text, number, 'f', -1, 64)
		return true
	default:
		s.text = append(s.text, value...)
	}
	return false
}

// escape is how a workbook writes a character that XML cannot hold (clause 22.9.2.19).
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// appendRichText appends the text of a string item, leaving out its phonetic hints.
func appendRichText(text []byte, x *input.XML) []byte {
	for e := range x.Children {
		switch e.Name.Local {
		case "t":
			text = append(text, escape.ReplaceAllFunc(x.Text(), func(code []byte) []byte {
				r, _ := strconv.ParseUint(string(code[2:6]), 16, 16) // the pattern has checked it
				return []byte(string(rune(r)))
			})...)
		case "r":
			text = appendRichText(text, x)
		}
	}
	return text
}
