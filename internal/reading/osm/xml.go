package osm

import (
	"bufio"
	"bytes"
	"cmp"
	"math"
	"strconv"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// ReadXML reads OSM XML 0.6, as the API, Overpass, JOSM and osmium write it.
func ReadXML(d *draft.Draft, text *bufio.Reader) error {
	return read(d, func(e *extract) error {
		r := &xmlReader{extract: e, x: input.NewXML(d.File, text)}
		for range r.x.Children {
			for element := range r.x.Children {
				r.readElement(element)
			}
		}
		return r.x.Err()
	})
}

type xmlReader struct {
	*extract
	x       *input.XML
	text    tags
	ids     []int64
	members []member
}

func (r *xmlReader) readElement(element *input.Element) {
	if element.Name == "relation" {
		r.noteRelation(r.id(element, "id"), version(element))
	}
	if string(element.Bytes("action")) == "delete" || string(element.Bytes("visible")) == "false" {
		if element.Name == "way" {
			r.x.Fail(r.addWay(r.id(element, "id"), version(element), ignored, nil, nil))
		}
		return
	}
	switch element.Name {
	case "node":
		id := r.id(element, "id")
		r.readNode(id, element)
		r.readChildren()
		if len(r.text) > 0 {
			r.addNodeTags(id, r.text)
		}
	case "way":
		r.readChildren()
		r.x.Fail(r.addWay(r.id(element, "id"), version(element), r.profile.role(r.text), r.text, r.ids))
	case "relation":
		r.readChildren()
		if kind := r.profile.restricts(r.text); kind != "" {
			r.addRestriction(r.id(element, "id"), version(element), kind, r.members)
		}
	case "remark":
		if remark := input.Trim(r.x.Text()); bytes.HasPrefix(remark, []byte("runtime error")) {
			r.x.Fail(r.x.Place().Errorf("Overpass stopped early, saying %s; fetch the extract again", input.Quote(remark)))
		}
	}
}

func (r *xmlReader) id(element *input.Element, attribute string) int64 {
	id, err := strconv.ParseInt(string(element.Bytes(attribute)), 10, 64)
	if err != nil {
		r.x.Fail(r.x.Place().Errorf("the %s of this %s is %s; use a whole number",
			attribute, element.Name, input.Quote(element.Bytes(attribute))))
	}
	return id
}

func version(element *input.Element) int32 {
	number, _ := strconv.ParseInt(cmp.Or(string(element.Bytes("version")), "0"), 10, 32) // 0 if it is no number
	return int32(max(0, number))
}

// readNode keeps a node, unless it has no position, as where only ids were asked for.
func (r *xmlReader) readNode(id int64, element *input.Element) {
	if element.Bytes("lon") == nil && element.Bytes("lat") == nil {
		return
	}
	lon, _, okLon := input.Number(element.Bytes("lon"), input.Plain)
	lat, _, okLat := input.Number(element.Bytes("lat"), input.Plain)
	if r.Place = r.x.Place(); !okLon || !okLat {
		lon = math.NaN()
	}
	r.x.Fail(r.addNode(id, lon, lat))
}

func (r *xmlReader) readChildren() {
	r.text, r.ids, r.members = r.text[:0], r.ids[:0], r.members[:0]
	for child := range r.x.Children {
		switch child.Name {
		case "tag":
			r.text = append(r.text, child.Attribute("k"), child.Attribute("v"))
		case "nd":
			r.ids = append(r.ids, r.id(child, "ref"))
			r.readNode(r.ids[len(r.ids)-1], child)
		case "member":
			r.members = append(r.members, member{r.id(child, "ref"), child.Attribute("type") == "way", child.Attribute("role")})
		}
	}
}
