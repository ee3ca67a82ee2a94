package network

import (
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// settleDirection decides which way each arc leads. The user's word comes first, then cost and
// reverse_cost, then what the format itself says, then the columns that mark each arc.
func (n *Network) settleDirection(b *draft.Draft) error {
	asked := n.source.Directed
	n.graph.Directed, n.reversed, n.wholeLinks = b.Directed, b.Reversed, b.Direction == draft.Physical
	var err error
	switch {
	case n.mayClose("cost"):
		err = n.closeByCost()
	case asked != nil && !*asked:
		n.lift(b)
	case b.Direction == draft.Physical, b.Direction == draft.Mixed && asked == nil:
		n.marked = make([]instance.Way, b.Arcs)
		copy(n.marked, b.Ways)
		n.closeMarked(b.Turns)
	case n.source.OneWay != "", asked == nil:
		err = n.readMarks(b.Directed, b.EndsNamed)
	default:
		n.graph.Directed = true
		if !b.Directed || n.isTable() {
			n.warnOfUnreadOneWay()
		}
	}
	n.decideDirection()
	return err
}

// lift makes every arc two-way, but for those that the format closes altogether.
func (n *Network) lift(b *draft.Draft) {
	n.graph.Directed = false
	if b.Direction == draft.Uniform { // the marks only tell which rows can be twins
		n.marked, _ = n.oneWayMarks()
		n.marked = combine(n.marked, n.directionMarks(false))
		n.heeded = nil
	} else {
		n.marked = make([]instance.Way, b.Arcs)
		copy(n.marked, b.Ways)
	}
	if b.Direction == draft.Physical && slices.Contains(n.marked, instance.Closed) {
		n.graph.Ways = make([]instance.Way, b.Arcs)
		for a, way := range n.marked {
			if way == instance.Closed {
				n.graph.Ways[a] = way
			}
		}
	}
	if len(n.columns.Named("reverse_cost")) > 0 {
		n.warnf("reverse_cost is not read, as network.directed is false; " +
			"without that setting it is the cost against the arcs")
	}
}

// readMarks heeds the columns that give each arc its direction. One-way marks count only where the format
// is undirected, or the user asks for them.
func (n *Network) readMarks(directed, endsNamed bool) (err error) {
	if !directed || n.source.OneWay != "" {
		directed = false
		n.marked, err = n.oneWayMarks()
	}
	if n.marked == nil && err == nil && n.source.OneWay != "" {
		return input.Place{File: n.file}.Errorf("network.oneway is set, but no column is headed oneway; " +
			"name yours with network.columns: {oneway: HEADING}")
	}
	n.marked = combine(n.marked, n.directionMarks(directed))
	if n.marked == nil && directed {
		n.marked = n.typeMarks()
	}
	if directed && n.isTable() {
		n.warnOfUnreadOneWay()
	}
	isOther := func(way instance.Way) bool { return way != instance.OnlyForward }
	n.graph.Directed = directed && !slices.ContainsFunc(n.marked, isOther)
	n.closeMarked(nil)
	if n.marked == nil && endsNamed {
		n.warnOfOppositeLines()
	}
	return err
}

// combine closes each direction that either of two lists closes. Either may be nil.
func combine(ways, more []instance.Way) []instance.Way {
	if ways == nil {
		return more
	}
	for a, way := range more {
		ways[a] |= way
	}
	return ways
}

// closeMarked gives the graph its marks, and the turns that the format forbids.
func (n *Network) closeMarked(turns []draft.Turn) {
	if !n.graph.Directed && slices.ContainsFunc(n.marked, isClosed) {
		n.graph.Ways = n.marked
	}
	for _, turn := range turns {
		_, at := n.graph.Ends(turn.In)
		n.turns = append(n.turns, instance.Turn{At: at, In: turn.In.Arc(), Out: turn.Out})
	}
	slices.SortFunc(n.turns, instance.Turn.Compare)
	n.turns = slices.Clip(slices.Compact(n.turns))
}

// warnOfOppositeLines speaks up where a layer looks like a traffic model's, with a line for each direction.
func (n *Network) warnOfOppositeLines() {
	if p := n.pairTwins(&twinKeys{}, nil, false); 4*p.pairs > p.rows {
		n.warnf("%s of %s come in opposite pairs, and all are read as two-way; "+
			"if each leads only from its first node to its second, set network.directed: true (--directed)",
			words.Int(2*p.pairs), words.Count(p.rows, "line"))
	}
}

func (n *Network) decideDirection() {
	oneWay := 0
	for _, way := range n.graph.Ways {
		if way == instance.OnlyForward || way == instance.OnlyBackward {
			oneWay++
		}
	}
	text := "two-way"
	if n.graph.Directed {
		text = "from each arc's first node to its second"
	} else if oneWay > 0 {
		text = "two-way, but for " + words.Count(oneWay, "one-way arc")
	}
	var columns []string
	for _, c := range n.heeded {
		columns = append(columns, input.Quote(c.Name))
	}
	switch {
	case columns != nil:
		text += ", by " + words.List(columns, "and")
	case n.source.Directed != nil:
		text += ", as set"
	default:
		text += ", as the format has it"
	}
	n.decide("direction", "network.directed", "%s", text)
}

func (n *Network) isTable() bool {
	return n.format == "table" || n.format == "parquet" || n.format == "list"
}

func (n *Network) isLayer() bool {
	return slices.Contains([]string{"geojson", "geopackage", "shapefile", "kml", "geoparquet"}, n.format)
}

func isClosed(way instance.Way) bool { return way != instance.TwoWay }

// mayClose reports whether a column is one of pgRouting's two, in which a negative number closes a direction.
func (n *Network) mayClose(name string) bool {
	return strings.TrimPrefix(input.Fold(name), "reverse_") == "cost" && !n.wholeLinks &&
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
	n.heeded = slices.Concat(n.columns.Named("cost"), n.columns.Named("reverse_cost"))
	ways = combine(ways, n.directionMarks(false))
	if slices.ContainsFunc(ways, isClosed) {
		n.graph.Ways = ways
	}
	return faults.Err()
}
