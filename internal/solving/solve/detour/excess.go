package detour

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
)

// excess measures how far some paths are from keeping their length rules.
type excess struct {
	in      *instance.Instance
	rules   []instance.Balance
	units   []float64
	weights []int   // those that have rules
	covered [][]int // by balance rule: the places of its paths

	lengths  [][]float64     // by weight and place
	measured []*instance.Arc // by place: the first arc of the path whose lengths those are
}

func newExcess(in *instance.Instance, rules []instance.Balance, units []float64, paths []instance.Path) excess {
	e := excess{in: in, rules: rules, units: units, lengths: make([][]float64, len(in.Weights)), measured: make([]*instance.Arc, len(paths))}
	for i := range rules {
		var covered []int
		for place, path := range paths {
			if rules[i].Covers(path.Request) {
				covered = append(covered, place)
			}
		}
		e.covered, e.weights = append(e.covered, covered), append(e.weights, rules[i].Weight)
	}
	for _, path := range paths {
		for _, limit := range in.Requests[path.Request].Limits {
			e.weights = append(e.weights, limit.Weight)
		}
	}
	slices.Sort(e.weights)
	e.weights = slices.Compact(e.weights)
	for _, weight := range e.weights {
		e.lengths[weight] = make([]float64, len(paths))
	}
	return e
}

// of returns by how many typical arcs the paths are too long or too short, all told.
func (e *excess) of(paths []*local.Slot) (arcs float64) {
	for i, p := range paths {
		if e.measured[i] != &p.Arcs[0] {
			e.measured[i] = &p.Arcs[0]
			for _, weight := range e.weights {
				e.lengths[weight][i] = e.in.Length(p.Path, weight)
			}
		}
		for _, limit := range e.in.Requests[p.Request].Limits {
			arcs += balance.Window{Low: limit.Min, High: limit.Max}.Miss(e.lengths[limit.Weight][i]) / e.units[limit.Weight]
		}
	}
	for i, covered := range e.covered {
		if rule := &e.rules[i]; len(covered) > 0 {
			arcs += balance.Excess(rule, e.lengths[rule.Weight], covered) / e.units[rule.Weight]
		}
	}
	return arcs
}
