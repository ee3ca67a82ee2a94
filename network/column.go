package network

import (
	"maps"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// shownCells is how many cells of a column are kept for each kind of message.
const shownCells = 5

// cell is a value kept for a message.
type cell struct {
	arc, line int
	text      string
}

// column is one attribute of the arcs. What is wrong with it matters only once it is used, so that
// is kept for later. Its numbers are kept only if asked for.
type column struct {
	name     string // what the problem calls it
	isID     bool
	isLength bool // it is a format's single weight, which is length whatever else it is called
	keep     bool // its numbers
	keepText bool
	cells    instance.Names // shorter than the arcs where the last are blank
	values   []float64      // NaN for a blank
	next     int            // the arc after the last with a cell
	filled   int            // cells that are not blank
	numbers  int
	low      float64
	high     float64
	marks    input.Marks
	doubtful [2]cell // the first with a doubtful point, and comma
	blank    []cell
	text     []cell // not a number, or too large
	negative []cell
	infinite []cell
	twice    *input.Place // where its name was repeated
}

func note(cells *[]cell, arc, line int, text []byte) {
	if len(*cells) < shownCells {
		*cells = append(*cells, cell{arc, line, input.Quote(text)})
	}
}

func (c *column) set(arc int, text []byte, notation input.Notation, line int) {
	if arc < c.next {
		c.repeated(line)
		return
	}
	if c.keepText && len(text) > 0 && fits(&c.cells, text) {
		padNames(&c.cells, arc)
		addName(&c.cells, text)
	}
	value, marks, ok := input.Number(text, notation)
	if fresh := marks &^ c.marks; fresh != 0 {
		c.marks |= marks
		switch fresh {
		case input.DoubtfulPoint:
			c.doubtful[0] = cell{arc, line, input.Quote(text)}
		case input.DoubtfulComma:
			c.doubtful[1] = cell{arc, line, input.Quote(text)}
		}
	}
	switch {
	case ok && value >= 0 && value <= input.MaxNumber:
	case ok && math.IsNaN(value):
		c.padTo(arc)
		note(&c.blank, arc, line, text)
	case ok && math.IsInf(value, 1):
		note(&c.infinite, arc, line, text)
	case ok && value < 0:
		note(&c.negative, arc, line, text)
	default:
		note(&c.text, arc, line, text)
	}
	if !ok {
		value = math.NaN()
		c.filled++
	}
	c.put(arc, value)
}

// cell returns the text of a row, if the column keeps its text.
func (c *column) cell(row int) []byte {
	if row >= c.cells.Len() {
		return nil
	}
	return c.cells.Bytes(row)
}

// doubt returns a cell that has two readings, and the advice on it, or else no advice.
func (c *column) doubt(table input.Marks) (cell, string) {
	switch c.marks.Doubt(table) {
	case input.DoubtfulPoint:
		return c.doubtful[0], "in this table its point may be the decimal mark or group thousands: set network.decimal (--decimal) to point or comma"
	case input.DoubtfulComma:
		return c.doubtful[1], "its comma may be the decimal mark or group thousands: set network.decimal (--decimal) to comma or point"
	}
	return cell{}, ""
}

func (c *column) repeated(line int) {
	if c.twice == nil {
		c.twice = &input.Place{Line: line}
	}
}

// put stores a number that needs no checks.
func (c *column) put(arc int, value float64) {
	if arc > c.next {
		c.padTo(arc)
	}
	if c.next++; c.keep {
		c.values = append(roomFor(c.values, 1), value)
	}
	if !math.IsNaN(value) {
		c.filled++
		c.numbers++
		if value < c.low {
			c.low = value
		}
		if value > c.high {
			c.high = value
		}
	}
}

// padTo leaves blank the cells that the arcs before this one did not give.
func (c *column) padTo(arc int) {
	for a := c.next; a < arc && (c.keep || len(c.blank) < shownCells); a++ {
		note(&c.blank, a, 0, nil)
		if c.keep {
			c.values = append(c.values, math.NaN())
		}
	}
	c.next = arc
}

// isWeight reports whether the column is mostly numbers, and so worth offering.
func (c *column) isWeight() bool { return !c.isID && c.numbers > 0 && 2*c.numbers >= c.filled }

// columns is the arcs' attributes, in the file's order.
type columns struct {
	list      []*column
	byHeading map[string]*column
	renamed   map[string]string // by folded heading
	keep      map[string]bool   // by folded name
	keepText  map[string]bool
	keepAll   bool
	ofNodes   bool
	kept      int
}

func newColumns(source *Source, used use.Columns) columns {
	all := newNodeColumns(source, used)
	all.ofNodes = false
	for _, name := range slices.Sorted(maps.Keys(source.Columns)) {
		all.renamed[input.Fold(source.Columns[name])] = name
	}
	for _, name := range slices.Concat(used.Numbers, used.FirstOf, []string{"cost"}) {
		all.keep[input.Fold(name)], all.keep[input.Fold("reverse_"+name)] = true, true
	}
	return all
}

func newNodeColumns(source *Source, used use.Columns) columns {
	all := columns{
		byHeading: map[string]*column{}, renamed: map[string]string{}, keep: map[string]bool{},
		keepText: map[string]bool{}, keepAll: used.All, ofNodes: true,
	}
	for _, name := range source.NodeWeights {
		all.keep[input.Fold(name)] = true
	}
	for _, name := range used.Words {
		all.keepText[input.Fold(name)] = true
	}
	return all
}

// only returns the one column of a name, or nil if there is none.
func (all *columns) only(name, file string) (*column, error) {
	found, at := all.find(name), input.Place{File: file}
	switch {
	case len(found) == 0:
		return nil, nil
	case len(found) > 1:
		return nil, at.Errorf("both %s and %s could be %s; spell it as one of them, or rename one", input.Quote(found[0].name), input.Quote(found[1].name), input.Quote(name))
	case found[0].twice != nil:
		at.Line = found[0].twice.Line
		return nil, at.Errorf("%s is given twice; rename or remove one", input.Quote(name))
	}
	return found[0], nil
}

func (all *columns) add(heading string, at input.Place, expected int) (*column, error) {
	name := string(input.Composed(input.Trim([]byte(heading))))
	c := &column{name: name, low: math.Inf(1), high: math.Inf(-1)}
	if len(all.byHeading) == input.MaxColumns || len(name) > input.MaxNameBytes {
		return c, at.Errorf("there are more than %d columns, or one's name is over %d bytes, which are the limits", input.MaxColumns, input.MaxNameBytes)
	}
	all.byHeading[heading] = c
	own, isRenamed := all.renamed[input.Fold(name)]
	if isRenamed {
		c.name = own
	} else if all.isTaken(name) {
		return c, nil
	}
	all.list = append(all.list, c)
	folded := input.Fold(c.name)
	c.isID = folded == "id"
	// A name has few spellings in a real file. Without a bound each would take an array.
	if c.keep = all.keepAll || all.keep[folded] && all.kept < 4*len(all.keep); c.keep {
		c.values = make([]float64, 0, expected)
		all.kept++
	}
	c.keepText = all.keepAll || all.keepText[folded]
	if folded == "hops" && !all.ofNodes {
		return c, at.Errorf("a column is named %s, but that weight is built in and is 1 on every arc; rename it, or set network.columns: {NEW_NAME: %s}", input.Quote(name), name)
	}
	return c, nil
}

// isTaken reports whether the user has given this name to another column.
func (all *columns) isTaken(name string) bool {
	for _, own := range all.renamed {
		if input.Fold(own) == input.Fold(name) {
			return true
		}
	}
	return false
}

// find returns the column spelt exactly so, or else all that differ from it only in letter case.
func (all *columns) find(name string) []*column {
	var alike []*column
	folded := input.Fold(name)
	for _, c := range all.list {
		if c.name == name && !c.isID {
			return []*column{c}
		}
		if (input.Fold(c.name) == folded || c.isLength && folded == "length") && !c.isID {
			alike = append(alike, c)
		}
	}
	return alike
}
