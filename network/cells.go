package network

import (
	"bytes"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// Columns returns the names of all columns of the arcs and of the nodes, in the files' order.
func (n *Network) Columns() (arcs, nodes []string) {
	for _, c := range n.columns.list {
		if !c.isID {
			arcs = append(arcs, c.name)
		}
	}
	if n.places.ArcIDs.Len() > 0 {
		arcs = append(arcs, "id")
	}
	for _, l := range n.lists {
		for _, c := range l.columns.list {
			if !slices.Contains(nodes, c.name) {
				nodes = append(nodes, c.name)
			}
		}
	}
	return arcs, nodes
}

// Words returns the words that a column's cells list, for arcs and nodes alike. It serves skein's
// own packages. OfArc.Ends is nil if the arcs lack the column, and OfNode.Ends if the nodes do.
func (n *Network) Words(name string) (instance.RiskColumn, error) {
	risks, known := instance.RiskColumn{Name: name}, newIndex()
	c, err := n.columns.only(name, n.file)
	switch {
	case err != nil:
		return risks, err
	case c != nil:
		risks.OfArc = listWords(known, n.graph.Arcs(), c.cell)
	case input.Fold(name) == "id" && n.places.ArcIDs.Len() > 0:
		risks.OfArc = listWords(known, n.graph.Arcs(), n.places.ArcIDs.Bytes)
	}
	found, err := n.nodeColumn(name)
	if len(found) > 0 {
		risks.OfNode = listWords(known, n.graph.Nodes, func(v int) []byte {
			for _, f := range found {
				if row := f.list.rowOf(v); row >= 0 && len(f.cell(row)) > 0 {
					return f.cell(row)
				}
			}
			return nil
		})
	}
	risks.Names, risks.Count = known.names, known.names.Len()
	return risks, err
}

// listWords numbers the words of count cells.
func listWords(known *index, count int, cell func(int) []byte) instance.Lists {
	lists := instance.Lists{Ends: make([]uint32, 0, count)}
	var words instance.Names
	var numbers []instance.Node
	for i := range count {
		words.Text, words.Ends = words.Text[:0], words.Ends[:0]
		splitWords(&words, cell(i))
		numbers = instance.SortedSet(known.number(numbers[:0], &words))
		lists.Items = roomFor(lists.Items, len(numbers))
		for _, number := range numbers {
			lists.Items = append(lists.Items, int32(number))
		}
		lists.Add()
	}
	return lists
}

// splitWords adds the words of a cell, which may also be a list as Python or PostgreSQL prints it.
func splitWords(words *instance.Names, cell []byte) {
	last := len(cell) - 1
	printed := last > 0 && (cell[0] == '[' && cell[last] == ']' || cell[0] == '{' && cell[last] == '}')
	if printed {
		cell = cell[1:last]
	}
	for word := range bytes.FieldsFuncSeq(cell, func(r rune) bool { return r == '|' || r == ';' || r == ',' }) {
		if word = input.Trim(word); printed {
			word = bytes.Trim(word, `'"`)
		}
		if len(word) > 0 {
			words.Add(input.Composed(word))
		}
	}
}

// listedColumn is a column of one list of nodes.
type listedColumn struct {
	*column
	list *nodeList
}

// nodeColumn returns a column from each list of nodes that has it. The first overrules the others.
func (n *Network) nodeColumn(name string) ([]listedColumn, error) {
	var found []listedColumn
	for _, l := range slices.Backward(n.lists) {
		c, err := l.columns.only(name, l.file)
		if err != nil {
			return nil, err
		}
		if c != nil {
			found = append(found, listedColumn{c, l})
		}
	}
	return found, nil
}
