package account

import (
	"fmt"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/words"
)

// mostSearches bounds the requests that are looked into, as each takes a search of the network.
const mostSearches = 5

// ofObstacle returns a warning on what was left out of the network and would have joined a request's ends,
// or led round the cut that makes the problem infeasible. It is "" if there is no such thing.
func ofObstacle(in *instance.Instance, reason *instance.Reason) string {
	if reason == nil || len(in.Account().LeftOut.Links) == 0 {
		return ""
	}
	s := newSearch(in)
	if warning := s.firstOf(reason.Requests, "join the ends of"); warning != "" || reason.Cause != instance.Cut {
		return warning
	}
	for _, a := range reason.Arcs {
		s.cutArcs[a] = true
	}
	for _, v := range reason.Nodes {
		s.cutNodes[v] = true
	}
	return s.firstOf(reason.Requests, "give another way to")
}

// ofUnrouted is ofObstacle for the requests that an answer gives no path.
func ofUnrouted(in *instance.Instance, paths []instance.Path) string {
	if len(in.Account().LeftOut.Links) == 0 {
		return ""
	}
	routed := make([]bool, len(in.Requests))
	for _, path := range paths {
		routed[path.Request] = true
	}
	var unrouted []int
	for r := range in.Requests {
		if !routed[r] && in.Requests[r].Max > 0 {
			unrouted = append(unrouted, r)
		}
	}
	if unrouted == nil {
		return ""
	}
	return newSearch(in).firstOf(unrouted, "join the ends of")
}

// search finds ways through the network together with the links that were left out of it.
type search struct {
	in       *instance.Instance
	links    []instance.Link
	graph    *instance.Graph       // of the links
	gates    map[instance.Node]int // the link that stands for passing through a node
	cutArcs  map[instance.Arc]bool
	cutNodes map[instance.Node]bool
}

func newSearch(in *instance.Instance) *search {
	s := &search{
		in: in, links: in.Account().LeftOut.Links, graph: &instance.Graph{Nodes: in.Nodes},
		gates: map[instance.Node]int{}, cutArcs: map[instance.Arc]bool{}, cutNodes: map[instance.Node]bool{},
	}
	for i, link := range s.links {
		s.graph.From, s.graph.To = append(s.graph.From, link.From), append(s.graph.To, link.To)
		s.graph.Nodes = max(s.graph.Nodes, int(link.From)+1, int(link.To)+1)
		if link.From == link.To {
			s.gates[link.From] = i
		}
	}
	return s
}

func (s *search) firstOf(requests []int, effect string) string {
	for _, r := range requests[:min(len(requests), mostSearches)] {
		var names []string
		for _, link := range s.fewestLinks(&s.in.Requests[r]) {
			if name := s.name(s.links[link]); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		if names != nil {
			return fmt.Sprintf("reading left out what would %s %q: %s", effect, s.in.Requests[r].Name, words.List(names, "and"))
		}
	}
	return ""
}

func (s *search) name(link instance.Link) string {
	cause := s.in.Account().LeftOut.Causes[link.Cause]
	if link.ID != 0 {
		return fmt.Sprintf("%s %d %s", cause.Noun, link.ID, cause.What)
	}
	return fmt.Sprintf("%s %s", cause.Noun, cause.What)
}

// arrival is how a search came to a node.
type arrival struct {
	reached bool
	from    instance.Node // -1 at a start
	link    int32         // that was left out; -1 for an open step
}

// visit is a node that is yet to be searched from.
type visit struct {
	node instance.Node
	arrival
}

// fewestLinks returns the links on a way between a request's ends that takes the fewest of them.
// It is a breadth-first search in which only links count, and takes linear time.
func (s *search) fewestLinks(request *instance.Request) []int32 {
	arrivals := make([]arrival, s.graph.Nodes)
	var now, later []visit
	for _, v := range request.From {
		now = append(now, visit{v, arrival{true, -1, -1}})
	}
	step := func(from, to instance.Node, link int32) {
		if gate, isGate := s.gates[to]; isGate && link < 0 && !slices.Contains(request.To, to) {
			link = int32(gate)
		}
		switch next := (visit{to, arrival{true, from, link}}); {
		case arrivals[to].reached || s.cutNodes[to] && !slices.Contains(request.To, to):
		case link < 0:
			now = append(now, next)
		default:
			later = append(later, next)
		}
	}
	for len(now)+len(later) > 0 {
		if len(now) == 0 {
			now, later = later, now
		}
		at := now[len(now)-1]
		now = now[:len(now)-1]
		if arrivals[at.node].reached {
			continue
		}
		arrivals[at.node] = at.arrival
		if slices.Contains(request.To, at.node) {
			return linksBack(arrivals, at.node)
		}
		s.stepsFrom(at.node, step)
	}
	return nil
}

func (s *search) stepsFrom(v instance.Node, step func(from, to instance.Node, link int32)) {
	if int(v) < s.in.Nodes {
		for _, next := range s.in.Out().Of(v) {
			if !s.cutArcs[next.Arc] {
				step(v, next.Node, -1)
			}
		}
	}
	for _, next := range s.graph.Out().Of(v) {
		step(v, next.Node, int32(next.Arc))
	}
}

func linksBack(arrivals []arrival, v instance.Node) (links []int32) {
	for ; v >= 0; v = arrivals[v].from {
		if arrivals[v].link >= 0 {
			links = append(links, arrivals[v].link)
		}
	}
	slices.Reverse(links)
	return links
}
