package gis

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/words"
)

// snap makes one node of the ends that lie within network.snap of each other, directly or in a chain.
// The first of them gives it its name and position. No length is added for the gap.
func (b *builder) snap(e *ends) {
	if b.named {
		b.Warnf("network.snap joins no ends, since the lines' properties name them")
		return
	}
	if b.crs.Planar && b.crs.Metres == 0 && !b.geographic {
		b.Faultf("network.snap is in metres, but the unit of the lines' coordinate system is not known; " +
			"save them in one that is, with: ogr2ogr -t_srs EPSG:4326 network.gpkg FILE")
		return
	}
	e.joined = newGroups(len(e.at))
	near := b.newGrid(e.at, b.Settings.Snap)
	join := func(u, v instance.Node, _ float64) {
		if e.mayMeet(u, v) {
			e.joined.join(u, v)
		}
	}
	if !near.pairs(join) {
		b.Faultf("network.snap is %v metres, within which hundreds of ends lie; use a smaller distance", b.Settings.Snap)
	}
	swallowed := 0
	for i := 0; i < len(e.of); i += 2 {
		u, v := e.of[i], e.of[i+1]
		if e.of[i], e.of[i+1] = e.joined.find(u), e.joined.find(v); u != v && e.of[i] == e.of[i+1] {
			swallowed++
		}
	}
	if swallowed > 0 {
		b.Warnf("network.snap joins both ends of %s, which no path then counts; use a smaller distance to keep them",
			words.Count(swallowed, "short line"))
	}
}

// grid finds the points within a radius of a place, by hashing cubes twice as wide as the radius:
// only 8 of them can hold any. Points of the globe lie in space, so poles and the antimeridian
// need no care. A search takes time linear in the points that are near.
type grid struct {
	radius float64
	space  func(geometry.Point) [3]float64 // in metres
	at     [][3]float64
	first  map[[3]int64]instance.Node // 1 + the first point of each cube
	next   []instance.Node            // 1 + the next point of the same cube
	budget int                        // comparisons that may yet be made
}

func (b *builder) newGrid(points []geometry.Point, radius float64) *grid {
	g := &grid{
		radius: radius, space: geometry.Point.InSpace, at: make([][3]float64, len(points)),
		first: make(map[[3]int64]instance.Node, len(points)), next: make([]instance.Node, len(points)),
		budget: 1e7 + 500*len(points),
	}
	if unit := cmp.Or(b.crs.Metres, 1); !b.geographic {
		g.space = func(p geometry.Point) [3]float64 { return [3]float64{p.X * unit, p.Y * unit} }
	}
	for v, p := range slices.Backward(points) {
		g.at[v] = g.space(p)
		cube := g.cube(g.at[v], 0)
		g.next[v], g.first[cube] = g.first[cube], instance.Node(v+1)
	}
	return g
}

func (g *grid) cube(at [3]float64, shift float64) (cube [3]int64) {
	const farthest = 1 << 60
	for axis, x := range at {
		cube[axis] = int64(max(-farthest, min(math.Floor((x+shift)/(2*g.radius)), farthest)))
	}
	return cube
}

func (g *grid) within(at [3]float64, visit func(v instance.Node, distance float64)) {
	low := g.cube(at, -g.radius)
	for corner := range int64(8) {
		cube := [3]int64{low[0] + corner&1, low[1] + corner>>1&1, low[2] + corner>>2}
		for v := g.first[cube] - 1; v >= 0 && g.budget > 0; v = g.next[v] - 1 {
			g.budget--
			x, y, z := g.at[v][0]-at[0], g.at[v][1]-at[1], g.at[v][2]-at[2]
			if distance := math.Sqrt(x*x + y*y + z*z); distance <= g.radius {
				visit(v, distance)
			}
		}
	}
}

// pairs visits each two points within the radius. It reports false if there are too many to visit.
func (g *grid) pairs(visit func(u, v instance.Node, distance float64)) bool {
	for u, at := range g.at {
		g.within(at, func(v instance.Node, distance float64) {
			if int(v) > u {
				visit(instance.Node(u), v, distance)
			}
		})
	}
	return g.budget > 0
}

// nearest returns the nearest point within the radius, or -1.
func (g *grid) nearest(p geometry.Point) instance.Node {
	best, least := instance.Node(-1), math.Inf(1)
	g.within(g.space(p), func(v instance.Node, distance float64) {
		if distance < least {
			best, least = v, distance
		}
	})
	return best
}
