package layout

import (
	"math"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

func TestScale(t *testing.T) {
	const feet = `PROJCS["x",GEOGCS["y",UNIT["degree",0.01745]],PROJECTION["Transverse_Mercator"],UNIT["foot",0.3048]]`
	for name, c := range map[string]struct {
		places instance.Places
		want   Scale
	}{
		"degrees": {instance.Places{Geographic: true}, Scale{222390.16, true, 61, 2, 0.5}},
		"feet":    {instance.Places{CRS: instance.CRS{WKT: feet}}, Scale{Size: 0.6096, Metric: true}},
		"Mercator": {instance.Places{CRS: instance.CRS{WKT: `PROJCS["x",PROJECTION["Mercator_1SP"],UNIT["m",1]]`}},
			Scale{Size: 2}},
		"unknown": {instance.Places{}, Scale{Size: 2}},
	} {
		c.places.X, c.places.Y = []float64{10, 11}, []float64{59, 61}
		graph := &instance.Graph{Nodes: 2, From: []instance.Node{0}, To: []instance.Node{1}}
		got := New(&instance.Instance{Graph: graph, Places: &c.places}).Scale
		off := math.Abs(got.Size/c.want.Size-1) + math.Abs(got.North-c.want.North) +
			math.Abs(got.Degrees-c.want.Degrees) + math.Abs(got.Narrowing-c.want.Narrowing)
		if off > 1e-6 || got.Metric != c.want.Metric {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestArcsKeepTheirShapesAndParallelsPart(t *testing.T) {
	graph := &instance.Graph{Nodes: 2, From: []instance.Node{0, 0, 1}, To: []instance.Node{1, 1, 0}}
	shapes := instance.Shapes{X: []float64{0, 4}, Y: []float64{2, 2}, Ends: []uint32{2, 2, 2}}
	d := New(&instance.Instance{Graph: graph,
		Places: &instance.Places{X: []float64{0, 4}, Y: []float64{0, 0}, Shapes: shapes}})
	backwards := d.Course(graph, instance.Path{Nodes: []instance.Node{1, 0}, Arcs: []instance.Arc{0}})
	if !slices.Equal(backwards, []int32{1, 3, 2, 0}) || d.X[3] != 1 || d.Y[3] != 0 {
		t.Errorf("the shaped arc passes %v of %v, %v", backwards, d.X, d.Y)
	}
	second, _ := d.Bends(1)
	third, _ := d.Bends(2)
	if (d.Y[second]-d.Y[0])*(d.Y[third]-d.Y[0]) >= 0 {
		t.Errorf("the straight arcs do not bow to either side: %v", d.Y)
	}
}
