package network

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// describe adds what a list says to the network, over whatever another list said.
// It returns the numbers of the listed nodes.
func (n *Network) describe(l *draft.NodeList) ([]instance.Node, error) {
	if err := l.Faults.Err(); err != nil || l.IDs.Len() == 0 {
		return nil, err
	}
	nodes := n.ids.Number(make([]instance.Node, 0, l.IDs.Len()), &l.IDs)
	count := n.ids.Names.Len()
	row := make([]int32, count) // by node: 1 + its place in the list
	for i, v := range nodes {
		if first := row[v] - 1; first >= 0 && !n.ids.Full {
			l.Faults.Addf(l.Place(i), "node %s is listed twice, first on line %d; remove one",
				input.Quote(l.IDs.Bytes(i)), l.Lines[first])
		}
		row[v] = int32(i + 1)
	}
	n.doubtNodeColumns(l, nodes)
	if len(l.Columns.List) > 0 {
		kept := &draft.NodeList{File: l.File, Columns: l.Columns, Marks: l.Marks}
		if slices.ContainsFunc(l.Columns.List, func(c *draft.Column) bool { return c.Keep || c.KeepText }) {
			kept.IDs, kept.Lines, kept.Rows = l.IDs, l.Lines, row
		}
		n.lists = append(n.lists, kept)
	}
	n.places.Labels = mergeNames(row, &n.places.Labels, &l.Text[draft.LabelField], &l.Text[draft.NameField])
	n.regions = mergeNames(row, &n.regions, &l.Text[draft.RegionField])
	x, y, geographic := l.Numbers[draft.LonField], l.Numbers[draft.LatField], true
	if len(x) == 0 || len(y) == 0 {
		x, y, geographic = l.Numbers[draft.XField], l.Numbers[draft.YField], l.Geographic
	}
	if len(x) > 0 && len(y) > 0 {
		if geographic != n.places.Geographic {
			if n.places.X != nil || geographic != l.Geographic { // positions of two kinds cannot be mixed
				n.places.X, n.places.Y, n.places.Shapes, n.places.CRS = nil, nil, instance.Shapes{}, instance.CRS{}
			}
		}
		n.places.X, n.places.Y, n.places.Geographic = padNumbers(n.places.X, count), padNumbers(n.places.Y, count), geographic
		for i, v := range nodes[:min(len(x), len(y))] {
			if !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
				n.places.X[v], n.places.Y[v] = x[i], y[i]
			}
		}
	}
	return nodes, l.Faults.Err()
}

// mergeNames returns for each node the first name that the lists, by row, give it, or else its old one.
func mergeNames(row []int32, old *instance.Names, lists ...*instance.Names) instance.Names {
	if !slices.ContainsFunc(lists, func(list *instance.Names) bool { return list.Len() > 0 }) {
		return *old
	}
	var merged instance.Names
	for v, i := range row {
		var name []byte
		for _, list := range lists {
			if len(name) == 0 && i > 0 && int(i) <= list.Len() {
				name = list.Bytes(int(i - 1))
			}
		}
		if len(name) == 0 && v < old.Len() {
			name = old.Bytes(v)
		}
		draft.AddName(&merged, name)
	}
	return merged
}

func padNumbers(values []float64, count int) []float64 {
	values = slices.Grow(values, count-len(values))
	for len(values) < count {
		values = append(values, math.NaN())
	}
	return values
}

// completePlaces gives every array of the places one entry for each node.
func (n *Network) completePlaces() {
	count := n.ids.Names.Len()
	n.graph.Nodes, n.places.IDs = count, n.ids.Names
	if n.places.Labels.Len() > 0 {
		draft.PadNames(&n.places.Labels, count)
	}
	if n.places.X != nil {
		n.places.X, n.places.Y = padNumbers(n.places.X, count), padNumbers(n.places.Y, count)
		if n.source.Geographic != nil {
			n.places.Geographic = *n.source.Geographic
		}
	}
	for shapes := &n.places.Shapes; shapes.Ends != nil && len(shapes.Ends) < n.graph.Arcs(); {
		shapes.Ends = append(shapes.Ends, uint32(len(shapes.X)))
	}
	if n.regions.Len() == 0 {
		return
	}
	draft.PadNames(&n.regions, count)
	n.places.Region = make([]int32, count)
	numbers := map[string]int32{"": -1}
	for v := range count {
		number, ok := numbers[string(n.regions.Bytes(v))]
		if !ok {
			number = int32(len(n.places.Regions))
			n.places.Regions = append(n.places.Regions, n.regions.At(v))
			numbers[n.regions.At(v)] = number
		}
		n.places.Region[v] = number
	}
}
