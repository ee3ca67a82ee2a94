package formats

import (
	"bytes"
	"slices"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// gnpyBlanks is what an empty cell of the sheet Links stands for, by GNPy's manual.
var gnpyBlanks = map[string]string{
	"km": "80", "fiber_type": "SSMF", "lineic_att": "0.2", "con_in": "0.5", "con_out": "0.5", "pmd": "0.1",
}

var gnpyCity = table.Role{Name: "id", Headings: []string{"city"}}

// readGNPyWorkbook reads the sheets Nodes and Links, if they are laid out as GNPy has them.
func readGNPyWorkbook(b *draft.Draft, book *table.Workbook) (isGNPy bool, err error) {
	s := b.Settings
	if !book.Has("Nodes") || !book.Has("Links") || s.Format == "table" || s.Sheet != "" && input.Fold(s.Sheet) != "links" {
		return false, nil
	}
	ends := table.Layout{Required: []table.Role{{Headings: []string{"nodea"}}, {Headings: []string{"nodez"}}}}
	cities := table.Layout{Required: []table.Role{gnpyCity}}
	links, linksErr := book.Table(ends, s.TableOptions("Links"))
	nodes, nodesErr := book.Table(cities, s.TableOptions("Nodes"))
	if linksErr != nil || nodesErr != nil || !slices.ContainsFunc(links.Headings, isGNPyDistance) {
		return false, nil //nolint:nilerr // it is some other workbook
	}
	b.Format, b.Directed, b.Direction, b.Declared = "gnpy", false, draft.Physical, true
	// GNPy's Region is a continent, and no division of the work.
	if err := readNodeTable(&b.Nodes, cities, nodes, draft.LatField); err != nil {
		return true, err
	}
	b.Aliases = map[string]string{}
	for v := range b.Nodes.IDs.Len() {
		city := b.Nodes.IDs.At(v)
		b.Aliases["roadm "+city], b.Aliases["trx "+city] = city, city
	}
	return true, readGNPyLinks(b, links, links.Column(ends, ends.Required[0]), links.Column(ends, ends.Required[1]))
}

func isGNPyDistance(heading string) bool {
	name, unit := input.SplitHeading(heading)
	return input.Fold(name) == "distance" && unit == "km"
}

// gnpyColumn is a column of the sheet Links, from A to Z, with its place from Z to A if that is given.
type gnpyColumn struct {
	name             string
	east, west       int
	forward, reverse *draft.Column // reverse is nil for words, where the two cables' are listed together
}

func gnpyColumns(b *draft.Draft, t *table.Table, from, to int) (columns []gnpyColumn) {
	for i, heading := range t.Headings {
		name, alias := input.Fold(heading), ""
		if isGNPyDistance(heading) {
			name, alias = "km", "Distance"
		}
		switch known := slices.IndexFunc(columns, func(c gnpyColumn) bool { return c.name == name }); {
		case i == from || i == to || heading == "":
		case known < 0:
			columns = append(columns, gnpyColumn{name: name, east: i, west: i, forward: b.AliasedColumn(name, alias)})
		case name == "cable_id" || name == "fiber_type":
			columns[known].west = i
		default:
			columns[known].west, columns[known].reverse = i, b.Column("reverse_"+name)
			columns[known].reverse.Keep = columns[known].forward.Keep
		}
	}
	return columns
}

// readGNPyLinks reads a row for each link. A blank from Z to A is as from A to Z.
func readGNPyLinks(b *draft.Draft, t *table.Table, from, to int) error {
	b.Line, b.Reversed = t.Line, true
	columns := gnpyColumns(b, t, from, to)
	for !b.Faults.Full() && t.Next() {
		b.Line = t.Line
		b.AddArc(t.Cells[from], t.Cells[to])
		for _, c := range columns {
			east, notation, west := t.Cells[c.east], t.Notation(c.east), t.Cells[c.west]
			if len(east) == 0 {
				east, notation = []byte(gnpyBlanks[c.name]), input.Plain
			}
			switch {
			case c.reverse != nil && len(west) > 0:
				b.Set(c.reverse, west, t.Notation(c.west))
			case c.reverse != nil:
				b.Set(c.reverse, east, notation)
			case len(west) > 0 && !bytes.Equal(east, west):
				east = bytes.TrimPrefix(slices.Concat(east, []byte("|"), west), []byte("|"))
			}
			b.Set(c.forward, east, notation)
		}
	}
	b.Warnings = append(b.Warnings, t.Warnings...)
	return t.Err()
}
