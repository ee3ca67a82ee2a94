package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// graphML reads GraphML 1.0. Nested graphs, which yEd makes of groups, are flattened; ports are ignored.
type graphML struct {
	*draft.Draft
	x        *input.XML
	names    map[string]string // by key id
	drawn    map[string]bool   // the keys that hold yEd's drawing
	defaults map[string]*draft.Record
	record   draft.Record
	drawing  draft.Record
	shape    geometry.Shape
}

func readGraphML(b *draft.Draft, text *bufio.Reader) error {
	g := &graphML{
		Draft: b, x: input.NewXML(b.File, text), names: map[string]string{}, drawn: map[string]bool{},
		defaults: map[string]*draft.Record{"node": {}, "edge": {}},
	}
	b.Declared = true
	graphs := 0
	for range g.x.Children {
		for e := range g.x.Children {
			switch e.Name {
			case "key":
				g.readKey(e)
			case "graph":
				if graphs++; graphs > 1 {
					return g.x.Place().Errorf("a second graph starts here; keep one graph in a file")
				}
				g.readGraph(e)
			}
		}
	}
	b.SettleMixed()
	return g.x.Err()
}

func (g *graphML) readKey(e *input.Element) {
	id := e.Attribute("id")
	if len(g.names) > input.MaxColumns {
		g.x.Fail(g.x.Place().Errorf("there are more than %d keys, which is the limit", input.MaxColumns))
	}
	if g.names[id] = cmp.Or(e.Attribute("attr.name"), id); e.Attribute("yfiles.type") != "" {
		g.drawn[id] = true
	}
	for child := range g.x.Children {
		if child.Name != "default" {
			continue
		}
		value := g.x.Text()
		for domain, defaults := range g.defaults {
			if scope := cmp.Or(e.Attribute("for"), "all"); scope == domain || scope == "all" {
				defaults.Add(g.names[id], value)
			}
		}
		if len(g.defaults["node"].Keys)+len(g.defaults["edge"].Keys) > maxDefaults {
			g.x.Fail(g.x.Place().Errorf("more than %d keys have a default, which is the limit", maxDefaults))
		}
	}
}

// maxDefaults bounds the work that one short element can cause.
const maxDefaults = 200

func (g *graphML) readGraph(graph *input.Element) {
	edgeDefault := strings.TrimSpace(graph.Attribute("edgedefault"))
	if g.Place = g.x.Place(); !slices.Contains([]string{"", "directed", "undirected"}, edgeDefault) {
		g.Faultf("edgedefault is %s; use directed or undirected", input.Quote(edgeDefault))
	}
	for e := range g.x.Children {
		g.Place = g.x.Place()
		switch e.Name {
		case "node":
			g.readNode(e)
		case "edge":
			g.readEdge(e, edgeDefault == "directed")
		case "locator":
			g.refuseLocator()
		case "hyperedge":
			g.Faultf("a hyperedge joins more than two nodes, which a path cannot use; replace it by edges")
		case "data":
			if g.names[e.Attribute("key")] == "crs" {
				g.SetCRS(geometry.NamedCRS(string(g.x.Text())))
			}
		}
		if g.Faults.Full() {
			return
		}
	}
}

func (g *graphML) refuseLocator() {
	g.Faults.Addf(g.x.Place(), "a locator points to content in another file, which is not read; put that content here")
}

func (g *graphML) readNode(node *input.Element) {
	g.record.Reset()
	g.drawing.Reset()
	added := false
	for e := range g.x.Children {
		switch key := e.Bytes("key"); {
		case e.Name == "graph":
			if !added {
				g.addNode(node)
			}
			added = true
			g.readGraph(e)
		case e.Name == "locator":
			g.refuseLocator()
		case e.Name == "data" && g.drawn[string(key)]:
			g.readDrawing(&g.drawing)
		case e.Name == "data":
			g.record.Add(g.nameOf(key), g.x.Text())
		}
	}
	if !added {
		g.addNode(node)
	}
}

func (g *graphML) nameOf(key []byte) string {
	if name := g.names[string(key)]; name != "" {
		return name
	}
	return string(key)
}

func (g *graphML) addNode(node *input.Element) {
	for i, key := range g.drawing.Keys { // after the node's own data, which so comes first
		g.record.Add(key, g.drawing.Value(i))
	}
	g.record.AddMissing(g.defaults["node"])
	g.AddRecordNode(node.Bytes("id"), &g.record)
}

// readDrawing takes a node's label and position from the shape that yEd draws for it.
func (g *graphML) readDrawing(drawing *draft.Record) {
	for e := range g.x.Children {
		switch e.Name {
		case "Geometry":
			drawing.Add("x", e.Bytes("x"))
			drawing.Add("y", e.Bytes("y"))
		case "NodeLabel":
			drawing.Add("name", g.x.Text())
		default:
			g.readDrawing(drawing)
		}
	}
}

func (g *graphML) readEdge(edge *input.Element, directed bool) {
	if own := strings.TrimSpace(edge.Attribute("directed")); own != "" {
		var err error
		if directed, err = strconv.ParseBool(own); err != nil {
			g.Faultf("directed is %s; use true or false", input.Quote(own))
		}
	}
	g.record.Reset()
	for e := range g.x.Children {
		switch key := e.Bytes("key"); {
		case e.Name == "graph": // an edge's last child
			g.addEdge(edge, directed)
			g.readGraph(e)
			for range g.x.Children {
				g.Faults.Addf(g.x.Place(), "an element follows the graph in an edge; put it before that graph")
			}
			return
		case e.Name == "data" && !g.drawn[string(key)]:
			g.record.Add(g.nameOf(key), g.x.Text())
		}
	}
	g.addEdge(edge, directed)
}

func (g *graphML) addEdge(edge *input.Element, directed bool) {
	g.record.AddMissing(g.defaults["edge"])
	g.AddArc(edge.Bytes("source"), edge.Bytes("target"))
	g.SetRecord(&g.record, -1, -1)
	if g.SetID(edge.Bytes("id")); directed {
		g.SetWay(instance.OnlyForward)
	}
	if at := g.record.Find("geometry"); at >= 0 { // as OSMnx writes a street's course
		g.shape.ReadLineWKT(g.record.Value(at))
		if points := g.shape.Points; len(points) > 2 {
			if bytes.Equal(g.record.Value(g.record.Find("from")), edge.Bytes("target")) {
				slices.Reverse(points)
			}
			g.SetShape(g.Arcs-1, points[1:len(points)-1])
		}
	}
}
