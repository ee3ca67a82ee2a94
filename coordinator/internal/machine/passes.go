package machine

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/partition"
)

// firstPolish is the steps for each node of a zone that the first pass spends on making its paths better.
const firstPolish = 4

func (m *Machine) shortestWay(request int) []instance.Node { return m.state.Division.Ways[request] }

// waysOf returns a function that gives the nodes of a request's paths, and its shortest way if it may have more.
func (m *Machine) waysOf(paths []instance.Path) func(request int) []instance.Node {
	lists := byRequest(m.in, paths)
	return func(request int) (nodes []instance.Node) {
		for _, path := range lists[request] {
			nodes = append(nodes, path.Nodes...)
		}
		if len(lists[request]) < m.in.Requests[request].Max {
			nodes = append(nodes, m.shortestWay(request)...)
		}
		return nodes
	}
}

// planRouting plans the first pass, towards the least mean that the distances allow.
func (m *Machine) planRouting() round {
	start := local.StillValid(m.in)
	t := m.newTarget(balance.Expect(m.in, m.state.Division.Least, start, true), start, balance.FirstMargin)
	return m.newRouteRound(routing, m.tiles(), start, t, firstPolish)
}

// planRepair plans a pass for the requests that lack paths. Each try widens their zones and releases
// the paths in them. From the third on the mean is left to move, and from the fourth zones merge.
func (m *Machine) planRepair() round {
	d := m.state.Division
	count := max(1, m.state.Course.Regions>>max(0, 2*(d.Tries-strictRepairs)))
	zones := groups(m.divider.Divide(count, m.state.Round), local.Lacking(m.in, d.Draft))
	seed(zones, m.waysOf(d.Draft))
	m.grow(zones, d.Reach<<d.Tries)
	cover, wayOf := partition.NewCover(m.in.Nodes, nodesOf(zones)), m.waysOf(d.Draft)
	for _, path := range d.Draft {
		for _, i := range cover.Touched(path.Nodes) {
			zones[i].nodes = append(zones[i].nodes, wayOf(path.Request)...)
		}
	}
	m.grow(zones, d.Reach)

	t := m.newTarget(balance.Expect(m.in, d.Least, d.Draft, false), nil, balance.FirstMargin)
	t.dropMeans()
	if d.Tries >= strictRepairs {
		t.goals = slices.DeleteFunc(t.goals, func(goal balance.Goal) bool { return !goal.Firm })
	}
	return m.newRouteRound(repairing, zones, d.Draft, t, 0)
}

// planMend plans a pass that pads paths until the balance rules hold around the true mean.
func (m *Machine) planMend() round {
	d := m.state.Division
	t := m.newTarget(balance.Measure(m.in, d.Draft), d.Draft, balance.MendMargin(d.Tries))
	zones := groups(m.divider.Divide(m.state.Course.Regions, m.state.Round), t.growing())
	seed(zones, m.waysOf(d.Draft))
	m.grow(zones, d.Reach<<(d.Tries/2))
	return m.newRouteRound(mending, zones, d.Draft, t, 0)
}
