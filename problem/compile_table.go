package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// requestTable is what compiling needs of a table of requests.
type requestTable struct {
	input.Place                   // of the headings
	lines       []int32           // by request
	unread      []string          // headings that mean nothing
	units       map[string]string // by weight, with capacity for the quantities
	sizes       *sizeColumn
	usual       *float64 // the quantity of a row without one
	scale       *float64 // of every quantity
}

// sizeColumn is a column such as bandwidth, which gives the quantities only where the arcs have capacities.
type sizeColumn struct {
	heading string
	values  []*float64 // by request
	unit    string
	err     error
}

// settleTable decides what only the network can tell of a table's columns, and names those that are ignored.
func (c *compiler) settleTable() {
	t := c.origin.table
	if t == nil || c.network == nil {
		return
	}
	unread, units := t.unread, maps.Clone(t.units)
	var sized []*float64
	advice := ""
	if sizes := t.sizes; sizes != nil && c.in.Capacity != nil {
		c.faults.Add(sizes.err)
		sized = sizes.values
		units["capacity"] = sizes.unit
	} else if sizes != nil {
		unread = append(slices.Clone(unread), sizes.heading)
		advice = fmt.Sprintf("; %s would give the quantities if the arcs had a capacity, "+
			"as with network.columns: {capacity: HEADING}",
			input.Quote(sizes.heading))
	}
	if sized != nil || t.usual != nil || t.scale != nil {
		c.settleQuantities(sized)
	}
	weights := c.network.Weights()
	for _, heading := range unread {
		// It looks like a limit, and would be ignored.
		if name := c.network.WeightName(heading); slices.Contains(weights, name) &&
			input.Fold(name) == input.Fold(heading) && !isRowNumber(name) {
			c.faults.Addf(t.Place, "the column %s is named as a weight, but not as a limit; "+
				"head it max_%s, min_%[2]s or equal_%[2]s, or rename it%s",
				input.Quote(heading), name, advice)
		}
	}
	var quoted []string
	for _, heading := range unread {
		quoted = append(quoted, input.Quote(heading))
	}
	if len(quoted) > 0 {
		c.warnings = append(c.warnings,
			fmt.Sprintf("%s: ignoring %s: %s; to read one as a rule, say which with paths.columns%s",
				t.File, words.Count(len(quoted), "column"), strings.Join(quoted, ", "), advice))
	}
	c.checkUnits(units)
}

// settleQuantities gives each row its own quantity, else its size, else the usual one, and scales it.
// It leaves the caller's problem as it is.
func (c *compiler) settleQuantities(sized []*float64) {
	t, copied := c.origin.table, *c.Problem
	copied.Paths, c.Problem = slices.Clone(c.Paths), &copied
	for i := range c.Paths {
		quantity := c.Paths[i].Quantity
		if quantity == nil && i < len(sized) {
			quantity = sized[i]
		}
		quantity = cmp.Or(quantity, t.usual)
		if t.scale != nil {
			quantity = new(*cmp.Or(quantity, new(1.0)) * *t.scale)
		}
		c.Paths[i].Quantity = quantity
	}
}

// checkUnits refuses limits and quantities that the table gives in another unit than the network.
func (c *compiler) checkUnits(units map[string]string) {
	for _, weight := range slices.Sorted(maps.Keys(units)) {
		if own := c.network.Unit(weight); units[weight] != "" && own != "" && own != units[weight] {
			c.faults.Addf(c.origin.table.Place, "the requests are in %s, but the network's %s is in %s; give both in one unit",
				units[weight], input.Quote(weight), own)
		}
	}
}
