package gis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/geometry"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/words"
)

// This file measures the lines.

// length returns the length of a line, in km on the globe and otherwise in the file's units.
func (b *builder) length(l line) (length float64) {
	jump, _ := slices.BinarySearch(b.jumps, l.first+1)
	for i := l.first + 1; i <= l.last; i++ {
		switch p, q := b.points[i-1], b.points[i]; {
		case jump < len(b.jumps) && b.jumps[jump] == i:
			jump++
		case b.geographic:
			length += geometry.GreatCircle(b.crs.InDegrees(p), b.crs.InDegrees(q))
		default:
			length += math.Hypot(q.X-p.X, q.Y-p.Y)
		}
	}
	return length
}

// addLengths makes weights of the lines' own lengths, and says how pieces share the other weights.
func (b *builder) addLengths(pieces []line) {
	lengths, totals := make([]float64, len(pieces)), make([]float64, len(b.lines))
	counts := make([]int32, len(b.lines))
	for a, piece := range pieces {
		lengths[a] = b.length(piece)
		totals[piece.number] += lengths[a]
		counts[piece.number]++
	}
	if len(pieces) > len(b.lines) {
		b.Shares = make([]float64, len(pieces))
		for a, piece := range pieces {
			if b.Shares[a] = 1 / float64(counts[piece.number]); totals[piece.number] > 0 {
				b.Shares[a] = lengths[a] / totals[piece.number]
			}
		}
	}
	whole := func(a int) float64 { return totals[pieces[a].number] }
	const reproject = "save the lines in degrees with: ogr2ogr -t_srs EPSG:4326 network.gpkg FILE"
	unit := "the file's own unit, which is not known"
	switch {
	case b.geographic:
		unit = "km"
		b.addLength("km", lengths, 1, whole)
	case b.crs.Stretching != "":
		unit = "the units of the map"
		b.NoKM = "the projection " + input.Quote(b.crs.Stretching) + " stretches distances; " + reproject
	case b.crs.Metres > 0:
		unit = "units of " + words.Number(b.crs.Metres) + " m"
		b.addLength("km", lengths, b.crs.Metres/1000, whole)
	case b.crs.Planar:
		b.NoKM = "the unit of the lines' projection is not known; " + reproject
	}
	b.addLength("length", lengths, 1, whole)
	if found := b.Columns.Named("length"); len(found) == 1 && found[0].Measured {
		b.Decide("units", "network.geographic", "length is measured along the lines, in %s", unit)
		if b.crs.Stretching != "" && !b.geographic {
			found[0].Caveat = b.File + `: "length" is measured on the map, and ` + b.NoKM
		}
	}
}

// addLength adds a weight, unless a property has its name. That one is then held against the lines.
func (b *builder) addLength(name string, lengths []float64, scale float64, whole func(arc int) float64) {
	found := b.Columns.Named(name)
	switch {
	case len(found) == 1 && name == "length":
		found[0].Caveat = b.disagreement(found[0], whole)
	case len(found) == 0:
		c := b.Measured(name)
		for a, length := range lengths {
			c.Put(a, length*scale)
		}
	}
}

// disagreement describes how a property differs from the lines' lengths, in whichever usual unit
// fits best, or is "" if it does not. Map projections and rounding account for a few per cent.
func (b *builder) disagreement(c *draft.Column, whole func(arc int) float64) string {
	const tolerance, foot, mile = 0.03, 0.3048, 1609.344
	metres := cmp.Or(b.crs.Metres, 1)
	if b.geographic {
		metres = 1000
	}
	fewest, example := math.MaxInt, 0
	for _, scale := range [...]float64{1, metres, metres / 1000, metres / foot, metres / mile} {
		count, first := 0, 0
		for a, value := range slices.Backward(c.Values) {
			if own := whole(a) * scale; math.Abs(value-own) > tolerance*own+0.5*min(1, scale/metres) {
				count, first = count+1, a
			}
		}
		if count < fewest {
			fewest, example = count, first
		}
	}
	if fewest == 0 {
		return ""
	}
	return fmt.Sprintf("%s: the property %s is used, though on %s it is not the line's own length: on arc %d it is %v, "+
		"where the line measures %.6g; to use the lines' own, set network.columns: {stated_length: %[2]s}",
		b.File, input.Quote(c.Name), words.Count(fewest, "arc"), example, c.Values[example], whole(example))
}
