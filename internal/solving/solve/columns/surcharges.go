package columns

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/flow"
)

// prepare works out what a path may do and must pay, given the earlier ones.
func (s *bundleSearch) prepare(l *layer, slot slot, request int) {
	s.view.Select(request)
	l.copy(&s.views[slot.demand].costs)
	if slot.old != nil {
		for a, leaving := range route.OffOld(s.in.Graph, slot.old) {
			l.along[s.in.Dart(a, leaving)] = math.Inf(1)
		}
		for _, v := range s.view.Request().From {
			if v != slot.old.Nodes[0] {
				l.start[v] = math.Inf(1)
			}
		}
	}
	s.avoid(&l.costs, request)
	if shared := s.amongTwins(request); l.twins > 1 && shared != (flow.Sharing{}) {
		l.base -= s.tolls.Add(l.along, l.start, int(l.twins), shared)
	}
	l.ahead, _ = s.distances(&l.costs, l.ahead)
	l.visited, l.lengths = resized(l.visited, s.in.Nodes), resized(l.lengths, len(s.metrics))
	l.windows = resized(l.windows, len(s.metrics))
	for weight := range l.windows {
		l.windows[weight] = s.window(request, weight)
	}
	for _, i := range s.balanceOf[request] {
		rule, known := &s.in.Balance[i], balance.Unknown
		for _, path := range s.laid {
			if length := s.in.Length(path, rule.Weight); rule.Covers(path.Request) {
				known = known.With(balance.Window{Low: length, High: length})
			}
		}
		l.windows[rule.Weight] = l.windows[rule.Weight].Meet(balance.Allowed(rule, known, balance.Centre(rule, known)))
	}
}

// amongTwins returns what the paths of a request pay for sharing with each other. Penalties count only
// while no path is laid, for what that holds is charged to all of them already.
func (s *bundleSearch) amongTwins(request int) (shared flow.Sharing) {
	var few [8]int32
	for _, i := range s.table.Covering(few[:0], request) {
		rule, penalty := &s.table.Rules[i], math.Inf(1)
		if rule.Penalty > 0 {
			penalty = s.tariff.Toll(penaltyRow, float64(rule.Penalty))
		}
		switch {
		case !rule.Binds(request, request) || rule.Penalty > 0 && (len(s.laid) > 0 || !s.private[i]):
		case rule.Kind == resource.Node:
			shared.Node += penalty
		case rule.Kind == resource.Arc, rule.Kind == resource.Span:
			shared.Arc += penalty
		}
	}
	return shared
}

// avoid closes what the earlier paths hold under a hard rule, and charges the penalty for what they hold under
// a soft one. That of a risk is spread over its arcs and nodes, so that no path is charged more than it owes.
func (s *bundleSearch) avoid(c *costs, request int) {
	s.held = s.held[:0]
	for _, earlier := range s.laid {
		s.held = s.table.Holdings(s.held, earlier)
	}
	for i, h := range s.held {
		rule := &s.table.Rules[h.Rule]
		soft := rule.Penalty > 0
		if !s.counts(h.Rule) || rule.Kind == resource.Load || rule.Kind == resource.End ||
			rule.Class(request) < 0 || rule.Rival(rule.Class(request)) != h.Class ||
			(soft || h.AtEnd) && s.table.MayEndOn(rule, h.Thing, request) ||
			soft &&
				(rule.Between || slices.ContainsFunc(s.held[:i], func(g resource.Holding) bool {
					return g.ID == h.ID
				})) {
			continue
		}
		s.extentNodes, s.extentArcs = s.table.Extent(s.extentNodes[:0], s.extentArcs[:0], rule, h.Thing)
		surcharge := math.Inf(1)
		if soft {
			surcharge = s.tariff.Toll(penaltyRow, float64(rule.Penalty))
			if rule.Kind == resource.Risk {
				surcharge /= float64(len(s.extentNodes) + len(s.extentArcs))
			}
		}
		for _, a := range s.extentArcs {
			c.along[2*a] += surcharge
			c.along[2*a+1] += surcharge
		}
		for _, v := range s.extentNodes {
			c.start[v] += surcharge
			c.chargeEntering(s.in.Graph, v, surcharge)
		}
	}
	s.Budget.Spend(len(s.held) / 2)
}

// owed returns the penalty for what the paths of one block share.
func (s *bundleSearch) owed(paths []instance.Path) (penalty int) {
	if len(paths) < 2 ||
		!slices.ContainsFunc(s.table.Rules, func(rule resource.Rule) bool { return rule.Penalty > 0 }) {
		return 0
	}
	for _, path := range paths {
		s.held = s.table.Holdings(s.held[:0], path)
		for _, h := range s.held {
			if s.private[h.Rule] {
				penalty += s.occupancy.Against(h, 0).Penalty
			}
		}
		s.occupancy.Add(path)
	}
	for _, path := range paths {
		s.occupancy.Remove(path)
	}
	return penalty
}
