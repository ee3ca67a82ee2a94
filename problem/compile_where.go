package problem

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// maxAvoided bounds the arcs in all the different lists of avoided arcs together.
const maxAvoided = 500_000_000

func (c *compiler) countAvoided(arcs int, k *key) {
	c.avoided += arcs
	if c.avoided > maxAvoided {
		c.faultf(k, "the requests avoid more than %d arcs in all, which is the limit; "+
			"give them fewer different filters", maxAvoided)
	}
}

// filtered returns, sorted, the arcs that fail a where. Equal filters get one list, which must not be changed.
func (c *compiler) filtered(where map[string]Filter, k *key) []instance.Arc {
	if len(where) == 0 || c.faults.Full() {
		return nil
	}
	columns := slices.Sorted(maps.Keys(where))
	var identity strings.Builder
	for _, column := range columns {
		f := where[column]
		low, high := f.window()
		fmt.Fprintf(&identity, "%q %t %v %v %#v %#v;", column, f.compares(), low, high, f.Is, f.Not)
	}
	arcs, known := c.failing[identity.String()]
	if known {
		return arcs
	}
	for _, column := range columns {
		arcs = c.appendFailing(arcs, column, where[column], k.to(column))
	}
	arcs = slices.Clip(instance.SortedSet(arcs))
	c.countAvoided(len(arcs), k)
	c.failing[identity.String()] = arcs
	return arcs
}

func (f Filter) compares() bool { return f.Min != nil || f.Max != nil }
func (f Filter) matches() bool  { return f.Is != nil || f.Not != nil }

func (f Filter) window() (low, high float64) {
	low, high = -math.MaxFloat64, math.MaxFloat64
	if f.Min != nil {
		low = *f.Min
	}
	if f.Max != nil {
		high = *f.Max
	}
	return low, high
}

func (c *compiler) appendFailing(arcs []instance.Arc, column string, f Filter, k *key) []instance.Arc {
	switch low, high := f.window(); {
	case math.IsNaN(low) || math.IsNaN(high):
		c.faultf(k, "min or max is not a number")
	case low > high && f.Min != nil && f.Max != nil:
		c.faultf(k, "min %v is above max %v; lower one or raise the other", low, high)
	}
	if c.network == nil || !c.isArcColumn(column, f, k) {
		return arcs
	}
	if f.compares() {
		values, err := c.network.Numbers(column)
		c.faults.Add(err)
		for a, value := range values {
			if !f.admits(value) {
				arcs = append(arcs, instance.Arc(a))
			}
		}
	}
	if !f.matches() {
		return arcs
	}
	cells := c.wordsOf(column)
	is, not := c.marked(cells, f.Is, true, k.to("is")), c.marked(cells, f.Not, false, k.to("not"))
	for a := range c.in.Arcs() {
		listed := cells.OfArc.Of(a)
		if f.Is != nil && !slices.ContainsFunc(listed, is) || slices.ContainsFunc(listed, not) {
			arcs = append(arcs, instance.Arc(a))
		}
	}
	return arcs
}

// admits reports whether a cell's number, NaN if it is blank, is within Min and Max.
func (f Filter) admits(value float64) bool {
	return (f.Min == nil || instance.AtMost(*f.Min, value)) && (f.Max == nil || instance.AtMost(value, *f.Max))
}

func (c *compiler) isArcColumn(column string, f Filter, k *key) bool {
	arcs, nodes := c.network.Columns()
	switch {
	case hasColumn(arcs, column) || !f.matches() && c.network.WeightName(column) != "":
		return true
	case hasColumn(nodes, column):
		c.unknownName(column, k, input.Quote(column)+" is a column of the nodes, and where tests arcs; "+
			"list the nodes under avoid instead")
	case len(arcs) == 0:
		c.unknownName(column, k,
			"unknown column "+input.Quote(column)+"; the arcs have only their ends, so add it to them")
	default:
		c.unknownName(column, k, "unknown column "+input.Quote(column)+"; "+input.Suggest(column, arcs))
	}
	return false
}

func hasColumn(columns []string, name string) bool {
	folded := input.Fold(name)
	return slices.ContainsFunc(columns, func(column string) bool { return input.Fold(column) == folded })
}

// wordsOf returns the words in a column's cells, which it reads once.
func (c *compiler) wordsOf(column string) *instance.RiskColumn {
	if c.cells[column] == nil {
		cells, err := c.network.Words(column)
		c.faults.Add(err)
		c.cells[column] = &cells
	}
	return c.cells[column]
}

// marked returns a test of whether a word of a column is among the given ones. A word that no cell has is
// likely a slip, and gets a warning if it is one that arcs need, or if a cell has one much like it.
func (c *compiler) marked(cells *instance.RiskColumn, given []string, needed bool, k *key) func(int32) bool {
	seen := make(map[string]bool, len(given))
	for _, word := range given {
		seen[composed(word)] = false
	}
	marks := make([]bool, cells.Count)
	for i := 0; i < len(marks) && len(given) > 0; i++ {
		_, marks[i] = seen[string(cells.Names.Bytes(i))]
		if marks[i] {
			seen[cells.Names.At(i)] = true
		}
	}
	for _, word := range given {
		if seen[composed(word)] || c.enoughWarnings() {
			continue
		}
		if advice := spell(word, &cells.Names).Advice(""); advice != "" {
			c.warnf(k, "no cell has %s; %s", input.Quote(word), advice)
		} else if needed {
			c.warnf(k, "no cell has %s; check its spelling", input.Quote(word))
		}
	}
	return func(word int32) bool { return marks[word] }
}

// describeWhere puts a where in words, as in: gbps at least 100 and status not retired.
func describeWhere(where map[string]Filter) string {
	var tests []string
	for _, column := range slices.Sorted(maps.Keys(where)) {
		f := where[column]
		if f.Min != nil {
			tests = append(tests, column+" at least "+words.Number(*f.Min))
		}
		if f.Max != nil {
			tests = append(tests, column+" at most "+words.Number(*f.Max))
		}
		if f.Is != nil {
			tests = append(tests, column+" "+words.List(f.Is, "or"))
		}
		if len(f.Not) > 0 {
			tests = append(tests, column+" not "+words.List(f.Not, "or"))
		}
	}
	return strings.Join(tests, " and ")
}
