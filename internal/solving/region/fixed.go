package region

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// splitPinned picks the fixed paths that compete with the region's under a rule that is not plain.
func (x *cut) splitPinned(fixed []instance.Path) (pinned, others []instance.Path) {
	if x.table.Plain() || len(fixed) == 0 {
		return nil, fixed
	}
	type contest struct{ rule, class int32 }
	var rules []int32
	contestsOf := func(request int) (contests []contest) {
		rules = x.table.Covering(rules[:0], request)
		for _, index := range rules {
			if rule := &x.table.Rules[index]; rule.Between {
				contests = append(contests, contest{rule: index})
			} else if !rule.Plain() {
				contests = append(contests, contest{index, rule.Class(request)})
			}
		}
		return contests
	}
	entered := map[contest]bool{}
	for _, request := range x.WholeRequest {
		for _, c := range contestsOf(request) {
			entered[c] = true
		}
	}
	risks := x.table.SitesAround(x.WholeNode)[len(x.WholeNode):]
	inside := func(site instance.Node) bool {
		_, isRisk := slices.BinarySearch(risks, site)
		return isRisk || x.local[site] != 0
	}
	for _, path := range fixed {
		if slices.ContainsFunc(contestsOf(path.Request), func(c contest) bool { return entered[c] }) &&
			slices.ContainsFunc(x.table.SitesOf(path), inside) {
			pinned = append(pinned, path)
		} else {
			others = append(others, path)
		}
	}
	return pinned, others
}

// addNodesOf extends the region to hold some paths whole, and returns the nodes that it has gained.
// Nothing is known of other paths there, so they are off limits to the region's own.
func (x *cut) addNodesOf(paths []instance.Path) []instance.Node {
	var added []instance.Node
	for _, path := range paths {
		for _, v := range path.Nodes {
			if x.local[v] == 0 {
				added = append(added, v)
			}
		}
	}
	added = instance.SortedSet(added)
	if len(added) > 0 {
		x.number(union(x.WholeNode, added))
	}
	return x.nodes(added...)
}

// pin adds a request whose only possible path is the given one.
func (x *cut) pin(whole instance.Path) {
	path := instance.Path{
		Request: len(x.Requests), Nodes: x.nodes(whole.Nodes...), Arcs: positions(x.WholeArc, whole.Arcs),
	}
	var parallel []instance.Arc
	for i, a := range whole.Arcs {
		for _, step := range x.in.Out().Of(whole.Nodes[i]) {
			if step.Node == whole.Nodes[i+1] && step.Arc != a {
				parallel = append(parallel, step.Arc)
			}
		}
	}
	request := &x.in.Requests[whole.Request]
	x.Pinned = append(x.Pinned, path)
	x.Requests = append(x.Requests, instance.Request{
		Name: request.Name, Quantity: request.Quantity, Min: 1, Max: 1,
		From: path.Nodes[:1:1], To: path.Nodes[len(path.Arcs):], Route: path.Nodes,
		Avoid: instance.Area{Arcs: instance.SortedSet(positions(x.WholeArc, parallel))},
	})
}

// occupy closes what fixed paths hold under the plain rules, and the certain ends of other requests.
// It returns the nodes at which the region's paths may not end.
func (x *cut) occupy(fixed []instance.Path) (taken []instance.Node) {
	common := x.table.Common()
	var ends []instance.Node
	for _, end := range x.ends {
		if local := x.local[end.node]; local != 0 {
			if _, own := slices.BinarySearch(x.WholeRequest, end.request); !own {
				ends = append(ends, local-1)
			}
		}
	}
	x.Avoid.Nodes, x.Avoid.Arcs = slices.Clone(x.Avoid.Nodes), slices.Clone(x.Avoid.Arcs)
	for _, path := range fixed {
		last := len(path.Arcs)
		ends = append(ends, x.nodes(path.Nodes[0], path.Nodes[last])...)
		if common.Nodes {
			x.Avoid.Nodes = append(x.Avoid.Nodes, x.nodes(path.Nodes[1:last]...)...)
		}
		if !common.Nodes || last == 1 { // otherwise each of its arcs has a closed end
			x.load(path, common)
		}
	}
	x.Avoid.Nodes, x.Avoid.Arcs = instance.SortedSet(x.Avoid.Nodes), instance.SortedSet(x.Avoid.Arcs)
	ends = instance.SortedSet(ends)
	if common.Nodes {
		x.EndsOnly = union(x.EndsOnly, ends)
	}
	if !common.Ends {
		return nil
	}
	return ends
}

func (x *cut) load(path instance.Path, common resource.Exclusion) {
	for _, a := range positions(x.WholeArc, path.Arcs) {
		switch {
		case common.Arcs:
			x.Avoid.Arcs = append(x.Avoid.Arcs, a)
		case x.Capacity != nil:
			x.Capacity[a] = max(0, x.Capacity[a]-x.in.Requests[path.Request].Quantity)
		}
	}
}
