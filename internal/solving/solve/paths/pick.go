package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// pick frees the paths nearest to a random one, and cuts out the network within a few hops of them.
func (m *improver) pick() *neighbourhood {
	const (
		fewestHops, mostHops = 2, 5
		nodesPerFreed        = 25 // of the region, for each node of a freed path
	)
	free := m.nearest()
	var seeds []instance.Node
	n := &neighbourhood{}
	for i, p := range m.Paths {
		if free[i] {
			n.freed, seeds = append(n.freed, p), append(seeds, p.Nodes...)
		} else {
			n.fixed = append(n.fixed, p)
		}
	}
	hops := int32(fewestHops + m.random.IntN(mostHops-fewestHops+1))
	nodes := instance.SortedSet(m.walk(seeds, func(v instance.Node, reached int) bool {
		return m.depth[v] <= hops && reached < nodesPerFreed*len(seeds)
	}))
	counts := make([]int, len(m.in.Requests))
	for _, p := range n.fixed {
		counts[p.Request]++
	}
	n.Region = m.cutter.Cut(nodes, m.requestsOf(n, nodes, counts), n.fixed)
	for i, whole := range n.WholeRequest {
		r := &n.Requests[i]
		r.Min, r.Max = max(r.Min-counts[whole], 0), r.Max-counts[whole]
	}
	for i, p := range n.freed {
		n.freed[i], _ = n.Lower(p)
	}
	n.addBalance(m.in)
	return n
}

// walk returns the nodes that a breadth-first search reaches, along arcs in either direction,
// before more refuses to go on from one.
func (m *improver) walk(from []instance.Node, more func(v instance.Node, reached int) bool) (queue []instance.Node) {
	reach := func(v instance.Node, depth int32) {
		if m.depth[v] == 0 {
			m.depth[v], queue = depth, append(queue, v)
		}
	}
	for _, v := range from {
		reach(v, 1)
	}
	for i := 0; i < len(queue) && more(queue[i], len(queue)); i++ {
		for _, next := range [2]*instance.Adjacency{m.in.Out(), m.in.In()} {
			for _, step := range next.Of(queue[i]) {
				reach(step.Node, m.depth[queue[i]]+1)
			}
		}
	}
	for _, v := range queue {
		m.depth[v] = 0
	}
	m.budget.Spend(len(queue) / 2)
	return queue
}

// nearest marks the paths that are met first on the way out from a stretch of a random one.
func (m *improver) nearest() []bool {
	clear(m.holder)
	for _, i := range m.random.Perm(len(m.Paths)) {
		for _, v := range m.Paths[i].Nodes {
			m.holder[v] = int32(i + 1)
		}
	}
	m.budget.Spend(m.in.Nodes/100 + 10*len(m.Paths))
	free, first := make([]bool, len(m.Paths)), m.random.IntN(len(m.Paths))
	free[first] = true
	wanted, nodes := int(m.freed)-1, m.Paths[first].Nodes
	start := m.random.IntN(len(nodes))
	m.walk(nodes[start:start+1+m.random.IntN(len(nodes)-start)], func(v instance.Node, _ int) bool {
		if i := m.holder[v] - 1; i >= 0 && !free[i] {
			free[i] = true
			wanted--
		}
		return wanted > 0
	})
	return free
}

// requestsOf returns the requests of the freed paths, and some that could have a further path on the nodes.
func (m *improver) requestsOf(n *neighbourhood, nodes []instance.Node, fixedCounts []int) (requests []int) {
	for _, p := range n.freed {
		requests = append(requests, p.Request)
	}
	inside := func(v instance.Node) bool {
		_, found := slices.BinarySearch(nodes, v)
		return found
	}
	for _, i := range m.random.Perm(len(fixedCounts)) {
		if r := &m.in.Requests[i]; len(requests) < 3*len(n.freed) && fixedCounts[i] < r.Max &&
			slices.ContainsFunc(r.From, inside) && slices.ContainsFunc(r.To, inside) {
			requests = append(requests, i)
		}
	}
	slices.Sort(requests)
	return slices.Compact(requests)
}

// addBalance gives the region the balance rules that it can affect, with what the fixed paths add to each.
func (n *neighbourhood) addBalance(in *instance.Instance) {
	for _, rule := range in.Balance {
		fixed := others{shortest: math.Inf(1)}
		for _, p := range n.fixed {
			length, covered := in.Length(p, rule.Weight), rule.Covers(p.Request)
			if covered {
				fixed.covered, fixed.shortest, fixed.longest = true, min(fixed.shortest, length),
					max(fixed.longest, length)
			}
			if covered || rule.Around == instance.AroundAll {
				fixed.averaged, fixed.total = fixed.averaged+1, fixed.total+length
			}
		}
		local := rule
		local.Requests = nil
		for i, whole := range n.WholeRequest {
			if rule.Covers(whole) {
				local.Requests = append(local.Requests, i)
			}
		}
		if len(local.Requests) > 0 || rule.Around == instance.AroundAll {
			n.Balance, n.others = append(n.Balance, local), append(n.others, fixed)
		}
	}
}
