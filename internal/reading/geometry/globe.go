// Package geometry holds what the formats of map data share: shapes in their well-known encodings,
// coordinate reference systems, and distances on the globe.
package geometry

import "math"

// EarthRadius is the Earth's mean radius, in km.
const EarthRadius = 6371.0088

const radians = math.Pi / 180

// Point is a position: east and north, or longitude and latitude.
type Point struct{ X, Y float64 }

// Meets reports whether two positions are one place, as they are on both sides of a cut at the antimeridian.
func (p Point) Meets(q Point) bool {
	return p == q || p.Y == q.Y && p.X == -q.X && math.Abs(p.X) == 180
}

// GreatCircle is the haversine formula on a sphere of the Earth's mean radius, in km.
func GreatCircle(p, q Point) float64 {
	north, east := math.Sin((q.Y-p.Y)*radians/2), math.Sin((q.X-p.X)*radians/2)
	h := north*north + math.Cos(p.Y*radians)*math.Cos(q.Y*radians)*east*east
	return 2 * EarthRadius * math.Asin(math.Sqrt(max(0, min(1, h))))
}

// InSpace returns where a point of the globe is, in metres from the centre.
func (p Point) InSpace() [3]float64 {
	const radius = 1000 * EarthRadius
	sinLon, cosLon := math.Sincos(p.X * radians)
	sinLat, cosLat := math.Sincos(p.Y * radians)
	return [3]float64{radius * cosLat * cosLon, radius * cosLat * sinLon, radius * sinLat}
}
