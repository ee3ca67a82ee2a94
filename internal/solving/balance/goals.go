package balance

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

const (
	// FirstMargin is by how much the mean of routed paths is first expected to exceed that of the distances.
	FirstMargin = 0.015
	// MostMends is how often a routing is padded towards its own mean before it is given up.
	MostMends = 8
	// MostCopies limits the paths of one request where they may all be the same.
	MostCopies = 1 << 16
)

// MendMargin returns the margin for a mend that so many others have gone before.
func MendMargin(before int) float64 { return 0.0005 * math.Pow(2, float64(before)) }

// Goal is a balance rule made plain: a window for each path, and a least mean for them all.
type Goal struct {
	Weight    int
	Requests  []int // sorted
	Low, High float64
	Firm      bool // High is the rule's own; otherwise a longer path only raises the mean
	Mean      float64
}

// Covers reports whether the goal applies to the paths of a request.
func (g *Goal) Covers(request int) bool {
	_, found := slices.BinarySearch(g.Requests, request)
	return found
}

// Sample is a path that is routed or expected, and its length in each weight.
type Sample struct {
	Request int
	Lengths []float64
}

// Measure returns the samples of some paths.
func Measure(in *instance.Instance, paths []instance.Path) []Sample {
	samples := make([]Sample, len(paths))
	for i, path := range paths {
		samples[i] = Sample{path.Request, make([]float64, len(in.Weights))}
		for w := range in.Weights {
			samples[i].Lengths[w] = in.Length(path, w)
		}
	}
	return samples
}

// Expect returns samples for paths of the given least lengths, by weight and request: as many of
// each request as are required or routed, and if hopeful, one at least of each that may have one.
func Expect(in *instance.Instance, least [][]float64, routed []instance.Path, hopeful bool) []Sample {
	counts := make([]int, len(in.Requests))
	for _, path := range routed {
		counts[path.Request]++
	}
	var samples []Sample
	for i := range in.Requests {
		request := &in.Requests[i]
		lengths, possible := make([]float64, len(in.Weights)), true
		for w := range lengths {
			low, high := request.Window(w)
			lengths[w] = max(least[w][i], low)
			possible = possible && !math.IsInf(lengths[w], 1) && instance.AtMost(lengths[w], high)
		}
		count := max(counts[i], min(request.Min, MostCopies))
		if hopeful {
			count = max(count, min(request.Max, 1))
		}
		for ; count > 0 && possible; count-- {
			samples = append(samples, Sample{i, slices.Clone(lengths)})
		}
	}
	return samples
}

// PlanGoals returns the goals that meet the balance rules with the least padding, and lengthens the samples
// to match. Routing moves the mean, so minimums allow for a mean that is higher by the share margin.
func PlanGoals(in *instance.Instance, units []float64, samples []Sample, margin float64) []Goal {
	var goals []Goal
	samplesOf := samplesByRule(in, samples)
	// Rules may overlap, so each is aimed again at the lengths that the others want.
	for range min(len(in.Balance), 3) {
		goals = goals[:0]
		for i := range in.Balance {
			a := newAimer(&in.Balance[i], samplesOf(&in.Balance[i]), units)
			if len(a.covered) == 0 {
				continue
			}
			if a.rule.HasWithin {
				goals = append(goals, a.within(len(in.Requests), margin)...)
			}
			if a.rule.HasSpread {
				goals = append(goals, a.spread(margin))
			}
		}
		margin /= 4
	}
	return goals
}

// samplesByRule returns a function that lists the samples which a rule speaks of, with few others.
func samplesByRule(in *instance.Instance, samples []Sample) func(*instance.Balance) []Sample {
	var byRequest [][]Sample
	return func(rule *instance.Balance) (own []Sample) {
		if rule.Around == instance.AroundAll || 8*len(rule.Requests) > len(in.Requests) {
			return samples
		}
		if byRequest == nil {
			byRequest = make([][]Sample, len(in.Requests))
			for _, s := range samples {
				byRequest[s.Request] = append(byRequest[s.Request], s)
			}
		}
		for _, request := range rule.Requests {
			own = append(own, byRequest[request]...)
		}
		return own
	}
}

