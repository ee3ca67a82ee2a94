package network

import (
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// nodeField is something that can be known of a node besides its id.
type nodeField uint8

const (
	noField nodeField = iota
	labelField
	nameField // a label, where there is no other
	xField
	yField
	lonField
	latField
	regionField
)

var nodeRoles = [...]table.Role{
	labelField:  {Name: "label", Headings: []string{"label"}},
	nameField:   {Name: "name", Headings: []string{"name"}},
	xField:      {Name: "x", Headings: strings.Fields("x xcoord")},
	yField:      {Name: "y", Headings: strings.Fields("y ycoord")},
	lonField:    {Name: "lon", Headings: strings.Fields("lon longitude lng long")},
	latField:    {Name: "lat", Headings: strings.Fields("lat latitude")},
	regionField: {Name: "region", Headings: []string{"region"}},
}

// nodeList is the nodes that a file describes, in its order. An array is shorter than ids
// where the last nodes lack its field.
type nodeList struct {
	file       string
	ids        instance.Names
	lines      []int32
	text       [regionField + 1]instance.Names
	numbers    [regionField + 1][]float64
	geographic bool // x and y are longitude and latitude
	fields     map[string]nodeField
	faults     input.Faults
	columns    columns     // every attribute, by row
	marks      input.Marks // what a table as a whole says of its decimal mark
	rows       []int32     // by node: 1 + its row; shorter where the last nodes have none
}

// rowOf returns the row that describes a node, or -1.
func (l *nodeList) rowOf(v int) int {
	if v >= len(l.rows) {
		return -1
	}
	return int(l.rows[v]) - 1
}

// column returns the nodes' column of a name, which is made if new.
func (l *nodeList) column(name string) *column {
	if c := l.columns.byHeading[name]; c != nil {
		return c
	}
	c, err := l.columns.add(name, input.Place{File: l.file}, 0)
	l.faults.Add(err)
	return c
}

// setCell gives the last node a cell, if the problem reads that column.
func (l *nodeList) setCell(c *column, text []byte, notation input.Notation) {
	if last := l.ids.Len() - 1; (c.keep || c.keepText) && last >= c.next {
		c.set(last, text, notation, int(l.lines[last]))
	}
}

// add starts a node. Its fields follow.
func (l *nodeList) add(id []byte, at input.Place) {
	l.file = at.File
	if len(id) == 0 {
		l.faults.Addf(at, "a node has no id; give it one, or remove it")
	} else if len(id) > input.MaxNameBytes || !fits(&l.ids, id) || l.ids.Len() >= input.MaxNodes {
		l.faults.Addf(at, "a node's id is longer than %d bytes, or there are more than %d nodes, which are the limits", input.MaxNameBytes, input.MaxNodes)
		id = nil
	}
	addName(&l.ids, input.Composed(id))
	l.lines = append(roomFor(l.lines, 1), int32(at.Line))
}

func (l *nodeList) place(i int) input.Place { return input.Place{File: l.file, Line: int(l.lines[i])} }

// field returns what a format's attribute of this name means.
func (l *nodeList) field(name string, own map[string]string) nodeField {
	field, ok := l.fields[name]
	if ok {
		return field
	}
	for f := labelField; f <= regionField; f++ {
		if (table.Layout{Columns: own}).Find([]string{name}, nodeRoles[f]) == 0 && (field == noField || own[nodeRoles[f].Name] != "") {
			field = f
		}
	}
	if l.fields == nil {
		l.fields = map[string]nodeField{}
	}
	if len(l.fields) < input.MaxColumns {
		l.fields[name] = field
	}
	return field
}

// set gives the last node a field, unless it has it.
func (l *nodeList) set(field nodeField, text []byte, notation input.Notation) {
	last := l.ids.Len() - 1
	switch names := &l.text[field]; field {
	case noField:
	case labelField, nameField, regionField:
		if len(text) > input.MaxNameBytes || !fits(names, text) {
			l.faults.Addf(l.place(last), "a node's %s is longer than %d bytes, which is the limit", nodeRoles[field].Name, input.MaxNameBytes)
		} else if len(text) > 0 && names.Len() <= last {
			padNames(names, last)
			addName(names, input.Composed(text))
		}
	default:
		value, _, ok := input.Number(text, notation)
		if !ok || math.Abs(value) > input.MaxNumber {
			l.faults.Addf(l.place(last), "%s of node %s is %s; use a number, or leave it empty",
				nodeRoles[field].Name, input.Quote(l.ids.Bytes(last)), input.Quote(text))
		}
		l.put(field, value)
	}
}

// put gives the last node a coordinate, unless it has it.
func (l *nodeList) put(field nodeField, value float64) {
	values, last := l.numbers[field], l.ids.Len()-1
	if len(values) > last {
		return
	}
	values = roomFor(values, cap(l.lines)-len(values))
	for len(values) < last {
		values = append(values, math.NaN())
	}
	l.numbers[field] = append(values, value)
}

// scale divides every position, for a file that gives degrees in smaller units.
func (l *nodeList) scale(divisor float64) {
	for _, values := range l.numbers {
		for i := range values {
			values[i] /= divisor
		}
	}
}

// within reports whether all positions could be longitude and latitude in units of 1/scale degree.
func (l *nodeList) within(scale float64) bool {
	beyond := func(limit float64) func(float64) bool {
		return func(value float64) bool { return math.Abs(value) > limit*scale }
	}
	return !slices.ContainsFunc(l.numbers[xField], beyond(180)) && !slices.ContainsFunc(l.numbers[yField], beyond(90))
}

// describe adds what a list says to the network, over whatever another list said.
// It returns the numbers of the listed nodes.
func (n *Network) describe(l *nodeList) ([]instance.Node, error) {
	if err := l.faults.Err(); err != nil || l.ids.Len() == 0 {
		return nil, err
	}
	nodes := n.ids.number(make([]instance.Node, 0, l.ids.Len()), &l.ids)
	count := n.ids.names.Len()
	row := make([]int32, count) // by node: 1 + its place in the list
	for i, v := range nodes {
		if first := row[v] - 1; first >= 0 && !n.ids.full {
			l.faults.Addf(l.place(i), "node %s is listed twice, first on line %d; remove one", input.Quote(l.ids.Bytes(i)), l.lines[first])
		}
		row[v] = int32(i + 1)
	}
	if len(l.columns.list) > 0 {
		kept := &nodeList{file: l.file, columns: l.columns, marks: l.marks}
		if slices.ContainsFunc(l.columns.list, func(c *column) bool { return c.keep || c.keepText }) {
			kept.ids, kept.lines, kept.rows = l.ids, l.lines, row
		}
		n.lists = append(n.lists, kept)
	}
	n.places.Labels = mergeNames(row, &n.places.Labels, &l.text[labelField], &l.text[nameField])
	n.regions = mergeNames(row, &n.regions, &l.text[regionField])
	x, y, geographic := l.numbers[lonField], l.numbers[latField], true
	if len(x) == 0 || len(y) == 0 {
		x, y, geographic = l.numbers[xField], l.numbers[yField], l.geographic
	}
	if len(x) > 0 && len(y) > 0 {
		if geographic != n.places.Geographic {
			n.places.X, n.places.Y = nil, nil // positions of two kinds cannot be mixed
		}
		n.places.X, n.places.Y, n.places.Geographic = padNumbers(n.places.X, count), padNumbers(n.places.Y, count), geographic
		for i, v := range nodes[:min(len(x), len(y))] {
			if !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
				n.places.X[v], n.places.Y[v] = x[i], y[i]
			}
		}
	}
	return nodes, l.faults.Err()
}

