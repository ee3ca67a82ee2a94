package network

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// Network is a network as read. It is not safe for concurrent use.
type Network struct {
	source     Source
	file       string
	format     string
	graph      *instance.Graph
	places     *instance.Places
	ids        *index
	columns    columns
	marks      input.Marks // of all columns, where they speak for each other
	regions    instance.Names
	endsOnly   []instance.Node
	labelled   map[string][]instance.Node // made when first needed
	lists      []*nodeList                // those that have columns; a later one overrules
	reversible bool                       // the arcs have cost and reverse_cost
	turns      []instance.Turn
	warnings   []string
}

// Instance returns the network as the start of a compiled problem. It serves skein's own packages.
func (n *Network) Instance() *instance.Instance {
	return &instance.Instance{Graph: n.graph, Places: n.places, EndsOnly: n.endsOnly, Avoid: instance.Area{Turns: n.turns}}
}

// Directed reports whether a pair of nodes names arcs in one direction only. That holds for
// a directed network, and for one with cost and reverse_cost, whose arcs may lead both ways.
func (n *Network) Directed() bool { return n.graph.Directed || n.reversible }

// Warnings returns what a user should know of how the files were read, a line for each matter.
func (n *Network) Warnings() []string { return slices.Clone(n.warnings) }

// Node returns the number of the node with an id, or else of the only node with that label.
// It returns -1 if there is none; WhyNoNode then says why.
func (n *Network) Node(name string) int {
	text := input.Composed([]byte(name))
	v := n.ids.find(text)
	if v < 0 {
		v = n.ids.find(input.Trim(text))
	}
	if v < 0 {
		if labelled := n.withLabel(name); len(labelled) == 1 {
			v = labelled[0]
		}
	}
	return int(v)
}

func (n *Network) withLabel(label string) []instance.Node {
	if n.labelled == nil {
		n.labelled = map[string][]instance.Node{}
		for v := range n.places.Labels.Len() {
			if label := string(input.Trim(n.places.Labels.Bytes(v))); label != "" {
				n.labelled[label] = append(n.labelled[label], instance.Node(v))
			}
		}
	}
	return n.labelled[string(input.Trim(input.Composed([]byte(label))))]
}

// WhyNoNode says why a name stands for no node, and what may have been meant. It looks at every node.
func (n *Network) WhyNoNode(name string) string {
	if labelled := n.withLabel(name); len(labelled) > 1 {
		ids := make([]string, len(labelled))
		for i, v := range labelled {
			ids[i] = n.places.IDs.At(int(v))
		}
		return fmt.Sprintf("%d nodes have the label %s; name one by its id: %s", len(ids), input.Quote(name), input.QuoteAll(ids))
	}
	speller := input.NewSpeller(name)
	for _, names := range []*instance.Names{&n.places.IDs, &n.places.Labels} {
		for v := range names.Len() {
			speller.Offer(names.Bytes(v))
		}
	}
	advice := "use an id or a label from the network, such as " + input.Quote(n.places.IDs.Bytes(0))
	return fmt.Sprintf("unknown node %s; %s", input.Quote(name), speller.Advice(advice))
}

func (n *Network) arcName(a int) string {
	ids := &n.ids.names
	return fmt.Sprintf("arc %d (%s to %s)", a, input.Quote(ids.Bytes(int(n.graph.From[a]))), input.Quote(ids.Bytes(int(n.graph.To[a]))))
}
