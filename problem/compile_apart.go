package problem

import (
	"context"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

// maxPenalty keeps every sum of penalties exact, also as a floating-point number.
const maxPenalty = 1_000_000_000

// apartKinds are what an apart rule can name besides a column.
var apartKinds = []string{"arc", "node", "span"}

func (c *compiler) apart(ctx context.Context) {
	for i := 0; i < len(c.Apart) && !c.faults.Full() && ctx.Err() == nil; i++ {
		a, k := &c.Apart[i], top("apart").at(i)
		rule := instance.Apart{Penalty: c.penalty(a.Penalty, k.to("penalty"))}
		c.things(&rule, a.By, k.to("by"))
		rule.Between = a.Between[0] != nil || a.Between[1] != nil
		if rule.Between {
			rule.Classes = c.sides(a, k.to("between"))
		} else {
			rule.Classes = c.classes(scope{a.Paths, a.PerRequest, a.PerGroup}, k)
		}
		c.in.Apart = append(c.in.Apart, rule)
	}
}

func (c *compiler) penalty(value int, k *key) int {
	if value < 0 || value > maxPenalty {
		c.faultf(k, "%d is out of range; use a whole number from 1 to %d", value, maxPenalty)
	}
	return value
}

// things compiles what a rule's paths must not share.
func (c *compiler) things(rule *instance.Apart, by []string, k *key) {
	if len(by) == 0 {
		c.faultf(k, "nothing is named; give arc, node, span, or a column of risks")
	}
	for i, name := range by {
		switch c.kindOf(name) {
		case "node":
			rule.Arcs, rule.Nodes = true, true
		case "arc":
			rule.Arcs = true
		case "span":
			rule.Spans = true
		default:
			if column := c.risks(name, k.at(i)); column >= 0 {
				rule.Risks = append(rule.Risks, column)
			}
		}
	}
	slices.Sort(rule.Risks)
	rule.Risks = slices.Compact(rule.Risks)
}

// kindOf returns the one of apartKinds that a name is, or "". A column headed Span answers to that spelling.
func (c *compiler) kindOf(name string) string {
	kind := input.Fold(name)
	if !slices.Contains(apartKinds, kind) || name != kind && slices.Contains(c.allColumns(), name) {
		return ""
	}
	return kind
}

func (c *compiler) allColumns() []string {
	if c.network == nil {
		return nil
	}
	arcs, nodes := c.network.Columns()
	return slices.Concat(arcs, nodes)
}

// risks returns a column's index in the instance, which gets the column if it is new there; or -1.
func (c *compiler) risks(name string, k *key) int {
	if c.network == nil {
		return -1
	}
	columns := c.allColumns()
	same := func(known instance.RiskColumn) bool {
		bothExist := slices.Contains(columns, known.Name) && slices.Contains(columns, name)
		return known.Name == name || !bothExist && input.Fold(known.Name) == input.Fold(name)
	}
	if index := slices.IndexFunc(c.in.Risks, same); index >= 0 {
		return index
	}
	if !hasColumn(columns, name) {
		c.unknownName(name, k,
			"unknown column "+input.Quote(name)+"; "+input.Suggest(name, slices.Concat(apartKinds, columns)))
		return -1
	}
	cells := c.wordsOf(name)
	if cells.Count == 0 {
		c.warnf(k, "every cell of %s is blank, so it keeps no paths apart", input.Quote(name))
	}
	c.in.Risks = append(c.in.Risks, *cells)
	return len(c.in.Risks) - 1
}

func (c *compiler) sides(a *Apart, k *key) [][]int {
	if a.Paths != nil || a.PerRequest || a.PerGroup {
		c.faultf(k,
			"it names all that the rule covers; remove paths, per_request and per_group, or write a second rule")
	}
	sides := make([][]int, 2)
	for i, names := range a.Between {
		if len(names) == 0 {
			c.faultf(k.at(i), "this side is empty; name a request or a group")
		} else {
			sides[i] = c.covered(names, k.at(i))
		}
	}
	for _, request := range sides[0] {
		if _, both := slices.BinarySearch(sides[1], request); both {
			c.faultf(k, "%s is on both sides; remove it from one, or use paths in place of between",
				input.Quote(c.in.Requests[request].Name))
		}
	}
	return sides
}
