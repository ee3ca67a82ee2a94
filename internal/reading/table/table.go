// Package table reads tables as people save them: delimited text in any dialect, and Excel workbooks.
package table

import (
	"bufio"
	"bytes"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// maxTitleRows is how many rows may stand above the headings.
const maxTitleRows = 100

// Options settle what cannot be told from a table. Each may be empty.
type Options struct {
	Encoding  string
	Delimiter string // one ASCII character, "tab" or "space"
	Decimal   string // "." or ","
	Sheet     string
}

// Table is the rows under a table's headings.
type Table struct {
	input.Place          // of the current row
	Headings    []string // "" for a column without one
	Cells       [][]byte // of the current row: trimmed, one for each heading, valid until Next

	notation input.Notation
	rows     rows
	faults   input.Faults
}

// rows is a table before its headings are known.
type rows interface {
	// next appends the trimmed cells of the next row, and gives its line. At the end the line is 0.
	next(cells [][]byte) (row [][]byte, line int, err error)
}

// IsWorkbook reports whether a file starts as a spreadsheet's own file does.
func IsWorkbook(file *input.File) bool {
	start := input.Sample(file.Reader)
	return bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, []byte(oldExcel))
}

// Open finds the first row that holds the layout's required headings, in a workbook or a text.
func Open(file *input.File, layout Layout, options Options) (*Table, error) {
	if IsWorkbook(file) {
		return openWorkbook(file, layout, options)
	}
	text, err := file.Text(options.Encoding)
	if err != nil {
		return nil, err
	}
	return OpenText(file.Name, text, layout, options)
}

// OpenText is Open for a text that is already decoded. If it fails, it has read nothing.
func OpenText(name string, text *bufio.Reader, layout Layout, options Options) (*Table, error) {
	notation, err := options.Notation(name)
	if err != nil {
		return nil, err
	}
	sample := input.Sample(text)
	delimiters, err := options.delimiters(name, sample)
	if err != nil {
		return nil, err
	}
	var best *Table
	var delimiter byte
	var likeliest []string
	for _, candidate := range delimiters {
		trial := &Table{rows: newDelimited(name, bufio.NewReader(bytes.NewReader(sample)), candidate)}
		if trial.findHeadings(layout, &likeliest) && (best == nil || trial.Line < best.Line) {
			best, delimiter = trial, candidate
		}
		if candidate == '|' && best != nil {
			break // spaces are a last resort: a title such as "Roads from Paris to Nice" would match
		}
	}
	if best == nil {
		return nil, layout.missing(name, likeliest)
	}
	t := &Table{Place: input.Place{File: name}, notation: notation, rows: newDelimited(name, text, delimiter)}
	if !t.findHeadings(layout, &likeliest) {
		t.faults.Add(layout.missing(name, likeliest))
	}
	return t, t.Err()
}

// Notation returns how the named file writes its numbers.
func (o Options) Notation(name string) (input.Notation, error) {
	switch input.Fold(o.Decimal) {
	case "":
		return input.Guess, nil
	case ".", "point", "dot":
		return input.Point, nil
	case ",", "comma":
		return input.Comma, nil
	}
	return 0, input.Place{File: name}.Errorf(`decimal is %s; use "point" or "comma"`, input.Quote(o.Decimal))
}

// delimiters returns those to try: the one set, the one of a sep= line, or all the usual ones.
func (o Options) delimiters(name string, sample []byte) ([]byte, error) {
	setting := o.Delimiter
	first, _, _ := bytes.Cut(sample, []byte("\n"))
	if rest, ok := strings.CutPrefix(strings.ToLower(strings.TrimLeft(string(first), `" `)), "sep="); ok && setting == "" && rest != "" {
		setting = rest[:1]
	}
	switch {
	case setting == "":
		return []byte(",;\t| "), nil
	case setting == "tab" || setting == `\t`:
		return []byte{'\t'}, nil
	case setting == "space":
		return []byte{' '}, nil
	case len(setting) == 1 && setting != `"` && input.IsASCII([]byte(setting)):
		return []byte(setting), nil
	}
	return nil, input.Place{File: name}.Errorf(`the delimiter is %s; use one ASCII character, "tab" or "space"`, input.Quote(setting))
}

// findHeadings moves past the row of headings. Meanwhile it keeps the widest row seen, for the message.
func (t *Table) findHeadings(layout Layout, widest *[]string) bool {
	above := map[int]bool{} // the widths of the rows so far
	for range maxTitleRows {
		cells, line, err := t.rows.next(nil)
		if t.faults.Add(err); line == 0 {
			return false
		}
		t.Line, t.Headings = line, nil
		for _, cell := range cells {
			t.Headings = append(t.Headings, string(input.Composed(cell)))
		}
		d, isText := t.rows.(*delimited)
		spaced := isText && d.delimiter == ' '
		if spaced && layout.leads(t.Headings) || !spaced && layout.fits(t.Headings) {
			if !layout.couldBeArc(t.Headings, (spaced || isText && d.delimiter == '\t') && above[len(cells)]) {
				return true
			}
		}
		if len(cells) > 0 && !strings.HasPrefix(t.Headings[0], "#") {
			above[len(cells)] = true
		}
		if len(t.Headings) > len(*widest) && (!spaced || len(*widest) < 2) && slices.Max(t.Headings) != "" {
			*widest = t.Headings
		}
	}
	return false
}

// Next moves to the next row that is not empty. It reports false at the end and after a failure.
func (t *Table) Next() bool {
	for !t.faults.Full() {
		cells, line, err := t.rows.next(t.Cells[:0])
		if line == 0 {
			t.faults.Add(err)
			return false
		}
		t.Cells, t.Line = cells, line
		if len(cells) == len(t.Headings) && len(cells) > 1 && len(cells[1]) > 0 || t.square() {
			return true
		}
	}
	return false
}

// square gives the row one cell for each heading, and reports whether it is to be read.
func (t *Table) square() bool {
	filled := len(t.Cells)
	for filled > 0 && len(t.Cells[filled-1]) == 0 {
		filled--
	}
	if filled == 0 || filled == 1 && len(t.Headings) > 1 && t.Cells[0][0] == '#' {
		return false
	}
	if _, isText := t.rows.(*delimited); isText && filled > len(t.Headings) {
		t.Faultf("the row has %d cells under %d headings, the last being %s; put quotes around a name or number that holds the delimiter",
			filled, len(t.Headings), input.Quote(t.Cells[filled-1]))
		return false
	}
	t.Cells = slices.Grow(t.Cells, len(t.Headings))[:len(t.Headings)]
	clear(t.Cells[min(filled, len(t.Cells)):])
	return true
}

// Notation tells how a cell of the current row writes numbers.
func (t *Table) Notation(column int) input.Notation {
	if s, ok := t.rows.(*sheet); ok && column < len(s.numeric) && s.numeric[column] {
		return input.Plain
	}
	return t.notation
}

// Faultf notes a mistake in the current row. Reading goes on until there are too many.
func (t *Table) Faultf(format string, args ...any) { t.faults.Addf(t.Place, format, args...) }

// Err returns the mistakes found so far.
func (t *Table) Err() error { return t.faults.Err() }

// Evidence returns what the table says of its decimal mark, given the marks of all its columns.
// Where commas part the cells, one column's decimal commas say nothing of the others.
func (t *Table) Evidence(marks input.Marks) input.Marks {
	switch d, isText := t.rows.(*delimited); {
	case isText && d.delimiter == ',':
		return 0
	case isText && d.delimiter == ';':
		return marks | input.Semicolons
	}
	return marks
}
