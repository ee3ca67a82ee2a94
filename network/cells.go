package network

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Columns returns the names of all columns of the arcs and of the nodes, in the files' order.
func (n *Network) Columns() (arcs, nodes []string) {
	for _, c := range n.columns.List {
		if !c.IsID {
			arcs = append(arcs, c.Name)
		}
	}
	if n.places.ArcIDs.Len() > 0 {
		arcs = append(arcs, "id")
	}
	for _, l := range n.lists {
		for _, c := range l.Columns.List {
			if !slices.Contains(nodes, c.Name) && input.Fold(c.Name) != "id" {
				nodes = append(nodes, c.Name)
			}
		}
	}
	return arcs, nodes
}

// Words returns the words that a column's cells list, for arcs and nodes alike. It serves skein's
// own packages. OfArc.Ends is nil if the arcs lack the column, and OfNode.Ends if the nodes do.
func (n *Network) Words(name string) (instance.RiskColumn, error) {
	risks, err := instance.RiskColumn{}, error(nil)
	if key := n.wordsKey(name); key != "" {
		risks, err = remember(n, "words"+key, func() (instance.RiskColumn, error) { return n.words(name) })
	}
	risks.Name = name
	return risks, err
}

// wordsKey tells apart the columns that a name may mean, so that other spellings take no more memory.
func (n *Network) wordsKey(name string) (key string) {
	found := n.columns.Find(name)
	for _, l := range n.lists {
		found = append(found, l.Columns.Find(name)...)
	}
	for _, c := range found {
		key += fmt.Sprintf(" %p", c)
	}
	if input.Fold(name) == "id" {
		key += " id"
	}
	return key
}

func (n *Network) words(name string) (instance.RiskColumn, error) {
	risks, known := instance.RiskColumn{Name: name}, draft.NewIndex()
	c, err := n.columns.Only(name, n.file)
	switch {
	case err != nil:
		return risks, err
	case c != nil && !c.KeepText:
		return risks, notKept(n.file, name)
	case c != nil:
		risks.OfArc = listWords(known, n.graph.Arcs(), c.Cell)
	case input.Fold(name) == "id" && n.places.ArcIDs.Len() > 0:
		risks.OfArc = listWords(known, n.graph.Arcs(), n.places.ArcIDs.Bytes)
	}
	found, err := n.nodeColumn(name)
	if len(found) > 0 {
		risks.OfNode = listWords(known, n.graph.Nodes, func(v int) []byte {
			for _, f := range found {
				if row := f.list.RowOf(v); row >= 0 && len(f.Cell(row)) > 0 {
					return f.Cell(row)
				}
			}
			return nil
		})
	}
	risks.Names, risks.Count = known.Names, known.Names.Len()
	return risks, err
}

// listWords numbers the words of count cells.
func listWords(known *draft.Index, count int, cell func(int) []byte) instance.Lists {
	lists := instance.Lists{Ends: make([]uint32, 0, count)}
	var words instance.Names
	var numbers []instance.Node
	for i := range count {
		text := cell(i)
		if len(text) == 0 {
			lists.Add()
			continue
		}
		words.Text, words.Ends = words.Text[:0], words.Ends[:0]
		splitWords(&words, text)
		numbers = instance.SortedSet(known.Number(numbers[:0], &words))
		lists.Items = draft.RoomFor(lists.Items, len(numbers))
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
	*draft.Column
	list *draft.NodeList
}

// nodeColumn returns a column from each list of nodes that has it. The first overrules the others.
func (n *Network) nodeColumn(name string) ([]listedColumn, error) {
	var found []listedColumn
	for _, l := range slices.Backward(n.lists) {
		c, err := l.Columns.Only(name, l.File)
		if err != nil {
			return nil, err
		}
		if c != nil && !c.Keep && !c.KeepText {
			return nil, notKept(l.File, name)
		}
		if c != nil {
			found = append(found, listedColumn{c, l})
		}
	}
	return found, nil
}

func notKept(file, name string) error {
	return input.Place{File: file}.Errorf("the column %s was not kept while reading; remove columns that are not needed, "+
		"and give each a name of its own", input.Quote(name))
}
