package problem

import (
	"reflect"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/setting"
)

// applySettings makes the changes of DecodeOptions.Set. It returns those to rows of a table of requests,
// which must wait until that is read.
func (d *decoder) applySettings(root *document.Value) (toRows []*setting.Setting) {
	for _, text := range d.Set {
		s, err := setting.Parse(text)
		if err == nil {
			err = checkColumn(s, root)
		}
		switch {
		case err != nil:
			d.faults.Add(err)
		case len(s.Steps) > 1 && s.Steps[0].Word == "paths" && s.Steps[1].Picks && namesTable(root.Get("paths")):
			toRows = append(toRows, s)
		default:
			d.faults.Add(s.Apply(root, longForm))
		}
	}
	return toRows
}

func namesTable(paths *document.Value) bool {
	return paths != nil && (paths.IsScalar() || paths.Get("file") != nil)
}

func longForm(scalar document.Value) []document.Value {
	as := func(key string) document.Value {
		entry := scalar
		entry.Key = key
		return entry
	}
	switch key := input.Fold(scalar.Key); {
	case key == "network":
		return []document.Value{as("arcs")}
	case key == "paths", key == "previous":
		return []document.Value{as("file")}
	case key == "count" && input.Fold(scalar.Text) == "max":
		return []document.Value{as("max")}
	case key == "count":
		return []document.Value{as("min"), as("max")}
	}
	return nil
}

// checkColumn guards the arcs and nodes of a network, whose keys are free, so that a slip would go unnoticed.
func checkColumn(s *setting.Setting, root *document.Value) error {
	if len(s.Steps) < 4 || s.Steps[0].Word != "network" || !s.Steps[2].Picks || root.Get("network") == nil {
		return nil
	}
	list := root.Get("network").Get(s.Steps[1].Word)
	if list == nil || list.IsScalar() {
		return s.Mistakef("the network's %s are not listed in the problem; change their file", s.Steps[1].Word)
	}
	var columns []string
	for _, item := range list.Items {
		for _, cell := range item.Items {
			if !slices.Contains(columns, cell.Key) {
				columns = append(columns, cell.Key)
			}
		}
	}
	column := s.Steps[3].Word
	if closest := input.Closest(column, columns); closest != "" && !slices.Contains(columns, column) {
		return s.Mistakef("no column is named %s; did you mean %s?", input.Quote(column), input.Quote(closest))
	}
	return nil
}

// changeRows applies a setting such as paths[bank].quantity=20 to the requests that a table gave.
func (d *decoder) changeRows(p *Problem, s *setting.Setting) error {
	if len(s.Steps) < 3 || s.Value.IsNull() {
		return s.Mistakef("the requests are in a table; give one key of a row a value, as in paths[0].count=2")
	}
	names := make([]string, len(p.Paths))
	for i := range p.Paths {
		names[i] = p.Paths[i].Name
	}
	rows, err := s.Pick(s.Steps[1], names)
	if err != nil {
		return err
	}
	inRow, word := *s, input.Fold(s.Steps[2].Word)
	inRow.Steps = s.Steps[2:]
	if slices.ContainsFunc(inRow.Steps, func(step setting.Step) bool { return step.Picks }) {
		return s.Mistakef("the requests are in a table; set the whole list, as in paths[0].via.nodes=[A, B]")
	}
	for _, row := range rows {
		r := &p.Paths[row]
		patch := rowPatch(r)
		if err := inRow.Apply(patch, longForm); err != nil {
			return err
		}
		own := &decoder{DecodeOptions: d.DecodeOptions, file: d.file}
		changed := own.request(patch, top("paths").at(row))
		if err := own.faults.Err(); err != nil {
			return err
		}
		r.adopt(changed, word)
	}
	return nil
}

// rowPatch returns a request that can be read, with the count of a row, of which a setting may name half.
func rowPatch(r *Request) *document.Value {
	count := Count{1, 1}
	if r.Count != nil {
		count = *r.Count
	}
	return &document.Value{Kind: document.Map, Items: []document.Value{
		{Key: "from", Text: "-"}, {Key: "to", Text: "-"},
		{Key: "count", Kind: document.Map, Items: []document.Value{
			{Key: "min", Text: strconv.Itoa(count.Min)}, {Key: "max", Text: strconv.Itoa(count.Max)},
		}},
	}}
}

// adopt takes over what a patch says under one key.
func (r *Request) adopt(patch Request, word string) {
	switch word {
	case "from":
		r.From, r.FromNear = patch.From, patch.FromNear
	case "to":
		r.To, r.ToNear = patch.To, patch.ToNear
	case "count":
		r.Count = patch.Count
	default:
		patch.From, patch.To, patch.Count = nil, nil, nil
		overlay(reflect.ValueOf(r).Elem(), reflect.ValueOf(patch))
	}
}

// overlay copies the parts of a value that are set, whatever fields a request comes to have.
func overlay(onto, patch reflect.Value) {
	switch {
	case patch.IsZero():
	case patch.Kind() == reflect.Struct:
		for i := range patch.NumField() {
			overlay(onto.Field(i), patch.Field(i))
		}
	case patch.Kind() == reflect.Map:
		merged := reflect.MakeMap(patch.Type()) // rows may share theirs
		for _, source := range []reflect.Value{onto, patch} {
			for key, value := range source.Seq2() {
				entry := reflect.New(value.Type()).Elem()
				if held := merged.MapIndex(key); held.IsValid() {
					entry.Set(held)
				}
				overlay(entry, value)
				merged.SetMapIndex(key, entry)
			}
		}
		onto.Set(merged)
	default:
		onto.Set(patch)
	}
}
