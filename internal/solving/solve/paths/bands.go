package paths

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// band is a balance rule seen from one unknown number, its level. For a mean, an interval for that
// also bounds the sum of the lengths.
type band struct {
	balance.Pivot
	group int32 // the paths behind the mean
}

func newBands(in *instance.Instance) (bands []band) {
	for i := range in.Balance {
		b := band{Pivot: balance.Pivot{Rule: &in.Balance[i]}}
		if b.Rule.HasSpread {
			bands = append(bands, b)
		}
		b.Mean = true
		if b.Rule.HasWithin && !balance.AroundNumber(b.Rule) {
			bands = append(bands, b)
		}
	}
	return bands
}

// levels returns an interval that holds the band's level in every answer.
func (s *shape) levels(b *band) span {
	weight := b.Rule.Weight
	shortest, longest, top := math.Inf(1), 0.0, s.measures[weight].Longest
	for _, r := range b.Rule.Requests {
		if s.in.Requests[r].Min > 0 {
			high := balance.Fixed(s.in, r, weight).High
			shortest, longest = min(shortest, instance.Above(high)), max(longest, min(s.shortest(r, weight), top))
		}
	}
	return b.Needs(instance.Above(shortest), instance.Below(longest)).Meet(between(0, instance.Above(max(top, longest))))
}

// narrow rounds a band's interval, ties it to the objective where they share a weight,
// and reports whether any level is left.
func (t *brancher) narrow(x *terms, i int) bool {
	b, level := &t.bands[i], &x.Bands[i]
	measure := t.measures[b.Rule.Weight]
	if !b.Mean {
		return level.Low <= level.High
	}
	fewest, most := x.counts[b.group].Low, x.counts[b.group].High
	total := between(fewest*level.Low*(1-rounding), most*level.High*(1+rounding))
	if t.costFollows(b) {
		if t.leastQuantity == t.mostQuantity && b.group == t.all {
			total.Low = max(total.Low, x.Value/t.mostQuantity)
		}
		total.High = min(total.High, t.cutoff()/t.leastQuantity)
		x.Value = max(x.Value, t.leastQuantity*total.Low)
	}
	total = between(measure.Up(total.Low)*(1-rounding), measure.Down(total.High)*(1+rounding))
	x.totals[i] = total
	if fewest > 0 {
		*level = level.Meet(between(total.Low/most*(1-rounding), total.High/fewest*(1+rounding)))
	}
	return total.Low <= total.High && total.High >= 0 && level.Low <= level.High
}

// costFollows reports whether the objective rises with the band's level.
func (t *brancher) costFollows(b *band) bool {
	return !t.counting() && b.Mean && b.Rule.Weight == t.in.Minimize
}

// slice divides a branch, unsolved, whose mean has a wide interval and drives the cost.
// The lower part has tight windows, and the upper a bound that mostly keeps it from being solved at all.
func (t *brancher) slice(x *terms) division {
	const growth = 1.12
	for i := range t.bands {
		b, level := &t.bands[i], x.Bands[i]
		if at := max(growth*level.Low, level.Low+t.measures[b.Rule.Weight].Typical); t.costFollows(b) &&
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
		if counts := x.counts[b.group]; b.Mean && counts.Low < counts.High {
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
	shortest, longest, total := math.Inf(1), 0.0, 0.0
	for _, s := range support {
		length := s.Of.lengths[b.Rule.Weight]
		if b.Rule.Covers(s.Of.Request) {
			shortest, longest = min(shortest, length), max(longest, length)
		}
		if t.averages(b, s.Of.Request) {
			count, total = count+s.Value, total+s.Value*length
		}
	}
	needs := b.Needs(shortest, longest)
	if !b.Mean || math.IsInf(shortest, 1) {
		return needs.High, needs.Low, count
	}
	mean := total / count
	if needs.Low-mean > mean-needs.High {
		return mean, needs.Low, count
	}
	return needs.High, mean, count
}

func (s *shape) averages(b *band, request int) bool {
	return b.Mean && (b.group == s.all || b.Rule.Covers(request))
}
