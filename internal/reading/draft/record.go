package draft

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Record is the attributes of one node or arc, in a format that may give them in any order.
type Record struct {
	Keys   []string
	values instance.Names
}

// Reset empties the record, and keeps its memory.
func (r *Record) Reset() {
	r.Keys, r.values.Text, r.values.Ends = r.Keys[:0], r.values.Text[:0], r.values.Ends[:0]
}

// Add keeps an attribute. Far past the limits it keeps just enough to trip them.
func (r *Record) Add(key string, value []byte) {
	if len(r.Keys) <= input.MaxColumns+2 {
		r.Keys = append(r.Keys, key)
		r.values.Add(value[:min(len(value), max(input.MaxNameBytes+1, 2*input.MaxLineBytes-len(r.values.Text)))])
	}
}

// AddJSON keeps the next value of a document. A null is empty. A list has bars between its items,
// and brackets around them so that it is no number. Of a map only its id is kept.
func (r *Record) AddJSON(j *document.JSON, key string) {
	switch kind := j.Kind(); kind {
	case document.List:
		text := []byte("[")
		for range j.Items {
			if j.Kind() <= document.Quoted && len(text) < input.MaxLineBytes {
				text = append(append(text, scalar(j)...), '|')
			}
		}
		r.Add(key, append(bytes.TrimSuffix(text, []byte("|")), ']'))
	case document.Map:
		text := []byte(someObject)
		for member := range j.Entries {
			if member == "id" && j.Kind() <= document.Quoted {
				text, _ = json.Marshal(map[string]string{"id": string(scalar(j))}) // a string always can be
			}
		}
		r.Add(key, text)
	default:
		r.Add(key, scalar(j))
	}
}

// someObject stands for a JSON object without an id.
const someObject = "{…}"

// IsObject reports whether a cell holds a JSON object.
func IsObject(cell []byte) bool {
	return len(cell) > 1 && cell[0] == '{' && (string(cell) == someObject || json.Valid(cell))
}

// EndName returns the node that a cell names. An object stands for its id, as in the Open Fibre Data Standard.
func (b *Draft) EndName(cell []byte) []byte {
	if len(cell) == 0 || cell[0] != '{' && cell[0] != '#' {
		return cell
	}
	return b.unusualEnd(cell)
}

func (b *Draft) unusualEnd(cell []byte) []byte {
	if input.IsNoValue(cell) {
		b.Faultf("an end is %s, which is a spreadsheet's error and no node; mend it", input.Quote(cell))
	}
	if !IsObject(cell) {
		return cell
	}
	var object struct{ ID any }
	decoder := json.NewDecoder(bytes.NewReader(cell))
	decoder.UseNumber()
	if decoder.Decode(&object) != nil || object.ID == nil {
		b.Faultf("an end is an object without an id; give it one, or put the node's name in its place")
		return cell
	}
	return fmt.Append(nil, object.ID)
}

func scalar(j *document.JSON) []byte {
	kind := j.Kind()
	if text := j.Scalar(); kind == document.Quoted || string(text) != "null" {
		return text
	}
	return nil
}

// AddMissing adds the attributes of another record, but for the keys that this one has.
func (r *Record) AddMissing(other *Record) {
	given := len(r.Keys)
	for i, key := range other.Keys {
		if !slices.Contains(r.Keys[:given], key) {
			r.Add(key, other.Value(i))
		}
	}
}

// Find returns the place of the first of some keys that the record has, or -1.
func (r *Record) Find(keys ...string) int {
	for _, wanted := range keys {
		for i, key := range r.Keys {
			if key == wanted {
				return i
			}
		}
	}
	return -1
}

// Size returns the bytes of all values.
func (r *Record) Size() int { return len(r.values.Text) }

// Value returns the value at a place, or nothing for -1.
func (r *Record) Value(i int) []byte {
	if i < 0 {
		return nil
	}
	return r.values.Bytes(i)
}

// AddRecordArc adds an arc with the attributes of a record, but for the two that gave its ends.
func (b *Draft) AddRecordArc(r *Record, from, to int) {
	b.AddArc(b.EndName(r.Value(from)), b.EndName(r.Value(to)))
	b.SetRecord(r, from, to)
}

// SetRecord gives the last arc the attributes of a record, but for those at two places.
func (b *Draft) SetRecord(r *Record, from, to int) {
	if !b.Expand(r.Size()) {
		return
	}
	for i, key := range r.Keys {
		if i != from && i != to {
			b.SetNamed(key, r.Value(i))
		}
	}
}

// AddRecordNode adds a node with what a record says of it.
func (b *Draft) AddRecordNode(id []byte, r *Record) {
	b.Nodes.Add(id, b.Place)
	if !b.Expand(r.Size()) {
		return
	}
	for i, key := range r.Keys {
		b.Nodes.Set(b.Nodes.field(key, b.Settings.NodeColumns), input.Trim(r.Value(i)), input.Plain)
		b.Nodes.SetCell(b.Nodes.Column(key), input.Trim(r.Value(i)), input.Plain)
	}
}

// Expand counts text that a default or a feature gives to many arcs or nodes. It reports false once that is too much.
func (b *Draft) Expand(size int) bool {
	if b.Source == nil {
		return true
	}
	err := b.Source.Expand(size)
	b.Faults.Stop(err)
	return err == nil
}

// Records keeps records for later, in flat arrays.
type Records struct {
	keys   []string
	values instance.Names
	ends   []int
}

// Add keeps a copy of a record. It reports false if there is no more room.
func (all *Records) Add(r *Record) bool {
	if !fits(&all.values, r.values.Text) {
		return false
	}
	all.keys = append(RoomFor(all.keys, len(r.Keys)), r.Keys...)
	for i := range r.Keys {
		AddName(&all.values, r.Value(i))
	}
	all.ends = append(all.ends, len(all.keys))
	return true
}

// Get fills a record with one that was kept.
func (all *Records) Get(number int, r *Record) {
	r.Reset()
	start := 0
	if number > 0 {
		start = all.ends[number-1]
	}
	for i := start; i < all.ends[number]; i++ {
		r.Add(all.keys[i], all.values.Bytes(i))
	}
}
