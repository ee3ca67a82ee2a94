package problem

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

// decoder turns a document's values into a problem's. It notes each mistake and goes on.
type decoder struct {
	DecodeOptions
	file   string
	faults input.Faults

	hasNetwork bool // that key was read without a mistake
}

func (d *decoder) faultf(v *document.Value, k *key, format string, args ...any) {
	if !d.faults.Full() {
		at, subject := input.Place{File: d.file, Line: int(v.Line)}, describe(k.steps())
		d.faults.Add(at.Mistakef(subject, v.Text, "%s %s", cmp.Or(subject, "the problem"),
			fmt.Sprintf(format, args...)))
	}
}

// nameKeys hold names, among which null is as good as any other.
var nameKeys = []string{"from", "to", "name", "group", "id", "label", "is", "not"}

// otherWords are what people write for a key that is spelt quite differently.
var otherWords = map[string]string{
	"source": "from", "target": "to", "edges": "arcs", "links": "arcs", "graph": "network", "requests": "paths",
	"demands": "paths", "routes": "paths", "objective": "minimize", "undirected": "directed", "tolerance": "within",
	"maximum": "max", "minimum": "min", "exact": "equal", "through": "via", "filter": "where", "in": "is",
	"not_in": "not", "in_order": "ordered", "id": "ids", "arc_ids": "ids", "diverse": "apart", "path": "route",
}

// entries visits the entries of a map that are not null. With known keys, any other is a mistake.
func (d *decoder) entries(m *document.Value, at *key, known []string, visit func(string, *document.Value, *key)) {
	if m.Kind != document.Map {
		advice := "write it as {KEY: VALUE}, with a space after each colon"
		if known != nil {
			advice += "; its keys are " + strings.Join(known, ", ")
		}
		d.faultf(m, at, "is %s, not a map; %s", m.Describe(), advice)
		return
	}
	seen := map[string]bool{}
	for i := 0; i < len(m.Items) && !d.faults.Full(); i++ {
		v := &m.Items[i]
		word := v.Key
		if known != nil && !slices.Contains(known, word) {
			word = input.Fold(word)
		}
		switch {
		case known != nil && !slices.Contains(known, word):
			written := &document.Value{Line: v.Line, Text: v.Key} // it is the key that is at fault, not its value
			d.faultf(written, at, "has the unknown key %s; %s", input.Quote(v.Key), adviseKey(word, known))
		case known == nil && v.Kind == document.Bare && v.Text == "" && strings.Contains(word, ":"):
			d.faultf(v, at, "has the key %s and no value; put a space after the colon", input.Quote(word))
		case seen[word]:
			d.faultf(v, at, "has the key %s twice; remove one", input.Quote(v.Key))
		case !v.IsNull() || v.Text != "" && slices.Contains(nameKeys, word):
			visit(word, v, at.to(v.Key))
		}
		seen[word] = true
	}
}

func adviseKey(word string, known []string) string {
	switch {
	case strings.Contains(word, ":"):
		return "put a space after the colon"
	case word != "" && strings.Trim(word, "0123456789") == "":
		return "write a number with a decimal point and no commas"
	case slices.Contains(known, otherWords[word]):
		return "did you mean " + input.Quote(otherWords[word]) + "?"
	}
	return input.Suggest(word, known)
}

// require reports the keys that a map lacks, but for one that it has misspelt.
func (d *decoder) require(m *document.Value, at *key, words ...string) {
	for _, word := range words {
		if v := m.Get(word); v != nil && (!v.IsNull() || v.Text != "" && slices.Contains(nameKeys, word)) {
			continue
		}
		written := slices.ContainsFunc(m.Items, func(v document.Value) bool {
			return !v.IsNull() && (otherWords[v.Key] == word || input.Closest(v.Key, []string{word}) != "")
		})
		if m.Kind == document.Map && !written {
			d.faultf(m, at, "has no %s; add that key", input.Quote(word))
		}
	}
}

// items visits the items of a list. A lone map stands for a list of one.
func (d *decoder) items(list *document.Value, at *key, visit func(*document.Value, *key)) {
	switch list.Kind {
	case document.List:
		for i := 0; i < len(list.Items) && !d.faults.Full(); i++ {
			visit(&list.Items[i], at.at(i))
		}
	case document.Map:
		visit(list, at.at(0))
	default:
		d.faultf(list, at, "is %s, not a list; put its items in [ ], or each on a line after a dash", list.Describe())
	}
}

func (d *decoder) text(v *document.Value, k *key) string {
	if !v.IsScalar() || v.Text == "" {
		d.faultf(v, k, "is %s; give a name, in quotes if it holds : , [ or {", v.Describe())
	}
	return v.Text
}

// names reads one name or a list of them.
func (d *decoder) names(v *document.Value, k *key) []string {
	if v.Kind != document.List {
		return []string{d.text(v, k)}
	}
	names := make([]string, len(v.Items))
	for i := range v.Items {
		names[i] = d.text(&v.Items[i], k.at(i))
	}
	return names
}

func (d *decoder) texts(m *document.Value, at *key) map[string]string {
	texts := map[string]string{}
	d.entries(m, at, nil, func(word string, v *document.Value, k *key) { texts[word] = d.text(v, k) })
	return texts
}

func (d *decoder) boolean(v *document.Value, k *key) *bool {
	word := input.Fold(v.Text)
	yes := word == "true" || word == "yes" || word == "on"
	if !yes && word != "false" && word != "no" && word != "off" {
		d.faultf(v, k, "is %s; use true or false", v.Describe())
	}
	return &yes
}

// number also takes a decimal comma, where that cannot be meant to group thousands.
func (d *decoder) number(v *document.Value, k *key) *float64 {
	value, marks, ok := input.Number(input.Trim([]byte(v.Text)), input.Guess)
	if !ok || math.IsNaN(value) || marks == input.DoubtfulComma {
		d.faultf(v, k, "is %s; use a number such as 1234.5, with no unit and no comma", v.Describe())
		value = 0
	}
	return &value
}

// fraction reads a number, or a percentage such as 10%.
func (d *decoder) fraction(v *document.Value, k *key) *float64 {
	if percent, isPercent := bytes.CutSuffix([]byte(v.Text), []byte("%")); isPercent {
		if value, marks, ok := input.Number(input.Trim(percent), input.Guess); ok && marks != input.DoubtfulComma {
			return new(value / 100)
		}
	}
	return d.number(v, k)
}

func (d *decoder) whole(v *document.Value, k *key) int {
	count, ok := wholeNumber([]byte(v.Text), input.Plain)
	if !ok {
		d.faultf(v, k, "is %s; use a whole number from 0 to %d, max, or {min: 1, max: 3}", v.Describe(), Unlimited)
	}
	return count
}

func wholeNumber(text []byte, notation input.Notation) (int, bool) {
	value, marks, ok := input.Number(input.Trim(text), notation)
	if !ok || marks&(input.DoubtfulComma|input.DoubtfulPoint) != 0 || value != math.Trunc(value) || value < 0 ||
		value > Unlimited {
		return 0, false
	}
	return int(value), true
}
