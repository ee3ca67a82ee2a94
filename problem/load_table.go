package problem

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/formats"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

var tableKeys = strings.Fields("file columns encoding delimiter decimal sheet each scale")

// requestTable reads the requests from the table that a file's name, or a map of settings, gives.
func (d *decoder) requestTable(ctx context.Context, p *Problem, m *document.Value, at *key) {
	var path string
	var options table.Options
	var each Request
	var scale *float64
	layout := table.Layout{
		Required: []table.Role{table.From, table.To}, Other: &routeRole, Setting: "paths.columns",
		Sheets: table.RequestSheets, Rivals: table.LinkSheets, Matrix: true,
	}
	settings := map[string]*string{
		"encoding": &options.Encoding, "delimiter": &options.Delimiter, "decimal": &options.Decimal, "sheet": &options.Sheet,
	}
	if m.IsScalar() {
		path = d.path(m, at)
	} else {
		d.entries(m, at, tableKeys, func(word string, v *document.Value, k *key) {
			switch word {
			case "file":
				path = d.path(v, k)
			case "columns":
				layout.Columns = d.texts(v, k)
			case "each":
				each = d.requestKeys(v, k, eachKeys)
			case "scale":
				scale = d.scale(v, k)
			default:
				*settings[word] = d.text(v, k)
			}
		})
		d.require(m, at, "file")
	}
	if path != "" {
		d.faults.Add(readRequests(ctx, p, path, layout, options))
	}
	if p.origin.table != nil {
		p.origin.table.usual, p.origin.table.scale = each.Quantity, scale
		each.Quantity = nil // a column of sizes comes before it, if the network has capacities
		fillRows(p.Paths, each)
	}
}

var requestRoles = []table.Role{
	table.From,
	table.To,
	{Name: "name", Headings: strings.Fields("name request id")},
	{Name: "group", Headings: strings.Fields("group balancegroup balance")},
	{Name: "count", Headings: strings.Fields("count paths")},
	{Name: "min_count", Headings: strings.Fields("mincount countmin count.min")},
	{Name: "max_count", Headings: strings.Fields("maxcount countmax count.max")},
	{Name: "quantity", Headings: strings.Fields("quantity qty demand pathbandwidth"), Measured: true},
	{Name: "via", Headings: strings.Fields("via")},
	{Name: "avoid", Headings: strings.Fields("avoid")},
}

var (
	sizeRole = table.Role{Name: "size", Headings: strings.Fields("bandwidth volume"), Measured: true}
	// Only GNPy's sheet of services has this heading for quantities, and heads its names "route id".
	gnpyQuantity = table.Role{Headings: []string{"pathbandwidth"}, Measured: true}
)

// A limit's heading names its kind before or after the weight: max_minutes, "minutes max", limits.minutes.max.
var (
	kindFirst = regexp.MustCompile(`(?i)^(?P<kind>min|max|equal)[ _.-]+(?P<weight>.+)$`)
	kindLast  = regexp.MustCompile(`(?i)^(?:limits\.)?(?P<weight>.+?)[ _.-]+(?P<kind>min|max|equal)$`)
)

// requestColumn is a column of a table of requests that has a meaning.
type requestColumn struct {
	index        int
	role         string // or else it is a limit:
	kind, weight string
	rival        *requestColumn // for min_count and max_count: count
	rule         *ruleColumn    // if it is read once all its cells are known
	sizes        []*float64
	hasErrors    bool // of a spreadsheet

	units    input.Units
	faults   input.Faults
	marks    input.Marks
	doubtful map[input.Marks]error // for the first cell with each doubtful mark
}

func readRequests(ctx context.Context, p *Problem, path string, layout table.Layout, options table.Options) error {
	file, err := input.Open(ctx, path)
	if err != nil {
		return err
	}
	defer file.Close()
	t, err := formats.OpenRequests(file, layout, options)
	if err != nil {
		return err
	}
	source := &requestTable{Place: t.Place, units: map[string]string{}}
	rules := &tableRules{Problem: p, table: source, columns: map[string]*ruleColumn{}}
	columns := requestColumns(t, layout, source)
	for _, c := range columns {
		if slices.ContainsFunc(ruleRoles, func(role table.Role) bool { return role.Name == c.role }) {
			c.rule = &ruleColumn{heading: t.Headings[c.index], asked: layout.Columns[c.role] != ""}
			rules.columns[c.role] = c.rule
		}
	}
	p.Paths, p.origin.table = []Request{}, source
	readRows(p, t, columns)
	p.origin.warnings = append(p.origin.warnings, t.Warnings...)
	if len(p.Paths) == 0 {
		p.origin.warnings = append(p.origin.warnings, t.File+": the table of requests has no rows, so no path is asked for; "+
			"check that it is the right file and sheet")
	}
	var faults input.Faults
	faults.Add(t.Err())
	faults.Add(settleNumbers(t, columns, source))
	faults.Add(rules.applyAll())
	return faults.Err()
}

