package draft

import (
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// NodeField is something that can be known of a node besides its id.
type NodeField uint8

// The fields of a node.
const (
	noField NodeField = iota
	LabelField
	NameField // a label, where there is no other
	XField
	YField
	LonField
	LatField
	RegionField
)

// NodeRoles has the headings of each field.
var NodeRoles = [...]table.Role{
	LabelField:  {Name: "label", Headings: []string{"label"}},
	NameField:   {Name: "name", Headings: []string{"name"}},
	XField:      {Name: "x", Headings: strings.Fields("x xcoord"), Measured: true},
	YField:      {Name: "y", Headings: strings.Fields("y ycoord"), Measured: true},
	LonField:    {Name: "lon", Headings: strings.Fields("lon longitude lng long"), Measured: true},
	LatField:    {Name: "lat", Headings: strings.Fields("lat latitude"), Measured: true},
	RegionField: {Name: "region", Headings: []string{"region"}},
}

// NodeList is the nodes that a file describes, in its order. An array is shorter than ids
// where the last nodes lack its field.
type NodeList struct {
	File       string
	IDs        instance.Names
	Lines      []int32
	Text       [RegionField + 1]instance.Names
	Numbers    [RegionField + 1][]float64
	Geographic bool // x and y are longitude and latitude
	fields     map[string]NodeField
	Faults     input.Faults
	Columns    Columns     // every attribute, by row
	Marks      input.Marks // what a table as a whole says of its decimal mark
	Rows       []int32     // by node: 1 + its row; shorter where the last nodes have none
}

// RowOf returns the row that describes a node, or -1.
func (l *NodeList) RowOf(v int) int {
	if v >= len(l.Rows) {
		return -1
	}
	return int(l.Rows[v]) - 1
}

// Column returns the nodes' column of a name, which is made if new.
func (l *NodeList) Column(name string) *Column {
	if c := l.Columns.ByHeading[name]; c != nil {
		return c
	}
	c, err := l.Columns.add(name, "", input.Place{File: l.File}, 0)
	l.Faults.Add(err)
	return c
}

// SetCell gives the last node a cell. If no problem reads that column, only its signs are kept.
func (l *NodeList) SetCell(c *Column, text []byte, notation input.Notation) {
	switch last := l.IDs.Len() - 1; {
	case last < c.next:
	case c.Keep || c.KeepText:
		c.set(last, text, notation, int(l.Lines[last]))
	default:
		c.Signs.note(last, text)
	}
}

// Add starts a node. Its fields follow.
func (l *NodeList) Add(id []byte, at input.Place) {
	l.File = at.File
	if len(id) == 0 {
		l.Faults.Addf(at, "a node has no id; give it one, or remove it")
	} else if len(id) > input.MaxNameBytes || !fits(&l.IDs, id) || l.IDs.Len() >= input.MaxNodes {
		l.Faults.Addf(at, "a node's id is longer than %d bytes, or there are more than %d nodes, which are the limits",
			input.MaxNameBytes, input.MaxNodes)
		id = nil
	}
	AddName(&l.IDs, input.Composed(id))
	l.Lines = append(RoomFor(l.Lines, 1), int32(at.Line))
}

// Place returns where a row stands.
func (l *NodeList) Place(i int) input.Place { return input.Place{File: l.File, Line: int(l.Lines[i])} }

// field returns what a format's attribute of this name means.
func (l *NodeList) field(name string, own map[string]string) NodeField {
	field, ok := l.fields[name]
	if ok {
		return field
	}
	for f := LabelField; f <= RegionField; f++ {
		if (table.Layout{Columns: own}).Find([]string{name}, NodeRoles[f]) == 0 &&
			(field == noField || own[NodeRoles[f].Name] != "") {
			field = f
		}
	}
	if l.fields == nil {
		l.fields = map[string]NodeField{}
	}
	if len(l.fields) < input.MaxColumns {
		l.fields[name] = field
	}
	return field
}

// Set gives the last node a field, unless it has it.
func (l *NodeList) Set(field NodeField, text []byte, notation input.Notation) {
	last := l.IDs.Len() - 1
	switch names := &l.Text[field]; field {
	case noField:
	case LabelField, NameField, RegionField:
		if len(text) > input.MaxNameBytes || !fits(names, text) {
			l.Faults.Addf(l.Place(last), "a node's %s is longer than %d bytes, which is the limit",
				NodeRoles[field].Name, input.MaxNameBytes)
		} else if len(text) > 0 && names.Len() <= last {
			PadNames(names, last)
			AddName(names, input.Composed(text))
		}
	default:
		value, _, ok := input.Number(text, notation)
		if !ok || math.Abs(value) > input.MaxNumber {
			l.Faults.Addf(l.Place(last), "%s of node %s is %s; use a number, or leave it empty",
				NodeRoles[field].Name, input.Quote(l.IDs.Bytes(last)), input.Quote(text))
		}
		l.Put(field, value)
	}
}

// Put gives the last node a coordinate, unless it has it.
func (l *NodeList) Put(field NodeField, value float64) {
	values, last := l.Numbers[field], l.IDs.Len()-1
	if len(values) > last {
		return
	}
	values = RoomFor(values, cap(l.Lines)-len(values))
	for len(values) < last {
		values = append(values, math.NaN())
	}
	l.Numbers[field] = append(values, value)
}

// Scale divides every position, for a file that gives degrees in smaller units.
func (l *NodeList) Scale(divisor float64) {
	for _, values := range l.Numbers {
		for i := range values {
			values[i] /= divisor
		}
	}
}

// Within reports whether all positions could be longitude and latitude in units of 1/scale degree.
func (l *NodeList) Within(scale float64) bool {
	beyond := func(limit float64) func(float64) bool {
		return func(value float64) bool { return math.Abs(value) > limit*scale }
	}
	return !slices.ContainsFunc(l.Numbers[XField], beyond(180)) && !slices.ContainsFunc(l.Numbers[YField], beyond(90))
}
