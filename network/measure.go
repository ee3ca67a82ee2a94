package network

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
)

// Measure returns a weight with its values against the arcs and on the nodes, where it has those.
// It serves skein's own packages.
func (n *Network) Measure(name string) (instance.Weight, error) {
	var faults input.Faults
	w := instance.Weight{Name: name}
	own := n.WeightName(name)
	values, err := n.Weight(name)
	faults.Add(err)
	w.Values = values
	if n.reversed && len(n.columns.Find("reverse_"+own)) > 0 {
		w.Reverse, err = n.numbers("reverse_"+own, backwards)
		if faults.Add(err); slices.Equal(w.Reverse, w.Values) { // the solver is faster without
			w.Reverse = nil
		}
	}
	if n.isNodeWeight(own) {
		w.OfNode, err = remember(n, "nodes "+own, func() ([]float64, error) { return n.nodeNumbers(n.nodeWeight(own)) })
		faults.Add(err)
	}
	return w, faults.Err()
}

// isNodeWeight reports whether the nodes have a weight too.
func (n *Network) isNodeWeight(name string) bool { return n.nodeWeight(name) != "" }

// nodeWeight returns the name under which a weight is listed for the nodes, or "".
func (n *Network) nodeWeight(name string) string {
	for _, listed := range n.source.NodeWeights {
		if found := n.columns.Find(listed); input.Fold(listed) == input.Fold(name) ||
			len(found) == 1 && found[0].Name == name {
			return listed
		}
	}
	return ""
}

// nodeNumbers returns a weight's value on each node, or nil if all are 0.
func (n *Network) nodeNumbers(name string) ([]float64, error) {
	found, err := n.nodeColumn(name)
	var faults input.Faults
	faults.Add(err)
	values := make([]float64, n.graph.Nodes)
	for _, c := range slices.Backward(found) {
		for _, bad := range slices.Concat(c.Text, c.Negative, c.Infinite) {
			faults.Addf(c.list.Place(bad.Arc), "%s of node %s is %s; %s",
				input.Quote(c.Name), input.Quote(c.list.IDs.Bytes(bad.Arc)), bad.Text, weightRemedy)
		}
		for _, bad := range c.OtherUnit {
			faults.Addf(c.list.Place(bad.Arc), "%s of node %s is %s; %s",
				input.Quote(c.Name), input.Quote(c.list.IDs.Bytes(bad.Arc)), bad.Text, unitRemedy(c.Column))
		}
		if bad, advice := c.Doubt(c.list.Marks); advice != "" {
			faults.Addf(c.list.Place(bad.Arc), "%s of node %s is %s; %s",
				input.Quote(c.Name), input.Quote(c.list.IDs.Bytes(bad.Arc)), bad.Text, advice)
		}
		for v := range values {
			if row := c.list.RowOf(v); row >= 0 && row < len(c.Values) && !math.IsNaN(c.Values[row]) {
				values[v] = c.Values[row]
			}
		}
	}
	if !slices.ContainsFunc(values, func(value float64) bool { return value != 0 }) {
		values = nil
	}
	return values, faults.Err()
}

// DefaultWeight returns the first of the weights to choose from that the network has, in the view
// of For, or "". It serves skein's own packages.
func (n *Network) DefaultWeight() string { return n.defaultWeight }

// firstOf returns the first of some weights that a column is headed as. "Length (km)" is a length,
// but a heading such as "Cost (2019)" or "Cost (EUR/km)" says too little to be minimised unasked.
func (n *Network) firstOf(names []string) string {
	for _, name := range names {
		found := n.columns.Find(name)
		if len(n.columns.Named(name)) > 0 || len(found) == 0 && n.WeightName(name) != "" ||
			len(found) == 1 && found[0].Units.Headed && found[0].IsWeight() && name != "cost" {
			return name
		}
	}
	return ""
}

// warnOfColumns passes on what is odd about the columns that a problem reads, or might have been meant to.
func (n *Network) warnOfColumns(used use.Columns) {
	read := map[*draft.Column]bool{}
	for _, name := range used.Numbers {
		c, _ := n.columns.Only(name, n.file) // a mistake shows when the column is read
		if c != nil && !read[c] && c.Caveat != "" {
			n.warnings = append(n.warnings, c.Caveat)
		}
		if c != nil && !read[c] {
			n.warnOfUnreadReverse(c, used)
		}
		read[c] = true
	}
	if found := n.columns.Find(n.defaultWeight); len(found) == 1 && found[0].Low == 0 && found[0].High == 0 {
		n.warnf("%s is minimised by default, but is 0 on every arc, so that any paths are optimal; "+
			"set minimize (--minimize) to another weight", input.Quote(found[0].Name))
	}
	for _, role := range [...]string{"cost", "capacity"} {
		found := n.columns.Find(role)
		if len(found) > 0 && len(n.columns.Named(role)) == 0 && (role == "capacity" || len(used.FirstOf) > 0) {
			n.warnf("the column %s is not taken for the %s; if it is that, set network.columns: {%[2]s: %[1]s} (--column)",
				input.Quote(found[0].Name), role)
		}
	}
}

// opposites are how headings tell a weight along the arcs from the same against them, in AequilibraE, TransCAD,
// ArcGIS and the like.
var opposites = map[string]string{"ab": "ba", "ft": "tf", "forward": "backward", "fwd": "bwd", "fw": "bw"}

// warnOfUnreadReverse speaks up where arcs may be taken backwards, and a weight's column for that is not read.
func (n *Network) warnOfUnreadReverse(c *draft.Column, used use.Columns) {
	name := input.Fold(c.Name)
	isOneWay := n.graph.Directed && (n.source.Directed != nil || !n.isTable())
	if isOneWay || name == "cost" && len(n.columns.Named("reverse_cost")) > 0 {
		return
	}
	others := []string{"rev_" + name, name + "_reverse", name + "_rev", name + "_back", "r" + name}
	if !n.reversed {
		others = append(others, "reverse_"+name, "reverse_"+name[:min(len(name), len("mi"))]) // as a shapefile cuts it
	}
	parts := strings.Split(name, "_")
	for i, part := range parts {
		if opposite := opposites[part]; opposite != "" {
			others = append(others, strings.Join(slices.Concat(parts[:i], []string{opposite}, parts[i+1:]), "_"))
		}
	}
	for _, other := range others {
		found := n.columns.Named(other)
		if len(found) != 1 || !found[0].IsWeight() || slices.Contains(used.Numbers, found[0].Name) {
			continue
		}
		remedy := fmt.Sprintf("set network.columns: {cost: %s, reverse_cost: %s} and minimize cost", c.Name, found[0].Name)
		if name == "capacity" {
			remedy = "give each direction a row of its own in a directed network, for here both directions share the one capacity"
		}
		n.warnf("the column %s is not read; if it is %s against the arcs, %s", input.Quote(found[0].Name), input.Quote(c.Name), remedy)
		return
	}
}

// Unit returns the unit of a weight or of the capacity, where its heading, cells or name give one, or "".
func (n *Network) Unit(name string) string {
	if found := n.columns.Find(name); len(found) == 1 && found[0].Units.Name != "" {
		return found[0].Units.Name
	}
	if len(name) == 1 { // such a name may mean anything
		return ""
	}
	return input.Unit(name)
}
