package oracle

import (
	"math/rand/v2"

	"github.com/skein-solver/skein/internal/instance"
)

// Rescaled returns a random instance with numbers that are hard on a solver in floating point:
// huge, tiny, far apart, or off by about the tolerance from meeting a rule.
func Rescaled(seed uint64) *instance.Instance {
	in, d := Random(seed), dice{rand.New(rand.NewPCG(seed, 0x5ca1e))}
	for weight := 1; weight < len(in.Weights); weight++ {
		factor, noise := pick(d, 1e-11, 1e-7, 1e-3, 1, 1, 1e6, 1e13), pick(d, 0, 0, 1e-10, 1e-8, 1e-6)
		values := in.Weights[weight].Values
		for a := range values {
			values[a] *= factor * (1 + noise*d.NormFloat64())
		}
		if d.oneIn(4) {
			values[d.IntN(len(values))] *= pick(d, 1e-9, 1e-4, 1e5, 1e12)
		}
		multiply(in, weight, factor)
	}
	return in
}
