package route

import "github.com/skein-solver/skein/internal/instance"

// Scatter returns a number from 0 to 1 that looks random, and is the same for the same seed and arc.
// It lets a search put noise on every arc at the cost of those that it meets.
func Scatter(seed uint32, a instance.Arc) float64 {
	x := (uint32(a) + seed) * 0x9e3779b1
	return float64((x^x>>15)*0x85ebca6b) / (1 << 32)
}
