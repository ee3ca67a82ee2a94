package draft

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/use"
)

// mostKept bounds the memory of a file with very many columns, of which all are to be kept.
const mostKept = 500

// The columns that are always kept as text, since they may tell direction or identity.
var tellingColumns = strings.Fields("oneway one_way directed direction type osmid from name street")

// Columns is the attributes of the arcs or of the nodes, in the file's order.
type Columns struct {
	List      []*Column
	ByHeading map[string]*Column
	Keep      map[string]bool   // by folded name
	keepText  map[string]bool   // by folded name
	renamed   map[string]string // by folded heading
	keepAll   bool
	ofNodes   bool
	kept      int
}

func nodeColumns(settings *Settings, used use.Columns) Columns {
	all := Columns{
		ByHeading: map[string]*Column{}, renamed: map[string]string{}, Keep: map[string]bool{},
		keepText: map[string]bool{}, keepAll: used.All, ofNodes: true,
	}
	for _, name := range settings.NodeWeights {
		all.Keep[input.Fold(name)] = true
	}
	for _, name := range used.Words {
		all.keepText[input.Fold(name)] = true
	}
	return all
}

func arcColumns(settings *Settings, used use.Columns) Columns {
	all := nodeColumns(settings, used)
	all.ofNodes = false
	for _, name := range slices.Sorted(maps.Keys(settings.Columns)) {
		all.renamed[input.Fold(settings.Columns[name])] = name
	}
	for _, name := range slices.Concat(used.Numbers, used.FirstOf, []string{"cost"}) {
		all.Keep[input.Fold(name)], all.Keep[input.Fold("reverse_"+name)] = true, true
	}
	for _, name := range tellingColumns {
		all.keepText[name] = true
	}
	return all
}

// Only returns the one column of a name, or nil if there is none.
func (all *Columns) Only(name, file string) (*Column, error) {
	found, at := all.Find(name), input.Place{File: file}
	switch {
	case len(found) == 0:
		return nil, nil
	case len(found) > 1:
		return nil, at.Errorf("both %s and %s could be %s; spell it as one of them, or rename one",
			input.Quote(found[0].Name), input.Quote(found[1].Name), input.Quote(name))
	case found[0].twice != nil:
		at.Line = found[0].twice.Line
		return nil, at.Errorf("%s is given twice; rename or remove one", input.Quote(name))
	case found[0].load != nil:
		return found[0].load(), nil
	}
	return found[0], nil
}

func (all *Columns) add(heading, alias string, at input.Place, expected int) (*Column, error) {
	name := string(input.Composed(input.Trim([]byte(heading))))
	c := &Column{Name: name, Low: math.Inf(1), High: math.Inf(-1)}
	if len(all.ByHeading) == input.MaxColumns || len(name) > input.MaxNameBytes {
		return c, at.Errorf("there are more than %d columns, or one's name is over %d bytes, which are the limits",
			input.MaxColumns, input.MaxNameBytes)
	}
	all.ByHeading[heading] = c
	short, unit := input.SplitHeading(name)
	c.Units = input.Units{Name: unit, Headed: unit != ""}
	if own, isRenamed := all.renamed[input.Fold(name)]; isRenamed {
		c.Name = own
	} else if all.isTaken(name) {
		return c, nil
	} else if alias = cmp.Or(short, alias); input.Fold(alias) != "hops" {
		c.Alias = alias
	}
	all.List = append(all.List, c)
	folded, second := input.Fold(c.Name), input.Fold(cmp.Or(c.Alias, c.Name))
	c.IsID = folded == "id" && !all.ofNodes
	if all.kept < mostKept+len(all.Keep)+len(all.keepText) {
		c.Keep = all.keepAll || all.Keep[folded] || all.Keep[second]
		c.KeepText = all.keepAll || all.keepText[folded] || all.keepText[second]
	}
	if c.Keep || c.KeepText {
		all.kept++
	}
	c.Signs = newSigns(c.Name, c.Keep && !all.keepAll)
	if folded == "oneway" || folded == "one_way" {
		c.lines = []int32{}
	}
	if c.Keep && !c.IsID {
		c.Values = make([]float64, 0, expected)
	}
	if folded == "hops" && !all.ofNodes {
		return c, at.Errorf("a column is named %s, but that weight is built in and is 1 on every arc; "+
			"rename it, or set network.columns: {NEW_NAME: %s}", input.Quote(name), name)
	}
	return c, nil
}

// isTaken reports whether the user has given this name to another column. The ends are no columns.
func (all *Columns) isTaken(name string) bool {
	if name == "from" || name == "to" {
		return false
	}
	for _, own := range all.renamed {
		if input.Fold(own) == input.Fold(name) {
			return true
		}
	}
	return false
}

// Named returns the column spelt exactly so, or else all that differ from it only in letter case.
func (all *Columns) Named(name string) []*Column {
	var alike []*Column
	folded := input.Fold(name)
	for _, c := range all.List {
		if c.Name == name && !c.IsID {
			return []*Column{c}
		}
		if (input.Fold(c.Name) == folded || c.IsLength && folded == "length") && !c.IsID {
			alike = append(alike, c)
		}
	}
	return alike
}

// Find is Named, but falls back on the columns' second names.
func (all *Columns) Find(name string) []*Column {
	found := all.Named(name)
	if len(found) > 0 {
		return found
	}
	for _, c := range all.List {
		if c.Alias != "" && input.Fold(c.Alias) == input.Fold(name) {
			found = append(found, c)
		}
	}
	return found
}

// Measured adds a weight that the reader works out for each arc. The user may give it another name,
// but if the file's own column of its name has been given one, it takes that column's place.
func (b *Draft) Measured(name string) *Column {
	if !slices.ContainsFunc(slices.Collect(maps.Keys(b.Columns.ByHeading)), func(heading string) bool {
		return input.Fold(heading) == name
	}) {
		c := b.Column(name)
		c.Whole, c.Measured = true, true
		return c
	}
	c := &Column{Name: name, Keep: true, Whole: true, Measured: true, Low: math.Inf(1), High: math.Inf(-1)}
	b.Columns.List = append(b.Columns.List, c)
	return c
}

// AddSparse adds a column whose cells are made only if a problem reads it, as map data has thousands
// that are mostly blank. It is no weight, and a cell that is no number compares as a blank one.
func (b *Draft) AddSparse(name string, filled int, cell func(arc int) (text, number []byte)) {
	stub, arcs, file := b.Column(name), b.Arcs, b.File
	stub.Filled, stub.Keep, stub.KeepText, stub.Values = filled, false, false, nil
	stub.load = sync.OnceValue(func() *Column {
		c := &Column{Name: stub.Name, Keep: true, KeepText: true, Whole: true}
		for a := range arcs {
			text, number := cell(a)
			c.cells.put(a, text)
			value, _, ok := input.Number(number, input.Plain)
			if !ok || math.Abs(value) > input.MaxNumber {
				value = math.NaN()
				c.Caveat = fmt.Sprintf("%s: some cells of %s are no numbers, such as %s, and count as blank",
					file, input.Quote(c.Name), input.Quote(text))
			}
			if math.IsNaN(value) {
				note(&c.Blank, a, 0, text)
			} else if value < 0 {
				note(&c.Negative, a, 0, text)
			}
			c.Put(a, value)
		}
		return c
	})
}
