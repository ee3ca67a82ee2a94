package search

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

const landmarkCount = 4

// Landmarks bounds the distance between any two nodes by their distances from and to a few far ones (Goldberg and
// Harrelson, SODA 2005). It heeds no rule, so it serves all requests, and on a grid it is exact.
type Landmarks struct {
	// places holds, by node, its distance from each landmark and minus its distance to each. No step raises
	// one by more than its length.
	places [][2 * landmarkCount]float64
}

// NewLandmarks measures a network in a metric, in which some length is typical. It takes eight searches of the whole.
func NewLandmarks(g *instance.Graph, metric *route.Metric, typical float64) *Landmarks {
	// Lengths are rounded down to a few binary digits, so that all sums and differences are exact.
	const digits = 12
	unit := math.Ldexp(1, math.Ilogb(typical)-digits)
	darts := Tabulate(nil, g, nil, func(from instance.Node, step instance.Step) float64 {
		return unit * min(math.Floor(metric.Along(step.Arc, from, step.Node)/unit), 1<<(2*digits))
	})
	l := &Landmarks{make([][2 * landmarkCount]float64, g.Nodes)}
	var spreader Spreader
	nearest, _ := spreader.Distances(nil, g, darts, g.From[:1], Forward)
	var table []float64
	for k := range landmarkCount {
		landmark := []instance.Node{farthest(nearest)}
		table, _ = spreader.Distances(table, g, darts, landmark, Backward)
		for v, distance := range table {
			l.places[v][landmarkCount+k] = -distance
		}
		table, _ = spreader.Distances(table, g, darts, landmark, Forward)
		for v, distance := range table {
			l.places[v][k] = distance
			// The sum finds the corners of a grid, where the least would find its middle.
			if k == 0 {
				nearest[v] = 0
			}
			nearest[v] += math.Sqrt(distance)
		}
	}
	return l
}

func farthest(distances []float64) (v instance.Node) {
	most := -1.0
	for u, distance := range distances {
		if distance > most && !math.IsInf(distance, 1) {
			v, most = instance.Node(u), distance
		}
	}
	return v
}

// Distance returns a length that no way from one node to another is under.
func (l *Landmarks) Distance(from, to instance.Node) (least float64) {
	start, end := &l.places[from], &l.places[to]
	for k := range start {
		if rise := end[k] - start[k]; rise > least {
			least = rise
		}
	}
	return least
}
