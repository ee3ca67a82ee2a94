package problem

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/condition"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// This file reads the columns of a table of requests whose headings may as well head a remark:
// "route" may hold R12. Each is a rule only if some cell plainly is one; then all its cells must be.

// ruleColumn is such a column, with its cells by request.
type ruleColumn struct {
	heading string
	asked   bool // paths.columns gives it its role
	cells   []string
}

var (
	routeRole = table.Role{Name: "route", Headings: strings.Fields("route fixedroute")}
	ruleRoles = []table.Role{
		routeRole,
		{Name: "via_in_order", Headings: strings.Fields("viainorder orderedvia viaordered routing:path")},
		{Name: "ordered", Headings: strings.Fields("ordered via.ordered inorder")},
		{Name: "loose", Headings: strings.Fields("routing:isloose? routing:isloose")},
		{Name: "via_ids", Headings: strings.Fields("viaids via.ids")},
		{Name: "avoid_ids", Headings: strings.Fields("avoidids avoid.ids")},
		{Name: "where", Headings: strings.Fields("where")},
		{Name: "apart_from", Headings: strings.Fields("apartfrom disjointfrom diversefrom routing:disjointfrom")},
	}
)

// tableRules applies rule columns to the requests of a table.
type tableRules struct {
	*Problem
	table   *requestTable
	columns map[string]*ruleColumn // by role
	faults  input.Faults
}

func (r *tableRules) faultf(row int, c *ruleColumn, format string, args ...any) {
	at := input.Place{File: r.table.File, Line: int(r.table.lines[row])}
	r.faults.Add(at.Mistakef(c.heading, c.cells[row], "%s is %s; %s", input.Quote(c.heading), input.Quote(c.cells[row]),
		fmt.Sprintf(format, args...)))
}

// apply reads each cell of a column that is not blank, if any of them is a rule or all are blank.
func (r *tableRules) apply(
	role string, isRule func(row int, cell string) bool, read func(row int, c *ruleColumn),
) bool {
	c := r.columns[role]
	if c == nil {
		return false
	}
	filled, rules := 0, 0
	for row, cell := range c.cells {
		if cell != "" && rules == 0 {
			if filled++; isRule == nil || c.asked || isRule(row, cell) {
				rules++
			}
		}
	}
	if filled > 0 && rules == 0 {
		r.table.unread = append(r.table.unread, c.heading)
		return false
	}
	for row, cell := range c.cells {
		if cell != "" && !r.faults.Full() {
			read(row, c)
		}
	}
	return true
}

func (r *tableRules) applyAll() error {
	r.apply("route", r.isRoute, func(row int, c *ruleColumn) { r.Paths[row].Route = splitRoute(c.cells[row]) })
	r.apply("via_in_order", nil, func(row int, c *ruleColumn) {
		via := &r.Paths[row].Via
		if via.Nodes != nil {
			r.faultf(row, c, "the row has via too, so leave one empty")
		}
		via.Nodes, via.Ordered = splitNames([]byte(c.cells[row])), true
	})
	if r.columns["ordered"] != nil && !slices.ContainsFunc(r.Paths, func(p Request) bool { return p.Via.Nodes != nil }) {
		r.table.unread, r.columns["ordered"] = append(r.table.unread, r.columns["ordered"].heading), nil
	}
	r.apply("ordered", func(_ int, cell string) bool { _, ok := yesOrNo(cell); return ok }, func(row int, c *ruleColumn) {
		yes, ok := yesOrNo(c.cells[row])
		if via := &r.Paths[row].Via; !ok {
			r.faultf(row, c, "use yes or no")
		} else if yes && via.Nodes != nil {
			via.Ordered = true
		}
	})
	r.warnOfLooseRoutes()
	r.apply("via_ids", nil, func(row int, c *ruleColumn) { r.Paths[row].Via.IDs = splitList(c.cells[row]) })
	r.apply("avoid_ids", nil, func(row int, c *ruleColumn) { r.Paths[row].Avoid.IDs = splitList(c.cells[row]) })
	r.apply("where", func(_ int, cell string) bool { return strings.ContainsAny(cell, "<>=≤≥≠") },
		func(row int, c *ruleColumn) {
			r.Paths[row].Where = map[string]Filter{}
			for _, test := range conjunction.Split(c.cells[row], -1) {
				if err := condition.Add(r.Paths[row].Where, test); err != nil {
					r.faultf(row, c, "%v; put ; between conditions", err)
				}
			}
		})
	r.applyApart()
	return r.faults.Err()
}

