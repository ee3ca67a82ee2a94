package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/telling/words"
)

// noRoute finds out which of the things that can cut a request off has done so.
func (s *speaker) noRoute() string {
	r := s.Requests[0]
	request := &s.in.Requests[r]
	lead := fmt.Sprintf("Request %s has no way %s", s.quoted(r), s.ends(r))
	if !connects(s.in, request, s.in.Out()) {
		if mostlyOneWay(s.in) && connects(s.in, request, s.in.Out(), s.in.In()) {
			s.bothWays = true
			return lead + " along the direction of the arcs."
		}
		return lead + ": the network does not lead from one to the other."
	}
	access := instance.NewAccess(s.in)
	access.Select(r)
	for _, side := range [][]instance.Node{request.From, request.To} {
		if !slices.ContainsFunc(side, func(v instance.Node) bool { return !s.avoids(request, v) }) {
			s.Nodes = side
			return fmt.Sprintf("%s: it must avoid %s.", lead, s.area(instance.Area{Nodes: side}))
		}
	}
	for _, v := range request.ViaNodes {
		if s.avoids(request, v) {
			s.Nodes = []instance.Node{v}
			return fmt.Sprintf("%s: it must both pass and avoid %s.", lead, s.in.NodeName(v))
		}
	}
	if barrier, cutOff := barrierOf(s.in, request, access); cutOff {
		s.Nodes, s.Arcs = barrier.Nodes, barrier.Arcs
		return fmt.Sprintf("%s: every way is blocked by %s.", lead, words.List(s.blockers(request), "or"))
	}
	if request.HasVia() {
		via := cmp.Or(s.area(instance.Area{Nodes: s.Nodes, Arcs: s.Arcs}), s.via(r))
		return fmt.Sprintf("%s that passes %s, keeps to its other rules and visits no node twice.", lead, via)
	}
	return lead + " that keeps to its rules."
}

func (s *speaker) avoids(request *instance.Request, v instance.Node) bool {
	return has(request.Avoid.Nodes, v) || has(s.in.Avoid.Nodes, v)
}

func has[T ~int | ~int32](sorted []T, x T) bool {
	_, found := slices.BinarySearch(sorted, x)
	return found
}

// blockers says of each node and arc of the barrier why it is closed.
func (s *speaker) blockers(request *instance.Request) []string {
	nodes := each(s.Nodes, func(v instance.Node) string {
		if s.avoids(request, v) {
			return s.in.NodeName(v) + " (avoided)"
		}
		return s.in.NodeName(v) + " (the end of another request)"
	})
	arcs := each(s.Arcs, func(a instance.Arc) string {
		if has(request.Avoid.Arcs, a) || has(s.in.Avoid.Arcs, a) {
			return "the avoided " + s.arc(a)
		}
		return fmt.Sprintf("%s with a capacity of %s for a quantity of %s",
			s.arc(a), words.Number(s.in.Capacity[a]), words.Number(request.Quantity))
	})
	return append(nodes, arcs...)
}

// spread marks the nodes that can be reached from the starts by the steps that open allows.
func spread(nodes int, starts []instance.Node, open func(instance.Step) bool, ways ...*instance.Adjacency) []bool {
	seen, queue := make([]bool, nodes), slices.Clone(starts)
	for _, v := range starts {
		seen[v] = true
	}
	for next := 0; next < len(queue); next++ {
		for _, way := range ways {
			for _, step := range way.Of(queue[next]) {
				if !seen[step.Node] && open(step) {
					seen[step.Node] = true
					queue = append(queue, step.Node)
				}
			}
		}
	}
	return seen
}

func anyStep(instance.Step) bool { return true }

// connects reports whether the network joins a request's ends, whatever the rules.
func connects(in *instance.Instance, request *instance.Request, ways ...*instance.Adjacency) bool {
	seen := spread(in.Nodes, request.From, anyStep, ways...)
	return slices.ContainsFunc(request.To, func(v instance.Node) bool { return seen[v] })
}

// barrierOf returns the closed nodes and arcs at which a request's ways end, if none gets through.
func barrierOf(in *instance.Instance, request *instance.Request, access *instance.Access) (barrier instance.Area, cutOff bool) {
	leads := spread(in.Nodes, request.To, anyStep, in.In())
	starts := slices.DeleteFunc(slices.Clone(request.From), func(v instance.Node) bool {
		if !access.CanStart(v) && leads[v] {
			barrier.Nodes = append(barrier.Nodes, v)
		}
		return !access.CanStart(v)
	})
	seen := spread(in.Nodes, starts, func(step instance.Step) bool {
		switch {
		case !leads[step.Node]:
		case !access.CanPass(step.Node) && !access.CanEnd(step.Node):
			barrier.Nodes = append(barrier.Nodes, step.Node)
		case !access.CanUse(step.Arc):
			barrier.Arcs = append(barrier.Arcs, step.Arc)
		default:
			return true
		}
		return false
	}, in.Out())
	// An arc is no barrier if its far end was reached another way.
	barrier.Arcs = slices.DeleteFunc(barrier.Arcs, func(a instance.Arc) bool { return seen[in.From[a]] && seen[in.To[a]] })
	barrier.Nodes, barrier.Arcs = instance.SortedSet(barrier.Nodes), instance.SortedSet(barrier.Arcs)
	return barrier, !slices.ContainsFunc(request.To, func(v instance.Node) bool { return seen[v] })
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
