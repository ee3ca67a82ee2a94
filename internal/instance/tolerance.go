package instance

import "math"

// Tolerance is the relative slack of every comparison with a limit.
const Tolerance = 1e-9

// AtMost reports whether a is at most b, allowing for rounding: 0.1 + 0.2 is at most 0.3.
func AtMost(a, b float64) bool {
	if a <= b {
		return true
	}
	scale := max(1, math.Abs(a), math.Abs(b))
	return a <= b+Tolerance*scale && !math.IsInf(scale, 0)
}

// Close reports whether an objective equals a bound.
func Close(a, b float64) bool {
	scale := max(1, math.Abs(a), math.Abs(b))
	return math.Abs(a-b) <= 1e-6*scale && !math.IsInf(scale, 0)
}

// Above returns a number that no length meeting the maximum x exceeds. Proofs prune with it.
func Above(x float64) float64 { return x + 1.001*Tolerance*max(1, math.Abs(x)) }

// Below returns a number that no length meeting the finite minimum x is under.
func Below(x float64) float64 { return x - 1.001*Tolerance*max(1, math.Abs(x)) }
