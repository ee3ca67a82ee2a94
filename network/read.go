package network

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// Read reads a network. Of its columns it keeps the numbers of those named, for Weight and
// Capacity, and of the others only a summary. Nodes are numbered as the arcs first name them.
//
// A mistake in the input matches problem.ErrInput. If the context ends, so does reading.
func Read(ctx context.Context, source Source, weights ...string) (*Network, error) {
	return ReadFor(ctx, source, use.Columns{Numbers: weights})
}

// ReadFor is Read for a problem that reads more than weights. It serves skein's own packages.
func ReadFor(ctx context.Context, source Source, used use.Columns) (*Network, error) {
	if (source.Arcs == "") == (source.ArcList == nil) || source.Nodes != "" && source.NodeList != nil {
		return nil, input.Place{File: source.ListFile}.Errorf("the network needs arcs, as either a file or a list; its nodes too are one or the other")
	}
	n := &Network{source: source, file: cmp.Or(source.Arcs, source.ListFile)}
	b := newBuilder(&n.source, used)
	listed := nodeList{columns: newNodeColumns(&source, used)}
	nodesRead := input.Start(func() error { return readNodes(ctx, &n.source, &listed) })
	err := n.readArcs(ctx, b)
	if err = errors.Join(err, <-nodesRead); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil {
		err = n.assemble(b, &listed)
	}
	if err != nil {
		return nil, err
	}
	return n, nil
}

func (n *Network) readArcs(ctx context.Context, b *builder) error {
	defer b.finish()
	b.File = n.file
	if n.source.Arcs == "" {
		n.format = "list"
		readArcList(b)
		return b.faults.Err()
	}
	file, err := input.Open(ctx, n.source.Arcs)
	if err != nil {
		return err
	}
	defer file.Close()
	n.format, err = readFile(b, file)
	return errors.Join(b.faults.Err(), err)
}

func readArcList(b *builder) {
	for _, arc := range b.source.ArcList {
		b.Line = arc.Line
		b.addArc([]byte(arc.From), []byte(arc.To))
		b.setID([]byte(arc.ID))
		for _, name := range slices.Sorted(maps.Keys(arc.Weights)) {
			b.setNamed(name, spelling(arc.Weights[name], arc.Text[name]))
		}
		for _, name := range slices.Sorted(maps.Keys(arc.Text)) {
			if _, isNumber := arc.Weights[name]; !isNumber {
				b.setNamed(name, []byte(arc.Text[name]))
			}
		}
	}
}

// spelling returns a number as it was written, if that is known: as words, 007 and 7 differ.
func spelling(value float64, written string) []byte {
	if read, _, ok := input.Number([]byte(written), input.Plain); ok && read == value {
		return []byte(written)
	}
	if math.Abs(value) < 1e21 {
		return strconv.AppendFloat(nil, value, 'f', -1, 64)
	}
	return strconv.AppendFloat(nil, value, 'g', -1, 64)
}

func readNodes(ctx context.Context, source *Source, l *nodeList) error {
	for _, node := range source.NodeList {
		l.add([]byte(node.ID), input.Place{File: source.ListFile, Line: node.Line})
		l.set(labelField, []byte(node.Label), input.Plain)
		l.set(regionField, []byte(node.Region), input.Plain)
		if node.Region != "" {
			l.setCell(l.column("region"), []byte(node.Region), input.Plain)
		}
		if node.Text != nil {
			for _, name := range slices.Sorted(maps.Keys(*node.Text)) {
				l.setCell(l.column(name), input.Trim([]byte((*node.Text)[name])), input.Plain)
			}
		}
		if node.X != nil && node.Y != nil {
			l.set(xField, strconv.AppendFloat(nil, *node.X, 'g', -1, 64), input.Plain)
			l.set(yField, strconv.AppendFloat(nil, *node.Y, 'g', -1, 64), input.Plain)
		}
	}
	if source.Nodes == "" {
		return nil
	}
	file, err := input.Open(ctx, source.Nodes)
	if err != nil {
		return err
	}
	defer file.Close()
	return readNodeFile(l, source, file)
}

