package detour

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/floor"
)

// gauge measures how far some paths are from keeping their length rules.
type gauge struct {
	in      *instance.Instance
	rules   []instance.Balance
	units   []float64
	weights []int   // those that have rules
	covered [][]int // by balance rule: the slots

	lengths  [][]float64 // by weight and slot
	measured []*floor.Path
}

func newGauge(in *instance.Instance, rules []instance.Balance, units []float64, paths []instance.Path) gauge {
	g := gauge{in: in, rules: rules, units: units, lengths: make([][]float64, len(in.Weights)), measured: make([]*floor.Path, len(paths))}
	for i := range rules {
		var slots []int
		for slot, path := range paths {
			if rules[i].Covers(path.Request) {
				slots = append(slots, slot)
			}
		}
		g.covered, g.weights = append(g.covered, slots), append(g.weights, rules[i].Weight)
	}
	for _, path := range paths {
		for _, limit := range in.Requests[path.Request].Limits {
			g.weights = append(g.weights, limit.Weight)
		}
	}
	slices.Sort(g.weights)
	g.weights = slices.Compact(g.weights)
	for _, weight := range g.weights {
		g.lengths[weight] = make([]float64, len(paths))
	}
	return g
}

// excess returns by how many typical arcs the paths are too long or too short, all told.
func (g *gauge) excess(slots []*floor.Path) (arcs float64) {
	for i, p := range slots {
		if g.measured[i] != p {
			g.measured[i] = p
			for _, weight := range g.weights {
				g.lengths[weight][i] = g.in.Length(p.Path, weight)
			}
		}
		for _, limit := range g.in.Requests[p.Request].Limits {
			arcs += outside(g.lengths[limit.Weight][i], limit.Min, limit.Max) / g.units[limit.Weight]
		}
	}
	for i, covered := range g.covered {
		if rule := &g.rules[i]; len(covered) > 0 {
			arcs += imbalance(rule, g.lengths[rule.Weight], covered) / g.units[rule.Weight]
		}
	}
	return arcs
}

func imbalance(rule *instance.Balance, lengths []float64, covered []int) (total float64) {
	centre, longest := 0.0, 0.0
	for _, i := range covered {
		centre, longest = centre+lengths[i]/float64(len(covered)), max(longest, lengths[i])
	}
	switch rule.Around {
	case instance.AroundGroup:
	case instance.AroundNumber:
		centre = rule.Number
	case instance.AroundAll:
		centre = 0
		for _, length := range lengths {
			centre += length / float64(len(lengths))
		}
	}
	for _, i := range covered {
		if rule.HasWithin {
			total += outside(lengths[i], (1-rule.Within)*centre, (1+rule.Within)*centre)
		}
		if rule.HasSpread {
			total += outside(longest-lengths[i], math.Inf(-1), rule.Spread)
		}
	}
	return total
}

// outside returns how far a length is from a window, beyond the tolerance.
func outside(length, low, high float64) float64 {
	switch {
	case !instance.AtMost(low, length):
		return low - length
	case !instance.AtMost(length, high):
		return length - high
	}
	return 0
}
