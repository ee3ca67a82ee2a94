package report

import (
	"bufio"
	"encoding/json"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/solving/instance"
)

// writeGeoJSON writes a line for each path of the answer, or else the obstacle and the ends that it parts.
func writeGeoJSON(w *bufio.Writer, s *scene) error {
	if s.in.Places == nil || len(s.in.Places.X) == 0 {
		return input.Errorf("GeoJSON needs the nodes' positions; give a node table with lon and lat, or write .html or .svg, which lay the network out")
	}
	c := &collection{scene: s, features: geojson.NewFeatureCollection()}
	weights := s.weights()
	for i, path := range s.answer() {
		start, goal := ends(path)
		properties := geojson.Properties{
			"kind": "path", "path": i, "name": s.in.Requests[path.Request].Name,
			"from": s.in.NodeID(start), "to": s.in.NodeID(goal), "stroke": palette[i%len(palette)],
		}
		for _, weight := range weights {
			properties[s.heading(weight)] = s.in.Length(path, weight)
		}
		c.add(c.line(path.Nodes...), properties)
	}
	if !s.answered() {
		c.addObstacle()
	}
	if c.err != nil {
		return c.err
	}
	return json.NewEncoder(w).Encode(c.features)
}

type collection struct {
	*scene
	features *geojson.FeatureCollection
	err      error // about a node without a position
}

func (c *collection) add(geometry orb.Geometry, properties geojson.Properties) {
	feature := geojson.NewFeature(geometry)
	feature.Properties = properties
	c.features.Append(feature)
}

func (c *collection) addObstacle() {
	for _, a := range c.blocked.Arcs {
		from, to := c.in.From[a], c.in.To[a]
		c.add(c.line(from, to), geojson.Properties{"kind": "obstacle", "from": c.in.NodeID(from), "to": c.in.NodeID(to)})
	}
	for v := range instance.Node(c.in.Nodes) {
		var kind string
		switch roles := c.roles[v]; {
		case roles&roleBlocked != 0:
			kind = "obstacle"
		case roles&roleStart != 0:
			kind = "start"
		case roles&roleGoal != 0:
			kind = "end"
		default:
			continue
		}
		c.add(c.point(v), geojson.Properties{"kind": kind, "name": c.in.NodeID(v)})
	}
}

func (c *collection) point(v instance.Node) orb.Point {
	p := orb.Point{c.in.Places.X[v], c.in.Places.Y[v]}
	if math.IsNaN(p[0]+p[1]) && c.err == nil {
		c.err = input.Errorf("GeoJSON needs the position of node %s; add it to the node table, or write .html or .svg", input.Quote(c.in.NodeID(v)))
	}
	return p
}

// line joins some nodes. It is cut where it crosses the antimeridian, as RFC 7946 asks.
func (c *collection) line(nodes ...instance.Node) orb.Geometry {
	var parts orb.MultiLineString
	part := orb.LineString{c.point(nodes[0])}
	for _, v := range nodes[1:] {
		from, to := part[len(part)-1], c.point(v)
		if apart := math.Abs(to.Lon() - from.Lon()); c.in.Places.Geographic && apart > 180 && apart < 360 {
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
