// Package table reads tables as people save them: delimited text in any dialect, and Excel workbooks.
package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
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

	Aliases  []string // by column: what else a second row of headings calls it
	Units    []string // by column: the unit in a row under the headings
	Sheet    string   // of a workbook
	Warnings []string

	keys     []int // the required columns
	other    int   // the column that can stand for them, or -1
	held     *heldRow
	foot     int // the line of a total
	notation input.Notation
	rows     rows
	faults   input.Faults
}

// rows is a table before its headings are known.
type rows interface {
	// next appends the trimmed cells of the next row, and gives its line. At the end the line is 0.
	next(cells [][]byte) (row [][]byte, line int, err error)
}

// Rows gives the rows of a table that a program has written, as rows.next does.
type Rows func(cells [][]byte) (row [][]byte, line int, err error)

func (r Rows) next(cells [][]byte) ([][]byte, int, error) { return r(cells) }

// Of returns a table whose headings are known, and whose numbers are plain.
func Of(name string, headings []string, next Rows) *Table {
	count := len(headings)
	return &Table{
		Place: input.Place{File: name}, Headings: headings, Aliases: make([]string, count), Units: make([]string, count),
		other: -1, rows: next,
	}
}

// Open finds the first row that holds the layout's required headings, in a workbook, a Parquet file or a text.
func Open(file *input.File, layout Layout, options Options) (*Table, error) {
	start := file.Start()
	t, err := open(file, layout, options)
	if errors.Is(err, input.Err) {
		return nil, input.Refusal(file.Name, start, err)
	}
	return t, err
}

