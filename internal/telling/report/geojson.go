package report

import (
	"bufio"
	"encoding/json"
	"fmt"

	"github.com/paulmach/orb/geojson"

	"github.com/skein-solver/skein/internal/instance"
)

// writeGeoJSON writes a line for each path, and without an answer the obstacle and the ends that it parts.
// What has no place on a map goes into the member skein.
func writeGeoJSON(w *bufio.Writer, s *scene) error {
	tables := []*table{s.pathTable()}
	if !s.answered() {
		tables = []*table{s.obstacleTable(), s.nodeTable(), s.pathTable()}
	}
	layers, err := s.layers("GeoJSON", tables...)
	if err != nil {
		return err
	}
	collection := geojson.NewFeatureCollection()
	for _, l := range layers {
		for i, shape := range l.shapes {
			feature := geojson.NewFeature(shape)
			switch feature.Properties = l.record(i); l.name {
			case "paths":
				feature.Properties["kind"], feature.Properties["stroke"] = s.pathKind(), palette[i%len(palette)]
			case "obstacle":
				feature.Properties["kind"] = "obstacle"
			}
			collection.Append(feature)
		}
	}
	summary := s.summaryTable().record(0)
	for _, t := range []*table{s.sharedTable(), listTable("moved", "name", s.moved()), s.unroutedTable()} {
		var records []map[string]any
		for i := range t.rows {
			records = append(records, t.record(i))
		}
		if records != nil {
			summary[t.name] = records
		}
	}
	collection.ExtraMembers = geojson.Properties{"skein": summary}
	if name := crsName(s.in.Places); name != "" {
		// RFC 7946 dropped this member of the 2008 specification, but GDAL and QGIS still follow it.
		collection.ExtraMembers["crs"] = map[string]any{"type": "name", "properties": map[string]string{"name": name}}
	}
	return json.NewEncoder(w).Encode(collection)
}

// pathKind keeps a program that picks the features of the kind path from taking others for an answer.
func (s *scene) pathKind() string {
	switch {
	case s.answered():
		return "path"
	case s.result.Status == unfit:
		return "unfit"
	}
	return "nearest"
}

// crsName returns a URN, or else the WKT, which GDAL takes too. It is "" for WGS 84 and for an unknown system.
func crsName(p *instance.Places) string {
	switch {
	case inWGS84(p):
		return ""
	case p.CRS.Authority != "" && p.CRS.Code != 0:
		return fmt.Sprintf("urn:ogc:def:crs:%s::%d", p.CRS.Authority, p.CRS.Code)
	}
	return p.CRS.WKT
}
