package network

import (
	"fmt"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Node returns the number of the node with an id, or else of the only node with that label.
// It returns -1 if there is none; WhyNoNode then says why.
func (n *Network) Node(name string) int {
	text := input.Composed([]byte(name))
	v := n.ids.Find(text)
	if v < 0 {
		v = n.ids.Find(input.Trim(text))
	}
	if v < 0 {
		if labelled := n.withLabel(name); len(labelled) == 1 {
			v = labelled[0]
		} else if id, ok := n.aliases[string(text)]; ok {
			v = n.ids.Find([]byte(id))
		} else if len(labelled) == 0 {
			v = n.at(name)
		}
	}
	return int(v)
}

// at returns the only node at a position such as "2.35 48.85", which names the nodes of lines, or -1.
func (n *Network) at(name string) instance.Node {
	fields := input.AppendFields(nil, []byte(name))
	var shape geometry.Shape
	if len(fields) != 2 || !shape.AddText(fields[0], fields[1]) {
		return -1
	}
	nodes, _ := remember(n, "positions", func() (map[geometry.Point]instance.Node, error) {
		nodes := map[geometry.Point]instance.Node{}
		for v, x := range n.places.X {
			p := geometry.Point{X: x, Y: n.places.Y[v]}
			if _, taken := nodes[p]; taken {
				nodes[p] = 0
			} else if p.Finite() {
				nodes[p] = instance.Node(v + 1)
			}
		}
		return nodes, nil
	})
	return nodes[shape.Points[0]] - 1
}

func (n *Network) withLabel(label string) []instance.Node {
	labelled, _ := remember(n, "labels", func() (map[string][]instance.Node, error) {
		labelled := map[string][]instance.Node{}
		for v := range n.places.Labels.Len() {
			if label := string(input.Trim(n.places.Labels.Bytes(v))); label != "" {
				labelled[label] = append(labelled[label], instance.Node(v))
			}
		}
		return labelled, nil
	})
	return labelled[string(input.Trim(input.Composed([]byte(label))))]
}

// WhyNoNode says why a name stands for no node, and what may have been meant. It looks at every node.
func (n *Network) WhyNoNode(name string) string {
	if labelled := n.withLabel(name); len(labelled) > 1 {
		ids := make([]string, len(labelled))
		for i, v := range labelled {
			ids[i] = n.places.IDs.At(int(v))
		}
		return fmt.Sprintf("%d nodes have the label %s; name one by its id: %s",
			len(ids), input.Quote(name), input.QuoteAll(ids))
	}
	speller := input.NewSpeller(name)
	for _, names := range []*instance.Names{&n.places.IDs, &n.places.Labels} {
		for v := range names.Len() {
			speller.Offer(names.Bytes(v))
		}
	}
	advice := "use an id or a label from the network, such as " + input.Quote(n.places.IDs.Bytes(0))
	if n.format == "osm" { // a near miss among numbers is no slip of the pen
		return fmt.Sprintf("unknown node %s; only where the ways that network.osm picks end or meet are there nodes, "+
			"so give a position such as {lon: 2.35, lat: 48.85}, or %s", input.Quote(name), advice)
	}
	return fmt.Sprintf("unknown node %s; %s", input.Quote(name), speller.Advice(advice))
}

// nameByLabels makes each node's label its id, if the user asks for that.
func (n *Network) nameByLabels() error {
	if input.Fold(n.source.Names) != "label" {
		return nil
	}
	at, labels := input.Place{File: n.file}, &n.places.Labels
	if labels.Len() == 0 {
		return at.Errorf("network.names is label, but no node has one; remove that setting")
	}
	var names instance.Names
	for v := range n.ids.Names.Len() {
		name := n.ids.Names.Bytes(v)
		if v < labels.Len() && len(labels.Bytes(v)) > 0 {
			name = labels.Bytes(v)
		}
		draft.AddName(&names, name)
	}
	renamed := draft.NewIndex()
	for v, number := range renamed.Number(nil, &names) {
		if int(number) != v {
			return at.Errorf("network.names is label, but the nodes %s and %s would both be %s; give each a label of its own",
				input.Quote(n.ids.Names.Bytes(int(number))), input.Quote(n.ids.Names.Bytes(v)), input.Quote(names.Bytes(v)))
		}
	}
	n.ids, n.places.Labels = renamed, instance.Names{}
	return nil
}

// warnOfHiddenLabel names the first label that is another node's id. NetworkX writes the nodes
// 1, 2, 3 to GML as labels of the ids 0, 1, 2, so that each name would stand for its neighbour.
func (n *Network) warnOfHiddenLabel() {
	if n.source.Names != "" {
		return
	}
	for v := range n.places.Labels.Len() {
		label := n.places.Labels.Bytes(v)
		if other := n.ids.Find(label); len(label) > 0 && other >= 0 && int(other) != v {
			n.warnf("the label %s is also another node's id, and names that node; name the labelled one by its id, %s, "+
				"or say which you mean with network.names: id | label (--names)",
				input.Quote(label), input.Quote(n.ids.Names.Bytes(v)))
			return
		}
	}
}
