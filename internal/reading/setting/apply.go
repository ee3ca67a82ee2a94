package setting

import (
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// LongForm returns the entries of the map that a scalar is short for, or nil.
type LongForm func(scalar document.Value) []document.Value

// Apply makes the change. It adds the maps and lists that the key leads through, if they are lacking.
func (s *Setting) Apply(root *document.Value, long LongForm) error { return s.put(root, s.Steps, long) }

func (s *Setting) put(v *document.Value, steps []Step, long LongForm) error {
	if len(steps) == 0 {
		v.Kind, v.Text, v.Items, v.Line = s.Value.Kind, s.Value.Text, s.Value.Items, 0
		return nil
	}
	v.Items = slices.Clone(v.Items) // a YAML alias shares them with its anchor
	if step := steps[0]; !step.Picks || step.quoted && v.Kind != document.List {
		return s.putEntry(v, steps, long)
	}
	switch {
	case v.IsNull():
		*v = document.Value{Key: v.Key, Kind: document.List}
	case v.Kind != document.List: // a lone value stands for a list of one
		item := *v
		item.Key = ""
		*v = document.Value{Key: v.Key, Line: v.Line, Kind: document.List, Items: []document.Value{item}}
	}
	if steps[0].number() == len(v.Items) {
		v.Items = append(v.Items, document.Value{})
	}
	names := make([]string, len(v.Items))
	for i := range v.Items {
		names[i] = nameOf(&v.Items[i])
	}
	picked, err := s.Pick(steps[0], names)
	for i := 0; i < len(picked) && err == nil; i++ {
		err = s.put(&v.Items[picked[i]], steps[1:], long)
	}
	return err
}

func (s *Setting) putEntry(v *document.Value, steps []Step, long LongForm) error {
	switch {
	case v.Kind == document.List:
		list, rest := v.Key, "."+steps[0].Word
		return s.Mistakef("%s is a list; say which item, as in %s, or all, as in %s", list, list+"[0]"+rest, list+"[*]"+rest)
	case v.IsNull():
		*v = document.Value{Key: v.Key, Kind: document.Map}
	case v.IsScalar():
		entries := long(*v)
		if entries == nil {
			return s.Mistakef("%s has no keys; end the key before %s", v.Describe(), input.Quote(steps[0].Word))
		}
		*v = document.Value{Key: v.Key, Line: v.Line, Kind: document.Map, Items: entries}
	}
	at, used := findEntry(v, steps)
	if at < 0 {
		at, used = len(v.Items), 1
		v.Items = append(v.Items, document.Value{Key: steps[0].Word})
	}
	return s.put(&v.Items[at], steps[used:], long)
}

// findEntry returns the entry that some steps begin with, and how many name it: a column's name may hold dots.
func findEntry(m *document.Value, steps []Step) (at, used int) {
	var parts []string
	for i, step := range steps {
		if i > 0 && step.Picks {
			break
		}
		parts = append(parts, step.Word)
		key := strings.Join(parts, ".")
		at = slices.IndexFunc(m.Items, func(v document.Value) bool { return v.Key == key })
		if at < 0 {
			at = slices.IndexFunc(m.Items, func(v document.Value) bool { return input.Fold(v.Key) == input.Fold(key) })
		}
		if at >= 0 {
			return at, i + 1
		}
	}
	return -1, 0
}

func nameOf(item *document.Value) string {
	for _, key := range []string{"name", "id"} {
		if name := item.Get(key); name != nil {
			return name.Text
		}
	}
	return item.Text
}

// number returns the index that a step gives, or -1.
func (s Step) number() int {
	n, err := strconv.ParseUint(s.Word, 10, 31)
	if err != nil || s.quoted {
		return -1
	}
	return int(n)
}

// Pick returns the items that a step chooses, given the name of each.
func (s *Setting) Pick(step Step, names []string) (picked []int, err error) {
	for i, name := range names {
		switch n := step.number(); {
		case step.Word == "*" && !step.quoted, n == i, n < 0 && name == step.Word:
			picked = append(picked, i)
		}
	}
	named := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	switch {
	case picked != nil:
		return picked, nil
	case step.number() >= 0 || len(named) == 0:
		return nil, s.Mistakef("there is no item [%s]; the list has %s, numbered from 0",
			step.Word, words.Count(len(names), "item"))
	}
	return nil, s.Mistakef("no item is named %s; %s", input.Quote(step.Word), input.Suggest(step.Word, named))
}
