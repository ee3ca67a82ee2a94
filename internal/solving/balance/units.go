package balance

import "github.com/skein-solver/skein/internal/instance"

// Units returns, by weight, the length of a typical arc: the mean of those not far above
// the mean of all, since tables often close an arc with a huge number. None is zero.
func Units(in *instance.Instance) []float64 {
	units := make([]float64, len(in.Weights))
	for w, weight := range in.Weights {
		units[w] = meanUpTo(weight.Values, 4*meanUpTo(weight.Values, 1e300))
		if weight.OfNode != nil {
			units[w] += meanUpTo(weight.OfNode, 4*meanUpTo(weight.OfNode, 1e300))
		}
	}
	return units
}

func meanUpTo(values []float64, most float64) float64 {
	sum, count := 0.0, 0.0
	for _, value := range values {
		if value > 0 && value <= most {
			sum, count = sum+value, count+1
		}
	}
	if count == 0 {
		return 1
	}
	return sum / count
}
