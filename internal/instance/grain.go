package instance

import "math"

// Grain is a number of which every length in some weight is a whole multiple, or 0 if none is
// known. Bounds can be rounded to it, which often closes the last of a gap.
type Grain float64

// GrainOf returns the coarsest grain of some values that have at most six decimals.
func GrainOf(lists ...[]float64) Grain {
	const finest, exact = 1e6, 1 << 40
	scale, divisor := 1.0, uint64(0)
	for _, values := range lists {
		for _, value := range values {
			for math.Abs(value*scale-math.Round(value*scale)) > 1e-14*value*scale {
				scale, divisor = 10*scale, 10*divisor
				if scale > finest {
					return 0
				}
			}
			if value*scale > exact {
				return 0
			}
			for rest := uint64(math.Round(value * scale)); rest != 0 && divisor != 1; {
				divisor, rest = rest, divisor%rest
			}
		}
	}
	return Grain(float64(divisor) / scale)
}

// Grain returns the grain of a weight, in O(nodes + arcs) time.
func (in *Instance) Grain(weight int) Grain {
	w := &in.Weights[weight]
	return GrainOf(w.Values, w.Reverse, w.OfNode)
}

// Up returns the least length that is not under x, allowing for rounding in x.
func (g Grain) Up(x float64) float64 {
	if g == 0 {
		return x
	}
	return max(x, float64(g)*math.Ceil(x/float64(g)*(1-1e-11)-1e-6))
}

// Down returns the greatest length that is not over x, or a hair more, so that a sum
// with rounding errors can be compared with it.
func (g Grain) Down(x float64) float64 {
	if g == 0 {
		return x
	}
	return min(x, float64(g)*(math.Floor(x/float64(g)*(1+1e-11)+1e-6)*(1+1e-11)+1e-6))
}

// ObjectiveGrain returns the grain of the objective, given that of the minimised weight.
func (in *Instance) ObjectiveGrain(lengths Grain) Grain {
	quantities := make([]float64, len(in.Requests))
	for i := range in.Requests {
		quantities[i] = in.Requests[i].Quantity
	}
	return lengths * GrainOf(quantities)
}
