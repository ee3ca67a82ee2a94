package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// What a choice says. Those from atMost on divide by paths.
const (
	retry      = iota // pricing was cut short, and gets more steps
	levelUnder        // the level of band Who is at most Value
	levelOver         // or at least
	atMost            // group Who has at most Value paths, of those that begin with step What
	atLeast           // or at least
	keptOff           // the paths of request Who do not use resource What
	othersOff         // those of all others do not
	stepShut          // the paths of request Who that begin with step Which do not take step What
)

// division is the choices of each branch that takes the place of one, the likelier first.
type division [][]tree.Choice

// span is an interval of lengths, counts or levels.
type span = balance.Window

func holds(s span, x float64) bool { return s.Low <= x && x <= s.High }

func between(low, high float64) span { return span{Low: low, High: high} }

const anyStep = -1

// quota limits the number of paths of a group, or of those of one request that begin with a step.
type quota struct {
	Group, First int32
	Count        span
}

// ban keeps a request's paths, or those of all others, off a resource, or else off a step.
type ban struct {
	Request  int
	Others   bool
	Resource int32
	Step     int32 // or anyStep
	First    int32 // unless anyStep, it binds only the path that begins with this step
}

func (b *ban) binds(request int) bool { return (request == b.Request) != b.Others }

// terms is a branch in the form in which it is solved.
type terms struct {
	tree.Node
	Bands  []span
	Quotas []quota
	Bans   []ban
	Tries  int // times that pricing was cut short

	counts  []span   // by group
	totals  []span   // by band with a mean: the sum of its group's lengths
	windows [][]span // by class and weight
}

// spell narrows a branch by what follows from it, and returns its terms, or false if it holds no answer.
func (t *brancher) spell(n tree.Node) (*terms, bool) {
	x := &terms{Node: n, Bands: slices.Clone(t.levels), totals: make([]span, len(t.bands))}
	for _, c := range n.Choices(nil) {
		x.apply(c)
	}
	x.counts = t.counts(x)
	if slices.ContainsFunc(x.counts, func(count span) bool { return count.Low > count.High }) {
		return nil, false
	}
	for i := range t.bands {
		if !t.narrow(x, i) {
			return nil, false
		}
	}
	for _, class := range t.classes {
		windows := make([]span, len(t.measures))
		for weight := range windows {
			windows[weight] = t.window(x, class.requests[0], weight)
			if windows[weight].Low > windows[weight].High &&
				slices.ContainsFunc(class.requests, func(r int) bool { return x.counts[r].Low > 0 }) {
				return nil, false
			}
		}
		x.windows = append(x.windows, windows)
	}
	return x, true
}

func (t *brancher) counts(b *terms) []span {
	counts := slices.Repeat([]span{between(0, float64(t.mostPaths))}, len(t.groups))
	for r := range t.in.Requests {
		counts[r] = counts[r].Meet(between(float64(t.in.Requests[r].Min), float64(t.in.Requests[r].Max)))
	}
	if !t.counting() {
		counts[t.all].Low = float64(t.mostPaths)
	}
	for _, q := range b.Quotas {
		if q.First == anyStep {
			counts[q.Group] = counts[q.Group].Meet(q.Count)
		}
	}
	for g := t.all; int(g) < len(counts); g++ {
		var sum span
		for _, r := range t.groups[g] {
			sum = between(sum.Low+counts[r].Low, sum.High+counts[r].High)
		}
		counts[g] = counts[g].Meet(sum)
		for _, r := range t.groups[g] {
			counts[r] = counts[r].Meet(between(counts[g].Low-sum.High+counts[r].High,
				counts[g].High-sum.Low+counts[r].Low))
		}
	}
	return counts
}

// window returns the lengths that the branch allows the paths of a request, tolerance included.
func (s *shape) window(b *terms, request, weight int) span {
	window := balance.Fixed(s.in, request, weight)
	for i := range s.bands {
		if band := &s.bands[i]; band.Rule.Weight == weight && band.Rule.Covers(request) {
			window = window.Meet(band.Allows(b.Bands[i]))
		}
	}
	measure := s.measures[weight]
	low, high := measure.Up(instance.Below(window.Low)), measure.Down(min(instance.Above(window.High), measure.Longest))
	return between(math.Max(0, low*(1-rounding)), high*(1+rounding))
}

func (x *terms) apply(c tree.Choice) {
	const mostTries = 12
	if c.Kind != retry {
		x.Tries = 0
	}
	switch c.Kind {
	case retry:
		x.Tries = min(x.Tries+1, mostTries)
	case levelUnder:
		x.Bands[c.Who].High = c.Value
	case levelOver:
		x.Bands[c.Who].Low = c.Value
	case atMost:
		x.Quotas = append(x.Quotas, quota{c.Who, c.What, between(0, c.Value)})
	case atLeast:
		x.Quotas = append(x.Quotas, quota{c.Who, c.What, between(c.Value, instance.Unlimited)})
	case stepShut:
		x.Bans = append(x.Bans, ban{Request: int(c.Who), Step: c.What, First: c.Which})
	default:
		x.Bans = append(x.Bans, ban{Request: int(c.Who), Others: c.Kind == othersOff, Resource: c.What, Step: anyStep, First: anyStep})
	}
}
