package planner

import (
	"path/filepath"
	"regexp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/network"
)

// Source is where a loaded network came from.
type Source struct {
	Arcs, Nodes string         // files; Nodes may be ""
	Settings    map[string]any // the other keys under a problem's network
}

// Facts is what the form needs to know of a network, besides its summary and its drawing.
type Facts struct {
	Files    map[string]string `json:"files" doc:"The names of the files arcs and nodes"`
	Settings map[string]any    `json:"settings"`
	Units    map[string]string `json:"units" doc:"By weight"`
	Columns  []ColumnFacts     `json:"columns" doc:"Of the arcs and of the nodes"`
}

// ColumnFacts lists the words of a column, unless they are many.
type ColumnFacts struct {
	Name   string              `json:"name"`
	OfArcs bool                `json:"of_arcs"`
	Words  []string            `json:"words"`
	Nodes  map[string][]string `json:"nodes" doc:"By word, the ids of the nodes that have it"`
}

// Describe gathers a network's facts.
func Describe(n *network.Network, source Source) *Facts {
	const mostCells = 5_000_000
	facts := &Facts{Files: source.names(), Settings: source.Settings, Units: map[string]string{}}
	for _, weight := range append(n.Weights(), "capacity") {
		facts.Units[weight] = n.Unit(weight)
	}
	if n.Summary().Format == "osm" {
		facts.Units["length"] = "m"
	}
	in := n.Instance()
	ofArcs, ofNodes := n.Columns()
	ofNodes = slices.DeleteFunc(ofNodes, func(name string) bool {
		return slices.Contains(ofArcs, name) || placeColumn.MatchString(name)
	})
	for i, name := range slices.Concat(ofArcs, ofNodes) {
		column := ColumnFacts{Name: name, OfArcs: i < len(ofArcs)}
		if (i+1)*(in.Arcs()+in.Nodes) <= mostCells {
			column.listWords(n, in)
		}
		facts.Columns = append(facts.Columns, column)
	}
	return facts
}

var placeColumn = regexp.MustCompile(`(?i)^(x|y|lon|lat|longitude|latitude|label|name)$`)

func (c *ColumnFacts) listWords(n *network.Network, in *instance.Instance) {
	const mostWords = 5000
	cells, err := n.Words(c.Name)
	if err != nil || cells.Count > mostWords { // a column's mistakes are for the problem that uses it
		return
	}
	c.Words, c.Nodes = make([]string, cells.Count), map[string][]string{}
	for i := range c.Words {
		c.Words[i] = cells.Names.At(i)
	}
	for v := range cells.OfNode.Ends {
		for _, word := range cells.OfNode.Of(v) {
			c.Nodes[c.Words[word]] = append(c.Nodes[c.Words[word]], in.NodeID(instance.Node(v)))
		}
	}
}

func (s Source) names() map[string]string {
	names := map[string]string{"arcs": filepath.Base(s.Arcs)}
	if s.Nodes != "" {
		names["nodes"] = filepath.Base(s.Nodes)
	}
	return names
}

var digest = regexp.MustCompile(`~[0-9a-f]{16}$`)

// Title returns a network's name without the digest by which the page tells its versions apart.
func Title(name string) string { return digest.ReplaceAllString(name, "") }
