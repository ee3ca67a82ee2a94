package gis

import (
	"math"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/table"
)

// Sites is the points of a layer, which name the nodes that lie on them.
type Sites struct {
	points  []geometry.Point
	places  []input.Place
	labels  instance.Names
	records draft.Records
	crs     geometry.CRS
}

// siteNames are the properties that name a point, the most telling first.
var siteNames = table.Role{
	Headings: strings.Fields("label name id sitename nodename site node city station code ref siteid nodeid"),
}

func (s *Sites) add(f *feature) error {
	if !f.Points[0].Finite() {
		return f.Errorf("a coordinate is not a finite number; mend it")
	}
	label := f.properties.Value(f.properties.Find("label", "name", "id"))
	if len(label) == 0 {
		label = f.properties.Value(table.Layout{}.Find(f.properties.Keys, siteNames))
	}
	if len(label) == 0 {
		label = f.id
	}
	if len(label) > input.MaxNameBytes || len(s.points) == input.MaxNodes || !s.records.Add(&f.properties) {
		return f.Errorf("a point's name is longer than %d bytes, or all points take over 4 GiB, which are the limits",
			input.MaxNameBytes)
	}
	s.points, s.places = append(s.points, f.Points[0]), append(s.places, f.Place)
	draft.AddName(&s.labels, input.Trim(label))
	return nil
}

// describe gives the last node of a list what a point says of it, but for its position.
func (s *Sites) describe(list *draft.NodeList, site int, r *draft.Record) {
	list.Set(draft.LabelField, s.labels.Bytes(site), input.Plain)
	s.records.Get(site, r)
	for i, key := range r.Keys {
		list.SetCell(list.Column(key), input.Trim(r.Value(i)), input.Plain)
	}
}

// List makes the points the listed nodes of a network whose arcs name their ends.
func (s *Sites) List(d *draft.Draft, layout table.Layout) {
	var r draft.Record
	list := &d.Listed
	d.CRS, list.Geographic = s.crs.CRS, isGeographic(s.crs, s.points)
	for site, p := range s.points {
		s.records.Get(site, &r)
		id := input.Trim(r.Value(layout.Find(r.Keys, layout.Required[0])))
		if len(id) == 0 {
			id = s.labels.Bytes(site)
		}
		list.Add(id, s.places[site])
		list.Put(draft.XField, p.X)
		list.Put(draft.YField, p.Y)
		s.describe(list, site, &r)
	}
}

// isGeographic reports whether points are in degrees: the system allows it, and they fit the globe.
func isGeographic(crs geometry.CRS, points []geometry.Point) bool {
	east := 180.0
	if crs.Known() {
		east = 360 // maps of the Pacific count on past the antimeridian
	}
	return !crs.Planar && !slices.ContainsFunc(points, func(p geometry.Point) bool {
		return math.Abs(p.X) > east || math.Abs(p.Y) > 90
	})
}
