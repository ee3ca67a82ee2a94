package instance

import (
	"math"
	"slices"
)

// Measure sums up the values of one weight, for methods that round or scale lengths.
type Measure struct {
	// Grain divides every value, as 0.01 does prices in cents, so every length is a multiple
	// of it but for rounding. It is 0 if the values have no such short decimal form.
	Grain float64

	Least, Most float64 // of the positive values; 0 if there are none
	Typical     float64 // their median; 1 if there are none
	Longest     float64 // no path is longer
}

// Measure returns the measure of a weight, in O(arcs log arcs) time.
func (in *Instance) Measure(weight int) Measure {
	w := &in.Weights[weight]
	values := slices.DeleteFunc(slices.Concat(w.Values, w.Reverse, w.OfNode), func(v float64) bool { return v == 0 })
	if len(values) == 0 {
		return Measure{Grain: 1, Typical: 1}
	}
	slices.Sort(values)
	m := Measure{Least: values[0], Most: values[len(values)-1], Typical: values[len(values)/2]}
	for _, v := range values[max(len(values)-(in.Nodes-1)-len(w.OfNode), 0):] {
		m.Longest += v
	}
	m.Longest = Above(m.Longest)
	// A grain must stand well clear of the tolerance on the longest sums.
	m.Grain = float64(GrainOf(slices.Compact(values)))
	if m.Grain < 1e-11*m.Longest {
		m.Grain = 0
	}
	return m
}

// Up returns the least multiple of the grain that is not under x, or x if there is no grain.
func (m Measure) Up(x float64) float64 {
	if m.Grain == 0 {
		return x
	}
	const rounding = 1e-13 // of a long sum
	return math.Ceil(x/m.Grain*(1-math.Copysign(rounding, x))-1e-4) * m.Grain
}

// Down returns the greatest multiple of the grain that is not over x, or x if there is no grain.
func (m Measure) Down(x float64) float64 { return -m.Up(-x) }
