package problem

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/lookalike"
	"github.com/skein-solver/skein/internal/words"
)

// maxRemarks bounds the warnings about single values, and the notes, so that a table of requests cannot flood them.
const maxRemarks = 20

func (c *compiler) enoughWarnings() bool { return len(c.warnings) > maxRemarks }

// warnf notes a value that is valid, but likely not what was meant.
func (c *compiler) warnf(k *key, format string, args ...any) {
	c.remark(&c.warnings, "further warnings of this sort are left out", k, format, args)
}

// notef notes what a value was taken to mean.
func (c *compiler) notef(k *key, format string, args ...any) {
	c.remark(&c.notes, "and so on", k, format, args)
}

func (c *compiler) remark(list *[]string, last string, k *key, format string, args []any) {
	switch {
	case len(*list) == maxRemarks:
		*list = append(*list, last)
	case len(*list) < maxRemarks:
		*list = append(*list, describe(k.steps())+": "+fmt.Sprintf(format, args...))
	}
}

// annotate gives a valid instance what users are to be told of it. The network's own places stay as they are.
func (c *compiler) annotate() {
	places := *c.in.Places
	c.in.Places = &places
	places.Notes, places.Gaps = c.notes, c.network.WhyApart()
	places.Account = c.network.Account()
	places.Warnings = slices.Concat(c.network.Warnings(), c.origin.warnings, c.warnings,
		c.unusedRuleColumns(), c.unusedNodeWeights(), c.unusedWeights())
	if c.loaded == nil { // a pass over all nodes is too slow for each of many small problems
		places.Warnings = append(places.Warnings, lookalike.Warnings(c.in)...)
	}
	describe := func(request int, where map[string]Filter) {
		if text := describeWhere(where); text != "" {
			places.Filters = append(places.Filters, instance.Filter{Request: request, Words: text})
		}
	}
	describe(-1, c.Where)
	for i := range c.Paths {
		describe(i, c.Paths[i].Where)
	}
}

// unusedRuleColumns has a line for each column that looks like a rule, and that the problem does not read.
func (c *compiler) unusedRuleColumns() (lines []string) {
	read := c.columns()
	used := slices.Concat(read.Numbers, read.Words)
	for _, name := range slices.Clone(used) {
		used = append(used, c.network.WeightName(name)) // a heading may have a unit that the problem leaves out
	}
	arcs, nodes := c.network.Columns()
	for i, column := range slices.Concat(arcs, nodes) {
		switch advice := c.ruleAdvice(column, i < len(arcs)); {
		case advice == "":
		case i >= len(arcs) && strings.Contains(input.Fold(column), "capacity") && !hasColumn(c.Network.NodeWeights, column):
			lines = append(lines, "the nodes' column "+input.Quote(column)+" is not used; "+advice)
		case !hasColumn(used, column):
			lines = append(lines, "the column "+input.Quote(column)+" is not used; "+advice)
			used = append(used, column)
		}
	}
	return lines
}

// ruleAdvice says which key would use a column, if its name looks like a rule's.
func (c *compiler) ruleAdvice(column string, ofArcs bool) string {
	parts := strings.FieldsFunc(strings.ToLower(column), func(r rune) bool { return !unicode.IsLetter(r) })
	has := func(some ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool {
			return slices.Contains(some, strings.TrimSuffix(part, "s"))
		})
	}
	switch {
	case has("srlg", "srg", "duct", "conduit", "risk", "riskgroup"):
		return fmt.Sprintf("to keep paths from sharing what it names, add apart: [{by: [node, %s]}] (--apart %[1]s)",
			column)
	case !ofArcs && has("capacity"):
		return "only arcs have capacities, so to limit a node, split it in two and join them by an arc"
	case strings.Join(parts, "") == "inservice" && !ofArcs:
		return "to keep off the nodes that are out of service, list them under avoid"
	case strings.Join(parts, "") == "inservice":
		return fmt.Sprintf("to keep to arcs in service, add where: {%s: {is: [WORD]}} (--where %[1]s=WORD)", column)
	case !ofArcs:
	case has("bandwidth") && c.in.Capacity == nil:
		return fmt.Sprintf("to make it limit the quantities on an arc, set network.columns: {capacity: %s} "+
			"(--column capacity=%[1]s); to keep to arcs with enough, add where: {%[1]s: {min: N}}", column)
	case has("bandwidth"):
		return fmt.Sprintf("to keep to arcs with enough, add where: {%s: {min: N}} (--where '%[1]s>=N')", column)
	case slices.Contains(parts, "status"):
		return fmt.Sprintf("to keep to arcs in service, add where: {%s: {is: [WORD]}} (--where %[1]s=WORD)", column)
	}
	return ""
}

// unusedNodeWeights has a line for each column of the nodes that is named like a weight in use, and is not added.
func (c *compiler) unusedNodeWeights() (lines []string) {
	_, columns := c.network.Columns()
	for _, w := range c.in.Weights[instance.Hops+1:] {
		if hasColumn(columns, w.Name) && w.OfNode == nil && !hasColumn(c.Network.NodeWeights, w.Name) {
			lines = append(lines, fmt.Sprintf("the nodes have a column %s too, which no length counts; "+
				"to add it along each path, set network.node_weights: [%s]", input.Quote(w.Name), w.Name))
		}
	}
	return lines
}

// unusedWeights has a line if hops are minimised only because no weight has a default name.
func (c *compiler) unusedWeights() []string {
	if c.Minimize != "" || c.in.Minimize != instance.Hops {
		return nil
	}
	others := slices.DeleteFunc(c.network.Weights(), func(name string) bool {
		return isRowNumber(name) || name == "hops" || input.Fold(name) == "capacity"
	})
	if len(others) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("minimising hops, as no column is named cost, weight or length; "+
		"to minimise %s instead, set minimize (--minimize)", words.List(others, "or"))}
}

// isRowNumber reports whether a heading is one under which pandas writes its index.
func isRowNumber(heading string) bool {
	return slices.Contains([]string{"index", "unnamed:_0"}, input.Fold(heading))
}
