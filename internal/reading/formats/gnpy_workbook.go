package formats

import (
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

// readGNPyLinks reads a row for each link. A heading that comes again is of the cable from Z to A,
// and a blank there is as from A to Z.
func readGNPyLinks(b *draft.Draft, t *table.Table, from, to int) error {
	names, east := make([]string, len(t.Headings)), make([]int, len(t.Headings))
	columns := make([]*draft.Column, len(t.Headings))
	b.Line, b.Reversed = t.Line, true
	for i, heading := range t.Headings {
		alias := ""
		if names[i] = input.Fold(heading); isGNPyDistance(heading) {
			names[i], alias = "km", "Distance"
		}
		switch east[i] = slices.Index(names, names[i]); {
		case i == from || i == to || heading == "":
		case east[i] < i:
			columns[i] = b.Column("reverse_" + names[i])
		default:
			columns[i] = b.AliasedColumn(names[i], alias)
		}
	}
	for !b.Faults.Full() && t.Next() {
		b.Line = t.Line
		b.AddArc(t.Cells[from], t.Cells[to])
		for i, c := range columns {
			source := i
			if len(t.Cells[i]) == 0 {
				source = east[i]
			}
			if c != nil && len(t.Cells[source]) > 0 {
				b.Set(c, t.Cells[source], t.Notation(source))
			} else if c != nil {
				b.Set(c, []byte(gnpyBlanks[names[i]]), input.Plain)
			}
		}
	}
	b.Warnings = append(b.Warnings, t.Warnings...)
	return t.Err()
}
