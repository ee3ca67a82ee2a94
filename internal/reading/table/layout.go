package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// Role is a column with a meaning of its own, and its usual headings, the most telling first.
type Role struct {
	Name     string
	Headings []string // folded, and without underscores
	Measured bool     // a unit may follow the heading
}

// From and To are the ends of an arc or a request.
var (
	From = Role{Name: "from", Headings: strings.Fields(`from source fromnode sourcenode fromnodeid
		fromid sourceid u tail src origin start startnode startid initnode node1 nodea anode
		aend enda sitea asite fromsite fnode fnode# frombus bus0 fromstation fromcity
		start.id start/id source.id from.id`)}
	To = Role{Name: "to", Headings: strings.Fields(`to target tonode targetnode tonodeid toid targetid v head
		dst destination end endnode endid termnode node2 nodeb bnode dest sink
		zend bend endz endb nodez znode siteb sitez bsite zsite tosite tnode tnode# tobus bus1 tostation tocity
		end.id end/id target.id to.id`)}
)

// What the sheets of links, of requests and of nodes are named.
var (
	LinkSheets    = strings.Fields("link edge span arc")
	RequestSheets = strings.Fields("demand service request path")
	NodeSheets    = strings.Fields("node site")
)

// Layout says how to know a table's row of headings.
type Layout struct {
	Required []Role
	Columns  map[string]string // the user's own heading for a role or a weight
	Setting  string            // where the user sets Columns, for messages
	Other    *Role             // a column that can stand for the required ones
	Sheets   []string          // what a workbook's sheet for it is likely named, in lower case and singular
	Matrix   bool              // a square table of origins and destinations will do
	Rivals   []string          // the same for the sheets of other tables that would fit
}

// squeeze folds a heading so that "From Node", "from_node" and "# FromNode" are one.
func squeeze(heading string) string {
	return strings.ReplaceAll(strings.TrimLeft(input.Fold(heading), "#%:~_"), "_", "")
}

// Find returns the column that has a role, or -1. A heading that the user set overrules the usual ones.
func (l Layout) Find(headings []string, role Role) int {
	wanted := role.Headings
	if own, ok := l.Columns[role.Name]; ok {
		if exact := slices.Index(headings, own); exact >= 0 {
			return exact
		}
		wanted = []string{squeeze(own)}
	}
	best, rank := -1, len(wanted)
	for column, heading := range headings {
		if i := slices.Index(wanted[:rank], squeeze(heading)); i >= 0 && heading != "" {
			best, rank = column, i
		}
	}
	if best >= 0 && role.Name == From.Name && len(wanted) > 1 && wanted[rank] == "source" {
		best = l.besideSource(headings, best)
	}
	for column := 0; best < 0 && role.Measured && column < len(headings); column++ {
		if name, _ := input.SplitHeading(headings[column]); name != "" && slices.Contains(wanted, squeeze(name)) {
			best = column
		}
	}
	return best
}

// besideSource returns the column of the first end, where one is headed source. Beside u and v, say,
// that is where the data came from.
func (l Layout) besideSource(headings []string, source int) int {
	to := l.Find(headings, To)
	if to < 0 || slices.Contains([]string{"target", "destination", "dest", "sink"}, squeeze(headings[to])) {
		return source
	}
	others := slices.Clone(headings)
	for i, heading := range others {
		if squeeze(heading) == "source" {
			others[i] = ""
		}
	}
	if other := l.Find(others, From); other >= 0 {
		return other
	}
	return source
}

// Column is Find for an open table. Two columns with the role's heading are a mistake.
func (t *Table) Column(layout Layout, role Role) int {
	found := layout.Find(t.Headings, role)
	if found < 0 {
		if own, ok := layout.Columns[role.Name]; ok {
			t.Faultf("no column is headed %s, which %s gives for %s; %s",
				input.Quote(own), layout.Setting, role.Name, input.Suggest(own, t.Headings))
		}
		return found
	}
	_, isOwn := layout.Columns[role.Name]
	for column, heading := range t.Headings {
		if column != found && (heading == t.Headings[found] || !isOwn && squeeze(heading) == squeeze(t.Headings[found])) {
			t.Faultf("two columns are headed %s; rename one", input.Quote(heading))
		}
	}
	return found
}

// keys returns the columns of the required roles, or nil if one is missing.
func (l Layout) keys(headings []string) (taken []int) {
	for _, role := range l.Required {
		column := l.Find(headings, role)
		if column < 0 || slices.Contains(taken, column) {
			return nil
		}
		taken = append(taken, column)
	}
	return taken
}

func (l Layout) fits(headings []string) bool { return l.keys(headings) != nil }

// otherwise returns the layout of a table that has the other column in place of the required ones.
func (l Layout) otherwise() Layout {
	l.Required, l.Other, l.Matrix = []Role{*l.Other}, nil, false
	return l
}

// leads reports whether the required headings come first, as they must to be told from a sentence.
func (l Layout) leads(headings []string) bool {
	return l.fits(headings) && (len(l.Columns) > 0 || l.fits(headings[:min(len(headings), len(l.Required))]))
}

// couldBeArc reports whether a row that fits may as well be an arc, between nodes named u and v, say:
// it holds a number, or continues rows like it. Taking it for headings would drop those.
func (l Layout) couldBeArc(row []string, continues bool) bool {
	from, to := l.Find(row, From), l.Find(row, To)
	if len(l.Columns) > 0 || from < 0 || to < 0 || strings.HasPrefix(squeeze(row[from]), "from") {
		return false
	}
	return continues && squeeze(row[to]) != "target" || slices.ContainsFunc(row, func(cell string) bool {
		value, _, ok := input.Number([]byte(cell), input.Guess)
		return ok && !math.IsNaN(value)
	})
}

// missing explains that no row holds the required headings.
func (l Layout) missing(file string, widest []string) error {
	at := input.Place{File: file}
	var names, example []string
	for _, role := range l.Required {
		name := role.Name
		if own, ok := l.Columns[name]; ok {
			name = own
		}
		names = append(names, input.Quote(name))
		example = append(example, role.Name+": HEADING")
	}
	if len(widest) == 0 {
		return at.Errorf("is empty; it needs a row of headings with %s", strings.Join(names, " and "))
	}
	advice := fmt.Sprintf("add them, or name yours with %s: {%s}", l.Setting, strings.Join(example, ", "))
	if l.Setting == "" {
		advice = "add them"
	}
	if l.Matrix && widest[0] == "" {
		advice += "; a table of origins and destinations needs the same names down and across"
	}
	return at.Errorf("no row of headings has %s (the likeliest row holds %s); %s",
		strings.Join(names, " and "), input.QuoteAll(widest), advice)
}

// EndFinder finds from and to among the keys of one record after another, which mostly repeat.
type EndFinder struct {
	Layout
	keys     []string
	from, to int
}

// Find returns the places of both ends, or -1 twice.
func (f *EndFinder) Find(keys []string) (from, to int) {
	if len(keys) == 0 || !slices.Equal(keys, f.keys) {
		f.keys = append(f.keys[:0], keys...)
		f.from, f.to = f.Layout.Find(keys, From), f.Layout.Find(keys, To)
	}
	if f.from < 0 || f.to < 0 || f.from == f.to {
		return -1, -1
	}
	return f.from, f.to
}
