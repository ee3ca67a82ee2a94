// Package document reads JSON and YAML into values that keep their text as written and their line.
package document

import (
	"bufio"
	"bytes"
	"io"

	"github.com/skein-solver/skein/internal/reading/input"
)

// Kind says what a value is.
type Kind uint8

// The kinds of value.
const (
	Bare   Kind = iota // a scalar without quotes: a number, a keyword, or in YAML any text
	Quoted             // a scalar that is text for certain
	List
	Map
)

// Value is a scalar, a list or a map.
type Value struct {
	Key   string // if it is an entry of a map
	Text  string
	Items []Value // of a list or a map, in the file's order
	Line  int32
	Kind  Kind
}

// IsScalar reports whether the value is neither a list nor a map.
func (v *Value) IsScalar() bool { return v.Kind <= Quoted }

// IsNull reports whether the value is left empty or says null.
func (v *Value) IsNull() bool {
	return v.Kind == Bare && (v.Text == "" || v.Text == "null" || v.Text == "Null" || v.Text == "NULL" || v.Text == "~")
}

// Get returns a map's entry, or nil.
func (v *Value) Get(key string) *Value {
	for i := range v.Items {
		if v.Kind == Map && v.Items[i].Key == key {
			return &v.Items[i]
		}
	}
	return nil
}

// Describe shows the value in a message.
func (v *Value) Describe() string {
	switch {
	case v.Kind == List:
		return "a list"
	case v.Kind == Map:
		return "a map"
	case v.Text == "":
		return "empty"
	}
	return input.Quote(v.Text)
}

// Read reads a whole document. Unless it is known to be JSON it may be YAML, of which JSON is a part.
func Read(name string, text *bufio.Reader, isJSON bool) (*Value, error) {
	if isJSON {
		return readJSON(name, text)
	}
	content, err := io.ReadAll(io.LimitReader(text, maxYAMLBytes+1))
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(input.Trim(content), []byte("{")) {
		// The JSON reader is many times faster, and takes larger files.
		value, err := readJSON(name, bufio.NewReader(io.MultiReader(bytes.NewReader(content), text)))
		if err == nil || len(content) > maxYAMLBytes {
			return value, err
		}
	}
	return readYAML(name, content)
}

func readJSON(name string, text *bufio.Reader) (*Value, error) {
	j := NewJSON(name, text)
	value := j.Value()
	return &value, j.End()
}

func tooDeep(at input.Place) error {
	return at.Errorf("values nest more than %d deep, which is the limit", input.MaxDepth)
}
