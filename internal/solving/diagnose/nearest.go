package diagnose

import (
	"math"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

const (
	mostKnobs  = 12 // numbers that are tried
	mostProbes = 16 // for one of them
	polishWork = 25 // kept back, to make the chosen answer cheap
)

// candidate is a change with an answer.
type candidate struct {
	Change
	paths []instance.Path
	size  float64 // the share of a length or a count that is given up
}

// nearest tries each number that takes part in a reason, and returns the smallest change found
// that has an answer. No smaller change of that number has one, if every probe was decided.
func nearest(p *prober, in *instance.Instance, obstacle *Obstacle) (*Change, []instance.Path) {
	p.work -= polishWork
	var best *candidate
	knobs := knobsOf(in, obstacle)
	for i, knob := range knobs {
		if knob.Index == EveryRequest && best != nil && best.Kind != ClauseRequest {
			continue
		}
		// No number may use up the work of all that follow, unless one probe does.
		withheld := max(0, p.work-max(p.work/min(3, len(knobs)-i), price(in, opening)))
		p.work -= withheld
		found := loosen(p, in, knob)
		if found != nil && (best == nil || found.size < best.size) {
			best = found
		}
		p.work += withheld
	}
	if best == nil {
		return nil, nil
	}
	p.work += polishWork
	return &best.Change, p.solve(best.Apply(in), method.Outcome{Found: true, Paths: best.paths}, firstRound).Paths
}

// knobsOf lists the numbers worth changing: tolerances, limits and counts, then limits of all requests at once.
func knobsOf(in *instance.Instance, obstacle *Obstacle) []Clause {
	var tolerances, limits, counts, shared []Clause
	core := obstacle.Core
	if obstacle.Cause != instance.Conflict {
		core = clausesOf(in, obstacle.Requests, obstacle.Rules)
	}
	tried := map[string]bool{}
	for _, c := range core {
		switch {
		case c.Kind == ClauseRequest && in.Requests[c.Index].Min > 0:
			counts = append(counts, c)
		case c.Kind == ClauseBalance && !tried[in.BalanceKey(c.Index)]:
			tried[in.BalanceKey(c.Index)] = true
			if in.Balance[c.Index].HasWithin {
				tolerances = append(tolerances, Clause{Kind: ChangeWithin, Index: c.Index})
			}
			if in.Balance[c.Index].HasSpread {
				tolerances = append(tolerances, Clause{Kind: ChangeSpread, Index: c.Index})
			}
		case c.Kind == ClauseMin || c.Kind == ClauseMax:
			limits = append(limits, c)
			c.Index = EveryRequest
			if len(in.Requests) > 1 && !slices.Contains(shared, c) {
				shared = append(shared, c)
			}
		}
	}
	few := func(knobs []Clause) []Clause { return knobs[:min(len(knobs), mostKnobs/4)] }
	return slices.Concat(few(tolerances), few(limits), few(counts), few(shared))
}

func loosen(p *prober, in *instance.Instance, knob Clause) *candidate {
	if knob.Kind == ClauseRequest {
		return lowerCount(p, in, knob)
	}
	return widen(p, in, knob)
}

// lowerCount tries one path fewer, and then bisects.
func lowerCount(p *prober, in *instance.Instance, knob Clause) (best *candidate) {
	asked := in.Requests[knob.Index].Min
	low, high := 0, asked-1
	if asked == in.Required() {
		low = 1 // asking for nothing at all is no help
	}
	for count := high; low <= high; count = (low + high + 1) / 2 {
		change := Change{knob, float64(count)}
		outcome := p.decide(change.Apply(in))
		if outcome.Found {
			best, low = &candidate{change, outcome.Paths, float64(asked-count) / float64(asked)}, count+1
		} else {
			high = count - 1
		}
	}
	return best
}

// widen drops a limit or tolerance, and then narrows it again between the last value without
// an answer and what the last answer needs. Every third probe asks for the least improvement,
// whose failure ends the search.
func widen(p *prober, in *instance.Instance, knob Clause) (best *candidate) {
	change := Change{knob, math.Inf(1)}
	if knob.Kind == ClauseMin {
		change.Value = 0
	}
	old := change.Current(in)
	failed := old
	for probe := range mostProbes {
		outcome := p.decide(change.Apply(in))
		switch {
		case outcome.Found:
			value, size := change.needed(in, outcome.Paths)
			if math.IsInf(value, 0) || best != nil && value == best.Value {
				return best
			}
			best = &candidate{Change{knob, value}, outcome.Paths, math.Abs(value-old) / size}
		case probe%3 == 0:
			return best
		default:
			failed = change.Value
		}
		change.Value = (failed + best.Value) / 2
		if (probe+1)%3 == 0 {
			change.Value = best.Value + math.Copysign(change.grain(best.Value), failed-best.Value)
		}
	}
	return best
}

// needed returns the tightest round value that the paths meet, and the scale on which it changes.
func (c Change) needed(in *instance.Instance, paths []instance.Path) (value, scale float64) {
	if c.Kind == ChangeWithin || c.Kind == ChangeSpread {
		return c.neededTolerance(in, paths)
	}
	limited := slices.DeleteFunc(slices.Clone(paths), func(path instance.Path) bool {
		low, high := in.Requests[path.Request].Window(c.Weight)
		return !c.covers(path.Request) || c.Kind == ClauseMin && low == 0 || c.Kind == ClauseMax && math.IsInf(high, 1)
	})
	shortest, longest, _ := lengthsOf(in, limited, c.Weight)
	if c.Kind == ClauseMin {
		return c.round(min(shortest, c.Current(in))), c.Current(in)
	}
	return c.round(longest), longest
}

// neededTolerance is needed for a balance rule, over all the requests or groups that it holds for.
func (c Change) neededTolerance(in *instance.Instance, paths []instance.Path) (value, scale float64) {
	byRequest := make([][]instance.Path, len(in.Requests))
	for _, path := range paths {
		byRequest[path.Request] = append(byRequest[path.Request], path)
	}
	_, _, meanOfAll := lengthsOf(in, paths, in.Balance[c.Index].Weight)
	for _, i := range sameRule(in, c.Index) {
		rule := &in.Balance[i]
		var covered []instance.Path
		for _, r := range rule.Requests {
			covered = append(covered, byRequest[r]...)
		}
		shortest, longest, mean := lengthsOf(in, covered, rule.Weight)
		centre := [...]float64{instance.AroundGroup: mean, instance.AroundAll: meanOfAll,
			instance.AroundNumber: rule.Number}[rule.Around]
		if c.Kind == ChangeSpread {
			value, scale = max(value, longest-shortest), max(scale, longest)
			continue
		}
		scale = 1
		if len(covered) > 0 && max(longest-centre, centre-shortest) > 0 {
			value = max(value, max(longest-centre, centre-shortest)/centre)
		}
	}
	return c.round(value), scale
}

func lengthsOf(in *instance.Instance, paths []instance.Path, weight int) (shortest, longest, mean float64) {
	shortest = math.Inf(1)
	for _, path := range paths {
		length := in.Length(path, weight)
		shortest, longest, mean = min(shortest, length), max(longest, length), mean+length
	}
	return shortest, longest, mean / float64(max(1, len(paths)))
}

// grain returns the last digit worth showing of a value: the third of a share, the sixth of a length.
func (c Change) grain(value float64) float64 {
	digits := 6.0
	if c.Kind == ChangeWithin {
		digits = 3
	}
	return max(1e-8, math.Pow(10, math.Floor(math.Log10(value))+1-digits))
}

// round rounds to the grain, on the looser side.
func (c Change) round(value float64) float64 {
	if math.IsInf(value, 0) {
		return value
	}
	grain := c.grain(value)
	steps := math.Ceil(value / grain * (1 - 1e-13))
	if c.Kind == ClauseMin {
		steps = math.Floor(value / grain * (1 + 1e-13))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(steps*grain, 'g', 10, 64), 64)
	return rounded
}
