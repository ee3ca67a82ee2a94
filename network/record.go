package network

import (
	"bytes"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// record is the attributes of one node or arc, in a format that may give them in any order.
type record struct {
	keys   []string
	values instance.Names
}

func (r *record) reset() {
	r.keys, r.values.Text, r.values.Ends = r.keys[:0], r.values.Text[:0], r.values.Ends[:0]
}

// add keeps an attribute. Past the limit on columns it keeps just enough to trip that limit.
func (r *record) add(key string, value []byte) {
	if len(r.keys) <= input.MaxColumns+2 {
		r.keys = append(r.keys, key)
		r.values.Add(value[:min(len(value), input.MaxNameBytes+1)])
	}
}

// find returns the place of the first of some keys that the record has, or -1.
func (r *record) find(keys ...string) int {
	for _, wanted := range keys {
		for i, key := range r.keys {
			if key == wanted {
				return i
			}
		}
	}
	return -1
}

func (r *record) value(i int) []byte {
	if i < 0 {
		return nil
	}
	return r.values.Bytes(i)
}

// addRecordArc adds an arc with the attributes of a record, but for the two that gave its ends.
func (b *builder) addRecordArc(r *record, from, to int) {
	b.addArc(r.value(from), r.value(to))
	b.setRecord(r, from, to)
}

func (b *builder) setRecord(r *record, from, to int) {
	for i, key := range r.keys {
		if i != from && i != to {
			b.setNamed(key, r.value(i))
		}
	}
}

// addRecordNode adds a node with what a record says of it.
func (b *builder) addRecordNode(id []byte, r *record) {
	b.nodes.add(id, b.Place)
	for i, key := range r.keys {
		b.nodes.set(b.nodes.field(key, b.source.NodeColumns), input.Trim(r.value(i)), input.Plain)
		b.nodes.setCell(b.nodes.column(key), input.Trim(r.value(i)), input.Plain)
	}
}

// isLonLat reports whether a coordinate reference system, as OSMnx or GeoJSON names it, is in degrees.
func isLonLat(crs []byte) bool {
	name := string(bytes.ToLower(input.Trim(crs)))
	for _, code := range [...]string{":4326", "/4326", ":4269", ":4258", "crs84"} {
		if strings.HasSuffix(name, code) {
			return true
		}
	}
	return strings.Contains(name, "+proj=longlat")
}
