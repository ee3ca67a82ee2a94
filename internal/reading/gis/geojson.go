package gis

import (
	"bufio"
	"math"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
)

// geoJSON reads a FeatureCollection (RFC 7946), or a sequence of features (RFC 8142).
type geoJSON struct {
	*layers
	json    *document.JSON
	feature feature
	kind    string // the type of the feature's geometry
}

func readGeoJSON(l *layers, text *bufio.Reader) error {
	g := &geoJSON{layers: l, json: document.NewJSON(l.file.Name, text)}
	for g.json.More() {
		g.readObject()
	}
	return g.json.End()
}

// readObject reads a feature or a collection of them.
func (g *geoJSON) readObject() {
	f, at, isCollection := &g.feature, g.json.Place, false
	f.reset()
	g.kind = ""
	for key := range g.json.Entries {
		switch kind := g.json.Kind(); {
		case key == "features":
			for range g.json.Items {
				g.readObject()
			}
			isCollection = true
		case key == "crs" && kind == document.Map:
			crs := g.json.Value()
			g.crs = crsOf(crs.Get("properties"))
		case key == "id" && kind <= document.Quoted:
			f.id = append(f.id, g.json.Scalar()...)
		case key == "properties" && kind == document.Map:
			for name := range g.json.Entries {
				f.properties.AddJSON(g.json, name)
			}
		case key == "geometry" && kind == document.Map:
			g.readGeometry()
		}
	}
	if f.Place = at; !isCollection {
		g.addFeature()
	}
}

// crsOf reads the properties of the member crs, which GeoJSON had before RFC 7946.
func crsOf(properties *document.Value) geometry.CRS {
	switch {
	case properties == nil:
	case properties.Get("name") != nil:
		return geometry.NamedCRS(properties.Get("name").Text)
	case properties.Get("code") != nil:
		return geometry.NamedCRS("EPSG:" + properties.Get("code").Text)
	case properties.Get("href") != nil:
		return geometry.NamedCRS(properties.Get("href").Text)
	}
	return geometry.CRS{}
}

func (g *geoJSON) readGeometry() {
	for key := range g.json.Entries {
		switch key {
		case "type":
			g.kind = string(g.json.Scalar())
		case "coordinates":
			g.readCoordinates()
			g.feature.EndPart()
		}
	}
}

// readCoordinates reads a position, or lists of them, which become parts.
func (g *geoJSON) readCoordinates() {
	var numbers [4]float64
	count := 0
	for range g.json.Items {
		if g.json.Kind() == document.List {
			g.readCoordinates()
			continue
		}
		text := g.json.Scalar()
		value, _, ok := input.Number(text, input.Plain)
		if count < 2 && (!ok || !(math.Abs(value) <= input.MaxNumber)) {
			g.json.Fail(g.json.Errorf("the coordinate %s is not a finite number; mend it", input.Quote(text)))
		}
		numbers[min(count, 3)] = value
		count++
	}
	switch count {
	case 0:
		g.feature.EndPart()
	case 1:
		g.json.Fail(g.json.Errorf("a position has one number; give longitude and latitude"))
	default:
		g.feature.Add(numbers[0], numbers[1])
		if count > 2 {
			g.feature.SetHeight(numbers[2])
		}
	}
}

func (g *geoJSON) addFeature() {
	switch f := &g.feature; {
	case (g.kind == "Point" || g.kind == "MultiPoint") && len(f.Points) == 1:
		f.Kind = geometry.Site
	case g.kind == "GeometryCollection":
		g.faults.Addf(f.Place, "a GeometryCollection may hide lines; split it into features of one geometry each")
		return
	case g.kind != "LineString" && g.kind != "MultiLineString" && g.kind != "":
		return
	case len(f.Points) == 0:
	case g.kind == "":
		g.faults.Addf(f.Place, "a geometry has no type; give it one, such as LineString")
		return
	default:
		f.Kind = geometry.Line
	}
	g.add(&g.feature)
}
