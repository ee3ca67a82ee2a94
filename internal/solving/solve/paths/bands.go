package paths

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// band is a balance rule seen from one unknown number, its level: the mean for a rule with
// within, or for one with a spread a floor that all lengths lie at most that far above.
// An interval for the level turns the rule into a window for each path, and for a mean
// also into bounds on the sum of the lengths.
type band struct {
	rule   *instance.Balance
	mean   bool
	group  int32 // the paths behind the mean
	others others
}

// others sums up, for one balance rule, paths that are fixed outside the instance.
type others struct {
	averaged int     // how many count towards the mean
	total    float64 // the sum of their lengths

	covered           bool // whether the rule covers any
	shortest, longest float64
}

func newBands(in *instance.Instance, outside []others) (bands []band) {
	for i := range in.Balance {
		b := band{rule: &in.Balance[i]}
		if outside != nil {
			b.others = outside[i]
		}
		if b.rule.HasSpread {
			bands = append(bands, b)
		}
		if b.mean = true; b.rule.HasWithin && !balance.AroundNumber(b.rule) {
			bands = append(bands, b)
		}
	}
	return bands
}

// allows returns the lengths that some level in the interval allows.
func (b *band) allows(level span) span {
	if b.mean {
		return between(max(0, balance.Band(b.rule, level.Low).Low), balance.Band(b.rule, level.High).High)
	}
	return between(level.Low, level.High+b.rule.Spread)
}

// needs returns the levels that allow two lengths. It is empty if they are too far apart.
func (b *band) needs(shortest, longest float64) span {
	switch {
	case !b.mean:
		return between(longest-b.rule.Spread, shortest)
	case b.rule.Within < 1:
		return between(longest/(1+b.rule.Within), shortest/(1-b.rule.Within))
	}
	return between(longest/(1+b.rule.Within), math.Inf(1))
}

// levels returns an interval that holds the band's level in every answer.
func (s *shape) levels(b *band) span {
	weight := b.rule.Weight
	shortest, longest, top := math.Inf(1), 0.0, s.measures[weight].Longest
	if b.others.covered {
		shortest, longest = b.others.shortest, b.others.longest
	}
	for _, r := range b.rule.Requests {
		if s.in.Requests[r].Min > 0 {
			high := s.fixedWindow(r, weight).High
			shortest, longest = min(shortest, instance.Above(high)), max(longest, min(s.shortest(r, weight), top))
		}
	}
	if b.others.averaged > 0 {
		top = max(top, b.others.total/float64(b.others.averaged))
	}
	return b.needs(instance.Above(shortest), instance.Below(longest)).and(between(0, instance.Above(max(top, longest))))
}

// narrow rounds a band's interval, ties it to the objective where they share a weight,
// and reports whether any level is left.
func (t *brancher) narrow(x *terms, i int) bool {
	b, level := &t.bands[i], &x.Bands[i]
	measure := t.measures[b.rule.Weight]
	if !b.mean {
		return level.Low <= level.High
	}
	fewest, most := x.counts[b.group].Low+float64(b.others.averaged), x.counts[b.group].High+float64(b.others.averaged)
	total := between(fewest*level.Low*(1-rounding)-b.others.total, most*level.High*(1+rounding)-b.others.total)
	if t.costFollows(b) {
		if t.leastQuantity == t.mostQuantity && b.group == t.all {
			total.Low = max(total.Low, x.Value/t.mostQuantity)
		}
		total.High = min(total.High, t.cutoff()/t.leastQuantity)
		x.Value = max(x.Value, t.leastQuantity*total.Low)
	}
	total = between(measure.Up(total.Low)*(1-rounding), measure.Down(total.High)*(1+rounding))
	if x.totals[i] = total; fewest > 0 {
		*level = level.and(between((total.Low+b.others.total)/most*(1-rounding),
			(total.High+b.others.total)/fewest*(1+rounding)))
	}
	return total.Low <= total.High && total.High >= 0 && level.Low <= level.High
}

// costFollows reports whether the objective rises with the band's level.
func (t *brancher) costFollows(b *band) bool {
	return !t.counting() && b.mean && b.rule.Weight == t.in.Minimize
}

// slice divides a branch, unsolved, whose mean has a wide interval and drives the cost.
// The lower part has tight windows, and the upper a bound that mostly keeps it from being solved at all.
func (t *brancher) slice(x *terms) division {
	const growth = 1.12
	for i := range t.bands {
		b, level := &t.bands[i], x.Bands[i]
		if at := max(growth*level.Low, level.Low+t.measures[b.rule.Weight].Typical); t.costFollows(b) &&
			x.counts[b.group].Low > 0 && level.High > growth*at {
			return divideBand(i, at)
		}
	}
	return nil
}

func divideBand(band int, at float64) division {
	return division{{{Kind: levelUnder, Who: int32(band), Value: at}}, {{Kind: levelOver, Who: int32(band), Value: at}}}
}

// branchOnBand divides a branch at a level that parts the two sides of the worst broken balance rule,
// if it is broken by more than the given share.
func (t *brancher) branchOnBand(x *terms, support []share, least float64) (children division) {
	for i := range t.bands {
		b := &t.bands[i]
		low, high, count := t.conflict(b, support)
		broken := (high - low) / high
		if !(broken > least) || instance.AtMost(high, low) {
			continue
		}
		if counts := x.counts[b.group]; b.mean && counts.Low < counts.High {
			least, children = broken, divideCount(b.group, anyStep,
				min(math.Floor(count+epsilon), counts.High-1), count)
		} else if at := (low + high) / 2; x.Bands[i].Low < at && at < x.Bands[i].High {
			least, children = broken, divideBand(i, at)
		}
	}
	return children
}

// conflict returns a level that a solution must keep under and one that it must reach,
// with its number of paths behind the mean. It meets the rule unless the first is lower.
func (t *brancher) conflict(b *band, support []share) (under, reach, count float64) {
	shortest, longest, total := math.Inf(1), 0.0, b.others.total
	for _, s := range support {
		length := s.Of.lengths[b.rule.Weight]
		if b.rule.Covers(s.Of.Request) {
			shortest, longest = min(shortest, length), max(longest, length)
		}
		if t.averages(b, s.Of.Request) {
			count, total = count+s.Value, total+s.Value*length
		}
	}
	needs := b.needs(shortest, longest)
	if !b.mean || math.IsInf(shortest, 1) {
		return needs.High, needs.Low, count
	}
	mean := total / (count + float64(b.others.averaged))
	if needs.Low-mean > mean-needs.High {
		return mean, needs.Low, count
	}
	return needs.High, mean, count
}

func (s *shape) averages(b *band, request int) bool {
	return b.mean && (b.group == s.all || b.rule.Covers(request))
}