func (s *Source) tableOptions(sheet string) table.Options {
	return table.Options{Encoding: s.Encoding, Delimiter: s.Delimiter, Decimal: s.Decimal, Sheet: sheet}
}

func (n *Network) assemble(b *builder, listed *nodeList) error {
	at := input.Place{File: n.file}
	if b.arcs == 0 && b.nodes.ids.Len()+listed.ids.Len() == 0 {
		return at.Errorf("the network has no arcs; it was read as %s, so if it is something else set network.format (--network-format)", n.format)
	}
	if n.source.Directed != nil {
		b.directed = *n.source.Directed
	}
	n.graph = &instance.Graph{Directed: b.directed, From: b.from, To: b.to}
	n.ids, n.columns, n.marks, n.places = b.ids, b.columns, b.marks, &instance.Places{ArcIDs: b.arcIDs}
	if b.arcIDs.Len() > 0 {
		padNames(&n.places.ArcIDs, b.arcs)
	}
	var faults input.Faults
	declared, err := n.describe(&b.nodes)
	if faults.Add(err); err == nil && b.declared && len(declared) > 0 {
		n.checkDeclared(declared, &faults)
	}
	_, err = n.describe(listed)
	faults.Add(err)
	if n.ids.full {
		return at.Errorf("there are more than %d nodes, or their ids take over 4 GiB, which are the limits", input.MaxNodes)
	}
	n.completePlaces()
	for _, zone := range b.zones {
		n.endsOnly = append(n.endsOnly, n.ids.find([]byte(zone)))
	}
	n.endsOnly = instance.SortedSet(n.endsOnly)
	for _, c := range n.columns.list {
		c.padTo(b.arcs)
	}
	if n.checkSettings(&faults); faults.Err() == nil {
		faults.Add(n.closeByCost())
	}
	return faults.Err()
}

func (n *Network) checkDeclared(declared []instance.Node, faults *input.Faults) {
	known := make([]bool, n.ids.names.Len())
	for _, v := range declared {
		known[v] = true
	}
	for a := range n.graph.From {
		for _, v := range [2]instance.Node{n.graph.From[a], n.graph.To[a]} {
			if known[v] || faults.Full() {
				continue
			}
			known[v] = true
			speller := input.NewSpeller(n.ids.names.At(int(v)))
			for _, other := range declared {
				speller.Offer(n.ids.names.Bytes(int(other)))
			}
			faults.Addf(input.Place{File: n.file}, "%s names node %s, which the file does not list; %s",
				n.arcName(a), input.Quote(n.ids.names.Bytes(int(v))), speller.Advice("add the node, or mend the arc"))
		}
	}
}

// checkSettings finds the settings that name a column which the file lacks.
func (n *Network) checkSettings(faults *input.Faults) {
	at := input.Place{File: n.file}
	for _, name := range slices.Sorted(maps.Keys(n.source.Columns)) {
		found := slices.ContainsFunc(n.columns.list, func(c *column) bool { return c.name == name })
		if heading := n.source.Columns[name]; !found && name != "from" && name != "to" {
			headings := slices.Sorted(maps.Keys(n.columns.byHeading))
			faults.Addf(at, "no column is headed %s, which network.columns gives for %s; %s", input.Quote(heading), input.Quote(name), input.Suggest(heading, headings))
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
		if value := n.source.Blank[name]; len(n.columns.find(name)) == 0 {
			faults.Addf(at, "network.blank names the unknown weight %s; %s", input.Quote(name), input.Suggest(name, n.Weights()))
		} else if !(value >= 0 && value <= input.MaxNumber) {
			faults.Addf(at, "network.blank gives %v for %s; use a number that is 0 or more", value, input.Quote(name))
		}
	}
}
