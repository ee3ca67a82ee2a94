package network

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/rulelike"
)

// This file reads the columns that give each arc its direction.

// directionMarks reads GMNS's column directed, and AequilibraE's column direction. It returns nil if there is
// neither, or they hold anything else. A blank leaves an arc as the format has it.
func (n *Network) directionMarks(directed bool) (ways []instance.Way) {
	blank := instance.TwoWay
	if directed {
		blank = instance.OnlyForward
	}
	for _, name := range [...]string{"directed", "direction"} {
		found := n.columns.Named(name)
		if len(found) != 1 || found[0].Filled == 0 || !n.isTable() && !n.isLayer() {
			continue
		}
		if marks := readDirections(found[0], n.graph.Arcs(), blank, name == "direction"); marks != nil {
			ways, n.heeded = combine(ways, marks), append(n.heeded, found[0])
		}
	}
	return ways
}

// readDirections reads a column of true and false, or else of 1, 0 and -1.
func readDirections(c *draft.Column, arcs int, blank instance.Way, signed bool) []instance.Way {
	ways := make([]instance.Way, arcs)
	for a := range ways {
		value, _, isNumber := input.Number(c.Cell(a), input.Guess)
		switch meaning := rulelike.OfValue(c.Cell(a)); {
		case isNumber && math.IsNaN(value):
			ways[a] = blank
		case isNumber && value == 1, !signed && meaning == rulelike.Yes:
			ways[a] = instance.OnlyForward
		case isNumber && value == 0, !signed && meaning == rulelike.No:
		case isNumber && value == -1 && signed:
			ways[a] = instance.OnlyBackward
		default:
			return nil
		}
	}
	return ways
}

// typeMarks reads a column that calls each row Directed or Undirected, as Gephi's tables do.
// It returns nil if there is none, or all rows are directed.
func (n *Network) typeMarks() (ways []instance.Way) {
	found := n.columns.Named("type")
	if len(found) != 1 || !n.isTable() {
		return nil
	}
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
			return nil
		}
	}
	if !slices.Contains(ways, instance.TwoWay) {
		return nil
	}
	n.heeded = append(n.heeded, found[0])
	return ways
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
	n.heeded = append(n.heeded, c)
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
