package balance

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Knowledge is what is known of lengths before any path is routed, by weight and then by request.
type Knowledge struct {
	Least    [][]float64
	Lattices [][]Lattice // nil for a weight that is neither minimised nor balanced
}

// Of returns what is known of some requests, followed by so many others of which nothing is.
func (k Knowledge) Of(requests []int, others int) *Knowledge {
	part := &Knowledge{make([][]float64, len(k.Least)), make([][]Lattice, len(k.Least))}
	for weight, lattices := range k.Lattices {
		part.Least[weight] = make([]float64, len(requests)+others)
		if lattices != nil {
			part.Lattices[weight] = make([]Lattice, len(requests)+others)
		}
		for i, request := range requests {
			part.Least[weight][i] = k.Least[weight][request]
			if lattices != nil {
				part.Lattices[weight][i] = lattices[request]
			}
		}
	}
	return part
}

// Tighten returns the goals for making a valid answer shorter. Their maximums are those of a lower mean,
// so that the longest paths make way for it. Their minimums hold for any lower mean.
//
// But padding can sustain itself: it raises the mean that calls for it. So unless the margin is +Inf, the minimums
// are those of the least mean that would hold without needless padding, raised by that share. It may be missed.
func Tighten(in *instance.Instance, units []float64, known Knowledge, paths []instance.Path, margin float64) []Goal {
	samplesOf := samplesByRule(in, Measure(in, paths))
	var goals []Goal
	for i := range in.Balance {
		t := newTightener(&in.Balance[i], units, known, samplesOf(&in.Balance[i]))
		if len(t.covered) == 0 {
			continue
		}
		if t.rule.HasWithin {
			goals = append(goals, t.within(margin))
		}
		if t.rule.HasSpread {
			goals = append(goals, t.spread(margin))
		}
	}
	return goals
}

// tightener holds the paths that one rule speaks of.
type tightener struct {
	rule            *instance.Balance
	unit            float64
	covered         []measured
	others, count   float64 // the length of the paths that count only for the mean, and the number of all
	longest, needed float64 // of the covered paths' lengths, and of their least lengths
}

type measured struct {
	length, least float64
	lattice       Lattice
}

func newTightener(rule *instance.Balance, units []float64, known Knowledge, samples []Sample) *tightener {
	t := &tightener{rule: rule, unit: units[rule.Weight]}
	for _, s := range samples {
		switch length := s.Lengths[rule.Weight]; {
		case rule.Covers(s.Request):
			m := measured{length, known.Least[rule.Weight][s.Request], known.Lattices[rule.Weight][s.Request]}
			t.covered, t.count = append(t.covered, m), t.count+1
			t.longest, t.needed = max(t.longest, length), max(t.needed, m.least)
		case rule.Around == instance.AroundAll:
			t.others, t.count = t.others+length, t.count+1
		}
	}
	return t
}

func (t *tightener) goal(low, high float64) Goal {
	return Goal{Weight: t.rule.Weight, Requests: t.rule.Requests, Low: max(low, 0), High: high}
}

func (t *tightener) mean(length func(measured) float64) float64 {
	total := t.others
	for _, m := range t.covered {
		total += length(m)
	}
	return total / t.count
}

func (t *tightener) within(margin float64) Goal {
	down, up := 1-t.rule.Within, 1+t.rule.Within
	if AroundNumber(t.rule) {
		goal := t.goal(down*t.rule.Number, up*t.rule.Number)
		goal.Firm = true
		return goal
	}
	now := t.mean(func(m measured) float64 { return m.length })
	lowest := t.needed / up
	for range 32 {
		// A path at the present minimum is taken to be padded, and any other to be as short as it can.
		lowest = max(lowest, t.mean(func(m measured) float64 {
			if m.length < m.lattice.Up(down*now)+t.unit {
				m.length = m.least
			}
			return max(m.length, m.lattice.Up(down*lowest))
		}))
	}
	const hopedGain = 0.002
	return t.goal(down*min(now, max(lowest, t.longest/up)*(1+margin)), max(t.needed, up*min(now, lowest)*(1-hopedGain)))
}

func (t *tightener) spread(margin float64) Goal {
	top := t.longest
	// Paths that are all equally long could never get shorter one by one.
	if step := max(t.covered[0].lattice.Step, t.unit); !math.IsInf(margin, 1) && t.rule.Spread < step {
		top = max(t.needed, top-step)
	}
	return t.goal(top-t.rule.Spread, max(t.needed, top-t.rule.Spread))
}

// Miss returns a function that tells how far a path lies outside the goals' windows, in typical arcs, squared.
func Miss(in *instance.Instance, units []float64, goals []Goal) func(instance.Path) float64 {
	windowed := Windowed(in, goals)
	return func(path instance.Path) (total float64) {
		for _, limit := range windowed.Requests[path.Request].Limits {
			total += Window{limit.Min, limit.Max}.Miss(in.Length(path, limit.Weight)) / units[limit.Weight]
		}
		return total * total
	}
}

// Windowed returns an instance whose requests have the goals' windows as limits, as far as their own allow.
func Windowed(in *instance.Instance, goals []Goal) *instance.Instance {
	windowed := *in
	windowed.Requests = slices.Clone(in.Requests)
	for _, goal := range goals {
		if goal.Low <= 0 && math.IsInf(goal.High, 1) {
			continue
		}
		for _, i := range goal.Requests {
			request := &windowed.Requests[i]
			low, high := request.Window(goal.Weight)
			limit := instance.Limit{Weight: goal.Weight, Min: min(max(goal.Low, low), high)}
			limit.Max = max(min(goal.High, high), limit.Min)
			request.Limits = slices.DeleteFunc(slices.Clone(request.Limits),
				func(l instance.Limit) bool { return l.Weight == goal.Weight })
			request.Limits = append(request.Limits, limit)
		}
	}
	return &windowed
}
