package formats

import (
	"bufio"
	"bytes"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// A DOT file is parsed whole, into some 30 times its size.
const mostDOTBytes = 128 << 20

// dotGraph reads the DOT language of Graphviz. Subgraphs are flattened, and ports are ignored.
type dotGraph struct {
	*draft.Draft
	graph  *ast.Graph
	nodes  []dotItem
	number map[string]int
	edges  []dotItem
	pairs  map[[2]int]int // in a strict graph: the one edge between two nodes
	work   int            // how many more nodes, edges and attributes short statements may stand for
}

// dotItem is a node or an edge. Of two attributes with one key, the later holds.
type dotItem struct {
	id         string
	ends       [2]int
	attributes []*ast.Attr
}

// dotScope is the defaults that hold in a graph or subgraph.
type dotScope struct{ node, edge []*ast.Attr }

func readDOT(b *draft.Draft, text *bufio.Reader) error {
	content, err := io.ReadAll(io.LimitReader(text, mostDOTBytes+1))
	switch {
	case err != nil:
		return err
	case len(content) > mostDOTBytes:
		return b.Errorf("holds more than %d MiB, which is the limit for DOT; save it as GraphML or as a table",
			mostDOTBytes>>20)
	}
	file, err := parseDOT(b.File, content)
	if err != nil {
		return err
	}
	if len(file.Graphs) != 1 {
		return b.Errorf("holds %d graphs; keep one graph in a file", len(file.Graphs))
	}
	g := &dotGraph{Draft: b, graph: file.Graphs[0], number: map[string]int{}, pairs: map[[2]int]int{},
		work: 1e6 + 10*len(content)}
	if g.statements(g.graph.Stmts, dotScope{}, 0); g.work < 0 {
		return b.Errorf("its subgraphs nest more than %d deep, or stand for over ten times as many edges as it has bytes, "+
			"which are the limits", input.MaxDepth)
	}
	g.addAll()
	return nil
}

var dotPosition = regexp.MustCompile(`^(\d+):\d+: error: `)

func parseDOT(name string, content []byte) (file *ast.File, err error) {
	at := input.Place{File: name}
	defer func() {
		if recover() != nil {
			file, err = nil, at.Errorf("cannot be read as DOT; write it out plainly with: dot -Tcanon FILE")
		}
	}()
	if depth := bytes.Count(content, []byte("{")); depth > 100_000 && nesting(content) > 100_000 { // the parser recurses
		return nil, at.Errorf("its subgraphs nest more than %d deep, which is the limit", input.MaxDepth)
	}
	if file, err = dot.ParseBytes(append(content, '\n')); err == nil {
		return file, nil
	}
	message := err.Error()
	if match := dotPosition.FindStringSubmatch(message); match != nil {
		at.Line, _ = strconv.Atoi(match[1]) // 0 if it is absurd
		message = message[len(match[0]):]
	}
	return nil, at.Errorf("%.200s; mend the DOT, or write it out plainly with: dot -Tcanon FILE",
		strings.Join(strings.Fields(message), " "))
}

// nesting returns how deep braces nest, quoted or not.
func nesting(content []byte) (deepest int) {
	depth := 0
	for _, b := range content {
		switch b {
		case '{':
			depth++
		case '}':
			depth = max(0, depth-1)
		}
		deepest = max(deepest, depth)
	}
	return deepest
}

// statements carries out statements, and returns the nodes that they name.
func (g *dotGraph) statements(list []ast.Stmt, scope dotScope, depth int) (named []int) {
	if depth > input.MaxDepth {
		g.work = -1
	}
	for i := 0; i < len(list) && g.work >= 0; i++ {
		switch s := list[i].(type) {
		case *ast.AttrStmt:
			switch s.Kind {
			case ast.NodeKind:
				scope.node = g.with(scope.node, s.Attrs)
			case ast.EdgeKind:
				scope.edge = g.with(scope.edge, s.Attrs)
			}
		case *ast.NodeStmt:
			v := g.vertex(s.Node, scope, depth)[0]
			g.nodes[v].attributes, named = g.with(g.nodes[v].attributes, s.Attrs), append(named, v)
		case *ast.Subgraph:
			named = append(named, g.vertex(s, scope, depth)...)
		case *ast.EdgeStmt:
			tails, attributes := g.vertex(s.From, scope, depth), g.with(scope.edge, s.Attrs)
			named = append(named, tails...)
			for edge := s.To; edge != nil; edge = edge.To {
				heads := g.vertex(edge.Vertex, scope, depth)
				g.connect(tails, heads, attributes, s.Attrs)
				tails, named = heads, append(named, heads...)
			}
		}
		if list[i] = nil; depth == 0 { // the garbage collector need not walk what is done
			named = named[:0]
		}
	}
	return named
}

// with returns a list of attributes with later ones in place of those of the same key.
func (g *dotGraph) with(old, added []*ast.Attr) []*ast.Attr {
	if len(added) == 0 {
		return old
	}
	if len(old) == 0 && len(added) == 1 {
		return added
	}
	if g.work -= (1 + len(old) + len(added)) * (1 + len(added)) / 8; g.work < 0 {
		return nil
	}
	merged := slices.Clone(old)
	for _, a := range added {
		merged = append(slices.DeleteFunc(merged, func(b *ast.Attr) bool { return dotText(a.Key) == dotText(b.Key) }), a)
	}
	return merged
}

func (g *dotGraph) vertex(vertex ast.Vertex, scope dotScope, depth int) []int {
	node, ok := vertex.(*ast.Node)
	if !ok {
		seen := map[int]bool{}
		return slices.DeleteFunc(g.statements(vertex.(*ast.Subgraph).Stmts, scope, depth+1), func(v int) bool {
			was := seen[v]
			seen[v] = true
			return was
		})
	}
	id := dotText(node.ID)
	if id == node.ID && strings.Trim(id, "\u00a0") != id {
		g.Faultf("the node %s starts or ends with a no-break space; use plain spaces outside quotes", input.Quote(id))
	}
	v, ok := g.number[id]
	if !ok {
		v, g.work = len(g.nodes), g.work-len(scope.node)
		g.number[id], g.nodes = v, append(draft.RoomFor(g.nodes, 1), dotItem{id: id, attributes: scope.node})
	}
	return []int{v}
}

func (g *dotGraph) connect(tails, heads []int, attributes, own []*ast.Attr) {
	if g.work -= len(tails) * len(heads) * (1 + len(attributes)); g.work < 0 {
		return
	}
	for _, u := range tails {
		for _, v := range heads {
			pair := [2]int{u, v}
			if !g.graph.Directed {
				pair = [2]int{min(u, v), max(u, v)}
			}
			if earlier, ok := g.pairs[pair]; ok {
				g.edges[earlier].attributes = g.with(g.edges[earlier].attributes, own)
				continue
			}
			if g.graph.Strict {
				g.pairs[pair] = len(g.edges)
			}
			g.edges = append(draft.RoomFor(g.edges, 1), dotItem{ends: [2]int{u, v}, attributes: attributes})
		}
	}
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, "\\\n", "")

// dotText returns an id without its quotes.
func dotText(id string) string {
	if len(id) >= 2 && (id[0] == '"' || id[0] == '<') {
		if id = id[1 : len(id)-1]; strings.Contains(id, `\`) {
			return dotEscapes.Replace(id)
		}
	}
	return id
}

func (g *dotGraph) addAll() {
	var r draft.Record
	for _, node := range g.nodes {
		if g.Faults.Full() {
			return
		}
		r.Reset()
		for _, a := range node.attributes {
			key, value := dotText(a.Key), dotText(a.Val)
			if x, rest, ok := strings.Cut(strings.TrimSuffix(value, "!"), ","); key == "pos" && ok {
				y, _, _ := strings.Cut(rest, ",")
				r.Add("x", []byte(x))
				r.Add("y", []byte(y))
			} else if value != `\N` {
				r.Add(key, []byte(value))
			}
		}
		g.AddRecordNode([]byte(node.id), &r)
	}
	weighted := slices.ContainsFunc(g.edges, func(e dotItem) bool {
		return slices.ContainsFunc(e.attributes, func(a *ast.Attr) bool { return dotText(a.Key) == "weight" })
	})
	turned := 0
	for _, edge := range g.edges {
		if g.Faults.Full() || !g.Expand(len(g.nodes[edge.ends[0]].id)+len(g.nodes[edge.ends[1]].id)) {
			return
		}
		r.Reset()
		for _, a := range edge.attributes {
			r.Add(dotText(a.Key), []byte(dotText(a.Val)))
		}
		if weighted && r.Find("weight") < 0 { // as Graphviz has it
			r.Add("weight", []byte("1"))
		}
		g.AddArc([]byte(g.nodes[edge.ends[0]].id), []byte(g.nodes[edge.ends[1]].id))
		g.SetRecord(&r, -1, -1)
		way := dotWay(string(r.Value(r.Find("dir"))), g.graph.Directed)
		if g.SetWay(way); way != dotWay("", g.graph.Directed) {
			turned++
		}
	}
	if g.SettleMixed(); turned > 0 && g.Settings.Directed == nil {
		g.Warnf("the arrows that dir draws give the direction of %s; to overrule them set network.directed",
			words.Count(turned, "edge"))
	}
}

func dotWay(dir string, directed bool) instance.Way {
	switch {
	case dir == "back":
		return instance.OnlyBackward
	case dir == "forward", directed && dir != "both" && dir != "none":
		return instance.OnlyForward
	}
	return instance.TwoWay
}