// mergeNames returns for each node the first name that the lists, by row, give it, or else its old one.
func mergeNames(row []int32, old *instance.Names, lists ...*instance.Names) instance.Names {
	if !slices.ContainsFunc(lists, func(list *instance.Names) bool { return list.Len() > 0 }) {
		return *old
	}
	var merged instance.Names
	for v, i := range row {
		var name []byte
		for _, list := range lists {
			if len(name) == 0 && i > 0 && int(i) <= list.Len() {
				name = list.Bytes(int(i - 1))
			}
		}
		if len(name) == 0 && v < old.Len() {
			name = old.Bytes(v)
		}
		addName(&merged, name)
	}
	return merged
}

func padNumbers(values []float64, count int) []float64 {
	values = slices.Grow(values, count-len(values))
	for len(values) < count {
		values = append(values, math.NaN())
	}
	return values
}

// completePlaces gives every array of the places one entry for each node.
func (n *Network) completePlaces() {
	count := n.ids.names.Len()
	n.graph.Nodes, n.places.IDs = count, n.ids.names
	if n.places.Labels.Len() > 0 {
		padNames(&n.places.Labels, count)
	}
	if n.places.X != nil {
		n.places.X, n.places.Y = padNumbers(n.places.X, count), padNumbers(n.places.Y, count)
		if n.source.Geographic != nil {
			n.places.Geographic = *n.source.Geographic
		}
	}
	if n.regions.Len() == 0 {
		return
	}
	padNames(&n.regions, count)
	n.places.Region = make([]int32, count)
	numbers := map[string]int32{"": -1}
	for v := range count {
		number, ok := numbers[string(n.regions.Bytes(v))]
		if !ok {
			number = int32(len(n.places.Regions))
			n.places.Regions = append(n.places.Regions, n.regions.At(v))
			numbers[n.regions.At(v)] = number
		}
		n.places.Region[v] = number
	}
}