func readRows(p *Problem, t *table.Table, columns []*requestColumn) {
	isGNPy := table.Layout{}.Find(t.Headings, gnpyQuantity) >= 0
	for len(p.Paths) <= input.MaxRequests && t.Next() {
		var r Request
		for _, c := range columns {
			if cell := t.Cells[c.index]; len(cell) > 0 && c.rule == nil && c.role != sizeRole.Name {
				c.read(&r, t, cell)
			}
		}
		if isGNPy && (r.Quantity != nil && *r.Quantity == 0 || r.From != nil && slices.Equal(r.From, r.To)) {
			continue
		}
		for _, c := range columns {
			if c.rule != nil {
				c.rule.cells = append(c.rule.cells, string(t.Cells[c.index]))
			} else if c.role == sizeRole.Name {
				c.sizes = append(c.sizes, c.number(t, t.Cells[c.index]))
			}
		}
		p.Paths, p.origin.table.lines = append(p.Paths, r), append(p.origin.table.lines, int32(t.Line))
	}
}

// settleNumbers returns what is wrong with the columns of numbers, now that all their cells are known.
func settleNumbers(t *table.Table, columns []*requestColumn, source *requestTable) error {
	var faults input.Faults
	var marks input.Marks
	for _, c := range columns {
		marks |= c.marks
	}
	for _, c := range columns {
		c.faults.Add(c.doubtful[c.marks.Doubt(t.Evidence(marks))])
		switch heading := t.Headings[c.index]; {
		case c.role == sizeRole.Name && slices.ContainsFunc(c.sizes, func(size *float64) bool { return size != nil }):
			source.sizes = &sizeColumn{heading: heading, values: c.sizes, unit: c.units.Name, err: c.faults.Err()}
			continue
		case c.role == sizeRole.Name:
			source.unread = append(source.unread, heading)
			continue
		case c.role == "quantity":
			source.units["capacity"] = c.units.Name
		case c.weight != "" && c.units.Name != "":
			source.units[c.weight] = c.units.Name
		}
		faults.Add(c.faults.Err())
	}
	return faults.Err()
}

// rolesOf returns the roles that a table's columns may have.
func rolesOf(t *table.Table, layout table.Layout) []table.Role {
	roles := slices.Concat(requestRoles, ruleRoles)
	for i, role := range roles {
		switch {
		case role.Name == "name" && layout.Find(t.Headings, gnpyQuantity) >= 0:
			roles[i].Headings = append(slices.Clone(role.Headings), "routeid")
		case role.Name == "quantity" && layout.Find(t.Headings, role) < 0:
			roles = append(roles, sizeRole)
		}
	}
	return roles
}

func requestColumns(t *table.Table, layout table.Layout, source *requestTable) []*requestColumn {
	var columns []*requestColumn
	var roles []string
	var count *requestColumn
	taken := map[int]bool{}
	for _, role := range rolesOf(t, layout) {
		roles = append(roles, role.Name)
		if i := t.Column(layout, role); i >= 0 && !taken[i] {
			c := &requestColumn{index: i, role: role.Name, rival: count}
			if columns, taken[i] = append(columns, c), true; role.Name == "count" {
				count = c
			}
		}
	}
	headings := slices.Clone(t.Headings)
	for _, name := range slices.Sorted(maps.Keys(layout.Columns)) {
		if slices.Contains(roles, name) {
			continue
		}
		if limitColumn(name) == nil {
			t.Faultf("paths.columns has the unknown key %s; %s, or a limit such as max_minutes",
				input.Quote(name), input.Suggest(name, roles))
		} else if i := t.Column(layout, table.Role{Name: name}); i >= 0 {
			headings[i] = name
		}
	}
	limits := map[string]bool{}
	for i, heading := range headings {
		switch c := limitColumn(heading); {
		case taken[i] || heading == "":
		case c != nil && limits[c.kind+input.Fold(c.weight)]:
			t.Faultf("two columns give the %s of %s; remove one", c.kind, input.Quote(c.weight))
		case c != nil:
			c.index, limits[c.kind+input.Fold(c.weight)] = i, true
			columns = append(columns, c)
		default:
			source.unread = append(source.unread, heading)
			checkUnread(t, heading, roles[:len(requestRoles)], columns)
		}
	}
	for _, c := range columns {
		_, unit := input.SplitHeading(t.Headings[c.index])
		c.units = input.Units{Name: cmp.Or(unit, t.Units[c.index]), Headed: cmp.Or(unit, t.Units[c.index]) != ""}
	}
	return columns
}