// aimer points at the lengths that one rule speaks of.
type aimer struct {
	rule            *instance.Balance
	unit            float64
	covered, others []*float64 // the others count only for the mean
}

func newAimer(rule *instance.Balance, samples []Sample, units []float64) *aimer {
	a := &aimer{rule: rule, unit: units[rule.Weight]}
	for _, s := range samples {
		if rule.Covers(s.Request) {
			a.covered = append(a.covered, &s.Lengths[rule.Weight])
		} else if rule.Around == instance.AroundAll {
			a.others = append(a.others, &s.Lengths[rule.Weight])
		}
	}
	return a
}

func (a *aimer) longest() float64 {
	return *slices.MaxFunc(a.covered, func(x, y *float64) int { return cmp.Compare(*x, *y) })
}

// mean returns the centre of the rule if no covered path were under the floor.
func (a *aimer) mean(floor float64) float64 {
	total := 0.0
	for _, length := range a.covered {
		total += max(*length, floor)
	}
	for _, length := range a.others {
		total += *length
	}
	return total / float64(len(a.covered)+len(a.others))
}

func (a *aimer) window(low, high float64) Goal {
	for _, length := range a.covered {
		*length = max(*length, low)
	}
	return Goal{Weight: a.rule.Weight, Requests: a.rule.Requests, Low: max(low, 0), High: high}
}

func (a *aimer) spread(margin float64) Goal {
	top := a.longest()
	// Less than an arc makes no room for a detour, and would only cost padding.
	if top*margin >= a.unit {
		top += top * margin
	}
	return a.window(top-a.rule.Spread, top)
}

func (a *aimer) within(requests int, margin float64) []Goal {
	r := a.rule.Within
	if a.rule.Around == instance.AroundNumber {
		band := Band(a.rule, a.rule.Number)
		goal := a.window(band.Low, band.High)
		goal.Firm = true
		return []Goal{goal}
	}
	// The longest path sets a least mean, and padding the short ones raises it further.
	longest := a.longest()
	needed := longest / (1 + r)
	centre := needed
	for range 64 {
		centre = max(centre, a.mean((1-r)*centre))
	}
	margin = min(margin, r/2)
	goal := a.window((1-r)*centre*(1+margin), max(longest, (1+r)*a.mean((1-r)*centre)*(1+margin/2)))
	if a.mean(0) < needed {
		a.fill(needed, goal.High)
	}
	if len(a.others) == 0 {
		goal.Mean = needed
		return []Goal{goal}
	}
	all := make([]int, requests)
	for i := range all {
		all[i] = i
	}
	return []Goal{goal, {Weight: goal.Weight, Requests: all, High: math.Inf(1), Mean: needed}}
}

// fill lengthens the shortest paths, a detour's worth at a time, until the mean is reached.
func (a *aimer) fill(mean, high float64) {
	lengths := slices.Concat(a.covered, a.others)
	lacking := (mean - a.mean(0)) * float64(len(lengths))
	slices.SortStableFunc(lengths, func(x, y *float64) int { return cmp.Compare(*x, *y) })
	detour := max(2*a.unit, (high-*lengths[0])/64)
	for level := *lengths[0] + detour; lacking > 0 && level < high+2*detour; level += detour {
		for _, length := range lengths {
			if *length < level {
				gain := max(0, min(detour, lacking, high-*length))
				*length, lacking = *length+gain, lacking-gain
			}
		}
	}
}

// Follow returns the goals that keep a rule's paths to the lengths of some that are already laid, at least one,
// and what is left of the rule.
func Follow(rule instance.Balance, laid []float64) (goals []Goal, rest instance.Balance) {
	add := func(w Window) {
		goals = append(goals, Goal{Weight: rule.Weight, Requests: rule.Requests, Low: w.Low, High: w.High})
	}
	if rule.HasWithin && !AroundNumber(&rule) {
		total := 0.0
		for _, length := range laid {
			total += length
		}
		add(Band(&rule, total/float64(len(laid))))
		rule.HasWithin = false
	}
	if rule.HasSpread {
		middle := (slices.Min(laid) + slices.Max(laid)) / 2
		add(Window{middle - rule.Spread/2, middle + rule.Spread/2})
		rule.HasSpread = false
	}
	return goals, rule
}
