package network

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// settleDirection decides which way each arc leads. The user's word comes first, then cost and
// reverse_cost, then what the format itself says, then a column of Gephi's types or of one-way marks.
func (n *Network) settleDirection(b *draft.Draft) error {
	asked := n.source.Directed
	lifted := asked != nil && !*asked
	n.graph.Directed, n.reversed, n.wholeLinks = b.Directed, b.Reversed, b.Direction == draft.Physical
	var err error
	switch {
	case n.mayClose("cost"):
		return n.closeByCost()
	case b.Direction == draft.Physical, b.Direction == draft.Mixed && (asked == nil || lifted):
		n.marked = make([]instance.Way, b.Arcs)
		copy(n.marked, b.Ways)
	case lifted:
		n.marked, _ = n.oneWayMarks() // they only tell which rows can be twins
	case n.source.OneWay != "", asked == nil && !b.Directed:
		n.graph.Directed = false
		n.marked, err = n.oneWayMarks()
		if n.marked == nil && err == nil && n.source.OneWay != "" {
			err = input.Place{File: n.file}.Errorf("network.oneway is set, but no column is headed oneway; " +
				"name yours with network.columns: {oneway: HEADING}")
		}
	case asked == nil && n.readTypes():
	default:
		n.graph.Directed = true
		if !b.Directed || n.isTable() {
			n.warnOfUnreadOneWay()
		}
	}
	if lifted {
		n.graph.Directed = false
		if len(n.columns.Named("reverse_cost")) > 0 {
			n.warnf("reverse_cost is not read, as network.directed is false; " +
				"without that setting it is the cost against the arcs")
		}
		return nil
	}
	if !n.graph.Directed && slices.ContainsFunc(n.marked, isClosed) {
		n.graph.Ways = n.marked
	}
	for _, turn := range b.Turns {
		_, at := n.graph.Ends(turn.In)
		n.turns = append(n.turns, instance.Turn{At: at, In: turn.In.Arc(), Out: turn.Out})
	}
	slices.SortFunc(n.turns, instance.Turn.Compare)
	n.turns = slices.Clip(slices.Compact(n.turns))
	return err
}

func (n *Network) isTable() bool {
	return n.format == "table" || n.format == "parquet" || n.format == "list"
}

func isClosed(way instance.Way) bool { return way != instance.TwoWay }

// mayClose reports whether a column is one of pgRouting's two, in which a negative number closes a direction.
func (n *Network) mayClose(name string) bool {
	return strings.TrimPrefix(input.Fold(name), "reverse_") == "cost" &&
		(n.source.Directed == nil || *n.source.Directed) &&
		len(n.columns.Named("cost")) > 0 && len(n.columns.Named("reverse_cost")) > 0
}

// closeByCost reads cost and reverse_cost as pgRouting does: a negative one closes its direction.
func (n *Network) closeByCost() error {
	var faults input.Faults
	ways := make([]instance.Way, n.graph.Arcs())
	closeBy := func(name string, closed instance.Way) {
		costs, err := n.numbers(name, signed)
		faults.Add(err)
		for a, cost := range costs {
			if cost < 0 || math.IsInf(cost, 1) {
				ways[a] |= closed
			}
		}
	}
	closeBy("cost", instance.OnlyBackward)
	closeBy("reverse_cost", instance.OnlyForward)
	n.reversible, n.reversed, n.graph.Directed = true, true, false
	if slices.ContainsFunc(ways, isClosed) {
		n.graph.Ways = ways
	}
	return faults.Err()
}

// readTypes heeds a column that calls each row Directed or Undirected, as Gephi's tables do.
// It reports false if there is none, or all rows are directed.
func (n *Network) readTypes() bool {
	found := n.columns.Named("type")
	if len(found) != 1 || !n.isTable() {
		return false
	}
	var ways []instance.Way
	for a := range n.graph.Arcs() {
		switch cell := found[0].Cell(a); {
		case bytes.EqualFold(cell, []byte("undirected")):
			ways = append(ways, instance.TwoWay)
		case bytes.EqualFold(cell, []byte("directed")), len(cell) == 0:
			ways = append(ways, instance.OnlyForward)
		default:
			if slices.Contains(ways, instance.TwoWay) {
				n.warnf("all arcs are read as directed, since %s of %s is %s; use only Directed and Undirected there",
					input.Quote(found[0].Name), n.arcName(a), input.Quote(cell))
			}
			return false
		}
	}
	if !slices.Contains(ways, instance.TwoWay) {
		return false
	}
	n.marked, n.graph.Directed = ways, false
	return true
}

func (n *Network) oneWayColumn() (*draft.Column, error) {
	if len(n.columns.Named("oneway")) > 0 {
		return n.columns.Only("oneway", n.file)
	}
	return n.columns.Only("one_way", n.file)
}

// warnOfUnreadOneWay speaks up where one-way marks are passed over, as all rows count as directed.
func (n *Network) warnOfUnreadOneWay() {
	c, _ := n.oneWayColumn() // two of them are as good as none here
	if c == nil {
		return
	}
	n.warnf("the column %s is not read, and each row leads only from its first node to its second; "+
		"to heed it set network.oneway: direction (--oneway)", input.Quote(c.Name))
}

// oneWayMarks reads a column of one-way marks, as OpenStreetMap, ArcGIS and road databases write them.
// It returns nil if there is none.
func (n *Network) oneWayMarks() ([]instance.Way, error) {
	c, err := n.oneWayColumn()
	if c == nil {
		return nil, err
	}
	var faults input.Faults
	ways, logical := make([]instance.Way, n.graph.Arcs()), input.Fold(n.source.OneWay) == "logical"
	letters := 0
	for a := range ways {
		mark := strings.ToLower(string(c.Cell(a)))
		way, ok := oneWay(mark, logical)
		if ways[a] = way; !ok {
			n.report(&faults, c, []draft.Cell{{Arc: a, Line: c.Line(a), Text: input.Quote(c.Cell(a))}},
				"use yes, no or -1 (against the line), or lift all one-way marks with network.directed: false (--undirected)")
		}
		if mark == "t" || mark == "f" {
			letters++
		}
	}
	if letters > 0 && letters == c.Filled && n.source.OneWay == "" {
		faults.Addf(input.Place{File: n.file},
			"%s holds only T and F, which may be true and false, or against and along the line; "+
				"set network.oneway (--oneway) to logical or direction", input.Quote(c.Name))
	}
	n.turnMarks(ways)
	return ways, faults.Err()
}

func oneWay(mark string, logical bool) (_ instance.Way, ok bool) {
	switch {
	case logical && mark == "t":
		mark = "true"
	case logical && mark == "f":
		mark = "false"
	}
	switch strings.TrimSuffix(mark, ".0") {
	case "yes", "true", "1", "ft", "f":
		return instance.OnlyForward, true
	case "-1", "tf", "t", "reverse":
		return instance.OnlyBackward, true
	case "no", "false", "0", "b", "", "nan", "none", "null":
		return instance.TwoWay, true
	}
	return instance.TwoWay, false
}

// turnMarks turns the marks of the edges that an undirected graph of OSMnx lists against their street.
// It keeps the street's own start in the attribute from.
func (n *Network) turnMarks(ways []instance.Way) {
	found := n.columns.Named("from")
	if len(found) != 1 {
		return
	}
	for a, way := range ways {
		if way != instance.TwoWay && bytes.Equal(found[0].Cell(a), n.places.IDs.Bytes(int(n.graph.To[a]))) {
			ways[a] ^= instance.Closed
		}
	}
}
