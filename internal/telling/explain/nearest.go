package explain

import (
	"math"
	"slices"
	"strconv"

	"github.com/skein-solver/skein/internal/solving/instance"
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
func nearest(p *prober, in *instance.Instance, s *speaker) (*Change, []instance.Path) {
	p.work -= polishWork
	var best *candidate
	knobs := knobsOf(in, s)
	for i, knob := range knobs {
		if knob.Index == everyRequest && best != nil && best.Kind != clauseRequest {
			continue
		}
		// No number may use up the work of all that follow, unless one probe does.
		withheld := max(0, p.work-max(p.work/min(3, len(knobs)-i), price(in, opening)))
		p.work -= withheld
		if found := loosen(p, in, knob); found != nil && (best == nil || found.size < best.size) {
			best = found
		}
		p.work += withheld
	}
	if best == nil {
		return nil, nil
	}
	p.work += polishWork
	return &best.Change, p.solve(best.apply(in), method.Outcome{Found: true, Paths: best.paths}, firstRound).Paths
}

// knobsOf lists the numbers worth changing: tolerances, limits and counts, then limits of all requests at once.
func knobsOf(in *instance.Instance, s *speaker) []Clause {
	var tolerances, limits, counts, shared []Clause
	core := s.core
	if s.Cause != instance.Conflict {
		core = clausesOf(in, s.Requests, s.Rules)
	}
	for _, c := range core {
		switch {
		case c.Kind == clauseRequest && in.Requests[c.Index].Min > 0:
			counts = append(counts, c)
		case c.Kind == clauseBalance:
			if in.Balance[c.Index].HasWithin {
				tolerances = append(tolerances, Clause{Kind: changeWithin, Index: c.Index})
			}
			if in.Balance[c.Index].HasSpread {
				tolerances = append(tolerances, Clause{Kind: changeSpread, Index: c.Index})
			}
		case c.Kind == clauseMin || c.Kind == clauseMax:
			limits = append(limits, c)
			if c.Index = everyRequest; len(in.Requests) > 1 && !slices.Contains(shared, c) {
				shared = append(shared, c)
			}
		}
	}
	few := func(knobs []Clause) []Clause { return knobs[:min(len(knobs), mostKnobs/4)] }
	return slices.Concat(few(tolerances), few(limits), few(counts), few(shared))
}

func loosen(p *prober, in *instance.Instance, knob Clause) *candidate {
	if knob.Kind == clauseRequest {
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
		if outcome := p.decide(change.apply(in)); outcome.Found {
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
	if knob.Kind == clauseMin {
		change.Value = 0
	}
	old := change.current(in)
	failed := old
	for probe := range mostProbes {
		outcome := p.decide(change.apply(in))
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
	weight, covers := c.Weight, func(r int) bool {
		low, high := in.Requests[r].Window(c.Weight)
		return c.covers(r) && (c.Kind == clauseMin && low > 0 || c.Kind == clauseMax && !math.IsInf(high, 1))
	}
	if c.Kind == changeWithin || c.Kind == changeSpread {
		weight, covers = in.Balance[c.Index].Weight, func(r int) bool { return has(in.Balance[c.Index].Requests, r) }
	}
	shortest, longest, centre := lengthsOf(in, paths, weight, covers)
	switch c.Kind {
	case clauseMin:
		return c.round(min(shortest, c.current(in))), c.current(in)
	case clauseMax:
		return c.round(longest), longest
	case changeSpread:
		return c.round(max(0, longest-shortest)), longest
	}
	switch rule := &in.Balance[c.Index]; rule.Around {
	case instance.AroundAll:
		_, _, centre = lengthsOf(in, paths, weight, func(int) bool { return true })
	case instance.AroundNumber:
		centre = rule.Number
	}
	if away := max(longest-centre, centre-shortest); away > 0 {
		return c.round(away / centre), 1
	}
	return 0, 1
}

func lengthsOf(in *instance.Instance, paths []instance.Path, weight int, covers func(request int) bool) (shortest, longest, mean float64) {
	shortest, count := math.Inf(1), 0.0
	for _, path := range paths {
		if covers(path.Request) {
			length := in.Length(path, weight)
			shortest, longest, mean, count = min(shortest, length), max(longest, length), mean+length, count+1
		}
	}
	return shortest, longest, mean / max(1, count)
}

// grain returns the last digit worth showing of a value: the third of a share, the sixth of a length.
func (c Change) grain(value float64) float64 {
	digits := 6.0
	if c.Kind == changeWithin {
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
	if c.Kind == clauseMin {
		steps = math.Floor(value / grain * (1 + 1e-13))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(steps*grain, 'g', 10, 64), 64)
	return rounded
}
