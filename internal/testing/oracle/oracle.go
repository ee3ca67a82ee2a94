// Package oracle is test support: small random instances, their exhaustive solution, and a
// judge of what a method claims. It shares no code with the methods, and knows no rule: it asks the verifier.
package oracle

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Truth is all there is to know of an instance.
type Truth struct {
	// Least holds, by number of paths, the least objective of a valid answer, or +Inf for
	// none. Its last entry is finite, so it is empty for an infeasible instance.
	Least []float64

	// Front holds the score of each valid answer that no other with as many paths beats in both penalty and cost.
	Front []verify.Score

	// Paths is an optimal answer, and Best its score.
	Paths []instance.Path
	Best  verify.Score

	// Poor is the first answer found with as many paths, which mostly leaves something to improve.
	Poor []instance.Path
}

// Feasible reports whether a valid answer exists.
func (t Truth) Feasible() bool { return len(t.Least) > 0 }

// Solve lists every simple path and tries every set of them. It prunes only where the verifier
// refuses a part of a set for a rule that more paths cannot mend.
func Solve(in *instance.Instance) Truth {
	s := newSearch(in)
	for request := range in.Requests {
		s.first = append(s.first, len(s.paths))
		s.paths = append(s.paths, s.candidates(request)...)
	}
	s.first = append(s.first, len(s.paths))
	s.agree = make([]verdict, len(s.paths)*len(s.paths))
	s.choose(0, 0, 0)
	return s.truth
}

type search struct {
	in      *instance.Instance
	lenient *instance.Instance // without the rules that a part of a valid answer may break

	paths []instance.Path // the candidates
	first []int           // by request: the first of its candidates
	agree []verdict       // by pair of candidates

	chosen  []instance.Path
	numbers []int
	truth   Truth
}

type verdict uint8

const (
	unasked verdict = iota
	allowed
	refused
)

func newSearch(in *instance.Instance) *search {
	lenient := *in
	lenient.Balance, lenient.Requests = nil, slices.Clone(in.Requests)
	for i := range lenient.Requests {
		lenient.Requests[i].Min, lenient.Requests[i].Max = 0, instance.Unlimited
	}
	return &search{in: in, lenient: &lenient}
}

// candidates walks the arcs in both directions, so that it does not even rely on the graph's lists of steps.
func (s *search) candidates(request int) (found []instance.Path) {
	r := &s.in.Requests[request]
	var walk func(nodes []instance.Node, arcs []instance.Arc)
	walk = func(nodes []instance.Node, arcs []instance.Arc) {
		here := nodes[len(nodes)-1]
		if slices.Contains(r.To, here) {
			if verify.Valid(s.lenient, []instance.Path{{Request: request, Nodes: nodes, Arcs: arcs}}) {
				found = append(found, instance.Path{Request: request, Nodes: slices.Clone(nodes), Arcs: slices.Clone(arcs)})
			}
			return
		}
		for a := range instance.Arc(s.in.Arcs()) {
			if s.in.From[a] == here || s.in.To[a] == here && !s.in.Directed {
				if next := s.in.Other(a, here); !slices.Contains(nodes, next) {
					walk(append(nodes, next), append(arcs, a))
				}
			}
		}
	}
	for _, source := range r.From {
		walk([]instance.Node{source}, nil)
	}
	return found
}

// choose gives a request, which has count paths so far, any further candidates from one on.
func (s *search) choose(request, count, from int) {
	if request == len(s.in.Requests) {
		s.record()
		return
	}
	r := &s.in.Requests[request]
	if count >= r.Min {
		s.choose(request+1, 0, s.first[request+1])
	}
	for i := from; count < r.Max && i < s.first[request+1]; i++ {
		if slices.ContainsFunc(s.numbers, func(j int) bool { return !s.agrees(j, i) }) {
			continue
		}
		s.chosen, s.numbers = append(s.chosen, s.paths[i]), append(s.numbers, i)
		if len(s.chosen) < 3 || s.in.Capacity == nil || verify.Valid(s.lenient, s.chosen) {
			s.choose(request, count+1, i)
		}
		s.chosen, s.numbers = s.chosen[:len(s.chosen)-1], s.numbers[:len(s.numbers)-1]
	}
}

func (s *search) agrees(i, j int) bool {
	v := &s.agree[i*len(s.paths)+j]
	if *v == unasked {
		if *v = refused; verify.Valid(s.lenient, []instance.Path{s.paths[i], s.paths[j]}) {
			*v = allowed
		}
	}
	return *v == allowed
}

// covers reports whether a has as many paths as b, and is no worse in either penalty or cost.
func covers(a, b verify.Score) bool {
	return a.Paths == b.Paths && a.Penalty <= b.Penalty && a.Cost <= b.Cost
}

func (s *search) record() {
	t, score := &s.truth, verify.ScoreOf(s.in, s.chosen)
	if slices.ContainsFunc(t.Front, func(held verify.Score) bool { return covers(held, score) }) || !verify.Valid(s.in, s.chosen) {
		return
	}
	t.Add(score, slices.Clone(s.chosen))
}

// Add records a valid answer. A Truth of only some answers can still refute claims.
func (t *Truth) Add(score verify.Score, paths []instance.Path) {
	if !t.Feasible() || score.Paths > t.Best.Paths {
		t.Poor = paths
	}
	if !t.Feasible() || score.Better(t.Best) {
		t.Paths, t.Best = paths, score
	}
	t.Front = append(slices.DeleteFunc(t.Front, func(held verify.Score) bool { return covers(score, held) }), score)
	for len(t.Least) <= score.Paths {
		t.Least = append(t.Least, math.Inf(1))
	}
	t.Least[score.Paths] = min(t.Least[score.Paths], score.Cost)
}

// Candidates returns every path that keeps the rules of its own request.
func Candidates(in *instance.Instance) (paths []instance.Path) {
	s := newSearch(in)
	for request := range in.Requests {
		paths = append(paths, s.candidates(request)...)
	}
	return paths
}