// checkUnread refuses a column that would be ignored, though it seems meant as a rule.
func checkUnread(t *table.Table, heading string, roles []string, columns []*requestColumn) {
	meant := input.Closest(heading, roles)
	switch folded := input.Fold(heading); {
	case meant != "" && !slices.ContainsFunc(columns, func(c *requestColumn) bool { return c.role == meant }) &&
		folded[:min(1, len(folded))] == meant[:1]:
		t.Faultf("unknown column %s; did you mean %s? If it is only a remark, rename it",
			input.Quote(heading), input.Quote(meant))
	case ruleWord.MatchString(folded):
		t.Faultf("unknown column %s; "+
			"head a limit with its kind and weight, as in max_minutes. If it is only a remark, rename it", input.Quote(heading))
	}
}

var ruleWord = regexp.MustCompile(`^(max|min$|minimum)|(^|_)(limits?|equal|within|spread)($|_)`)

func limitColumn(heading string) *requestColumn {
	for _, pattern := range []*regexp.Regexp{kindFirst, kindLast} {
		if match := pattern.FindStringSubmatch(heading); match != nil {
			return &requestColumn{kind: strings.ToLower(match[pattern.SubexpIndex("kind")]),
				weight: match[pattern.SubexpIndex("weight")]}
		}
	}
	return nil
}

func (c *requestColumn) read(r *Request, t *table.Table, cell []byte) {
	switch c.role {
	case "from":
		r.From = splitNames(cell)
	case "to":
		r.To = splitNames(cell)
	case "via":
		r.Via.Nodes = splitNames(cell)
	case "avoid":
		r.Avoid.Nodes = splitNames(cell)
	case "name":
		r.Name = string(cell)
	case "group":
		r.Group = string(cell)
	case "count", "min_count", "max_count":
		c.readCount(r, t, cell)
	case "quantity":
		r.Quantity = c.number(t, cell)
	default:
		if r.Limits == nil {
			r.Limits = map[string]Limit{}
		}
		limit := r.Limits[c.weight]
		limit.set(c.kind, c.number(t, cell))
		r.Limits[c.weight] = limit
	}
}

// splitNames reads a cell in which bars separate nodes.
func splitNames(cell []byte) []string {
	var names []string
	for name := range bytes.SplitSeq(cell, []byte("|")) {
		names = append(names, string(input.Trim(name)))
	}
	return names
}

func (c *requestColumn) readCount(r *Request, t *table.Table, cell []byte) {
	count, ok := wholeNumber(cell, t.Notation(c.index))
	isMax := strings.EqualFold(string(cell), "max") && c.role != "min_count"
	if !ok && !isMax {
		t.Faultf("%s is %s; use a whole number from 0 to %d, or max", c.role, input.Quote(cell), Unlimited)
	}
	if c.rival != nil && len(t.Cells[c.rival.index]) > 0 {
		t.Faultf("the row has both count and %s; leave one empty", c.role)
	}
	if r.Count == nil {
		r.Count = &Count{Max: Unlimited}
	}
	if c.role != "max_count" {
		r.Count.Min = count
	}
	if c.role != "min_count" && !isMax {
		r.Count.Max = count
	}
}

// number returns nil for a cell that says it has no value.
func (c *requestColumn) number(t *table.Table, cell []byte) *float64 {
	value, unit, marks, ok := input.Quantity(cell, t.Notation(c.index))
	if !ok {
		c.faults.Addf(t.Place, "%s is %s; use a number, or leave it empty",
			input.Quote(t.Headings[c.index]), input.Quote(cell))
		return nil
	}
	if input.IsNoValue(cell) && !c.hasErrors {
		c.hasErrors = true
		t.Warnf("%s on line %d is %s, which is no value, and counts as empty", input.Quote(t.Headings[c.index]), t.Line,
			input.Quote(cell))
	}
	if !c.units.Agree(unit, value) {
		c.faults.Addf(t.Place, "%s is %s; the column mixes units, among them %s: give all its cells in the same one",
			input.Quote(t.Headings[c.index]), input.Quote(cell), c.units.Name)
	}
	if fresh := marks &^ c.marks; fresh&(input.DoubtfulComma|input.DoubtfulPoint) != 0 {
		if c.doubtful == nil {
			c.doubtful = map[input.Marks]error{}
		}
		c.doubtful[fresh] = t.Errorf("%s is %s, whose mark may be the decimal one or group thousands; "+
			"set paths: {file: FILE, decimal: comma}, or point",
			input.Quote(t.Headings[c.index]), input.Quote(cell))
	}
	if c.marks |= marks; math.IsNaN(value) {
		return nil
	}
	return &value
}
