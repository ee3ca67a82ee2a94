package check

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// mostBounds limits how many counts of paths get a bound of their own.
const mostBounds = 256

// bounds returns the least objective of the required paths, and of the cheapest optional ones on top.
func (c *checker) bounds(most int) []method.Bound {
	in := c.in
	lows := c.lowest()
	count, total := in.Required(), 0.0
	var optional []int
	for i := range in.Requests {
		r := &in.Requests[i]
		total += float64(r.Min) * r.Quantity * lows[i]
		if c.most[i] > r.Min {
			optional = append(optional, i)
		}
	}
	required := in.ObjectiveGrain(c.residuesOf(in.Minimize).Grain()).Up(total + c.padding(lows))
	bounds := []method.Bound{{Fewest: 0, Most: instance.Unlimited, Value: required}}

	cost := func(i int) float64 { return in.Requests[i].Quantity * lows[i] }
	slices.SortStableFunc(optional, func(i, j int) int { return cmp.Compare(cost(i), cost(j)) })
	stride := (most-count)/mostBounds + 1
	for _, i := range optional {
		for left := min(c.most[i]-in.Requests[i].Min, most-count); left > 0; {
			taken := min(left, (most-count-1)%stride+1)
			count, left, total = count+taken, left-taken, total+float64(taken)*cost(i)
			if (most-count)%stride == 0 && total > required {
				bounds = append(bounds, method.Bound{Fewest: count, Most: instance.Unlimited, Value: total})
			}
		}
	}
	return slices.DeleteFunc(bounds, func(b method.Bound) bool { return math.IsInf(b.Value, 0) })
}

// lowest returns, by request, a length in the minimised weight that none of its paths is under.
func (c *checker) lowest() []float64 {
	lows := slices.Clone(c.shortest[c.in.Minimize])
	for i := range lows {
		lows[i] = c.lattice(i, c.in.Minimize).Up(lows[i])
	}
	for i := range c.in.Balance {
		if rule := &c.in.Balance[i]; rule.Weight == c.in.Minimize {
			_, longest := c.farthest(rule)
			least := leastAllowed(rule, longest)
			for _, request := range rule.Requests {
				lows[request] = max(lows[request], c.lattice(request, rule.Weight).Up(least))
			}
		}
	}
	return lows
}

// padding returns what the required paths must cost beyond their lowest lengths, for the mean of some
// rule to be high enough. The mean is at least the longest path over 1 + r; and every path is
// at least 1 - r times the mean, which in turn raises the mean.
func (c *checker) padding(lows []float64) float64 {
	const rounds = 30
	most, grain := 0.0, c.residuesOf(c.in.Minimize).Grain()
	for i := range c.in.Balance {
		rule := &c.in.Balance[i]
		if !c.fixesOwnMean(rule) {
			continue
		}
		_, longest := c.farthest(rule)
		down, _ := balance.Factors(rule)
		mean := balance.Centre(rule, balance.Extremes{Longest: longest, Shortest: math.Inf(1)}).Low
		for range rounds {
			paths, length, extra, lightest := 0.0, 0.0, 0.0, math.Inf(1)
			for _, request := range rule.Requests {
				if r := &c.in.Requests[request]; r.Min > 0 {
					count := float64(r.Min)
					padded := max(lows[request], c.lattice(request, rule.Weight).Up(down*mean-balance.Slack))
					paths, length, lightest = paths+count, length+count*padded, min(lightest, r.Quantity)
					extra += count * r.Quantity * (padded - lows[request])
				}
			}
			if paths == 0 {
				break
			}
			most = max(most, extra+lightest*max(0, paths*mean-length))
			mean = max(grain.Up(paths*mean), length) / paths
		}
	}
	return most
}

// fixesOwnMean reports whether a rule keeps the minimised weight around the mean of a known set of paths.
func (c *checker) fixesOwnMean(rule *instance.Balance) bool {
	ownMean := rule.Around == instance.AroundGroup ||
		rule.Around == instance.AroundAll && len(rule.Requests) == len(c.in.Requests)
	return rule.Weight == c.in.Minimize && rule.HasWithin && ownMean &&
		!slices.ContainsFunc(rule.Requests, func(i int) bool { return c.most[i] > c.in.Requests[i].Min })
}
