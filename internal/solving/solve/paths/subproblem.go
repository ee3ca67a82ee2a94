package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// branchNode is a set of answers: a node of the search tree. It is stored in cursors.
type branchNode struct {
	_      struct{} `cbor:",toarray"`
	Bound  float64  // no answer in it has a lower value
	Bands  []span
	Quotas []quota
	Bans   []ban
	Tries  int  // times that pricing was cut short in it; each gives the next more steps
	Stuck  bool // it can be neither closed nor divided
}

type span struct {
	_         struct{} `cbor:",toarray"`
	Low, High float64
}

func between(low, high float64) span { return span{Low: low, High: high} }

func (s span) holds(x float64) bool { return s.Low <= x && x <= s.High }

func (s span) and(other span) span { return between(max(s.Low, other.Low), min(s.High, other.High)) }

const anyStep = -1

// quota limits the number of paths of a group, or of those of one request that begin with a step.
type quota struct {
	_            struct{} `cbor:",toarray"`
	Group, First int32
	Count        span
}

// ban keeps a request's paths, or those of all others, off a resource, or else off some steps.
type ban struct {
	_        struct{} `cbor:",toarray"`
	Request  int
	Others   bool
	Resource int32
	Steps    []int32
	First    int32 // unless anyStep, it binds only the path that begins with this step
}

func (b *ban) binds(request int) bool { return (request == b.Request) != b.Others }

func (b *branchNode) child() *branchNode {
	return &branchNode{
		Bound: b.Bound, Bands: slices.Clone(b.Bands), Quotas: slices.Clip(b.Quotas), Bans: slices.Clip(b.Bans),
	}
}

// terms is a branch in the form in which it is solved.
type terms struct {
	*branchNode
	counts  []span   // by group
	totals  []span   // by band with a mean: the sum of its group's lengths
	windows [][]span // by class and weight
}

// spell narrows a branch by what follows from it, and returns its terms, or false if it holds no answer.
func (t *tree) spell(b *branchNode) (*terms, bool) {
	x := &terms{branchNode: b, counts: t.counts(b), totals: make([]span, len(t.bands))}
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
			windows[weight] = t.window(b, class.requests[0], weight)
			if windows[weight].Low > windows[weight].High &&
				slices.ContainsFunc(class.requests, func(r int) bool { return x.counts[r].Low > 0 }) {
				return nil, false
			}
		}
		x.windows = append(x.windows, windows)
	}
	return x, true
}

func (t *tree) counts(b *branchNode) []span {
	counts := slices.Repeat([]span{between(0, float64(t.mostPaths))}, len(t.groups))
	for r := range t.in.Requests {
		counts[r] = counts[r].and(between(float64(t.in.Requests[r].Min), float64(t.in.Requests[r].Max)))
	}
	for _, q := range b.Quotas {
		if q.First == anyStep {
			counts[q.Group] = counts[q.Group].and(q.Count)
		}
	}
	for g := t.all; int(g) < len(counts); g++ {
		var sum span
		for _, r := range t.groups[g] {
			sum = between(sum.Low+counts[r].Low, sum.High+counts[r].High)
		}
		counts[g] = counts[g].and(sum)
		for _, r := range t.groups[g] {
			counts[r] = counts[r].and(between(counts[g].Low-sum.High+counts[r].High,
				counts[g].High-sum.Low+counts[r].Low))
		}
	}
	return counts
}

// fixedWindow returns the lengths that a request's paths may have, whatever the others do.
func (s *shape) fixedWindow(request, weight int) span {
	window := balance.Fixed(s.in, request, weight)
	return between(window.Low, window.High)
}

// window returns the lengths that the branch allows the paths of a request, tolerance included.
func (s *shape) window(b *branchNode, request, weight int) span {
	window := s.fixedWindow(request, weight)
	for i := range s.bands {
		if band := &s.bands[i]; band.rule.Weight == weight && band.rule.Covers(request) {
			window = window.and(band.allows(b.Bands[i]))
		}
	}
	measure := s.measures[weight]
	low, high := measure.Up(instance.Below(window.Low)), measure.Down(min(instance.Above(window.High), measure.Longest))
	return between(math.Max(0, low*(1-rounding)), high*(1+rounding))
}
