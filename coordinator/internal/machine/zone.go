package machine

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/partition"
)

// zone is the part of the network that one job of a pass works in.
type zone struct {
	number int             // from 1, for people
	owned  []int           // the requests that it answers for, sorted
	nodes  []instance.Node // sorted; at first only the seeds that it is grown from
}

// groups returns a zone without nodes for each cell that owns any of the requests.
func groups(cells partition.Cells, requests []int) []zone {
	zones := make([]zone, cells.Count)
	for _, i := range requests {
		z := &zones[cells.Owner[i]]
		z.number, z.owned = int(cells.Owner[i])+1, append(z.owned, i)
	}
	return slices.DeleteFunc(zones, func(z zone) bool { return len(z.owned) == 0 })
}

// cellCount returns how many cells hold about so many requests each.
func (m *Machine) cellCount(requests int) int {
	return max(1, (len(m.in.Requests)+requests/2)/requests)
}

// cells divides all requests into zones of about so many, without nodes.
func (m *Machine) cells(requests, shift int) []zone {
	return groups(m.divider.Divide(m.cellCount(requests), shift), m.allRequests())
}

// seed adds to each zone the nodes of the requests that it owns.
func seed(zones []zone, nodesOf func(request int) []instance.Node) {
	for i := range zones {
		for _, request := range zones[i].owned {
			zones[i].nodes = append(zones[i].nodes, nodesOf(request)...)
		}
	}
}

func nodesOf(zones []zone) [][]instance.Node {
	nodes := make([][]instance.Node, len(zones))
	for i := range zones {
		nodes[i] = zones[i].nodes
	}
	return nodes
}

func (m *Machine) grow(zones []zone, hops int) {
	for i, nodes := range partition.Grow(m.in.Graph, nodesOf(zones), hops) {
		zones[i].nodes = nodes
	}
}

// tiles returns zones that cover the network: each cell with the ways of its requests and the overlap.
// With no overlap the cells stay separate, and requests whose ways leave theirs get corridors.
func (m *Machine) tiles() []zone {
	course, wayOf := m.state.Course, m.shortestWay
	cells := m.divider.Divide(course.Regions, 0)
	var inside, crossing []int
	for i := range m.in.Requests {
		leaves := func(v instance.Node) bool { return cells.Of(v) != cells.Owner[i] }
		if course.Overlap == 0 && slices.ContainsFunc(wayOf(i), leaves) {
			crossing = append(crossing, i)
		} else {
			inside = append(inside, i)
		}
	}
	zones, nodes := groups(cells, inside), cells.Nodes()
	for i := range zones {
		zones[i].nodes = nodes[zones[i].number-1]
	}
	seed(zones, wayOf)
	m.grow(zones, course.Overlap)

	corridors := groups(cells, crossing)
	for i := range corridors {
		corridors[i].number = course.Regions + i + 1
	}
	seed(corridors, wayOf)
	m.grow(corridors, m.state.Division.Reach)
	return append(corridors, zones...)
}

// hardest returns the zone that owns the request with the longest way, which sets the mean for all.
func (m *Machine) hardest(zones []zone) int {
	weight := m.in.Minimize
	if len(m.in.Balance) > 0 {
		weight = m.in.Balance[0].Weight
	}
	hardest, longest := 0, 0.0
	for i := range zones {
		for _, request := range zones[i].owned {
			if length := m.state.Division.Least[weight][request]; length > longest && m.in.Requests[request].Min > 0 {
				hardest, longest = i, length
			}
		}
	}
	return hardest
}

// cut cuts a region out of the network, on any goroutine.
func (m *Machine) cut(nodes []instance.Node, requests []int, fixed []instance.Path) *region.Region {
	return m.cutter().Cut(nodes, requests, fixed)
}

func (m *Machine) allRequests() []int {
	all := make([]int, len(m.in.Requests))
	for i := range all {
		all[i] = i
	}
	return all
}
