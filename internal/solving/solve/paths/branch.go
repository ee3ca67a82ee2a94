package paths

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/tree"
)

// split divides a branch so that no part holds the given solution of its relaxation. The likelier
// part comes first. Every division only closes steps or narrows windows and counts, so pricing
// stays the same search. It returns nil if it finds none.
func (t *brancher) split(x *terms, support []share) division {
	const clearlyBroken = 1e-3
	if children := t.branchOnBand(x, support, clearlyBroken); children != nil {
		return children
	}
	for _, rule := range []func(*terms, []share) division{
		t.branchOnCount, t.branchOnResource, t.branchOnFirstStep, t.branchOnFork,
	} {
		if children := rule(x, support); children != nil {
			return children
		}
	}
	return t.branchOnBand(x, support, 0)
}

// fraction returns how far a number is from a whole one.
func fraction(x float64) float64 { return math.Abs(x - math.Round(x)) }

// divideCount parts the answers with at most so many paths of a kind from the rest.
func divideCount(group, first int32, most, now float64) division {
	fewer := []tree.Choice{{Kind: atMost, Who: group, What: first, Value: most}}
	more := []tree.Choice{{Kind: atLeast, Who: group, What: first, Value: most + 1}}
	if now-most < 0.3 {
		return division{fewer, more}
	}
	return division{more, fewer}
}

func (t *brancher) branchOnCount(_ *terms, support []share) division {
	counts := make([]float64, len(t.in.Requests))
	for _, s := range support {
		counts[s.Of.Request] += s.Value
	}
	worst := slices.MaxFunc(counts, func(a, b float64) int { return cmp.Compare(fraction(a), fraction(b)) })
	if fraction(worst) < 10*epsilon {
		return nil
	}
	return divideCount(int32(slices.Index(counts, worst)), anyStep, math.Floor(worst), worst)
}

// tally is how much of something the paths of one request take.
type tally struct {
	what    int32
	request int
	value   float64
}

// merged sorts tallies and adds up those of the same thing and request.
func merged(tallies []tally) (sums []tally) {
	slices.SortStableFunc(tallies, func(a, b tally) int { return cmp.Or(int(a.what-b.what), a.request-b.request) })
	for _, next := range tallies {
		if last := len(sums) - 1; last >= 0 && sums[last].what == next.what && sums[last].request == next.request {
			sums[last].value += next.value
		} else {
			sums = append(sums, next)
		}
	}
	return sums
}

// branchOnResource takes a resource that two requests share most evenly, and at the highest toll:
// either no other request has it, or the one with the largest share has not.
func (t *brancher) branchOnResource(_ *terms, support []share) division {
	var tallies []tally
	for _, s := range support {
		for _, use := range s.Of.uses {
			if s.Value < 1-epsilon && t.Exclusive(use.Row) {
				tallies = append(tallies, tally{use.Row, s.Of.Request, s.Value})
			}
		}
	}
	tallies = merged(tallies)
	var chosen tally
	best := 0.0
	for i := 0; i < len(tallies); {
		largest, total := tallies[i], 0.0
		for ; i < len(tallies) && tallies[i].what == largest.what; i++ {
			total += tallies[i].value
			if tallies[i].value > largest.value {
				largest = tallies[i]
			}
		}
		even := min(largest.value, total-largest.value)
		if score := even * (1 + t.pricer.tariff.Price[largest.what]); even > epsilon && score > best {
			chosen, best = largest, score
		}
	}
	if best == 0 {
		return nil
	}
	who := int32(chosen.request)
	return division{{{Kind: othersOff, Who: who, What: chosen.what}}, {{Kind: keptOff, Who: who, What: chosen.what}}}
}

// branchOnFirstStep tells the paths of a request that has several apart, by how they begin.
func (t *brancher) branchOnFirstStep(x *terms, support []share) division {
	var tallies []tally
	for _, s := range support {
		if x.counts[s.Of.Request].High > 1 {
			tallies = append(tallies, tally{s.Of.steps[0], s.Of.Request, s.Value})
		}
	}
	if len(tallies) == 0 {
		return nil
	}
	worst := slices.MaxFunc(merged(tallies), func(a, b tally) int {
		return cmp.Compare(fraction(a.value), fraction(b.value))
	})
	if fraction(worst.value) < 10*epsilon {
		return nil
	}
	return divideCount(int32(worst.request), worst.what, math.Floor(worst.value), worst.value)
}

// branchOnFork takes two paths that share out one path's place, and closes one or the other half
// of the steps at the node where they part.
func (t *brancher) branchOnFork(x *terms, support []share) division {
	var a, b share
	for i, p := range support {
		for _, q := range support[:i] {
			rivals := p.Of.Request == q.Of.Request &&
				(x.counts[p.Of.Request].High == 1 || p.Of.steps[0] == q.Of.steps[0] && t.table.Among([]int{p.Of.Request}).Arcs)
			if rivals && min(p.Value, q.Value) > b.Value {
				a, b = p, q
				if a.Value < b.Value {
					a, b = b, a
				}
			}
		}
	}
	if b.Of == nil {
		return nil
	}
	fork := 0
	for a.Of.steps[fork] == b.Of.steps[fork] {
		fork++
	}
	tails := a.Of.Nodes[fork : fork+1]
	if fork == 0 {
		tails = t.sources[a.Of.Request]
	}
	halves := [2][]int32{{b.Of.steps[fork]}, {a.Of.steps[fork]}}
	for _, v := range tails {
		for step := t.FirstOut[v]; step < t.FirstOut[v+1]; step++ {
			if step != a.Of.steps[fork] && step != b.Of.steps[fork] {
				half := (len(halves[0]) + len(halves[1])) % 2
				halves[half] = append(halves[half], step)
			}
		}
	}
	first := int32(anyStep)
	if x.counts[a.Of.Request].High > 1 && !t.table.Among([]int{a.Of.Request}).Nodes {
		first = a.Of.steps[0] // another path of the request may pass the node too
	}
	children := make(division, len(halves))
	for i, half := range halves {
		for _, step := range half {
			children[i] = append(children[i], tree.Choice{Kind: stepShut, Who: int32(a.Of.Request), What: step, Which: first})
		}
	}
	return children
}
