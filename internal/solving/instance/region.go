package instance

import (
	"math"
	"slices"
)

// Region is a part of an instance as an instance of its own, with the way back.
type Region struct {
	*Instance
	WholeNode    []Node // by node of the region; ascending, like the next two
	WholeArc     []Arc
	WholeRequest []int

	// Border lists the nodes with an arc to or from a node outside the region.
	Border []Node
}

// Cutter cuts regions out of one instance, each in time proportional to its own size.
// It is not safe for concurrent use.
type Cutter struct {
	in    *Instance
	local []Node // by node of the whole: 1 + its number in the region being cut
	ends  []certainEnd
}

type certainEnd struct {
	node    Node
	request int
}

// NewCutter returns a cutter for an instance.
func NewCutter(in *Instance) *Cutter {
	c := &Cutter{in: in, local: make([]Node, in.Nodes)}
	for i := range in.Requests {
		for _, v := range in.Requests[i].CertainEnds() {
			c.ends = append(c.ends, certainEnd{v, i})
		}
	}
	return c
}

// Cut returns the region on the given nodes with the given requests, both sorted. Whatever the
// fixed paths occupy is closed in it, and so are the certain ends of all other requests. The region
// has no balance rules, since what they allow depends on paths outside it; the caller sets limits.
// A request whose via lies outside the region is left with no source.
func (c *Cutter) Cut(nodes []Node, requests []int, fixed []Path) *Region {
	for i, v := range nodes {
		c.local[v] = Node(i + 1)
	}
	in := c.in
	r := &Region{WholeNode: nodes, WholeRequest: requests, Instance: &Instance{
		Graph:    &Graph{Nodes: len(nodes), Directed: in.Directed},
		Minimize: in.Minimize, Disjoint: in.Disjoint, SharedEnds: in.SharedEnds,
	}}
	c.cutArcs(r)
	r.Avoid = Area{Nodes: c.nodes(in.Avoid.Nodes), Arcs: r.arcs(in.Avoid.Arcs)}
	r.EndsOnly = c.nodes(in.EndsOnly)
	taken := c.occupy(r, fixed)
	r.Requests = make([]Request, len(requests))
	for i, request := range requests {
		r.Requests[i] = c.request(r, in.Requests[request], taken)
	}
	for _, v := range nodes {
		c.local[v] = 0
	}
	return r
}

func (c *Cutter) cutArcs(r *Region) {
	in, out, into := c.in, c.in.Out(), c.in.In()
	for i, v := range r.WholeNode {
		border := false
		for _, step := range out.Of(v) {
			if c.local[step.Node] == 0 {
				border = true
			} else if in.Directed || v < step.Node {
				r.WholeArc = append(r.WholeArc, step.Arc)
			}
		}
		if in.Directed && !border {
			border = slices.ContainsFunc(into.Of(v), func(s Step) bool { return c.local[s.Node] == 0 })
		}
		if border {
			r.Border = append(r.Border, Node(i))
		}
	}
	r.WholeArc = SortedSet(r.WholeArc)
	r.From, r.To = make([]Node, len(r.WholeArc)), make([]Node, len(r.WholeArc))
	for i, a := range r.WholeArc {
		r.From[i], r.To[i] = c.local[in.From[a]]-1, c.local[in.To[a]]-1
	}
	// Hops are all 1, so a region can share them.
	r.Weights = []Weight{{Name: in.Weights[Hops].Name, Values: slices.Clip(in.Weights[Hops].Values[:len(r.WholeArc)])}}
	for _, weight := range in.Weights[Hops+1:] {
		r.Weights = append(r.Weights, Weight{Name: weight.Name, Values: gather(weight.Values, r.WholeArc)})
	}
	if in.Capacity != nil {
		r.Capacity = gather(in.Capacity, r.WholeArc)
	}
}

func gather(values []float64, arcs []Arc) []float64 {
	picked := make([]float64, len(arcs))
	for i, a := range arcs {
		picked[i] = values[a]
	}
	return picked
}

