package network

import (
	"bufio"
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/skein-solver/skein/internal/reading/input"
)

// graphML reads GraphML 1.0. Nested graphs, which yEd makes of groups, are flattened; ports are ignored.
type graphML struct {
	*builder
	x        *input.XML
	names    map[string]string // by key id
	drawn    map[string]bool   // the keys that hold yEd's drawing
	defaults map[string]*record
	record   record
	kinds    map[bool]int // by whether edges are directed: the line of one
}

func readGraphML(b *builder, text *bufio.Reader) error {
	g := &graphML{
		builder: b, x: input.NewXML(b.File, text), names: map[string]string{}, drawn: map[string]bool{},
		defaults: map[string]*record{"node": {}, "edge": {}}, kinds: map[bool]int{},
	}
	b.declared = true
	graphs := 0
	for range g.x.Children {
		for e := range g.x.Children {
			switch e.Name.Local {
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
	if len(g.kinds) == 2 && b.source.Directed == nil {
		b.Line = g.kinds[false]
		b.faultf("this edge is undirected, but that on line %d is directed; set network.directed (--directed, --undirected) to read all one way", g.kinds[true])
	}
	_, b.directed = g.kinds[true]
	return g.x.Err()
}

func (g *graphML) readKey(e input.Element) {
	id := e.Attribute("id")
	if len(g.names) > input.MaxColumns {
		g.x.Fail(g.x.Place().Errorf("there are more than %d keys, which is the limit", input.MaxColumns))
	}
	g.names[id], g.drawn[id] = cmp.Or(e.Attribute("attr.name"), id), e.Attribute("yfiles.type") != ""
	for child := range g.x.Children {
		if child.Name.Local != "default" {
			continue
		}
		value := g.x.Text()
		for domain, defaults := range g.defaults {
			if scope := cmp.Or(e.Attribute("for"), "all"); scope == domain || scope == "all" {
				defaults.add(g.names[id], value)
			}
		}
		if len(g.defaults["node"].keys)+len(g.defaults["edge"].keys) > maxDefaults {
			g.x.Fail(g.x.Place().Errorf("more than %d keys have a default, which is the limit", maxDefaults))
		}
	}
}

// maxDefaults bounds the work that one short element can cause.
const maxDefaults = 200

func (g *graphML) readGraph(graph input.Element) {
	edgeDefault := strings.TrimSpace(graph.Attribute("edgedefault"))
	if g.Place = g.x.Place(); !slices.Contains([]string{"", "directed", "undirected"}, edgeDefault) {
		g.faultf("edgedefault is %s; use directed or undirected", input.Quote(edgeDefault))
	}
	for e := range g.x.Children {
		g.Place = g.x.Place()
		switch e.Name.Local {
		case "node":
			g.readNode(e)
		case "edge":
			g.readEdge(e, edgeDefault == "directed")
		case "locator":
			g.refuseLocator()
		case "hyperedge":
			g.faultf("a hyperedge joins more than two nodes, which a path cannot use; replace it by edges")
		case "data":
			if g.names[e.Attribute("key")] == "crs" {
				g.nodes.geographic = isLonLat(g.x.Text())
			}
		}
		if g.faults.Full() {
			return
		}
	}
}

func (g *graphML) refuseLocator() {
	g.faults.Addf(g.x.Place(), "a locator points to content in another file, which is not read; put that content here")
}

func (g *graphML) readNode(node input.Element) {
	g.record.reset()
	var drawing record
	add := sync.OnceFunc(func() {
		for i, key := range drawing.keys { // after the node's own data, which so comes first
			g.record.add(key, drawing.value(i))
		}
		g.addDefaults("node")
		g.addRecordNode([]byte(node.Attribute("id")), &g.record)
	})
	for e := range g.x.Children {
		switch key := e.Attribute("key"); {
		case e.Name.Local == "graph":
			add()
			g.readGraph(e)
		case e.Name.Local == "locator":
			g.refuseLocator()
		case e.Name.Local == "data" && g.drawn[key]:
			g.readDrawing(&drawing)
		case e.Name.Local == "data":
			g.record.add(cmp.Or(g.names[key], key), g.x.Text())
		}
	}
	add()
}

// readDrawing takes a node's label and position from the shape that yEd draws for it.
func (g *graphML) readDrawing(drawing *record) {
	for e := range g.x.Children {
		switch e.Name.Local {
		case "Geometry":
			drawing.add("x", []byte(e.Attribute("x")))
			drawing.add("y", []byte(e.Attribute("y")))
		case "NodeLabel":
			drawing.add("name", g.x.Text())
		default:
			g.readDrawing(drawing)
		}
	}
}

func (g *graphML) addDefaults(domain string) {
	defaults, given := g.defaults[domain], len(g.record.keys)
	for i, key := range defaults.keys {
		if !slices.Contains(g.record.keys[:given], key) {
			g.record.add(key, defaults.value(i))
		}
	}
}

func (g *graphML) readEdge(edge input.Element, directed bool) {
	if own := strings.TrimSpace(edge.Attribute("directed")); own != "" {
		var err error
		if directed, err = strconv.ParseBool(own); err != nil {
			g.faultf("directed is %s; use true or false", input.Quote(own))
		}
	}
	if _, seen := g.kinds[directed]; !seen {
		g.kinds[directed] = g.Line
	}
	g.record.reset()
	for e := range g.x.Children {
		switch key := e.Attribute("key"); {
		case e.Name.Local == "graph": // an edge's last child
			g.addEdge(edge)
			g.readGraph(e)
			for range g.x.Children {
				g.faults.Addf(g.x.Place(), "an element follows the graph in an edge; put it before that graph")
			}
			return
		case e.Name.Local == "data" && !g.drawn[key]:
			g.record.add(cmp.Or(g.names[key], key), g.x.Text())
		}
	}
	g.addEdge(edge)
}

func (g *graphML) addEdge(edge input.Element) {
	g.addDefaults("edge")
	g.addArc([]byte(edge.Attribute("source")), []byte(edge.Attribute("target")))
	g.setRecord(&g.record, -1, -1)
	g.setID([]byte(edge.Attribute("id")))
}
