package branch

import (
	"math"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// clash is a resource that the shortest ways of two slots both want. Every answer agrees
// with the decision never, or with the one after it in the list of kinds, for the first slot.
type clash struct {
	never        kind
	item         int32
	first, other *slot
}

// clashes lists where the shortest ways of the unfinished slots meet.
func (s *search) clashes() []clash {
	if s.wantedBy == nil {
		s.wantedBy = make([]*slot, 2*s.in.Nodes+s.in.Arcs())
	}
	s.found = s.found[:0]
	for _, sl := range s.slots {
		sl.shortest = sl.shortest[:0]
		if !sl.done && !math.IsInf(s.distance(sl, cost, s.levels[0].high[cost][sl.index]), 1) {
			sl.shortest = s.way(sl.shortest)
		}
	}
	passes, ends, uses := s.wantedBy[:s.in.Nodes], s.wantedBy[s.in.Nodes:2*s.in.Nodes], s.wantedBy[2*s.in.Nodes:]
	for _, sl := range s.slots {
		for _, step := range sl.shortest {
			v, before := step.Node, len(s.found)
			if sl.roles[v] != passing {
				s.note(neverPasses, int32(v), passes[v], sl, s.in.Disjoint == instance.NodeDisjoint)
				s.note(neverEnds, int32(v), ends[v], sl, !s.in.SharedEnds)
				ends[v] = sl
			} else if s.in.Disjoint == instance.NodeDisjoint {
				s.note(neverPasses, int32(v), passes[v], sl, true)
				s.note(neverPasses, int32(v), sl, ends[v], true)
				passes[v] = sl
			}
			if a := step.Arc; a != noArc {
				s.note(neverUses, int32(a), uses[a], sl, s.in.Disjoint != instance.NotDisjoint && len(s.found) == before)
				uses[a] = sl
			}
		}
	}
	for _, sl := range s.slots {
		for _, step := range sl.shortest {
			if passes[step.Node], ends[step.Node] = nil, nil; step.Arc != noArc {
				uses[step.Arc] = nil
			}
		}
	}
	return s.found
}

func (s *search) note(never kind, item int32, first, other *slot, forbidden bool) {
	if forbidden && first != nil && other != nil && first != other {
		s.found = append(s.found, clash{never, item, first, other})
	}
}

// splitOn opens the two sides of the clash that raises their bounds most, of a sample.
func (s *search) splitOn(n node, clashes []clash) {
	const sample = 12
	var best clash
	var bestBounds [2]float64
	bestScore, tried := -1.0, min(len(clashes), sample)
	for i := range tried {
		c := clashes[i*(len(clashes)-1)/max(tried-1, 1)]
		never, neverGain := s.try(c, c.never, c.first)
		alone, aloneGain := s.try(c, c.never+1, c.other)
		if score := neverGain * aloneGain; !(score <= bestScore) {
			best, bestScore, bestBounds = c, score, [2]float64{never, alone}
		}
	}
	for side, bound := range bestBounds {
		s.keep(node{last: &decision{n.last, best.never + kind(side), int32(best.first.index), best.item}, bound: bound})
	}
}

// try returns the bound of one side of a clash, in which a slot gives way, and how much that gains.
// A longer way counts for something even where it does not yet raise the bound.
func (s *search) try(c clash, k kind, yielding *slot) (bound, gain float64) {
	w, bans, i := &s.levels[0], len(s.bans), yielding.index
	s.impose(k, c.first, c.item)
	s.trial.copyLeast(w)
	for m, least := range s.trial.least {
		least[i] = max(least[i], s.distance(yielding, m, w.high[m][i]))
	}
	s.liftBans(bans)
	unit := max(w.bound, 1e-9)
	if !s.narrow(&s.trial) {
		return math.Inf(1), 1
	}
	longer := yielding.quantity * (s.trial.least[cost][i] - w.least[cost][i])
	return s.trial.bound, (s.trial.bound-w.bound+longer/4)/unit + 1e-5
}
