package problem

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
	"github.com/skein-solver/skein/internal/reading/use"
	"github.com/skein-solver/skein/network"
)

var networkKeys = strings.Fields(`arcs nodes directed geographic format encoding delimiter decimal sheet node_sheet
	columns node_columns blank node_weights layer osm oneway twins junctions snap names`)

func (d *decoder) network(m *document.Value, at *key) network.Source {
	s := network.Source{ListFile: d.file}
	if m.IsScalar() {
		s.Arcs = d.path(m, at)
		return s
	}
	settings := map[string]*string{
		"format": &s.Format, "encoding": &s.Encoding, "delimiter": &s.Delimiter,
		"decimal": &s.Decimal, "sheet": &s.Sheet, "node_sheet": &s.NodeSheet, "layer": &s.Layer, "osm": &s.OSM,
		"oneway": &s.OneWay, "twins": &s.Twins, "junctions": &s.Junctions, "names": &s.Names,
	}
	var arcs, nodes *document.Value
	d.entries(m, at, networkKeys, func(word string, v *document.Value, k *key) {
		switch word {
		case "arcs":
			arcs = v
		case "nodes":
			nodes = v
		case "directed":
			s.Directed = d.boolean(v, k)
		case "geographic":
			s.Geographic = d.boolean(v, k)
		case "snap":
			s.Snap = *d.number(v, k)
		case "columns":
			s.Columns = d.texts(v, k)
		case "node_columns":
			s.NodeColumns = d.texts(v, k)
		case "node_weights":
			if v.IsScalar() {
				s.NodeWeights = []string{d.text(v, k)}
			} else {
				d.items(v, k, func(v *document.Value, k *key) { s.NodeWeights = append(s.NodeWeights, d.text(v, k)) })
			}
		case "blank":
			s.Blank = map[string]float64{}
			d.entries(v, k, nil, func(weight string, v *document.Value, k *key) { s.Blank[weight] = *d.number(v, k) })
		default:
			*settings[word] = d.text(v, k)
		}
	})
	d.require(m, at, "arcs")
	if arcs != nil && arcs.IsScalar() {
		s.Arcs = d.path(arcs, at.to("arcs"))
	} else if arcs != nil {
		s.ArcList = d.arcList(arcs, at.to("arcs"), s.Columns)
	}
	if nodes != nil && nodes.IsScalar() {
		s.Nodes = d.path(nodes, at.to("nodes"))
	} else if nodes != nil {
		d.items(nodes, at.to("nodes"), func(v *document.Value, k *key) { s.NodeList = append(s.NodeList, d.node(v, k, &s)) })
	}
	return s
}

func (d *decoder) arcList(list *document.Value, at *key, columns map[string]string) []network.Arc {
	arcs := make([]network.Arc, 0, len(list.Items))
	ends := table.EndFinder{Layout: table.Layout{Columns: columns}}
	var keys []string
	d.items(list, at, func(m *document.Value, at *key) {
		keys = keys[:0]
		for i := range m.Items {
			keys = append(keys, m.Items[i].Key)
		}
		from, to := ends.Find(keys)
		if from < 0 {
			d.faultf(m, at, "is %s without both from and to; write {from: A, to: B, cost: 3}", m.Describe())
			return
		}
		arc := network.Arc{Line: int(m.Line), Weights: map[string]float64{}}
		arc.From, arc.To = d.text(&m.Items[from], at.to(keys[from])), d.text(&m.Items[to], at.to(keys[to]))
		d.entries(m, at, nil, func(word string, v *document.Value, _ *key) {
			value, _, isNumber := input.Number([]byte(v.Text), input.Plain)
			switch {
			case word == keys[from] || word == keys[to]:
			case word == "id":
				arc.ID = v.Text
			case v.Text == "" && v.IsScalar() && takesRole(word):
			case isNumber && !math.IsNaN(value) && word != columns["id"]:
				if arc.Weights[word] = value; strconv.FormatFloat(value, 'f', -1, 64) != v.Text {
					setCell(&arc.Text, word, v) // as a word it keeps its spelling
				}
			default:
				setCell(&arc.Text, word, v)
			}
		})
		d.checkSplitNumber(m, at)
		arcs = append(arcs, arc)
	})
	return arcs
}

// takesRole reports whether a column changes the problem just by being there, which blanks alone must not do.
func takesRole(column string) bool {
	folded := input.Fold(column)
	return slices.Contains(use.DefaultWeights, folded) || folded == "capacity" || folded == "reverse_cost" || folded == "km"
}

// setCell keeps a value as the cell of a table would hold it.
func setCell(cells *map[string]string, column string, v *document.Value) {
	if *cells == nil {
		*cells = map[string]string{}
	}
	switch {
	case v.Kind == document.Map:
		(*cells)[column] = v.Describe()
	case v.Kind == document.List:
		var items []string
		for i := range v.Items {
			items = append(items, v.Items[i].Text)
		}
		(*cells)[column] = strings.Join(items, "|")
	case v.IsNull():
		(*cells)[column] = ""
	default:
		(*cells)[column] = v.Text
	}
}

// checkSplitNumber catches {cost: 1,5}, which YAML reads as a cost of 1 and a key 5.
func (d *decoder) checkSplitNumber(m *document.Value, at *key) {
	for i := 1; i < len(m.Items); i++ {
		if v := &m.Items[i]; v.Kind == document.Bare && v.Text == "" && strings.Trim(v.Key, "0123456789.") == "" {
			d.faultf(v, at, "has %s; write a number with a decimal point and no commas",
				input.Quote(m.Items[i-1].Text+","+v.Key))
		}
	}
}

// node reads a node of a list. Keys besides those that have a meaning may hold anything.
func (d *decoder) node(m *document.Value, at *key, s *network.Source) network.Node {
	node := network.Node{Line: int(m.Line)}
	if m.IsScalar() {
		node.ID = d.text(m, at)
		return node
	}
	d.entries(m, at, nil, func(word string, v *document.Value, k *key) {
		switch word = input.Fold(word); word {
		case "id":
			node.ID = d.text(v, k)
		case "label", "name":
			if word == "label" || node.Label == "" {
				node.Label = v.Text
			}
		case "region":
			node.Region = v.Text
		case "x", "lon", "longitude":
			node.X = d.number(v, k)
		case "y", "lat", "latitude":
			node.Y = d.number(v, k)
		default:
			if node.Text == nil {
				node.Text = new(map[string]string)
			}
			setCell(node.Text, v.Key, v)
		}
		if s.Geographic == nil && (word == "lon" || word == "longitude") {
			s.Geographic = new(true)
		}
	})
	d.require(m, at, "id")
	d.checkSplitNumber(m, at)
	return node
}
