package network

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/words"
)

// Twins are two rows for one two-way link: A to B and B to A, alike in all that a problem reads.
// Left as parallel links they would give the same route twice as "disjoint".

// pairing is the twins of a network.
type pairing struct {
	pairs, rows int             // rows counts those that could be twins
	merged      *instance.Graph // with the later row of each pair closed
}

// mergeTwins closes the later row of each pair of twins, if all rows pair off or the user asks for it.
func (n *Network) mergeTwins(used use.Columns) {
	setting := input.Fold(n.source.Twins)
	if !n.mayHaveTwins() {
		return
	}
	keys := n.twinKeys(used)
	work := func() (pairing, error) { return n.pairTwins(keys, used.IDs, setting == "merge"), nil }
	var p pairing
	if len(used.IDs) > 0 {
		p, _ = work()
	} else {
		p, _ = remember(n, fmt.Sprint("twins ", keys.names), work)
	}
	merges := p.pairs > 0 && (setting == "merge" || 2*p.pairs == p.rows)
	if merges {
		n.graph = p.merged
		n.decide("twins", "network.twins", "one link for each of %s of opposite rows", words.Count(p.pairs, "pair"))
		n.warnOfSharedCapacity()
	} else {
		n.decide("twins", "network.twins", "each row is a link of its own")
	}
	switch {
	case p.pairs == 0 || setting == "merge":
	case merges:
		n.warnf("each two-way link is listed once in each direction, so %s count as %s; "+
			"if they are parallel links, set network.twins: keep (--twins)",
			words.Count(p.rows, "row"), words.Count(p.pairs, "link"))
	case 4*p.pairs > p.rows:
		n.warnf("%s of %s are alike but for their direction, and count as parallel links; "+
			"if each such pair is one link, set network.twins: merge (--twins)",
			words.Int(2*p.pairs), words.Count(p.rows, "row"))
	}
}

// mayHaveTwins reports whether rows are to be paired off. Where the user says not, that is a decision too.
func (n *Network) mayHaveTwins() bool {
	setting := input.Fold(n.source.Twins)
	if !n.Directed() && setting == "keep" {
		n.decide("twins", "network.twins", "each row is a link of its own")
	}
	return !n.Directed() && setting != "keep" && (setting != "" || !n.wholeLinks && n.source.Arcs != "")
}

// foreseeTwins says what will become of opposite rows, which depends on the columns that a problem reads.
func (n *Network) foreseeTwins() {
	if !n.mayHaveTwins() {
		return
	}
	merge := input.Fold(n.source.Twins) == "merge"
	if p := n.pairTwins(&twinKeys{}, nil, merge); p.pairs > 0 && (merge || 2*p.pairs == p.rows) {
		n.decide("twins", "network.twins", "one link for each of %s of opposite rows, if alike in the columns in use",
			words.Count(p.pairs, "pair"))
	} else {
		n.decide("twins", "network.twins", "each row is a link of its own")
	}
}

func (n *Network) warnOfSharedCapacity() {
	if len(n.columns.Named("capacity")) > 0 {
		n.warnf("the two directions of a link share the capacity of one row; if the links are duplex, " +
			"with that capacity each way, set network.directed: true (--directed)")
	}
}

// twinKeys is the columns in which twins must be alike.
type twinKeys struct {
	names   []string
	numbers [][]float64
	cells   []func(arc int) []byte
}

func (n *Network) twinKeys(used use.Columns) *twinKeys {
	k := &twinKeys{}
	for _, name := range used.Numbers {
		if c, _ := n.columns.Only(name, n.file); c != nil && c.Keep { // a mistake shows when the column is read
			k.names, k.numbers = append(k.names, fmt.Sprintf("n%p", c)), append(k.numbers, c.Values)
		}
	}
	if n.shares != nil {
		k.numbers = append(k.numbers, n.shares)
	}
	for _, name := range used.Words {
		if c, _ := n.columns.Only(name, n.file); c != nil {
			k.names, k.cells = append(k.names, fmt.Sprintf("w%p", c)), append(k.cells, c.Cell)
		} else if input.Fold(name) == "id" && n.places.ArcIDs.Len() > 0 {
			k.names, k.cells = append(k.names, "id"), append(k.cells, n.places.ArcIDs.Bytes)
		}
	}
	slices.Sort(k.names)
	k.names = slices.Compact(k.names)
	return k
}

// compare orders two arcs by their cells. A line's length may differ in the last digits from its reverse's.
func (k *twinKeys) compare(a, b instance.Arc) int {
	for _, values := range k.numbers {
		x, y := values[a], values[b]
		if order := cmp.Compare(x, y); order != 0 && !(math.Abs(x-y) <= 1e-9*min(math.Abs(x), math.Abs(y))) {
			return order
		}
	}
	for _, cell := range k.cells {
		if order := bytes.Compare(cell(int(a)), cell(int(b))); order != 0 {
			return order
		}
	}
	return 0
}

// pairTwins takes O(V + E log E) time, and one pass over the arcs where too few rows could pair off.
func (n *Network) pairTwins(keys *twinKeys, ids []string, always bool) pairing {
	g, p := n.graph, pairing{}
	counts := func(a instance.Arc) bool {
		return g.From[a] != g.To[a] && (n.marked == nil || n.marked[a] == instance.TwoWay)
	}
	rising := 0
	for a := range instance.Arc(g.Arcs()) {
		if counts(a) {
			if p.rows++; g.From[a] < g.To[a] {
				rising++
			}
		}
	}
	if !always && 4*min(rising, p.rows-rising) <= p.rows {
		return p
	}
	named := map[string]bool{}
	for _, id := range ids {
		named[string(input.Trim([]byte(id)))] = true
	}
	var later []instance.Arc
	var sides [2][]instance.Step // the rows that leave a node for a higher one, and those that come from there
	order := func(s, t instance.Step) int {
		if s.Node != t.Node {
			return cmp.Compare(s.Node, t.Node)
		}
		return keys.compare(s.Arc, t.Arc)
	}
	for u := range instance.Node(g.Nodes) {
		sides[0], sides[1] = sides[0][:0], sides[1][:0]
		for _, step := range g.Out().Of(u) {
			if step.Node > u && counts(step.Arc) && !n.isNamed(step.Arc, named) {
				side := g.Dart(step.Arc, u) & 1
				sides[side] = append(sides[side], step)
			}
		}
		later = appendLater(later, sides[0], sides[1], order)
	}
	if p.pairs = len(later); p.pairs > 0 {
		p.merged = &instance.Graph{Nodes: g.Nodes, From: g.From, To: g.To, Ways: make([]instance.Way, g.Arcs())}
		copy(p.merged.Ways, g.Ways)
		for _, a := range later {
			p.merged.Ways[a] = instance.Closed
		}
	}
	return p
}

func (n *Network) isNamed(a instance.Arc, named map[string]bool) bool {
	return len(named) > 0 && n.places.ArcIDs.Len() > 0 && named[string(n.places.ArcIDs.Bytes(int(a)))]
}

// appendLater pairs off the equal steps of two lists, and appends the later arc of each pair.
func appendLater(later []instance.Arc, out, back []instance.Step, order func(s, t instance.Step) int) []instance.Arc {
	slices.SortStableFunc(out, order)
	slices.SortStableFunc(back, order)
	for len(out) > 0 && len(back) > 0 {
		sign := order(out[0], back[0])
		if sign == 0 {
			later = append(later, max(out[0].Arc, back[0].Arc))
		}
		if sign <= 0 {
			out = out[1:]
		}
		if sign >= 0 {
			back = back[1:]
		}
	}
	return later
}
