package report

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// band is the lengths that one path may have. High is +Inf where nothing limits it.
type band struct{ low, high float64 }

func (b band) limited() bool { return b.low > 0 || !math.IsInf(b.high, 1) }

func (b band) narrowed(to band) band { return band{max(b.low, to.low), min(b.high, to.high)} }

func (s *scene) lengths(weight int) []float64 {
	lengths := make([]float64, len(s.paths))
	for i, path := range s.paths {
		lengths[i] = s.in.Length(path, weight)
	}
	return lengths
}

// bands returns what each path's limits and balance rules allow in a weight, at the answer's own means.
func (s *scene) bands(weight int) []band {
	lengths, bands := s.lengths(weight), make([]band, len(s.paths))
	pathsOf := make([][]int, len(s.in.Requests))
	for i, path := range s.paths {
		bands[i].low, bands[i].high = s.in.Requests[path.Request].Window(weight)
		pathsOf[path.Request] = append(pathsOf[path.Request], i)
	}
	overall := mean(lengths)
	for _, rule := range s.in.Balance {
		var covered []int
		var theirs []float64
		for _, request := range rule.Requests {
			for _, i := range pathsOf[request] {
				covered, theirs = append(covered, i), append(theirs, lengths[i])
			}
		}
		if rule.Weight != weight || len(covered) == 0 {
			continue
		}
		allowed := ruleBand(rule, theirs, overall)
		for _, i := range covered {
			bands[i] = bands[i].narrowed(allowed)
		}
	}
	return bands
}

// ruleBand returns the band of a balance rule. That of a spread, which could lie anywhere,
// is centred between the shortest and the longest path.
func ruleBand(rule instance.Balance, lengths []float64, overall float64) band {
	allowed := band{0, math.Inf(1)}
	if rule.HasWithin {
		centre := rule.Number
		switch rule.Around {
		case instance.AroundGroup:
			centre = mean(lengths)
		case instance.AroundAll:
			centre = overall
		case instance.AroundNumber:
		}
		allowed = allowed.narrowed(band{(1 - rule.Within) * centre, (1 + rule.Within) * centre})
	}
	if rule.HasSpread {
		middle := (slices.Min(lengths) + slices.Max(lengths)) / 2
		allowed = allowed.narrowed(band{middle - rule.Spread/2, middle + rule.Spread/2})
	}
	return allowed
}

func mean(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total / float64(max(len(values), 1))
}
