// Package balance turns the length rules, and what is known of the paths, into a window for each path.
// Every window errs on the wide side by more than the tolerance, so proofs may prune with it.
package balance

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Slack is the share by which a derived limit is loosened: more than the tolerance and any rounding.
const Slack = 2 * instance.Tolerance

// Window is the lengths from Low to High.
type Window struct{ Low, High float64 }

// Any is the window of every length.
var Any = Window{0, math.Inf(1)}

// Meet returns the lengths that lie in both windows.
func (w Window) Meet(other Window) Window {
	return Window{max(w.Low, other.Low), min(w.High, other.High)}
}

// Loose returns the lengths that meet a window as it is written, by the tolerance.
func (w Window) Loose() Window { return Window{max(0, instance.Below(w.Low)), instance.Above(w.High)} }

// Empty reports whether no length lies in the window, even by the tolerance.
func (w Window) Empty() bool { return w.Low > w.High && w.Low > instance.Above(w.High) }

// Miss returns how far a length lies outside the window, or 0 if the tolerance lets it in.
func (w Window) Miss(length float64) float64 {
	switch {
	case !instance.AtMost(w.Low, length):
		return w.Low - length
	case !instance.AtMost(length, w.High):
		return length - w.High
	}
	return 0
}

// Limits returns a request's own limits in a weight, as they are written.
func Limits(r *instance.Request, weight int) Window {
	low, high := r.Window(weight)
	return Window{low, high}
}

// Fixed returns the lengths in a weight that a request's paths may have, whatever the others do: its own
// limits, narrowed by the rules that lie around a number. It is as written, without slack.
func Fixed(in *instance.Instance, request, weight int) Window {
	w := Limits(&in.Requests[request], weight)
	for i := range in.Balance {
		if rule := &in.Balance[i]; rule.Weight == weight && AroundNumber(rule) && rule.Covers(request) {
			w = w.Meet(Band(rule, rule.Number))
		}
	}
	return w
}

// AroundNumber reports whether a rule keeps lengths around a given number.
func AroundNumber(rule *instance.Balance) bool {
	return rule.HasWithin && rule.Around == instance.AroundNumber
}

// Band returns the lengths that a rule's within allows around a centre, as written, without slack.
func Band(rule *instance.Balance, centre float64) Window {
	return Window{(1 - rule.Within) * centre, (1 + rule.Within) * centre}
}

// Factors returns the least and the most that a length may be, as multiples of the centre.
func Factors(rule *instance.Balance) (down, up float64) {
	return max(0, 1-rule.Within) * (1 - Slack), (1 + rule.Within) * (1 + Slack)
}

// Extremes is what is known of the paths of a rule: one is at least Longest, and one at most Shortest.
type Extremes struct{ Longest, Shortest float64 }

// Unknown is the extremes of paths of which nothing is known.
var Unknown = Extremes{0, math.Inf(1)}

// With returns the extremes once a further path lies in a window.
func (e Extremes) With(w Window) Extremes {
	return Extremes{max(e.Longest, w.Low), min(e.Shortest, w.High)}
}

// Centre returns where the centre of a rule with a within can lie.
func Centre(rule *instance.Balance, e Extremes) Window {
	if rule.Around == instance.AroundNumber {
		return Window{rule.Number, rule.Number}
	}
	down, up := Factors(rule)
	return Window{max(0, e.Longest-Slack) / up, (e.Shortest + Slack) / down}
}

// Allowed returns the window of every path of a rule, whose centre, if it has one, lies in a window.
func Allowed(rule *instance.Balance, e Extremes, centre Window) Window {
	w := Any
	if rule.HasSpread {
		w = w.Meet(Window{e.Longest*(1-Slack) - Slack - rule.Spread, (e.Shortest+rule.Spread)*(1+Slack) + Slack})
	}
	if rule.HasWithin {
		down, up := Factors(rule)
		w = w.Meet(Window{down*centre.Low - Slack, up*centre.High + Slack})
	}
	return w
}

// OwnShare returns the window of one of the n paths whose mean is a rule's centre, if the others' lengths add
// up to within a window. It allows for the path's own pull on the mean, which repeated passes only approach.
func OwnShare(rule *instance.Balance, n float64, others Window) Window {
	down, up := Factors(rule)
	w := Window{(down*others.Low - n*Slack) / (n - down), math.Inf(1)}
	if n > up {
		w.High = (up*others.High + n*Slack) / (n - up)
	}
	return w
}

// Excess returns by how much the covered ones of some paths' lengths break a rule, all told.
func Excess(rule *instance.Balance, lengths []float64, covered []int) (total float64) {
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
			total += Band(rule, centre).Miss(lengths[i])
		}
		if rule.HasSpread {
			total += Window{math.Inf(-1), lengths[i] + rule.Spread}.Miss(longest)
		}
	}
	return total
}

// Pivot is a rule seen from one unknown number: its Mean, or else a floor that all lengths lie at most its spread above.
// An interval for that number turns the rule into a window for each path.
type Pivot struct {
	Rule *instance.Balance
	Mean bool
}

// Allows returns the lengths that some number in an interval allows, as written, without slack.
func (p Pivot) Allows(interval Window) Window {
	if p.Mean {
		return Window{max(0, Band(p.Rule, interval.Low).Low), Band(p.Rule, interval.High).High}
	}
	return Window{interval.Low, interval.High + p.Rule.Spread}
}

// Needs returns the numbers that allow two lengths. Its Low is above its High if they are too far apart.
func (p Pivot) Needs(shortest, longest float64) Window {
	if !p.Mean {
		return Window{longest - p.Rule.Spread, shortest}
	}
	if factors := Band(p.Rule, 1); factors.Low > 0 {
		return Window{longest / factors.High, shortest / factors.Low}
	}
	return Window{longest / Band(p.Rule, 1).High, math.Inf(1)}
}
