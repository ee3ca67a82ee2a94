package draft

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
)

// shownCells is how many cells of a column are kept for each kind of message.
const shownCells = 5

// Cell is a value kept for a message.
type Cell struct {
	Arc, Line int
	Text      string
}

// Column is one attribute of the arcs or nodes. What is wrong with it matters only once it is used,
// so that is kept for later. Its numbers are kept only if asked for.
type Column struct {
	Name      string // what the problem calls it
	Alias     string // a second name, such as its heading without the unit
	Units     input.Units
	Signs     Signs
	Measured  bool           // the reader works it out
	Whole     bool           // a cut line's parts do not share its numbers
	Caveat    string         // a warning for a problem that reads it
	load      func() *Column // if its cells are made only when needed
	IsID      bool
	IsLength  bool // it is a format's single weight, which is length whatever else it is called
	Keep      bool // its numbers
	KeepText  bool
	cells     texts
	lines     []int32   // of the cells; nil unless they are judged after reading
	Values    []float64 // NaN for a blank
	next      int       // the arc after the last with a cell
	Filled    int       // cells that are not blank
	Numbers   int
	Low       float64
	High      float64
	Marks     input.Marks
	doubtful  [2]Cell // the first with a doubtful point, and comma
	Blank     []Cell
	Text      []Cell // not a number, or too large
	Negative  []Cell
	Infinite  []Cell
	OtherUnit []Cell       // at odds with the unit of the cells before
	twice     *input.Place // where its name was repeated
}

func note(cells *[]Cell, arc, line int, text []byte) {
	if len(*cells) < shownCells {
		*cells = append(*cells, Cell{arc, line, input.Quote(text)})
	}
}

func (c *Column) set(arc int, text []byte, notation input.Notation, line int) {
	if arc < c.next {
		c.Repeated(line)
		return
	}
	c.Signs.note(arc, text)
	if c.KeepText && len(text) > 0 {
		c.cells.put(arc, text)
		if c.lines != nil {
			c.lines = append(append(c.lines, make([]int32, arc-len(c.lines))...), int32(line))
		}
	}
	unit := ""
	value, marks, ok := input.Number(text, notation)
	if !ok && notation != input.Plain {
		value, unit, marks, ok = input.Quantity(text, notation)
	}
	if ok && !c.Units.Agree(unit, value) && c.OtherUnit == nil {
		note(&c.OtherUnit, arc, line, text)
	}
	if fresh := marks &^ c.Marks; fresh != 0 {
		c.Marks |= marks
		switch fresh {
		case input.DoubtfulPoint:
			c.doubtful[0] = Cell{arc, line, input.Quote(text)}
		case input.DoubtfulComma:
			c.doubtful[1] = Cell{arc, line, input.Quote(text)}
		}
	}
	switch {
	case ok && value >= 0 && value <= input.MaxNumber:
	case ok && math.IsNaN(value):
		c.PadTo(arc)
		note(&c.Blank, arc, line, text)
	case ok && math.IsInf(value, 1):
		note(&c.Infinite, arc, line, text)
	case ok && value < 0:
		note(&c.Negative, arc, line, text)
	default:
		note(&c.Text, arc, line, text)
	}
	if !ok {
		value = math.NaN()
		c.Filled++
	}
	c.Put(arc, value)
}

// Cell returns the text of a row, if the column keeps its text.
func (c *Column) Cell(row int) []byte { return c.cells.at(row) }

// Line returns the line of a row's cell, or 0 if the column does not keep that.
func (c *Column) Line(row int) int {
	if row >= len(c.lines) {
		return 0
	}
	return int(c.lines[row])
}

// Noted returns the cell of an arc with its line, if it is among those kept for messages, or else with a text.
func (c *Column) Noted(arc int, text string) Cell {
	for _, cell := range slices.Concat(c.Blank, c.Infinite, c.Negative) {
		if cell.Arc == arc {
			return cell
		}
	}
	return Cell{Arc: arc, Text: text}
}

// Doubt returns a cell that has two readings, and the advice on it, or else no advice.
func (c *Column) Doubt(table input.Marks) (Cell, string) {
	switch c.Marks.Doubt(table) {
	case input.DoubtfulPoint:
		return c.doubtful[0], "in this table its point may be the decimal mark or group thousands: " +
			"set network.decimal (--decimal) to point or comma"
	case input.DoubtfulComma:
		return c.doubtful[1], "its comma may be the decimal mark or group thousands: " +
			"set network.decimal (--decimal) to comma or point"
	}
	return Cell{}, ""
}

// Repeated notes that the column's name was given twice.
func (c *Column) Repeated(line int) {
	if c.twice == nil {
		c.twice = &input.Place{Line: line}
	}
}

// Put stores a number that needs no checks.
func (c *Column) Put(arc int, value float64) {
	if arc > c.next {
		c.PadTo(arc)
	}
	if c.next++; c.Keep {
		c.Values = append(RoomFor(c.Values, 1), value)
	}
	if !math.IsNaN(value) {
		c.Filled++
		c.Numbers++
		if value < c.Low {
			c.Low = value
		}
		if value > c.High {
			c.High = value
		}
	}
}

// PadTo leaves blank the cells that the arcs before this one did not give.
func (c *Column) PadTo(arc int) {
	for a := c.next; a < arc && (c.Keep || len(c.Blank) < shownCells); a++ {
		note(&c.Blank, a, 0, nil)
		if c.Keep {
			c.Values = append(c.Values, math.NaN())
		}
	}
	c.next = arc
}

// IsWeight reports whether the column is mostly numbers, and so worth offering.
func (c *Column) IsWeight() bool { return !c.IsID && c.Numbers > 0 && 2*c.Numbers >= c.Filled }
