package network

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Summary is what was read of a network, in figures.
type Summary struct {
	Format   string `json:"format"`
	Nodes    int    `json:"nodes"`
	Arcs     int    `json:"arcs"`
	Directed bool   `json:"directed"`

	Components       int `json:"components"` // whatever the arcs' direction
	LargestComponent int `json:"largest_component"`
	Parallel         int `json:"parallel"` // arcs that repeat an earlier one's ends
	Loops            int `json:"loops"`
	OneWay           int `json:"one_way"`   // directed arcs that have no opposite
	EndsOnly         int `json:"ends_only"` // nodes that the file closes to through traffic

	Labelled   int      `json:"labelled"`
	Positioned int      `json:"positioned"`
	Geographic bool     `json:"geographic"`
	Regions    int      `json:"regions"`
	ArcIDs     bool     `json:"arc_ids"`
	Columns    []Column `json:"columns"`

	Reading []Decision `json:"reading"`
}

// Column describes an attribute of the arcs.
type Column struct {
	Name      string  `json:"name"`
	Weight    bool    `json:"weight"` // most of its cells are numbers
	Min       float64 `json:"min"`
	Max       float64 `json:"max"`
	Blank     int     `json:"blank"`
	Text      int     `json:"text"`      // cells that are not numbers
	Ambiguous bool    `json:"ambiguous"` // its numbers need Source.Decimal
}

// Summary describes the network, in time linear in its size.
func (n *Network) Summary() Summary {
	s := Summary{
		Format: n.format, Nodes: n.graph.Nodes, Arcs: n.graph.Arcs(), Directed: n.graph.Directed, EndsOnly: len(n.endsOnly),
		Geographic: n.places.Geographic, Regions: len(n.places.Regions), ArcIDs: n.places.ArcIDs.Len() > 0,
		Columns: []Column{}, Reading: n.reading(),
	}
	for v := range n.places.Labels.Len() {
		if len(n.places.Labels.Bytes(v)) > 0 {
			s.Labelled++
		}
	}
	for _, x := range n.places.X {
		if !math.IsNaN(x) {
			s.Positioned++
		}
	}
	for _, c := range n.columns.List {
		if c.IsID {
			continue
		}
		column := Column{Name: c.Name, Weight: c.IsWeight(), Blank: s.Arcs - c.Filled, Text: c.Filled - c.Numbers}
		if column.Weight {
			finite := func(x float64) float64 { return max(-math.MaxFloat64, min(x, math.MaxFloat64)) }
			column.Min, column.Max, column.Ambiguous = finite(c.Low), finite(c.High), c.Marks.Doubt(n.marks) != 0
		}
		s.Columns = append(s.Columns, column)
	}
	s.countArcs(n.graph)
	s.countComponents(n.graph)
	return s
}

func (s *Summary) countArcs(g *instance.Graph) {
	for a, v := range g.From {
		if v == g.To[a] {
			s.Loops++
		}
	}
	// By neighbour: 1 + the last node that it was found to follow, and to precede.
	follows, precedes := make([]instance.Node, g.Nodes), make([]instance.Node, g.Nodes)
	for v := range instance.Node(g.Nodes) {
		for _, step := range g.In().Of(v) {
			precedes[step.Node] = v + 1
		}
		for _, step := range g.Out().Of(v) {
			if follows[step.Node] == v+1 && (g.Directed || v < step.Node) {
				s.Parallel++
			}
			if follows[step.Node] = v + 1; precedes[step.Node] != v+1 {
				s.OneWay++
			}
		}
	}
}

func (s *Summary) countComponents(g *instance.Graph) {
	seen := make([]bool, g.Nodes)
	var found []instance.Node
	for root := range instance.Node(g.Nodes) {
		if seen[root] {
			continue
		}
		seen[root], found = true, append(found[:0], root)
		for i := 0; i < len(found); i++ {
			for _, steps := range [2][]instance.Step{g.Out().Of(found[i]), g.In().Of(found[i])} {
				for _, step := range steps {
					if !seen[step.Node] {
						seen[step.Node], found = true, append(found, step.Node)
					}
				}
			}
		}
		s.Components++
		s.LargestComponent = max(s.LargestComponent, len(found))
	}
}
