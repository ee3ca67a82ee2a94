package formats

import (
	"errors"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/gis"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

var nodeID = table.Role{Name: "id", Headings: strings.Fields("id nodeid node osmid vertex name label")}

func arcLayout(source *draft.Settings) table.Layout {
	return table.Layout{
		Required: []table.Role{table.From, table.To}, Columns: source.Columns, Setting: "network.columns",
		Sheets: table.LinkSheets, Rivals: table.RequestSheets,
	}
}

func nodeLayout(source *draft.Settings) table.Layout {
	return table.Layout{
		Required: []table.Role{nodeID}, Columns: source.NodeColumns, Setting: "network.node_columns",
		Sheets: table.NodeSheets, Rivals: slices.Concat(table.LinkSheets, table.RequestSheets),
	}
}

func readArcTable(b *draft.Draft, t *table.Table) error {
	layout := arcLayout(b.Settings)
	from, to := t.Column(layout, table.From), t.Column(layout, table.To)
	b.Line = t.Line
	if from >= 0 && to >= 0 {
		b.Decide("ends", "network.columns", "named by the columns %s and %s",
			input.Quote(t.Headings[from]), input.Quote(t.Headings[to]))
	}
	if t.Sheet != "" {
		b.Decide("sheet", "network.sheet", "%s", input.Quote(t.Sheet))
	}
	columns := make([]*draft.Column, len(t.Headings))
	for i, heading := range t.Headings {
		switch known := b.Columns.ByHeading[heading]; {
		case i == from || i == to || heading == "":
		case known != nil:
			known.Repeated(t.Line)
		default:
			if columns[i] = b.AliasedColumn(heading, t.Aliases[i]); t.Units[i] != "" {
				columns[i].Units = input.Units{Name: t.Units[i], Headed: true}
			}
		}
	}
	for !b.Faults.Full() && t.Next() {
		b.Line = t.Line
		b.AddArc(b.EndName(t.Cells[from]), b.EndName(t.Cells[to]))
		for i, c := range columns {
			if c != nil {
				b.Set(c, t.Cells[i], t.Notation(i))
			}
		}
	}
	for _, c := range b.Columns.List {
		if c.IsWeight() {
			b.Marks |= c.Marks
		}
	}
	b.Marks, b.Warnings = t.Evidence(b.Marks), append(b.Warnings, t.Warnings...)
	return t.Err()
}

// readNodeTable reads the nodes' columns, and their fields up to a last one.
func readNodeTable(l *draft.NodeList, layout table.Layout, t *table.Table, last draft.NodeField) error {
	id := t.Column(layout, layout.Required[0])
	type pair struct {
		field  draft.NodeField
		column int
	}
	var fields []pair
	for field := draft.LabelField; field <= last; field++ {
		if column := t.Column(layout, draft.NodeRoles[field]); column >= 0 && column != id {
			fields = append(fields, pair{field, column})
		}
	}
	kept := make([]*draft.Column, len(t.Headings))
	for i, heading := range t.Headings {
		if i == id || heading == "" {
			continue
		}
		c := l.Column(heading)
		if c.Keep || c.KeepText || !slices.ContainsFunc(fields, func(f pair) bool { return f.column == i }) {
			kept[i] = c
		}
	}
	for !l.Faults.Full() && t.Next() {
		l.Add(t.Cells[id], t.Place)
		for i, c := range kept {
			if c != nil {
				l.SetCell(c, t.Cells[i], t.Notation(i))
			}
		}
		for _, f := range fields {
			l.Set(f.field, t.Cells[f.column], t.Notation(f.column))
		}
	}
	l.Marks = t.Evidence(0)
	return errors.Join(t.Err(), l.Faults.Err())
}

// readNodeFile reads a table of nodes, the file of positions that goes with DIMACS or TNTP, or a layer of points.
func readNodeFile(
	l *draft.NodeList, settings *draft.Settings, file *input.File,
) (_ *gis.Sites, warnings []string, _ error) {
	o, err := identify(file, "", settings.Encoding)
	if err != nil {
		return nil, nil, err
	}
	if o.features != nil {
		sites, err := gis.ReadSites(settings, file, o.features)
		return sites, nil, err
	}
	expected := file.EstimateLines()
	l.Lines, l.IDs.Ends = make([]int32, 0, expected), make([]uint32, 0, expected)
	layout, options := nodeLayout(settings), settings.TableOptions(settings.NodeSheet)
	var t *table.Table
	switch {
	case o.parquet != nil:
		t, err = o.parquet.Table(layout)
	case o.text == nil:
		t, err = table.Open(file, layout, options)
	case dimacsCoordinates.Match(input.Sample(o.text)) || input.Extension(file.Name) == ".co":
		return nil, nil, readCoordinates(l, input.NewLines(file.Name, o.text))
	case input.Extension(file.Name) == ".tntp":
		return nil, nil, readTNTPNodes(l, input.NewLines(file.Name, o.text))
	default:
		t, err = table.OpenText(file.Name, o.text, layout, options)
		if err != nil && options.Delimiter != "" { // the setting may be meant for the arcs alone
			options.Delimiter = ""
			t, err = table.OpenText(file.Name, o.text, layout, options)
		}
	}
	if err != nil {
		return nil, nil, err
	}
	err = readNodeTable(l, layout, t, draft.RegionField)
	return nil, t.Warnings, err
}
