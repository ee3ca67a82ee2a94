package document

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/skein-solver/skein/internal/reading/input"
)

const (
	maxYAMLBytes = 16 << 20
	maxAliased   = 5_000_000 // values that aliases stand for, in all
)

// version12 is a directive that the parser refuses, though it only concerns the types of scalars.
var version12 = regexp.MustCompile(`\A((?:#.*\n|\n)*%YAML[ \t]+1\.)2`)

func readYAML(name string, content []byte) (*Value, error) {
	if len(content) > maxYAMLBytes {
		return nil, input.Place{File: name}.Errorf("is over %d MiB, the limit for YAML; put arcs and requests in tables, or use JSON", maxYAMLBytes>>20)
	}
	decoder := yaml.NewDecoder(bytes.NewReader(version12.ReplaceAll(content, []byte("${1}1"))))
	c := converter{name: name, anchors: map[*yaml.Node]anchor{}}
	value := Value{Line: 1}
	for c.err == nil {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxFault(name, content, err)
		}
		switch next := c.convert(&root, 0); {
		case value.IsNull():
			value = next
		case !next.IsNull():
			c.fail(&root, "a second document starts here; remove this ---")
		}
	}
	return &value, c.err
}

func syntaxFault(name string, content []byte, err error) error {
	at, message := input.Place{File: name}, err.Error()
	if syntax, ok := errors.AsType[*yaml.LoadError](err); ok {
		at.Line, message = syntax.Mark.Line, syntax.Message
		// What was left open is a better place than where that showed.
		if open := syntax.ContextMark.Line; open > 0 && !strings.Contains(syntax.ContextMsg, "block") && !strings.Contains(message, "tab") {
			at.Line = open
		}
	}
	advice := "check the indentation and the brackets, and put quotes around text that holds : # [ { or ,"
	switch {
	case strings.Contains(message, "max depth"):
		return tooDeep(at)
	case strings.Contains(message, "anchor"):
		advice = "put quotes around a name that starts with * or &"
	case strings.Contains(message, "escape"), strings.Contains(message, "hex"):
		advice = `write a backslash in double quotes as \\, or use / in a file's path`
	case bytes.Contains(content, []byte("\n\t")):
		advice = "indent with spaces, not tabs"
	case bytes.Contains(content, []byte("\u00a0")):
		advice = "the file has no-break spaces, as text copied from a web page does; type plain ones instead"
	}
	return at.Errorf("not valid YAML (%.200s); %s", message, advice)
}

// converter turns the parser's tree into values. An alias shares its anchor's items, but counts in full.
type converter struct {
	name    string
	anchors map[*yaml.Node]anchor // those converted to their end
	values  int
	aliased int
	err     error
}

type anchor struct {
	value Value
	size  int
}

func (c *converter) fail(node *yaml.Node, format string, args ...any) {
	if c.err == nil {
		c.err = input.Place{File: c.name, Line: node.Line}.Errorf(format, args...)
	}
}

func (c *converter) convert(node *yaml.Node, depth int) Value {
	v, before := Value{Line: int32(node.Line)}, c.values
	if c.values++; depth > input.MaxDepth && c.err == nil {
		c.err = tooDeep(input.Place{File: c.name, Line: node.Line})
	}
	switch {
	case c.err != nil:
	case node.Kind == yaml.DocumentNode && len(node.Content) > 0:
		v = c.convert(node.Content[0], depth)
	case node.Kind == yaml.AliasNode:
		v = c.alias(node)
	case node.Kind == yaml.MappingNode:
		v.Kind, v.Items = Map, c.entries(node, depth+1)
	case node.Kind == yaml.SequenceNode:
		v.Kind, v.Items = List, make([]Value, len(node.Content))
		for i, item := range node.Content {
			v.Items[i] = c.convert(item, depth+1)
		}
	case node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle|yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		v.Kind, v.Text = Quoted, node.Value
	default:
		v.Text = node.Value
	}
	if node.Anchor != "" {
		c.anchors[node] = anchor{v, c.values - before}
	}
	return v
}

func (c *converter) alias(node *yaml.Node) Value {
	target, ok := c.anchors[node.Alias]
	if !ok {
		c.fail(node, "the alias %s stands inside its own anchor; write the value out", input.Quote(node.Value))
	}
	c.values += target.size
	if c.aliased += target.size; c.aliased > maxAliased {
		c.fail(node, "aliases stand for more than %d million values, which is the limit", maxAliased/1_000_000)
	}
	return target.value
}

// entries converts a map. Those merged in with << give way to the map's own, and to earlier ones.
func (c *converter) entries(m *yaml.Node, depth int) []Value {
	items := make([]Value, 0, len(m.Content)/2)
	var merged []Value
	for i := 0; i+1 < len(m.Content); i += 2 {
		key, item := c.convert(m.Content[i], depth), c.convert(m.Content[i+1], depth)
		switch {
		case !key.IsScalar():
			c.fail(m.Content[i], "a key is %s; use a word", key.Describe())
		case key.Kind != Bare || key.Text != "<<":
			item.Key, item.Line = key.Text, key.Line
			items = append(items, item)
		case item.Kind == List:
			merged = append(merged, item.Items...)
		default:
			merged = append(merged, item)
		}
	}
	if len(merged) == 0 || c.err != nil {
		return items
	}
	taken := map[string]bool{}
	for _, item := range items {
		taken[item.Key] = true
	}
	for _, other := range merged {
		if other.Kind != Map {
			c.fail(m, "<< merges %s; give it a map, or a list of maps", other.Describe())
		}
		for _, item := range other.Items {
			if !taken[item.Key] {
				items, taken[item.Key] = append(items, item), true
			}
		}
	}
	return items
}
