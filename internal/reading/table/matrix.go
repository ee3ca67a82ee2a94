package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
)

// matrix gives a square table of origins and destinations as rows of from, to and quantity.
// Blanks, zeros, the diagonal and totals are skipped.
type matrix struct {
	rows
	at           input.Place
	notation     input.Notation
	destinations []string // by column; "" for one that has none
	pending      map[string]bool
	row          [][]byte
	column       int
}

// findMatrix moves past the row of destinations, and reports whether the rows under it start as those of a matrix do:
// with one of those names, and then numbers or nothing.
func findMatrix(source rows) (m *matrix, found bool) {
	var above []string
	for range maxTitleRows {
		cells, line, _ := source.next(nil) // the search for headings has met any failure
		if line == 0 {
			break
		}
		if len(above) > 2 && len(cells) > 1 && isFilled(cells[0]) && slices.Contains(above[1:], nameIn(cells[0])) &&
			(slices.ContainsFunc(cells[1:], isNumber) || !slices.ContainsFunc(cells[1:], isNoDash)) {
			return newMatrix(source, above, cells, line), true
		}
		above = above[:0]
		for _, cell := range cells {
			above = append(above, nameIn(cell))
		}
	}
	return nil, false
}

func nameIn(cell []byte) string { return string(input.Composed(cell)) }

func isNoDash(cell []byte) bool { return !isDash(cell) }

func newMatrix(source rows, destinations []string, first [][]byte, line int) *matrix {
	m := &matrix{rows: source, destinations: destinations, pending: map[string]bool{}, row: first}
	m.at.Line = line
	for i, name := range destinations {
		if i == 0 || name == "" || isTotal([]byte(name)) {
			destinations[i] = ""
		} else {
			m.pending[name] = true
		}
	}
	return m
}

func (m *matrix) table(name string, notation input.Notation) *Table {
	m.at.File, m.notation = name, notation
	t := Of(name, []string{"from", "to", "quantity"}, m.next)
	t.notation, t.keys = notation, []int{0, 1}
	return t
}

func (m *matrix) next(cells [][]byte) (row [][]byte, line int, err error) {
	for m.at.Line > 0 && err == nil {
		if m.column == 0 {
			err = m.startRow()
		}
		m.column++
		if m.column < len(m.row) && m.isRequest() && err == nil {
			return append(cells, m.row[0], []byte(m.destinations[m.column]), m.quantity()), m.at.Line, nil
		}
		if m.column >= len(m.row) && err == nil {
			m.row, m.at.Line, err = m.rows.next(m.row[:0])
			m.column = 0
		}
	}
	if err == nil && len(m.pending) > 0 {
		missing := slices.IndexFunc(m.destinations, func(name string) bool { return m.pending[name] })
		err = m.at.Errorf("the table of origins and destinations has no row for %s; add it, even if empty",
			input.Quote(m.destinations[missing]))
	}
	return nil, 0, err
}

func (m *matrix) startRow() error {
	switch {
	case !slices.ContainsFunc(m.row, isFilled) || isTotal(m.row[0]):
		m.row = m.row[:0]
	case !m.pending[nameIn(m.row[0])]:
		return m.at.Errorf("the origin %s is there twice, or heads no column; "+
			"a table of origins and destinations has the same names down and across", input.Quote(m.row[0]))
	case len(m.row) > len(m.destinations) && slices.ContainsFunc(m.row[len(m.destinations):], isFilled):
		return m.at.Errorf("the row has more cells than there are destinations; remove those, or head them")
	default:
		delete(m.pending, nameIn(m.row[0]))
		m.row = m.row[:min(len(m.row), len(m.destinations))]
	}
	return nil
}

func (m *matrix) isRequest() bool {
	cell, destination := m.row[m.column], m.destinations[m.column]
	value, _, _, ok := input.Quantity(cell, m.notation)
	return destination != "" && destination != nameIn(m.row[0]) && !isDash(cell) &&
		(!ok || input.IsNoValue(cell) || value != 0 && !math.IsNaN(value))
}

// quantity spells a number of a sheet so that no setting for the decimal mark can mistake it.
func (m *matrix) quantity() []byte {
	cell := m.row[m.column]
	if s, isSheet := m.rows.(*sheet); isSheet && s.above.numeric[m.column] && m.notation == input.Comma {
		return bytes.ReplaceAll(cell, []byte("."), []byte(","))
	}
	return cell
}