var (
	conjunction = regexp.MustCompile(`\s*;\s*|\s+(?:and|AND|&&?)\s+`)
	routeSteps  = regexp.MustCompile(`\s*(?:-+>|→|>|;|,)\s*|\s+[-–]\s+`)
)

func yesOrNo(cell string) (yes, ok bool) {
	yes = slices.Contains([]string{"yes", "y", "true", "1", "x"}, strings.ToLower(cell))
	return yes, yes || slices.Contains([]string{"no", "n", "false", "0"}, strings.ToLower(cell))
}

// splitList reads a cell that lists names other than those of nodes, which may hold commas.
func splitList(cell string) (names []string) {
	for name := range strings.FieldsFuncSeq(cell, func(r rune) bool { return r == '|' || r == ';' || r == ',' }) {
		if name = string(input.Trim([]byte(name))); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func splitRoute(cell string) []string {
	if strings.Contains(cell, "|") {
		return splitNames([]byte(cell))
	}
	return routeSteps.Split(cell, -1)
}

// isRoute reports whether a cell lists the nodes of its row's request. "Paris - Lyon" is only a title.
func (r *tableRules) isRoute(row int, cell string) bool {
	nodes, request := splitRoute(cell), &r.Paths[row]
	if request.From == nil || request.To == nil {
		return true
	}
	isEnd := func(name string) bool {
		return slices.Contains(request.From, name) || slices.Contains(request.To, name)
	}
	return (len(nodes) > 2 || strings.Contains(cell, "|")) && (isEnd(nodes[0]) || isEnd(nodes[len(nodes)-1]))
}

// warnOfLooseRoutes names GNPy's services whose route it would give up where there is no way along it.
func (r *tableRules) warnOfLooseRoutes() {
	c := r.columns["loose"]
	if c == nil {
		return
	}
	var names []string
	for row, cell := range c.cells {
		if r.Paths[row].Via.Ordered && !strings.EqualFold(cell, "no") {
			names = append(names, r.Paths[row].Name)
		}
	}
	if names != nil {
		r.origin.warnings = append(r.origin.warnings, fmt.Sprintf("%s: the loose routes of %s are held like strict ones; "+
			"if that leaves no answer, remove them", r.table.File, input.QuoteAll(names)))
	}
}

// applyApart makes a rule of each cell that lists the requests which share no arc and no inner node with its own.
func (r *tableRules) applyApart() {
	if r.columns["apart_from"] == nil {
		return
	}
	var names []string
	known := map[string]bool{}
	for i := range r.Paths {
		for _, name := range [2]string{r.Paths[i].Name, r.Paths[i].Group} {
			if name != "" && !known[composed(name)] {
				names, known[composed(name)] = append(names, name), true
			}
		}
	}
	guesses := 20 // each looks at every name
	isRule := func(_ int, cell string) bool {
		return known[composed(cell)] || slices.ContainsFunc(splitList(cell), func(name string) bool {
			guesses--
			return known[composed(name)] || guesses > 0 && input.Closest(name, names) != ""
		})
	}
	by := "node"
	if strings.HasPrefix(input.Fold(r.columns["apart_from"].heading), "routing:") { // GNPy's services may share nodes
		by = "arc"
	}
	given := map[[2]string]bool{}
	rules := []Apart{} // even an empty list changes the default of disjoint
	if r.apply("apart_from", isRule, func(row int, c *ruleColumn) {
		own, listed := r.Paths[row].Name, splitList(c.cells[row])
		if known[composed(c.cells[row])] {
			listed = c.cells[row : row+1]
		}
		var others []string
		for _, name := range listed {
			switch {
			case !known[composed(name)]:
				r.faultf(row, c, "no request is named %s; %s", input.Quote(name), input.Suggest(name, names))
			case own == "":
				r.faultf(row, c, "the request needs a name of its own for that, in a column headed name")
			case name != own && !given[[2]string{name, own}]:
				others, given[[2]string{own, name}] = append(others, name), true
			}
		}
		if others != nil {
			rules = append(rules, Apart{By: []string{by}, Between: [2][]string{{own}, others}})
		}
	}) {
		r.Apart = append(rules, r.Apart...)
	}
}
