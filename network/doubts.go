package network

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/rulelike"
)

// This file gathers what reading passed over or left out, for each answer to be held against.

// takeAccount takes over what the reader decided and doubted.
func (n *Network) takeAccount(b *draft.Draft) {
	n.decisions = append(n.decisions, b.Decisions...)
	for _, d := range b.Doubts {
		for _, dart := range d.At {
			_, v := n.graph.Ends(dart)
			d.Nodes = append(d.Nodes, v)
		}
		d.At = nil
		if len(d.Arcs)+len(d.Nodes)+len(d.Before) > 0 {
			n.doubts = append(n.doubts, d)
		}
	}
}

// leaveOut numbers the ends of the links that the reader left out, once all nodes are known.
func (n *Network) leaveOut(b *draft.Draft) {
	places := map[draft.GapEnd]instance.Node{}
	node := func(end draft.GapEnd) instance.Node {
		if end >= 0 {
			_, v := n.graph.Ends(instance.Dart(end))
			return v
		}
		if _, known := places[end]; !known {
			places[end] = instance.Node(n.graph.Nodes + len(places))
		}
		return places[end]
	}
	n.leftOut.Causes = b.Omissions
	for _, gap := range b.Gaps {
		link := instance.Link{From: node(gap.From), To: node(gap.To), Cause: gap.Cause, ID: gap.ID}
		if link.From != link.To || gap.From == gap.To {
			n.leftOut.Links = append(n.leftOut.Links, link)
		}
	}
}

// doubtColumns makes doubts of the arcs' cells that look like a rule.
func (n *Network) doubtColumns() {
	for _, c := range n.columns.List {
		isUnread := !slices.Contains(n.heeded, c)
		if isUnread && n.graph.Directed && c.Signs.Kind == rulelike.Directs {
			n.warnOfUnreadDirection(c)
		}
		for _, cell := range slices.Sorted(maps.Keys(c.Signs.Rows)) {
			if isUnread {
				n.doubtCell(c, cell)
			}
		}
		c.Signs.Rows = nil
	}
}

// newDoubt doubts a cell where its column is not read. An error matters, instead, only where it is.
func newDoubt(noun string, c *draft.Column, cell string) *draft.Doubt {
	if input.IsNoValue([]byte(cell)) && c.Signs.Kind < rulelike.Opens {
		return &draft.Doubt{
			Doubt: instance.Doubt{Noun: noun, What: describeCell(c, cell) + ", which is no value", Remedy: "mend that cell"},
			Only:  func(read *draft.Column) bool { return read == c },
		}
	}
	return &draft.Doubt{Column: c, Doubt: instance.Doubt{Noun: noun, What: describeCell(c, cell) + ", which is not read"}}
}

func (n *Network) doubtCell(c *draft.Column, cell string) {
	d := newDoubt("arc", c, cell)
	switch meaning := rulelike.OfValue([]byte(cell)); {
	case d.Only != nil:
	case c.Signs.Kind == rulelike.Directs || meaning == rulelike.OneWay:
		isTwoWay := meaning == rulelike.TwoWay || meaning == rulelike.Yes && rulelike.SaysTwoWay(c.Name)
		if n.graph.Directed || n.source.Directed != nil || isTwoWay {
			return
		}
		d.Remedy = oneWayRemedy(c)
	case !looksClosed(&c.Signs, cell, n.graph.Arcs()):
		return
	case cell == draft.OtherCells || strings.ContainsAny(cell, "|;,["): // where tests the words of a list one by one
		d.Remedy = fmt.Sprintf("to keep to the arcs that are meant add where: {%s: {is: [WORD]}}", c.Name)
	default:
		d.Remedy = fmt.Sprintf("to keep off them add where: {%s: {not: [%s]}}", c.Name, input.Quote(cell))
	}
	for _, row := range *c.Signs.Rows[cell] {
		d.Add(int(row))
	}
	n.doubts = append(n.doubts, d)
}

func oneWayRemedy(c *draft.Column) string {
	if rulelike.SaysTwoWay(c.Name) {
		return "to heed it, give the arcs a column directed, with 0 for two-way and 1 for one-way"
	}
	return fmt.Sprintf("if it holds one-way marks, set network.columns: {oneway: %s} and network.oneway: direction", c.Name)
}

// warnOfUnreadDirection speaks whatever the answer, which cannot show the arcs that it might have taken backwards.
func (n *Network) warnOfUnreadDirection(c *draft.Column) {
	if n.source.Directed == nil && len(c.Signs.Rows) > 0 {
		n.warnf("the column %s is not read, and each arc leads only from its first node to its second; %s",
			input.Quote(c.Name), oneWayRemedy(c))
	}
}

func describeCell(c *draft.Column, cell string) string {
	if cell == draft.OtherCells {
		return "with a value in " + input.Quote(c.Name)
	}
	return "with " + input.Quote(c.Name+"="+cell)
}

// looksClosed reports whether a cell may mean that its row is not to be used. In a column of yes and no
// whose name says nothing, that is the rarer of the two.
func looksClosed(signs *draft.Signs, cell string, rows int) bool {
	meaning := rulelike.OfValue([]byte(cell))
	switch {
	case signs.Kind == rulelike.Opens:
		return meaning != rulelike.Yes && meaning != rulelike.Usable
	case signs.Kind == rulelike.Closes:
		return meaning != rulelike.No && meaning != rulelike.Usable
	case !signs.Logical:
		return meaning == rulelike.Closed
	case len(signs.Rows) == 1 && cell[0]-'0' <= 9: // a lone 1 is only a number
		return false
	}
	alike := 0
	for other, holders := range signs.Rows {
		if rulelike.OfValue([]byte(other)) == meaning {
			alike += len(*holders)
		}
	}
	return 2*alike < rows || 2*alike == rows && meaning == rulelike.Yes
}

// doubtNodeColumns is doubtColumns for a list of nodes, whose numbers are given by row.
func (n *Network) doubtNodeColumns(l *draft.NodeList, nodes []instance.Node) {
	for _, c := range l.Columns.List {
		for _, cell := range slices.Sorted(maps.Keys(c.Signs.Rows)) {
			d := newDoubt("node", c, cell)
			if d.Only == nil && !looksClosed(&c.Signs, cell, len(nodes)) {
				continue
			}
			d.Remedy = cmp.Or(d.Remedy, "to keep off them list them under avoid")
			for _, row := range *c.Signs.Rows[cell] {
				d.Nodes = append(d.Nodes, nodes[row])
			}
			n.doubts = append(n.doubts, d)
		}
		c.Signs.Rows = nil
	}
}

// placeholders are what programs and people write for an end that is not known.
var placeholders = []string{
	"NULL", "null", "Null", "<Null>", `\N`, "None", "none", "NaN", "nan", "<NA>", "NA", "N/A", "n/a",
	"-", "--", "?", "??", "???", "TBD", "tbd", "TBC", "unknown", "Unknown", "UNKNOWN", "undefined",
}

// doubtPlaceholders doubts the nodes whose names may stand for none, and so join arcs that never meet.
func (n *Network) doubtPlaceholders() {
	var nodes []instance.Node
	for _, name := range placeholders {
		if v := n.ids.Find([]byte(name)); v >= 0 {
			nodes = append(nodes, v)
		}
	}
	if nodes != nil {
		n.doubts = append(n.doubts, &draft.Doubt{Doubt: instance.Doubt{
			Noun: "node", Nodes: nodes, What: "named like a missing value, read as a place where arcs meet",
			Remedy: "give those arcs their real ends, or list it under avoid",
		}})
	}
}
