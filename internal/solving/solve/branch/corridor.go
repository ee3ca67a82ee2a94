package branch

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// corridor is the part of the network that one agent's path can use within its windows, as an
// undirected graph. Vertex 0 stands for where the path goes on from, and vertex 1 for its terminals.
//
// Its blocks (Hopcroft and Tarjan, Comm. ACM 16, 1973) tell three things: a block that is not between
// those two is a dead end; a cut vertex or bridge between them is certainly the path's; and the path
// is no longer than the remaining vertices allow.
type corridor struct {
	vertexOf []int32 // by node; 0 for none yet
	vertices []vertex
	edges    []edge
	visited  []int32 // in the order of the search, less the dead ends
	clock    int32
}

type vertex struct {
	node       instance.Node
	first      int32 // of its edges; -1 for none
	order, low int32
	dead       bool
}

type edge struct {
	to, next int32
	arc      instance.Arc
}

const (
	outset int32 = iota
	finish
)

// squeeze applies what the corridor of an agent tells. It reports whether a path is still possible.
func (s *solver) squeeze(ag *agent, w *windows) bool {
	c := &s.corridor
	s.sweep(ag, w)
	c.visited, c.clock = c.visited[:0], 0
	possible := s.descend(ag, outset, search.NoArc)
	for _, v := range c.vertices[finish+1:] {
		c.vertexOf[v.node] = 0
		if v.dead {
			s.ban(ag, v.node, search.Passing)
		}
	}
	for m := range s.measures {
		if s.measures[m].weight >= 0 && !s.measures[m].HasEnds() {
			longest := instance.Above(ag.length()[m] + c.longest(&s.measures[m].Metric))
			s.limits.high[m][ag.index] = min(s.limits.high[m][ag.index], ag.lattices[m].Down(longest))
		}
	}
	s.budget.Spend(len(c.vertices) / 2)
	return possible
}

// tightest returns the measure in which an agent has the least room.
func (w *windows) tightest(ag *agent) (m int) {
	for other := range w.high {
		if w.high[other][ag.index]*w.least[m][ag.index] < w.high[m][ag.index]*w.least[other][ag.index] {
			m = other
		}
	}
	return m
}

// sweep collects the arcs on the ways of an agent that fit its tightest window.
func (s *solver) sweep(ag *agent, w *windows) {
	c, m := &s.corridor, w.tightest(ag)
	if c.vertexOf == nil {
		c.vertexOf = make([]int32, s.in.Nodes)
	}
	c.vertices, c.edges = append(c.vertices[:0], vertex{first: -1}, vertex{first: -1}), c.edges[:0]
	rest := s.rest(ag, m, w.high[m][ag.index]*(1+slack)+slack)
	rest.Each = func(from instance.Node, step instance.Step) {
		c.join(c.number(ag, from), c.number(ag, step.Node), step.Arc)
	}
	s.walker.Distance(rest)
}

// number returns the vertex of a node, which it adds if need be.
func (c *corridor) number(ag *agent, v instance.Node) int32 {
	switch {
	case ag.Roles[v]&^search.Starting == 0: // a source, or the node that the path has come to
		return outset
	case ag.Roles[v] == search.Ending:
		return finish
	case c.vertexOf[v] == 0:
		c.vertexOf[v], c.vertices = int32(len(c.vertices)), append(c.vertices, vertex{node: v, first: -1})
	}
	return c.vertexOf[v]
}

func (c *corridor) join(u, v int32, a instance.Arc) {
	c.edges = append(c.edges, edge{v, c.vertices[u].first, a}, edge{u, c.vertices[v].first, a})
	c.vertices[u].first, c.vertices[v].first = int32(len(c.edges)-2), int32(len(c.edges)-1)
}

// descend searches depth first from a vertex, and reports whether it meets the terminals.
func (s *solver) descend(ag *agent, u int32, by instance.Arc) (meets bool) {
	c := &s.corridor
	c.clock++
	here := &c.vertices[u]
	here.order, here.low, c.visited = c.clock, c.clock, append(c.visited, u)
	for i := here.first; i >= 0; i = c.edges[i].next {
		e := c.edges[i]
		there := &c.vertices[e.to]
		if there.order > 0 {
			if e.arc != by {
				here.low = min(here.low, there.order)
			}
			continue
		}
		before := len(c.visited)
		leadsOn := s.descend(ag, e.to, e.arc)
		here.low, meets = min(here.low, there.low), meets || leadsOn
		switch {
		case there.low < here.order:
		case leadsOn:
			s.reserve(ag, u, e.arc, there.low > here.order)
		default:
			for _, v := range c.visited[before:] {
				c.vertices[v].dead = true
			}
			c.visited = c.visited[:before]
		}
	}
	return meets || u == finish
}

// reserve makes an agent hold a vertex that its path must pass, and the next arc if that is a bridge.
func (s *solver) reserve(ag *agent, u int32, next instance.Arc, bridge bool) {
	if u != outset {
		s.holdNode(ag, s.corridor.vertices[u].node, false)
	}
	if bridge {
		s.holdArc(ag, next, true)
	}
}

// longest returns a length that no way is over: it takes two arcs at each vertex, and one at its ends.
func (c *corridor) longest(metric *route.Metric) (twice float64) {
	for _, u := range c.visited {
		first, second, firstArc := 0.0, 0.0, search.NoArc
		for i := c.vertices[u].first; i >= 0; i = c.edges[i].next {
			switch e := &c.edges[i]; {
			case e.arc == firstArc || c.vertices[e.to].dead:
			case metric.Longer(e.arc) > first:
				first, second, firstArc = metric.Longer(e.arc), first, e.arc
			case metric.Longer(e.arc) > second:
				second = metric.Longer(e.arc)
			}
		}
		twice += first
		if u > finish {
			twice += second
		}
	}
	return twice / 2
}
