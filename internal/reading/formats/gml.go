package formats

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// gml reads the Graph Modelling Language (Himsolt, 1997): nested lists of keys and values.
type gml struct {
	*draft.Draft
	source *bufio.Reader
	line   int
	text   []byte
	kind   byte // of the last token: '[', ']', '"', 'w' for a word, or 0 at the end
	depth  int
	keys   map[string]string
	record draft.Record
	err    error
}

func readGML(b *draft.Draft, text *bufio.Reader) error {
	g := &gml{Draft: b, source: text, line: 1, keys: map[string]string{}}
	b.Directed, b.Declared = false, true
	graphs := 0
	for key := range g.entries {
		if key != "graph" || g.kind != '[' {
			continue
		}
		if graphs++; graphs > 1 {
			g.fail("a second graph starts here; keep one graph in a file")
		}
		g.readGraph()
	}
	return g.err
}

func (g *gml) readGraph() {
	for key := range g.entries {
		switch g.Line = g.line; {
		case key == "directed":
			g.Directed = string(g.text) == "1"
			if !g.Directed && string(g.text) != "0" {
				g.fail("directed is %s; use 0 or 1", input.Quote(g.text))
			}
		case key == "crs":
			g.SetCRS(geometry.NamedCRS(string(g.text)))
		case key == "node" && g.kind == '[':
			g.readRecord(true)
			if id := g.record.Find("id"); id >= 0 { // a node that no edge names needs none
				g.AddRecordNode(g.record.Value(id), &g.record)
			}
		case key == "edge" && g.kind == '[':
			g.readRecord(false)
			g.AddRecordArc(&g.record, g.record.Find("source"), g.record.Find("target"))
		}
	}
}

// readRecord reads a node or an edge. Of its lists only a node's graphics count, for x and y.
// NetworkX writes a position as the key pos, once for each coordinate.
func (g *gml) readRecord(isNode bool) {
	g.record.Reset()
	axes := []string{"x", "y"}
	for key := range g.entries {
		if isNode && key == "pos" && g.kind == 'w' && len(axes) > 0 {
			key, axes = axes[0], axes[1:]
		}
		if g.kind != '[' {
			g.record.Add(key, g.text)
		} else if isNode && key == "graphics" {
			for key := range g.entries {
				if key == "x" || key == "y" {
					g.record.Add(key, g.text)
				}
			}
		}
	}
}

func (g *gml) fail(format string, args ...any) {
	if g.err == nil {
		g.err = input.Place{File: g.File, Line: g.line}.Errorf(format, args...)
	}
}

// entries yields each key of the current list once its value's first token is read.
// A list that the caller does not read is skipped.
func (g *gml) entries(yield func(key string) bool) {
	depth := g.depth
	for g.next(); g.err == nil && g.kind != 0 && g.depth == depth && !g.Faults.Full(); g.next() {
		if g.kind != 'w' || g.text[0]|0x20-'a' >= 26 && g.text[0] != '_' {
			g.fail("expected a key, but found %s; put text that has spaces in double quotes", input.Quote(g.text))
		}
		key, ok := g.keys[string(g.text)]
		if !ok {
			if bytes.Contains(g.text, []byte("\u00a0")) {
				g.fail("the key %s holds a no-break space; use plain spaces outside quotes", input.Quote(g.text))
			}
			if key = string(g.text); len(g.keys) < input.MaxColumns {
				g.keys[key] = key
			}
		}
		if g.next(); g.kind == ']' || g.kind == 0 {
			g.fail("the key %s has no value; give it one", input.Quote(key))
		}
		if g.err != nil || !yield(key) {
			return
		}
		for g.err == nil && g.depth > depth {
			g.next()
		}
	}
}

// read returns 0 at the end, as a text holds no such byte.
func (g *gml) read() byte {
	b, err := g.source.ReadByte()
	if err != nil && g.err == nil && !errors.Is(err, io.EOF) {
		g.err = err
	}
	if b == '\n' {
		g.line++
	}
	return b
}

func (g *gml) next() {
	b := g.read()
	for comment := false; b != 0 && (b <= ' ' || b == '#' || comment); b = g.read() {
		comment = b == '#' || comment && b != '\n'
	}
	g.kind, g.text = b, append(g.text[:0], b)
	switch b {
	case 0:
		if g.depth > 0 {
			g.fail("the file ends inside a list; add the missing ], or fetch the whole file")
		}
	case '[':
		if g.depth++; g.depth > input.MaxDepth {
			g.fail("lists nest more than %d deep, which is the limit", input.MaxDepth)
		}
	case ']':
		if g.depth--; g.depth < 0 {
			g.fail("this ] closes no list; remove it")
		}
	case '"':
		g.readString()
	default:
		g.readWord()
	}
}

func (g *gml) readString() {
	opened := g.line
	g.text = g.text[:0]
	for b := g.read(); b != '"'; b = g.read() {
		if b == 0 || len(g.text) > input.MaxLineBytes {
			g.line = opened
			g.fail("a quote opens on this line and never closes; close it")
			return
		}
		g.text = append(g.text, b)
	}
	if bytes.IndexByte(g.text, '&') >= 0 {
		g.text = append(g.text[:0], html.UnescapeString(string(g.text))...)
	}
}

func (g *gml) readWord() {
	g.kind = 'w'
	for len(g.text) <= input.MaxNameBytes {
		b, err := g.source.ReadByte()
		if err != nil {
			return // the next read meets it again
		}
		if b <= ' ' || b == '[' || b == ']' || b == '"' {
			_ = g.source.UnreadByte() // cannot fail after a read
			return
		}
		g.text = append(g.text, b)
	}
	g.fail("a word is longer than %d bytes, which is the limit", input.MaxNameBytes)
}
