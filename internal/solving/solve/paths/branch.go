package paths

import (
	"cmp"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// split divides a branch so that no part holds the given solution of its relaxation. The likelier
// part comes first. Every division only closes steps or narrows windows and counts, so pricing
// stays the same search. It returns nil if it finds none.
func (t *tree) split(x *terms, support []share) []*branchNode {
	const clearlyBroken = 1e-3
	if children := t.branchOnBand(x, support, clearlyBroken); children != nil {
		return children
	}
	for _, rule := range []func(*terms, []share) []*branchNode{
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
func divideCount(b *branchNode, group, first int32, most, now float64) []*branchNode {
	fewer, more := b.child(), b.child()
	fewer.Quotas = append(fewer.Quotas, quota{Group: group, First: first, Count: between(0, most)})
	more.Quotas = append(more.Quotas, quota{Group: group, First: first, Count: between(most+1, instance.Unlimited)})
	if now-most < 0.3 {
		return []*branchNode{fewer, more}
	}
	return []*branchNode{more, fewer}
}

func divideByBans(b *branchNode, bans ...ban) (children []*branchNode) {
	for _, added := range bans {
		child := b.child()
		child.Bans = append(child.Bans, added)
		children = append(children, child)
	}
	return children
}

func (t *tree) branchOnCount(x *terms, support []share) []*branchNode {
	counts := make([]float64, len(t.in.Requests))
	for _, s := range support {
		counts[s.Request] += s.value
	}
	worst := slices.MaxFunc(counts, func(a, b float64) int { return cmp.Compare(fraction(a), fraction(b)) })
	if fraction(worst) < 10*epsilon {
		return nil
	}
	return divideCount(x.branchNode, int32(slices.Index(counts, worst)), anyStep, math.Floor(worst), worst)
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
func (t *tree) branchOnResource(x *terms, support []share) []*branchNode {
	var tallies []tally
	for _, s := range support {
		for _, use := range s.uses {
			if s.value < 1-epsilon && t.Exclusive(use.Index) {
				tallies = append(tallies, tally{use.Index, s.Request, s.value})
			}
		}
	}
	tallies = merged(tallies)
	var chosen tally
	best := 0.0
	for i := 0; i < len(tallies); {
		largest, total := tallies[i], 0.0
		for ; i < len(tallies) && tallies[i].what == largest.what; i++ {
			if total += tallies[i].value; tallies[i].value > largest.value {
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
	return divideByBans(x.branchNode,
		ban{Request: chosen.request, Others: true, Resource: chosen.what, First: anyStep},
		ban{Request: chosen.request, Resource: chosen.what, First: anyStep})
}

// branchOnFirstStep tells the paths of a request that has several apart, by how they begin.
func (t *tree) branchOnFirstStep(x *terms, support []share) []*branchNode {
	var tallies []tally
	for _, s := range support {
		if x.counts[s.Request].High > 1 {
			tallies = append(tallies, tally{s.steps[0], s.Request, s.value})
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
	return divideCount(x.branchNode, int32(worst.request), worst.what, math.Floor(worst.value), worst.value)
}

// branchOnFork takes two paths that share out one path's place, and closes one or the other half
// of the steps at the node where they part.
func (t *tree) branchOnFork(x *terms, support []share) []*branchNode {
	var a, b share
	for i, p := range support {
		for _, q := range support[:i] {
			rivals := p.Request == q.Request &&
				(x.counts[p.Request].High == 1 || p.steps[0] == q.steps[0] && t.table.Among([]int{p.Request}).Arcs)
			if rivals && min(p.value, q.value) > b.value {
				if a, b = p, q; a.value < b.value {
					a, b = b, a
				}
			}
		}
	}
	if b.column == nil {
		return nil
	}
	fork := 0
	for a.steps[fork] == b.steps[fork] {
		fork++
	}
	tails := a.Nodes[fork : fork+1]
	if fork == 0 {
		tails = t.sources[a.Request]
	}
	halves := [2][]int32{{b.steps[fork]}, {a.steps[fork]}}
	for _, v := range tails {
		for step := t.FirstOut[v]; step < t.FirstOut[v+1]; step++ {
			if step != a.steps[fork] && step != b.steps[fork] {
				half := (len(halves[0]) + len(halves[1])) % 2
				halves[half] = append(halves[half], step)
			}
		}
	}
	first := int32(anyStep)
	if x.counts[a.Request].High > 1 && !t.table.Among([]int{a.Request}).Nodes {
		first = a.steps[0] // another path of the request may pass the node too
	}
	return divideByBans(x.branchNode, ban{Request: a.Request, Steps: halves[0], First: first},
		ban{Request: a.Request, Steps: halves[1], First: first})
}
