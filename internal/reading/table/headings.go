package table

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/skein-solver/skein/internal/reading/input"
)

// This file reads what people put around a table's rows: a second row of headings, units, and totals.

// heldRow is a row that was read ahead.
type heldRow struct {
	cells [][]byte
	line  int
	err   error
}

// settleHeadings completes the headings with the row under them, if that holds units or further headings.
func (t *Table) settleHeadings(layout Layout) {
	t.Aliases, t.Units, t.keys = make([]string, len(t.Headings)), make([]string, len(t.Headings)), layout.keys(t.Headings)
	row := heldRow{}
	for isEmpty := true; isEmpty; {
		row.cells, row.line, row.err = t.rows.next(nil)
		isEmpty = row.line > 0 && (!slices.ContainsFunc(row.cells, isFilled) || isRule(row.cells))
	}
	if row.line == 0 || !t.headsColumns(row.cells) {
		t.held = &row
		return
	}
	count := max(len(t.Headings), len(row.cells))
	upper, lower := make([]string, count+1), make([]string, count+1)
	copy(upper, t.Headings)
	for i, cell := range row.cells {
		if text := string(input.Composed(cell)); text != upper[i] && !isDash(cell) {
			lower[i] = text
		}
	}
	t.Headings, t.Aliases, t.Units = slices.Clone(upper[:count]), make([]string, count), make([]string, count)
	continues := func(i int) bool { return i > 0 && lower[i] != "" && (upper[i] == "" || upper[i] == upper[i-1]) }
	group := ""
	for i := range count {
		switch group = cmp.Or(upper[i], group); {
		case lower[i] == "":
		case !continues(i) && !continues(i+1):
			if t.Units[i] = input.Unit(strings.TrimPrefix(lower[i], "in ")); t.Units[i] == "" {
				t.Aliases[i] = lower[i]
			}
		case slices.Index(lower, lower[i]) < i || slices.Contains(lower[i+1:], lower[i]):
			t.Headings[i], t.Aliases[i] = group+" "+lower[i], lower[i]
		default:
			t.Headings[i], t.Aliases[i] = lower[i], group+" "+lower[i]
		}
	}
}

// headsColumns reports whether the row under the headings names no nodes and holds no number, but
// a unit or the headings of a group. Any other row without nodes is a mistake, and must stay one.
func (t *Table) headsColumns(cells [][]byte) bool {
	hasUnit, hasGroup := false, false
	for i, cell := range cells {
		hasUnit = hasUnit || input.Unit(strings.TrimPrefix(string(cell), "in ")) != ""
		hasGroup = hasGroup || i > 0 && len(cell) > 0 &&
			(i >= len(t.Headings) || t.Headings[i] == "" || t.Headings[i] == t.Headings[i-1])
	}
	// Dashes under all the required headings leave no doubt, whatever the units.
	hasUnit = hasUnit || len(t.keys) > 1 && !slices.ContainsFunc(t.keys, func(i int) bool {
		return i >= len(cells) || len(cells[i]) == 0 || !isDash(cells[i])
	})
	if !hasUnit && !hasGroup || t.other >= 0 && t.other < len(cells) && len(cells[t.other]) > 0 {
		return false
	}
	for _, i := range t.keys {
		if i < len(cells) && len(cells[i]) > 0 && (!isDash(cells[i]) || !hasUnit) &&
			(t.isText() || string(cells[i]) != t.Headings[i]) {
			return false
		}
	}
	return !slices.ContainsFunc(cells, isNumber)
}

// borrowHeadings gives the columns without a heading the one from the row above, where a header
// of two rows has the ends in its second. A title has one cell, or none above a blank.
func (t *Table) borrowHeadings(above []string) {
	filled := slices.DeleteFunc(slices.Clone(above), func(cell string) bool { return cell == "" })
	if len(filled) == 0 || len(filled) == 1 && above[0] != "" {
		return
	}
	for i, heading := range above {
		if i >= len(t.Headings) {
			t.Headings = append(t.Headings, "")
		}
		if t.Headings[i] == "" && !slices.Contains(t.Headings, heading) && !isNumber([]byte(heading)) {
			t.Headings[i] = heading
		}
	}
}

func isFilled(cell []byte) bool { return len(cell) > 0 }

func isDash(cell []byte) bool { return len(bytes.Trim(cell, "-–—[]()")) == 0 }

// isRule reports whether a row is only a line of dashes, as Markdown and database clients draw one.
func isRule(cells [][]byte) bool {
	return slices.ContainsFunc(cells, func(cell []byte) bool { return bytes.ContainsAny(cell, "-–—=") }) &&
		!slices.ContainsFunc(cells, func(cell []byte) bool { return len(bytes.Trim(cell, "-–—=:+| ")) > 0 })
}

func isNumber(cell []byte) bool {
	value, _, _, ok := input.Quantity(cell, input.Guess)
	return ok && !math.IsNaN(value)
}

// totalWord matches a cell that starts with a word for a total, and captures the rest.
var totalWord = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(?:grand ` +
		`|sub-?)?(?:totals?|totale|totaal|totaux|sum|summe|somme|suma|soma|gesamt\pL*|` +
		`razem|итого|всего|合计|合計|總計|总计|σ)([^\pL].*)?$`)
})

// isTotal reports whether a cell says no more than that. "Total Energies" may be a site.
func isTotal(cell []byte) bool {
	match := totalWord().FindSubmatch(cell)
	return match != nil && !bytes.ContainsFunc(match[1], unicode.IsLetter)
}

// isFoot reports whether the current row is a total, or a note under one. Such a row lacks an end.
func (t *Table) isFoot() bool {
	blank := 0
	for _, i := range t.keys {
		if len(t.Cells[i]) == 0 {
			blank++
		}
	}
	switch isText := func(cell []byte) bool { return isFilled(cell) && !isNumber(cell) }; {
	case blank == 0 || t.hasOther():
		return false
	case slices.ContainsFunc(t.Cells, isTotal), t.foot > 0 && !slices.ContainsFunc(t.Cells, isNumber):
	case slices.ContainsFunc(t.Cells, totalWord().Match), blank == 2 && !slices.ContainsFunc(t.Cells, isText) &&
		t.foot == 0:
		t.Warnf("line %d lacks %s, and is left out as a total", t.Line, t.keyNames())
	default:
		return false
	}
	t.foot = cmp.Or(t.foot, t.Line)
	return true
}

// hasOther reports whether the current row has the cell that can stand for the required ones.
func (t *Table) hasOther() bool { return t.other >= 0 && len(t.Cells[t.other]) > 0 }
