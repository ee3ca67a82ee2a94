package layout

import (
	"math"
	"regexp"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
)

const metresPerDegree = 6_371_008.8 * math.Pi / 180 // on the Earth's mean sphere

// Scale turns lengths in a drawing into real ones.
type Scale struct {
	Size   float64 `json:"size"`   // of a drawing's unit, from north to south
	Metric bool    `json:"metric"` // Size is in metres, and else in the network's own units

	// A map of degrees is true from west to east only at one latitude. A unit there, at the height y, is
	// Size × cos(North − y × Degrees) / Narrowing. Narrowing is 0 in any other map.
	North     float64 `json:"north"`
	Degrees   float64 `json:"degrees"`
	Narrowing float64 `json:"narrowing"`
}

var (
	projected  = regexp.MustCompile(`^\s*(PROJCS|PROJCRS|PROJECTEDCRS)\[`)
	mercator   = regexp.MustCompile(`(?i)"(popular visualisation pseudo )?mercator`)
	lengthUnit = regexp.MustCompile(`UNIT\["[^"]*",\s*([\d.eE+-]+)`)
)

// metresPerUnit returns the size of a projected system's unit, which its WKT gives last, or 0 if that is
// not known. Mercator's metres do not count: in Helsinki two of them make one on the ground.
func metresPerUnit(crs instance.CRS) float64 {
	units := lengthUnit.FindAllStringSubmatch(crs.WKT, -1)
	if len(units) == 0 || !projected.MatchString(crs.WKT) || mercator.MatchString(crs.WKT) {
		return 0
	}
	metres, _ := strconv.ParseFloat(units[len(units)-1][1], 64) // 0 if it is no number
	return metres
}
