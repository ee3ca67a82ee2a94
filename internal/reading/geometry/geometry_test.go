package geometry_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/skein-solver/skein/internal/reading/geometry"
)

// Past the pole a latitude names a place a second time, and rounding must not make that distance NaN.
func TestGreatCircleToTheSamePlace(t *testing.T) {
	for lat := range 90 {
		if km := geometry.GreatCircle(geometry.Point{Y: float64(lat)},
			geometry.Point{X: 180, Y: float64(180 - lat)}); !(km >= 0 && km < 0.001) {
			t.Errorf("at latitude %d it is %v km", lat, km)
		}
	}
}

func TestSystemsByName(t *testing.T) {
	const usFoot = 1200.0 / 3937
	const compound = `{"type": "CompoundCRS", "components": [{"type": "ProjectedCRS", "conversion": {"method":
		{"name": "Oblique Stereographic"}}, "coordinate_system": {"axis": [{"unit": "metre"}]}}, {"type": "VerticalCRS"}]}`
	for name, want := range map[string]struct {
		planar, stretches bool
		metres            float64
	}{
		"EPSG:6706": {}, "urn:ogc:def:crs:EPSG:9.8:4258": {}, "EPSG:9518": {}, "OGC:CRS84": {}, "{'init': 'epsg:4269'}": {},
		"http://www.opengis.net/def/crs/EPSG/0/2263": {true, false, usFoot},
		"EPSG:7415": {true, false, 1}, "EPSG:2263+5703": {true, false, usFoot}, compound: {true, false, 1},
		"urn:ogc:def:crs,crs:EPSG::28992,crs:EPSG::5709": {true, false, 1},
		"EPSG:3857": {true, true, 1}, "EPSG:4087": {true, true, 1}, "ESRI:54009": {true, true, 1},
		"+proj=utm +zone=18 +units=us-ft": {true, false, usFoot}, "+proj=merc": {true, true, 1},
		"EPSG:999999": {planar: true}, "my own grid": {planar: true},
		`COMPD_CS["Vertou",PROJCS["x",PROJECTION["Albers"],UNIT["ft",0.3048]],VERT_CS["h",UNIT["m",1]]]`: {true, false, 0.3048},
		`PROJCS["x",PROJECTION["Plate_Carree"],UNIT["m",1]]`:                                             {true, true, 1},
	} {
		got := geometry.NamedCRS(name)
		if got.Planar != want.planar || (got.Stretching != "") != want.stretches || math.Abs(got.Metres-want.metres) > 1e-9 {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestPartsInAnyOrderAndDirectionMakeOneLine(t *testing.T) {
	r := rand.New(rand.NewPCG(21, 3))
	for range 100 {
		var shape geometry.Shape
		parts := 1 + r.IntN(6)
		for _, part := range r.Perm(parts) {
			turned := r.IntN(2)
			for _, x := range [2]int{part + turned, part + 1 - turned} {
				shape.Add(float64(x), 0)
				shape.SetHeight(float64(10 * x))
			}
			shape.EndPart()
		}
		step := shape.Points[1].X - shape.Points[0].X
		shape.Chain()
		for i, p := range shape.Points {
			if want := shape.Points[0].X + step*float64((i+1)/2); p.X != want || shape.Height(i) != 10*want {
				t.Fatalf("got %v at the heights %v", shape.Points, shape.Heights)
			}
		}
		if len(shape.Points) != 2*parts {
			t.Fatalf("%d parts became %v", parts, shape.Points)
		}
	}
}