func open(file *input.File, layout Layout, options Options) (*Table, error) {
	switch {
	case file.IsArchive():
		book, err := OpenWorkbook(file)
		if err != nil {
			return nil, err
		}
		return book.Table(layout, options)
	case IsParquet(file):
		p, err := OpenParquet(file)
		if err != nil {
			return nil, err
		}
		return p.Table(layout)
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
	if best == nil && layout.Other != nil {
		if t, err := OpenText(name, text, layout.otherwise(), options); err == nil {
			return t, nil
		}
	}
	for i := 0; best == nil && layout.Matrix && i < len(delimiters); i++ {
		if _, found := findMatrix(newDelimited(name, bufio.NewReader(bytes.NewReader(sample)), delimiters[i])); !found {
			continue
		}
		if m, found := findMatrix(newDelimited(name, text, delimiters[i])); found {
			return m.table(name, notation), nil
		}
	}
	if best == nil {
		return nil, layout.missing(name, likeliest)
	}
	t := &Table{Place: input.Place{File: name}, notation: notation, rows: newDelimited(name, text, delimiter)}
	if !t.findHeadings(layout, &likeliest) {
		t.faults.Add(layout.missing(name, likeliest))
		return t, t.Err()
	}
	return t.begin(layout), t.Err()
}

// begin readies a table whose row of headings has been found.
func (t *Table) begin(layout Layout) *Table {
	if t.other = -1; layout.Other != nil {
		t.other = layout.Find(t.Headings, *layout.Other)
	}
	if d, isText := t.rows.(*delimited); isText {
		d.width = len(t.Headings)
	}
	if s, isSheet := t.rows.(*sheet); isSheet {
		clear(s.marked[:]) // they stand above the table
	}
	t.settleHeadings(layout)
	return t
}

func (t *Table) isText() bool {
	_, ok := t.rows.(*delimited)
	return ok
}

// Warnf notes something that the user should know of the table.
func (t *Table) Warnf(format string, args ...any) {
	t.Warnings = append(t.Warnings, t.File+": "+fmt.Sprintf(format, args...))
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
	if rest, ok := strings.CutPrefix(strings.ToLower(strings.TrimLeft(string(first), `" `)), "sep="); ok &&
		setting == "" && rest != "" {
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
	return nil, input.Place{File: name}.Errorf(`the delimiter is %s; use one ASCII character, "tab" or "space"`,
		input.Quote(setting))
}

// findHeadings moves past the row of headings. Meanwhile it keeps the widest row seen, for the message.
func (t *Table) findHeadings(layout Layout, widest *[]string) bool {
	above := map[int]bool{} // the widths of the rows so far
	for range maxTitleRows {
		cells, line, err := t.rows.next(nil)
		if t.faults.Add(err); line == 0 {
			return false
		}
		previous := t.Headings
		t.Line, t.Headings = line, nil
		for _, cell := range cells {
			t.Headings = append(t.Headings, string(input.Composed(cell)))
		}
		d, isText := t.rows.(*delimited)
		spaced := isText && d.delimiter == ' '
		if spaced && layout.leads(t.Headings) || !spaced && layout.fits(t.Headings) {
			if !layout.couldBeArc(t.Headings, (spaced || isText && d.delimiter == '\t') && above[len(cells)]) {
				if !isText || len(previous) == len(t.Headings) {
					t.borrowHeadings(previous)
				}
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
		var row heldRow
		if t.held != nil {
			row, t.held = *t.held, nil
		} else {
			row.cells, row.line, row.err = t.rows.next(t.Cells[:0])
		}
		if row.line == 0 {
			t.faults.Add(row.err)
			t.warnOfMarkedRows()
			return false
		}
		t.Cells, t.Line = row.cells, row.line
		isWhole := len(t.Cells) == len(t.Headings) && len(t.Cells) > 1 && len(t.Cells[1]) > 0
		if !isWhole && !t.square() || t.hasOddKey() && t.skips() {
			continue
		}
		if t.foot > 0 {
			t.faults.Addf(input.Place{File: t.File, Line: t.foot},
				"the row lacks %s, like a total, but more rows follow; complete it, or remove it", t.keyNames())
			t.foot = 0
		}
		return true
	}
	return false
}

// hasOddKey is a quick test for the rows that skips must look at.
func (t *Table) hasOddKey() bool {
	for _, i := range t.keys {
		if cell := t.Cells[i]; len(cell) == 0 || oddStarts[cell[0]] {
			return true
		}
	}
	return false
}

// oddStarts are the first bytes of errors, and of the dashes of a rule.
var oddStarts = [256]bool{'#': true, '(': true, 'E': true, '-': true, '=': true, ':': true, '+': true, 0xe2: true}

// skips reports whether the current row is a rule or a total, or else has an error for a node.
func (t *Table) skips() bool {
	for _, i := range t.keys {
		if input.IsNoValue(t.Cells[i]) {
			t.Faultf("%s is %s, an error or a formula and no node; mend it, and let a spreadsheet calculate and save the file",
				input.Quote(t.Headings[i]), input.Quote(t.Cells[i]))
			return true
		}
	}
	return isRule(t.Cells) || t.isFoot()
}

// warnOfMarkedRows speaks up once a sheet has been read that has rows which its owner may take for gone.
func (t *Table) warnOfMarkedRows() {
	s, isSheet := t.rows.(*sheet)
	if !isSheet {
		return
	}
	for i, marked := range s.marked {
		if marked.count > 0 {
			t.Warnf("the sheet %s has %s, read like the others; first: row %d; delete the rows that are not meant",
				input.Quote(t.Sheet), words.Count(marked.count, [...]string{"hidden row", "struck-out row"}[i]), marked.first)
		}
	}
	clear(s.marked[:])
}

func (t *Table) keyNames() string {
	var names []string
	for _, i := range t.keys {
		names = append(names, input.Quote(t.Headings[i]))
	}
	return strings.Join(names, " or ")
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
	if t.isText() && filled > len(t.Headings) {
		t.Faultf("the row has %d cells under %d headings, the last being %s; "+
			"put quotes around a name or number that holds the delimiter",
			filled, len(t.Headings), input.Quote(t.Cells[filled-1]))
		return false
	}
	t.Cells = slices.Grow(t.Cells, len(t.Headings))[:len(t.Headings)]
	clear(t.Cells[min(filled, len(t.Cells)):])
	return true
}

// Notation tells how a cell of the current row writes numbers.
func (t *Table) Notation(column int) input.Notation {
	if s, ok := t.rows.(*sheet); ok && column < len(s.above.numeric) && s.above.numeric[column] {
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
