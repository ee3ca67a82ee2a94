package formats

import (
	"bufio"
	"cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// gexf reads GEXF 1.1 to 1.3, as Gephi and NetworkX write it. Nested nodes are flattened.
type gexf struct {
	*draft.Draft
	x        *input.XML
	titles   map[string]map[string]string // by class, then by an attribute's id
	defaults map[string]*draft.Record     // by class
	record   draft.Record
	edgeType string
	dynamic  bool
}

func readGEXF(b *draft.Draft, text *bufio.Reader) error {
	g := &gexf{
		Draft: b, x: input.NewXML(b.File, text), titles: map[string]map[string]string{"node": {}, "edge": {}},
		defaults: map[string]*draft.Record{"node": {}, "edge": {}},
	}
	b.Declared = true
	graphs := 0
	for range g.x.Children {
		for e := range g.x.Children {
			if e.Name != "graph" {
				continue
			}
			if graphs++; graphs > 1 {
				return g.x.Place().Errorf("a second graph starts here; keep one graph in a file")
			}
			g.edgeType, g.dynamic = cmp.Or(e.Attribute("defaultedgetype"), "undirected"), e.Attribute("mode") == "dynamic"
			for list := range g.x.Children {
				g.readList(list)
			}
		}
	}
	if b.SettleMixed(); g.dynamic {
		b.Warnf("the graph changes with time, and is read with all the nodes and edges that it ever has")
	}
	return g.x.Err()
}

func (g *gexf) readList(list *input.Element) {
	for e := range g.x.Children {
		switch g.Place = g.x.Place(); {
		case g.Faults.Full():
			return
		case e.Name == "attribute" && g.titles[list.Attribute("class")] != nil:
			g.readAttribute(list.Attribute("class"), e)
		case e.Name == "node":
			g.readNode(e)
		case e.Name == "edge":
			g.readEdge(e)
		}
	}
}

func (g *gexf) readAttribute(class string, e *input.Element) {
	title := cmp.Or(e.Attribute("title"), e.Attribute("id"))
	g.titles[class][e.Attribute("id")] = title
	for child := range g.x.Children {
		if child.Name == "default" {
			g.defaults[class].Add(title, g.x.Text())
		}
	}
	if len(g.titles[class]) > input.MaxColumns || len(g.defaults[class].Keys) > maxDefaults {
		g.x.Fail(g.Errorf("there are more than %d attributes, or %d with a default, which are the limits",
			input.MaxColumns, maxDefaults))
	}
}

func (g *gexf) readValues(class string) {
	for e := range g.x.Children {
		id := e.Bytes("for")
		if id == nil {
			id = e.Bytes("id") // as version 1.0 has it
		}
		title, ok := g.titles[class][string(id)]
		if !ok {
			title = string(id)
		}
		g.record.Add(title, e.Bytes("value"))
	}
}

func (g *gexf) readNode(node *input.Element) {
	g.record.Reset()
	g.record.Add("label", node.Bytes("label"))
	var drawn draft.Record
	added := false
	add := func() {
		if !added {
			g.record.AddMissing(&drawn)
			g.record.AddMissing(g.defaults["node"])
			g.AddRecordNode(node.Bytes("id"), &g.record)
		}
		added = true
	}
	for e := range g.x.Children {
		switch e.Name {
		case "attvalues":
			g.readValues("node")
		case "position":
			drawn.Add("x", e.Bytes("x"))
			drawn.Add("y", e.Bytes("y"))
		case "nodes", "edges":
			add()
			g.readList(e)
		}
	}
	add()
}

func (g *gexf) readEdge(edge *input.Element) {
	g.record.Reset()
	for e := range g.x.Children {
		if e.Name == "attvalues" {
			g.readValues("edge")
		}
	}
	for _, own := range [...]string{"weight", "label", "kind"} {
		if value := edge.Bytes(own); value != nil && g.record.Find(own) < 0 {
			g.record.Add(own, value)
		}
	}
	if g.record.AddMissing(g.defaults["edge"]); g.record.Find("weight") < 0 {
		g.record.Add("weight", []byte("1"))
	}
	g.AddArc(edge.Bytes("source"), edge.Bytes("target"))
	g.SetRecord(&g.record, -1, -1)
	g.SetID(edge.Bytes("id"))
	switch kind := cmp.Or(edge.Attribute("type"), g.edgeType); kind {
	case "directed":
		g.SetWay(instance.OnlyForward)
	case "undirected", "mutual":
	default:
		g.Faultf("the edge's type is %s; use directed, undirected or mutual", input.Quote(kind))
	}
}
