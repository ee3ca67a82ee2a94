package formats

import (
	"bufio"
	"cmp"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// nodeLink reads the JSON of NetworkX's node_link_data, which is also D3's.
type nodeLink struct {
	*draft.Draft
	json   *document.JSON
	record draft.Record
}

func readNodeLink(b *draft.Draft, text *bufio.Reader) error {
	r := &nodeLink{Draft: b, json: document.NewJSON(b.File, text)}
	b.Directed, b.Declared = false, true
	lists := 0
	for key := range r.json.Entries {
		switch b.Line = r.json.Line; key {
		case "directed":
			value := string(r.json.Scalar())
			if b.Directed = value == "true"; !b.Directed && value != "false" {
				b.Faultf("directed is %s; use true or false", input.Quote(value))
			}
		case "graph":
			r.readGraph()
		case "nodes":
			r.each(r.readNode)
		case "links", "edges":
			lists++
			r.each(r.readLink)
		}
	}
	if err := r.json.End(); err != nil || lists == 1 {
		return err
	}
	return input.Place{File: b.File}.Errorf(`a network in JSON needs one list named "links" or "edges", as NetworkX ` +
		`writes it, or else GeoJSON features`)
}

func (r *nodeLink) readGraph() {
	if r.json.Kind() != document.Map {
		return
	}
	for key := range r.json.Entries {
		if key == "crs" && r.json.Kind() == document.Quoted {
			r.SetCRS(geometry.NamedCRS(string(r.json.Scalar())))
		}
	}
}

func (r *nodeLink) each(read func()) {
	for range r.json.Items {
		if !r.Faults.Full() {
			r.Line = r.json.Line
			r.record.Reset()
			read()
		}
	}
}

func (r *nodeLink) readNode() {
	for key := range r.json.Entries {
		if key != "pos" || r.json.Kind() != document.List {
			readAttribute(r.json, &r.record, key, key == "id")
		} else if position := r.json.Value().Items; len(position) >= 2 {
			r.record.Add("x", []byte(position[0].Text))
			r.record.Add("y", []byte(position[1].Text))
		}
	}
	at := r.record.Find("id")
	id := r.record.Value(at)
	if at < 0 { // links then name a node by its place in the list
		id = strconv.AppendInt(nil, int64(r.Nodes.IDs.Len()), 10)
	}
	r.AddRecordNode(id, &r.record)
}

func (r *nodeLink) readLink() {
	from, to := cmp.Or(r.Settings.Columns["from"], "source"), cmp.Or(r.Settings.Columns["to"], "target")
	for key := range r.json.Entries {
		readAttribute(r.json, &r.record, key, key == from || key == to)
	}
	r.AddRecordArc(&r.record, r.record.Find(from, "from"), r.record.Find(to, "to"))
}

// readAttribute adds the next value to a record. A node's id may be a list, as Python's tuples become: [0,1].
func readAttribute(j *document.JSON, r *draft.Record, key string, isID bool) {
	if isID && j.Kind() == document.List {
		value := j.Value()
		r.Add(key, appendTuple(nil, &value))
	} else {
		r.AddJSON(j, key)
	}
}

func appendTuple(text []byte, value *document.Value) []byte {
	if value.IsScalar() {
		return append(text, value.Text...)
	}
	text = append(text, '[')
	for i := range value.Items {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendTuple(text, &value.Items[i])
	}
	return append(text, ']')
}
