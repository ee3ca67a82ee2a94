package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/words"
)

// noRoute finds out which of the things that can cut a request off has done so.
func (s *speaker) noRoute() string {
	r := s.Requests[0]
	request := &s.in.Requests[r]
	lead := fmt.Sprintf("Request %s has no way %s", s.quoted(r), s.ends(r))
	reached := spread(s.in.Nodes, request.From, s.in.Out())
	if !holdsAny(reached, request.To) && request.Route == nil {
		if holdsAny(spread(s.in.Nodes, request.From, s.in.Out(), s.in.In()), request.To) {
			s.bothWays = s.bothWays || mostlyOneWay(s.in)
			return lead + " along the direction of the arcs."
		}
		return lead + ": " + s.disconnected() + "."
	}
	if stops := s.impossibleStops(r); stops != "" {
		return lead + ": " + stops + "."
	}
	gate := ownGate{route.NewView(resource.NewTable(s.in))}
	gate.Select(r)
	if b, _ := newReach(s.in, gate, new(math.MaxInt)).find(request); b != nil {
		leads := spread(s.in.Nodes, request.To, s.in.In())
		b.steps = slices.DeleteFunc(b.steps, func(c crossing) bool { return !reached[c.from] || !leads[c.to] })
		return lead + ": " + s.closedOff(r, gate, b) + "."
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

// impossibleStops says what makes a request's via or route contradict itself, if anything plainly does.
func (s *speaker) impossibleStops(r int) string {
	request := &s.in.Requests[r]
	for _, v := range request.ViaNodes {
		if s.avoids(request, v) {
			s.Nodes = []instance.Node{v}
			return "it must both pass and avoid " + s.in.NodeName(v)
		}
	}
	for _, list := range [][]instance.Node{request.Route, request.Order} {
		if v, twice := repeated(list); twice {
			s.Nodes = []instance.Node{v}
			return "it must pass " + s.in.NodeName(v) + " twice, which no path does"
		}
	}
	return ""
}

func repeated(nodes []instance.Node) (instance.Node, bool) {
	sorted := slices.Sorted(slices.Values(nodes))
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			return sorted[i], true
		}
	}
	return 0, false
}

func (s *speaker) avoids(request *instance.Request, v instance.Node) bool {
	return has(request.Avoid.Nodes, v) || has(s.in.Avoid.Nodes, v)
}

func has[T ~int | ~int32](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}

// closedOff words the barrier that a request's own rules put in its way, and keeps its nodes and arcs.
func (s *speaker) closedOff(r int, gate ownGate, b *barrier) string {
	request := &s.in.Requests[r]
	for _, side := range [][]instance.Node{request.From, request.To} {
		if !slices.ContainsFunc(side, gate.visits) {
			s.Nodes, s.Arcs = side, nil
			return "it must avoid " + s.area(instance.Area{Nodes: side})
		}
	}
	lead := "every way"
	if request.Route != nil {
		var gap string
		if b, gap = s.routeBarrier(request, gate); gap != "" {
			return gap
		}
		lead = "its route"
	}
	s.Nodes, s.Arcs = slices.Clone(b.ends), nil
	for _, c := range b.steps {
		switch {
		case !gate.visits(c.to):
			s.Nodes = append(s.Nodes, c.to)
		case !gate.visits(c.from):
			s.Nodes = append(s.Nodes, c.from)
		default:
			s.Arcs = append(s.Arcs, c.arc)
		}
	}
	if s.Nodes, s.Arcs = instance.SortedSet(s.Nodes), instance.SortedSet(s.Arcs); len(s.Nodes)+len(s.Arcs) == 0 {
		return s.disconnected()
	}
	return lead + " is blocked by " + s.blockers(r)
}

// routeBarrier returns the first step of a fixed route that is closed, or says which has no arc at all.
func (s *speaker) routeBarrier(request *instance.Request, gate ownGate) (b *barrier, gap string) {
	if v, twice := repeated(request.Route); twice {
		return nil, "it must pass " + s.in.NodeName(v) + " twice, which no path does"
	}
	b = &barrier{}
	for i, v := range request.Route[1:] {
		u, open := request.Route[i], false
		b.steps = b.steps[:0]
		for _, step := range s.in.Out().Of(u) {
			if step.Node == v {
				b.steps, open = append(b.steps, crossing{step.Arc, u, v}), open || gate.takes(step.Arc, u, v)
			}
		}
		if len(b.steps) == 0 {
			s.Nodes, s.Arcs = []instance.Node{u, v}, nil
			return nil, fmt.Sprintf("its route goes from %s to %s, and no arc leads that way",
				s.in.NodeName(u), s.in.NodeName(v))
		}
		if !open || !gate.visits(v) {
			break
		}
	}
	return b, ""
}

// blockers says of each node and arc of the barrier why it is closed.
func (s *speaker) blockers(r int) string {
	request, filtered := &s.in.Requests[r], false
	filters := slices.DeleteFunc([]string{s.filter(everyRequest), s.filter(r)}, func(text string) bool {
		return text == ""
	})
	text := firstFew(upTo(len(s.Nodes)+len(s.Arcs)), func(i int) string {
		if i < len(s.Nodes) {
			return s.in.NodeName(s.Nodes[i]) + s.whyClosed(request, s.Nodes[i])
		}
		switch a := s.Arcs[i-len(s.Nodes)]; {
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
	case s.avoids(request, v):
		return " (avoided)"
	case has(s.in.EndsOnly, v):
		return " (closed to through traffic)"
	}
	return " (the end of another request)"
}

// spread marks the nodes that can be reached from the starts, whatever the rules.
func spread(nodes int, starts []instance.Node, ways ...*instance.Adjacency) []bool {
	seen, queue := make([]bool, nodes), slices.Clone(starts)
	for _, v := range starts {
		seen[v] = true
	}
	for next := 0; next < len(queue); next++ {
		for _, way := range ways {
			for _, step := range way.Of(queue[next]) {
				if !seen[step.Node] {
					seen[step.Node] = true
					queue = append(queue, step.Node)
				}
			}
		}
	}
	return seen
}

func holdsAny(marked []bool, nodes []instance.Node) bool {
	return slices.ContainsFunc(nodes, func(v instance.Node) bool { return marked[v] })
}

// mostlyOneWay reports whether under a tenth of a directed network's arcs have a reverse,
// as when a table lists each two-way link once.
func mostlyOneWay(in *instance.Instance) bool {
	if !in.Directed {
		return false
	}
	reversed, entersAt := 0, make([]instance.Node, in.Nodes) // by node: 1 + the last node seen that it enters
	for v := range instance.Node(in.Nodes) {
		for _, step := range in.In().Of(v) {
			entersAt[step.Node] = v + 1
		}
		for _, step := range in.Out().Of(v) {
			if entersAt[step.Node] == v+1 {
				reversed++
			}
		}
	}
	return 10*reversed < in.Arcs()
}
