package network

import (
	"bytes"
	"maps"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// assemble makes a network of a finished draft.
func (n *Network) assemble(b *draft.Draft) error {
	at := input.Place{File: n.file}
	if b.Arcs == 0 && b.Nodes.IDs.Len()+b.Listed.IDs.Len() == 0 {
		return at.Errorf("the network has no arcs; it was read as %s, "+
			"so if it is something else set network.format (--network-format)", n.format)
	}
	n.graph = &instance.Graph{From: b.From, To: b.To}
	n.ids, n.columns, n.marks, n.shares = b.IDs, b.Columns, b.Marks, b.Shares
	n.aliases, n.unjoined, n.noKM, n.warnings = b.Aliases, b.Unjoined, b.NoKM, b.Warnings
	n.decide("format", "network.format", "%s", n.format)
	n.takeAccount(b)
	n.places = &instance.Places{ArcIDs: n.arcIDs(b), ArcNames: n.arcNames(b), Shapes: b.Shapes, CRS: b.CRS}
	for _, c := range n.columns.List {
		c.PadTo(b.Arcs)
	}
	var faults input.Faults
	faults.Add(n.describeNodes(b))
	if n.ids.Full {
		return at.Errorf("there are more than %d nodes, or their ids take over 4 GiB, which are the limits", input.MaxNodes)
	}
	n.completePlaces()
	n.warnOfHiddenLabel()
	if n.checkSettings(&faults); faults.Err() == nil {
		faults.Add(n.settleDirection(b))
	}
	n.decidePositions()
	n.doubtColumns()
	n.doubtPlaceholders()
	n.leaveOut(b)
	return faults.Err()
}

// arcNames returns the arcs' column name or street, unless they are too many for a drawing to name them.
func (n *Network) arcNames(b *draft.Draft) (names instance.Names) {
	const mostArcs = 500_000
	if b.Arcs > mostArcs {
		return names
	}
	c, err := n.columns.Only("name", n.file)
	if c == nil {
		c, err = n.columns.Only("street", n.file)
	}
	if err != nil || c == nil || !c.KeepText {
		return names // a column's mistakes are for the problem that uses it
	}
	for a := range b.Arcs {
		const longest = 200 // the column holds a long text once, however many arcs have it
		name := c.Cell(a)
		if len(name) > longest {
			name = bytes.ToValidUTF8(name[:longest], nil)
		}
		draft.AddName(&names, name)
	}
	return names
}

// arcIDs returns an id for each arc, or none. OSMnx numbers parallel edges where other programs
// put an id, so its osmid comes first.
func (n *Network) arcIDs(b *draft.Draft) instance.Names {
	ids := b.ArcIDs
	found := n.columns.Named("osmid")
	if len(found) == 1 && found[0].KeepText && !slices.ContainsFunc(n.columns.List, func(c *draft.Column) bool {
		return c.IsID
	}) {
		ids = instance.Names{}
		for a := range b.Arcs {
			draft.AddName(&ids, found[0].Cell(a))
		}
	}
	if ids.Len() > 0 {
		draft.PadNames(&ids, b.Arcs)
	}
	return ids
}

func (n *Network) describeNodes(b *draft.Draft) error {
	var faults input.Faults
	declared, err := n.describe(&b.Nodes)
	if faults.Add(err); err == nil && b.Declared && len(declared) > 0 {
		n.checkDeclared(declared, &faults)
	}
	for _, zone := range b.Zones {
		n.endsOnly = append(n.endsOnly, n.ids.Find([]byte(zone)))
	}
	n.endsOnly = instance.SortedSet(n.endsOnly)
	// A table of nodes knows them by the names that the user means, unless it gives the labels itself.
	hasLabels := n.places.Labels.Len() > 0
	if hasLabels {
		faults.Add(n.nameByLabels())
	}
	_, err = n.describe(&b.Listed)
	if faults.Add(err); !hasLabels {
		faults.Add(n.nameByLabels())
	}
	return faults.Err()
}

func (n *Network) checkDeclared(declared []instance.Node, faults *input.Faults) {
	known := make([]bool, n.ids.Names.Len())
	for _, v := range declared {
		known[v] = true
	}
	for a := range n.graph.From {
		for _, v := range [2]instance.Node{n.graph.From[a], n.graph.To[a]} {
			if known[v] || faults.Full() {
				continue
			}
			known[v] = true
			speller := input.NewSpeller(n.ids.Names.At(int(v)))
			for _, other := range declared {
				speller.Offer(n.ids.Names.Bytes(int(other)))
			}
			faults.Addf(input.Place{File: n.file}, "%s names node %s, which the file does not list; %s",
				n.arcName(a), input.Quote(n.ids.Names.Bytes(int(v))), speller.Advice("add the node, or mend the arc"))
		}
	}
}

// checkSettings finds the settings that name a column which the file lacks.
func (n *Network) checkSettings(faults *input.Faults) {
	at := input.Place{File: n.file}
	for _, name := range slices.Sorted(maps.Keys(n.source.Columns)) {
		found := slices.ContainsFunc(n.columns.List, func(c *draft.Column) bool { return c.Name == name })
		if heading := n.source.Columns[name]; !found && name != "from" && name != "to" {
			headings := slices.Sorted(maps.Keys(n.columns.ByHeading))
			faults.Addf(at, "no column is headed %s, which network.columns gives for %s; %s",
				input.Quote(heading), input.Quote(name), input.Suggest(heading, headings))
		}
	}
	roles := []string{"id", "label", "x", "y", "lon", "lat", "region"}
	for _, name := range slices.Sorted(maps.Keys(n.source.NodeColumns)) {
		if !slices.Contains(roles, name) {
			faults.Addf(at, "network.node_columns has the unknown key %s; %s", input.Quote(name), input.Suggest(name, roles))
		}
	}
	for _, name := range n.source.NodeWeights {
		if found, err := n.nodeColumn(name); len(found) == 0 && err == nil {
			advice := "give the nodes a column of that name, in network.nodes"
			if _, names := n.Columns(); len(names) > 0 {
				advice = input.Suggest(name, names)
			}
			faults.Addf(at, "network.node_weights names %s, which is no column of the nodes; %s", input.Quote(name), advice)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(n.source.Blank)) {
		if value := n.source.Blank[name]; len(n.columns.Find(name)) == 0 {
			faults.Addf(at, "network.blank names the unknown weight %s; %s", input.Quote(name), input.Suggest(name, n.Weights()))
		} else if !(value >= 0 && value <= input.MaxNumber) && !(value < 0 && n.mayClose(name)) {
			faults.Addf(at, "network.blank gives %v for %s; use a number that is 0 or more", value, input.Quote(name))
		}
	}
}