// occupy closes what others hold in the region, and returns the nodes at which its paths may not end.
func (c *Cutter) occupy(r *Region, fixed []Path) (taken []Node) {
	var ends []Node
	for _, end := range c.ends {
		if local := c.local[end.node]; local != 0 {
			if _, own := slices.BinarySearch(r.WholeRequest, end.request); !own {
				ends = append(ends, local-1)
			}
		}
	}
	for _, path := range fixed {
		last := len(path.Arcs)
		ends = append(ends, c.nodes([]Node{path.Nodes[0], path.Nodes[last]})...)
		if r.Disjoint == NodeDisjoint {
			r.Avoid.Nodes = append(r.Avoid.Nodes, c.nodes(path.Nodes[1:last])...)
			if last > 1 {
				continue // each of its arcs has a closed end
			}
		}
		for i, a := range path.Arcs {
			if c.local[path.Nodes[i]] != 0 && c.local[path.Nodes[i+1]] != 0 {
				r.load(a, c.in.Requests[path.Request].Quantity)
			}
		}
	}
	if r.Disjoint == NodeDisjoint {
		r.EndsOnly = SortedSet(append(r.EndsOnly, ends...))
	}
	r.Avoid = Area{Nodes: SortedSet(r.Avoid.Nodes), Arcs: SortedSet(r.Avoid.Arcs)}
	if r.SharedEnds {
		return nil
	}
	return SortedSet(ends)
}

func (r *Region) load(whole Arc, quantity float64) {
	a, _ := slices.BinarySearch(r.WholeArc, whole)
	switch {
	case r.Disjoint != NotDisjoint:
		r.Avoid.Arcs = append(r.Avoid.Arcs, Arc(a))
	case r.Capacity != nil:
		r.Capacity[a] = math.Max(0, r.Capacity[a]-quantity)
	}
}

func (c *Cutter) request(r *Region, request Request, taken []Node) Request {
	request.Avoid = Area{Nodes: c.nodes(request.Avoid.Nodes), Arcs: r.arcs(request.Avoid.Arcs)}
	request.From, request.To = c.nodes(request.From), c.nodes(request.To)
	for _, end := range slices.Concat(request.From, request.To) {
		if _, found := slices.BinarySearch(taken, end); found {
			request.Avoid.Nodes = append(request.Avoid.Nodes, end)
		}
	}
	request.Avoid.Nodes = SortedSet(request.Avoid.Nodes)
	request.Limits = slices.Clone(request.Limits)

	viaNodes, viaArcs := c.nodes(request.ViaNodes), [][]Arc(nil)
	for _, parallel := range request.ViaArcs {
		if inside := r.arcs(parallel); len(inside) > 0 {
			viaArcs = append(viaArcs, inside)
		}
	}
	if len(viaNodes) < len(request.ViaNodes) || len(viaArcs) < len(request.ViaArcs) {
		request.From = nil
	}
	request.ViaNodes, request.ViaArcs = viaNodes, viaArcs
	return request
}

// nodes renumbers those of the nodes that lie in the region being cut.
func (c *Cutter) nodes(whole []Node) (local []Node) {
	for _, v := range whole {
		if c.local[v] != 0 {
			local = append(local, c.local[v]-1)
		}
	}
	return local
}

func (r *Region) arcs(whole []Arc) []Arc { return positions(r.WholeArc, whole) }

// positions returns where in a sorted list those of the items stand that it holds.
func positions[T Node | Arc](sorted, items []T) (found []T) {
	for _, item := range items {
		if i, ok := slices.BinarySearch(sorted, item); ok {
			found = append(found, T(i))
		}
	}
	return found
}

// Lower renumbers a path of the whole for the region, if it lies in it and is of one of its requests.
func (r *Region) Lower(p Path) (Path, bool) {
	request, own := slices.BinarySearch(r.WholeRequest, p.Request)
	local := Path{request, positions(r.WholeNode, p.Nodes), r.arcs(p.Arcs)}
	return local, own && len(local.Nodes) == len(p.Nodes)
}

// Lift renumbers a path of the region for the whole.
func (r *Region) Lift(p Path) Path {
	whole := Path{r.WholeRequest[p.Request], make([]Node, len(p.Nodes)), make([]Arc, len(p.Arcs))}
	for i, v := range p.Nodes {
		whole.Nodes[i] = r.WholeNode[v]
	}
	for i, a := range p.Arcs {
		whole.Arcs[i] = r.WholeArc[a]
	}
	return whole
}
