package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/diagnose"
	"github.com/skein-solver/skein/internal/words"
)

// noRoute says which of the things that can cut a request off has done so.
func (s *speaker) noRoute() string {
	r := s.Requests[0]
	request := &s.in.Requests[r]
	lead := fmt.Sprintf("Request %s has no way %s", s.quoted(r), s.ends(r))
	switch b := diagnose.WhyNoRoute(s.in, r); b.Block {
	case diagnose.WholePath:
	case diagnose.AgainstArcs, diagnose.AgainstOneWay:
		s.bothWays = s.bothWays || b.Block == diagnose.AgainstOneWay
		return lead + " along the direction of the arcs."
	default:
		s.Nodes, s.Arcs = b.Nodes, b.Arcs
		return lead + ": " + s.blockage(r, b) + "."
	}
	rules := "its rules"
	if len(s.in.Avoid.Turns)+len(request.Avoid.Turns) > 0 {
		rules = "its rules, takes no forbidden turn and visits no node twice"
	}
	if !request.HasVia() {
		return lead + " that keeps to " + rules + "."
	}
	via := s.via(r)
	if request.Order == nil {
		via = cmp.Or(s.area(instance.Area{Nodes: s.Nodes, Arcs: s.Arcs}), via)
	}
	if rules == "its rules" {
		return fmt.Sprintf("%s that passes %s, keeps to its other rules and visits no node twice.", lead, via)
	}
	return fmt.Sprintf("%s that passes %s, keeps to %s.", lead, via, rules)
}

func (s *speaker) disconnected() string {
	const text = "the network does not lead from one to the other"
	if s.in.Places != nil && s.in.Places.Gaps != "" {
		return text + "; " + s.in.Places.Gaps
	}
	return text
}

// blockage words what a request's own rules put in its way.
func (s *speaker) blockage(r int, b diagnose.Blockage) string {
	switch b.Block {
	case diagnose.PassesAvoided:
		return "it must both pass and avoid " + s.in.NodeName(b.Nodes[0])
	case diagnose.PassesTwice:
		return "it must pass " + s.in.NodeName(b.Nodes[0]) + " twice, which no path does"
	case diagnose.AvoidsEnds:
		return "it must avoid " + s.area(instance.Area{Nodes: b.Nodes})
	case diagnose.RouteGap:
		return fmt.Sprintf("its route goes from %s to %s, and no arc leads that way",
			s.in.NodeName(b.Nodes[0]), s.in.NodeName(b.Nodes[1]))
	case diagnose.Closed:
		if s.in.Requests[r].Route != nil {
			return "its route is blocked by " + s.blockers(r, b)
		}
		return "every way is blocked by " + s.blockers(r, b)
	default:
		return s.disconnected()
	}
}

func has[T ~int | ~int32](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}

// blockers says of each node and arc of the barrier why it is closed.
func (s *speaker) blockers(r int, b diagnose.Blockage) string {
	request, filtered := &s.in.Requests[r], false
	filters := slices.DeleteFunc([]string{s.filter(diagnose.EveryRequest), s.filter(r)}, func(text string) bool {
		return text == ""
	})
	text := firstFewOf(len(b.Nodes)+len(b.Arcs), func(i int) string {
		if i < len(b.Nodes) {
			return s.in.NodeName(b.Nodes[i]) + s.whyClosed(request, b.Nodes[i])
		}
		switch a := b.Arcs[i-len(b.Nodes)]; {
		case s.in.Capacity != nil && !instance.AtMost(request.Quantity, s.in.Capacity[a]):
			return fmt.Sprintf("%s with a capacity of %s for a quantity of %s",
				s.arc(a), words.Number(s.in.Capacity[a]), words.Number(request.Quantity))
		case len(filters) > 0:
			filtered = true
			return "the excluded " + s.arc(a)
		default:
			return "the avoided " + s.arc(a)
		}
	}, "or")
	if filtered {
		text += "; `where` asks for " + words.List(filters, "and")
	}
	return text
}

func (s *speaker) whyClosed(request *instance.Request, v instance.Node) string {
	switch {
	case diagnose.Avoids(s.in, request, v):
		return " (avoided)"
	case has(s.in.EndsOnly, v):
		return " (closed to through traffic)"
	}
	return " (the end of another request)"
}
