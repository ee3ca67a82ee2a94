package network

import (
	"bufio"
	"cmp"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

// nodeLink reads the JSON of NetworkX's node_link_data, which is also D3's.
type nodeLink struct {
	*builder
	json   *document.JSON
	record record
}

func readNodeLink(b *builder, text *bufio.Reader) error {
	r := &nodeLink{builder: b, json: document.NewJSON(b.File, text)}
	b.directed, b.declared = false, true
	lists := 0
	for key := range r.json.Entries {
		switch b.Line = r.json.Line; key {
		case "directed":
			value := string(r.json.Scalar())
			if b.directed = value == "true"; !b.directed && value != "false" {
				b.faultf("directed is %s; use true or false", input.Quote(value))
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
	return input.Place{File: b.File}.Errorf(`a network in JSON needs one list named "links" or "edges", as NetworkX writes it, or else GeoJSON features`)
}

func (r *nodeLink) readGraph() {
	if r.json.Kind() != document.Map {
		return
	}
	for key := range r.json.Entries {
		if key == "crs" && r.json.Kind() == document.Quoted {
			r.nodes.geographic = isLonLat(r.json.Scalar())
		}
	}
}

func (r *nodeLink) each(read func()) {
	for range r.json.Items {
		if !r.faults.Full() {
			r.Line = r.json.Line
			r.record.reset()
			read()
		}
	}
}

func (r *nodeLink) readNode() {
	for key := range r.json.Entries {
		if key != "pos" || r.json.Kind() != document.List {
			readAttribute(r.json, &r.record, key, key == "id")
		} else if position := r.json.Value().Items; len(position) >= 2 {
			r.record.add("x", []byte(position[0].Text))
			r.record.add("y", []byte(position[1].Text))
		}
	}
	at := r.record.find("id")
	id := r.record.value(at)
	if at < 0 { // links then name a node by its place in the list
		id = strconv.AppendInt(nil, int64(r.nodes.ids.Len()), 10)
	}
	r.addRecordNode(id, &r.record)
}

func (r *nodeLink) readLink() {
	from, to := cmp.Or(r.source.Columns["from"], "source"), cmp.Or(r.source.Columns["to"], "target")
	for key := range r.json.Entries {
		readAttribute(r.json, &r.record, key, key == from || key == to)
	}
	r.addRecordArc(&r.record, r.record.find(from, "from"), r.record.find(to, "to"))
}

// readAttribute adds the next value to a record. A null is empty, and a list or map stands as
// a placeholder that is no number. A node's id may be a list, as Python's tuples become: [0,1].
func readAttribute(j *document.JSON, r *record, key string, isID bool) {
	switch kind := j.Kind(); {
	case kind == document.List && isID:
		value := j.Value()
		r.add(key, appendTuple(nil, &value))
	case kind == document.List:
		r.add(key, []byte("[…]"))
	case kind == document.Map:
		r.add(key, []byte("{…}"))
	default:
		text := j.Scalar()
		if kind == document.Bare && string(text) == "null" {
			text = nil
		}
		r.add(key, text)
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
