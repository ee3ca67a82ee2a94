package network

import (
	"errors"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

var nodeID = table.Role{Name: "id", Headings: strings.Fields("id nodeid node osmid vertex name label")}

func arcLayout(source *Source) table.Layout {
	return table.Layout{Required: []table.Role{table.From, table.To}, Columns: source.Columns, Setting: "network.columns"}
}

func nodeLayout(source *Source) table.Layout {
	return table.Layout{Required: []table.Role{nodeID}, Columns: source.NodeColumns, Setting: "network.node_columns"}
}

func readArcTable(b *builder, t *table.Table) error {
	layout := arcLayout(b.source)
	from, to := t.Column(layout, table.From), t.Column(layout, table.To)
	b.Line = t.Line
	columns := make([]*column, len(t.Headings))
	for i, heading := range t.Headings {
		switch known := b.columns.byHeading[heading]; {
		case i == from || i == to || heading == "":
		case known != nil:
			known.repeated(t.Line)
		default:
			columns[i] = b.column(heading)
		}
	}
	for !b.faults.Full() && t.Next() {
		b.Line = t.Line
		b.addArc(t.Cells[from], t.Cells[to])
		for i, c := range columns {
			if c != nil {
				b.set(c, t.Cells[i], t.Notation(i))
			}
		}
	}
	for _, c := range b.columns.list {
		if c.isWeight() {
			b.marks |= c.marks
		}
	}
	b.marks = t.Evidence(b.marks)
	return t.Err()
}

func readNodeTable(l *nodeList, source *Source, t *table.Table) error {
	layout := nodeLayout(source)
	id := t.Column(layout, nodeID)
	type pair struct {
		field  nodeField
		column int
	}
	var fields []pair
	for field := labelField; field <= regionField; field++ {
		if column := t.Column(layout, nodeRoles[field]); column >= 0 && column != id {
			fields = append(fields, pair{field, column})
		}
	}
	var kept []int
	for i, heading := range t.Headings {
		if i != id && heading != "" {
			if c := l.column(heading); c.keep || c.keepText {
				kept = append(kept, i)
			}
		}
	}
	for !l.faults.Full() && t.Next() {
		l.add(t.Cells[id], t.Place)
		for _, i := range kept {
			l.setCell(l.column(t.Headings[i]), t.Cells[i], t.Notation(i))
		}
		for _, f := range fields {
			l.set(f.field, t.Cells[f.column], t.Notation(f.column))
		}
	}
	l.marks = t.Evidence(0)
	return errors.Join(t.Err(), l.faults.Err())
}

// readNodeFile reads a table of nodes, or the file of positions that goes with DIMACS or TNTP.
func readNodeFile(l *nodeList, source *Source, file *input.File) error {
	expected := file.EstimateLines()
	l.lines, l.ids.Ends = make([]int32, 0, expected), make([]uint32, 0, expected)
	options := source.tableOptions(source.NodeSheet)
	var t *table.Table
	var err error
	if table.IsWorkbook(file) {
		t, err = table.Open(file, nodeLayout(source), options)
	} else {
		text, failure := file.Text(source.Encoding)
		if failure != nil {
			return failure
		}
		switch sample := input.Sample(text); {
		case dimacsCoordinates.Match(sample) || input.Extension(file.Name) == ".co":
			return readCoordinates(l, input.NewLines(file.Name, text))
		case input.Extension(file.Name) == ".tntp":
			return readTNTPNodes(l, input.NewLines(file.Name, text))
		}
		t, err = table.OpenText(file.Name, text, nodeLayout(source), options)
		if err != nil && options.Delimiter != "" { // the setting may be meant for the arcs alone
			options.Delimiter = ""
			t, err = table.OpenText(file.Name, text, nodeLayout(source), options)
		}
	}
	if err != nil {
		return err
	}
	return readNodeTable(l, source, t)
}
