package report

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

// layer is a table with the geometry of each of its places, in the source's coordinates.
type layer struct {
	*table
	shapes []orb.Geometry
}

// layers gives tables their geometries, for a format that the errors name.
func (s *scene) layers(format string, tables ...*table) ([]layer, error) {
	if s.in.Places == nil || len(s.in.Places.X) == 0 {
		return nil, input.Errorf("%s needs the nodes' positions; give a node table with lon and lat, "+
			"or write .html or .svg, which lay the network out", format)
	}
	layers := make([]layer, len(tables))
	for i, t := range tables {
		layers[i].table = t
		for _, place := range t.places {
			if at := slices.IndexFunc(place.Nodes, s.unplaced); at >= 0 {
				return nil, input.Errorf("%s needs the position of node %s; "+
					"add it to the node table, or write .html or .svg", format, input.Quote(s.in.NodeID(place.Nodes[at])))
			}
			layers[i].shapes = append(layers[i].shapes, s.geometry(place))
		}
	}
	return layers, nil
}

func (s *scene) unplaced(v instance.Node) bool {
	return math.IsNaN(s.in.Places.X[v] + s.in.Places.Y[v])
}

func (s *scene) geometry(place instance.Path) orb.Geometry {
	p := s.in.Places
	point := func(v instance.Node) orb.Point { return orb.Point{p.X[v], p.Y[v]} }
	if len(place.Arcs) == 0 {
		return point(place.Nodes[0])
	}
	line := orb.LineString{point(place.Nodes[0])}
	for i, a := range place.Arcs {
		x, y := p.Shapes.Of(a)
		for k := range x {
			line = append(line, orb.Point{x[k], y[k]})
		}
		if s.in.From[a] != place.Nodes[i] {
			slices.Reverse(line[len(line)-len(x):])
		}
		line = append(line, point(place.Nodes[i+1]))
	}
	if p.Geographic {
		return cutAtAntimeridian(line)
	}
	return line
}

// cutAtAntimeridian parts a line where it crosses 180°, as RFC 7946 asks.
func cutAtAntimeridian(line orb.LineString) orb.Geometry {
	var parts orb.MultiLineString
	part := orb.LineString{line[0]}
	for _, to := range line[1:] {
		from := part[len(part)-1]
		if apart := math.Abs(to.Lon() - from.Lon()); apart > 180 && apart < 360 {
			side := math.Copysign(180, from.Lon())
			lat := from.Lat() + (to.Lat()-from.Lat())*math.Abs(side-from.Lon())/(360-apart)
			parts, part = append(parts, append(part, orb.Point{side, lat})), orb.LineString{{-side, lat}}
		}
		part = append(part, to)
	}
	if len(parts) == 0 {
		return part
	}
	return append(parts, part)
}

// inWGS84 reports whether the coordinates are those that GeoJSON and KML take for granted.
func inWGS84(p *instance.Places) bool {
	if p.CRS.Authority == "" || p.CRS.Code == 0 {
		return p.Geographic && (p.CRS.WKT == "" || strings.Contains(p.CRS.WKT, "WGS"))
	}
	return strings.EqualFold(p.CRS.Authority, "EPSG") && p.CRS.Code == wgs84 ||
		strings.EqualFold(p.CRS.Authority, "OGC") && p.CRS.Code == 84
}

const wgs84 = 4326 // its EPSG code
