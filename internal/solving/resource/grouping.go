package resource

import (
	"iter"
	"slices"
)

// Grouping joins requests into groups, by rules and bonds. It is a forest with union by size, so that
// a join can be taken back, and each takes O(log requests) time.
type Grouping struct {
	parent, size []int // by request
	paths        []int // by the root of a group
}

// NewGrouping returns a group for each request, with the given number of paths.
func NewGrouping(paths []int) *Grouping {
	g := &Grouping{parent: make([]int, len(paths)), size: slices.Repeat([]int{1}, len(paths)), paths: slices.Clone(paths)}
	for i := range g.parent {
		g.parent[i] = i
	}
	return g
}

func (g *Grouping) root(request int) int {
	for g.parent[request] != request {
		request = g.parent[request]
	}
	return request
}

// join returns the root that has become a child, or -1 if the requests are in one group already.
func (g *Grouping) join(a, b int) int {
	root, child := g.root(a), g.root(b)
	if root == child {
		return -1
	}
	if g.size[root] < g.size[child] {
		root, child = child, root
	}
	g.parent[child] = root
	g.size[root] += g.size[child]
	g.paths[root] += g.paths[child]
	return child
}

// Bond puts some requests in one group, and returns its paths.
func (g *Grouping) Bond(requests []int) (paths int) {
	for _, request := range requests {
		g.join(requests[0], request)
		paths = g.paths[g.root(request)]
	}
	return paths
}

// Link joins the requests that compete under a rule, unless one of them would then be in a group of over
// mostPaths. It reports whether it has.
func (g *Grouping) Link(rule *Rule, mostPaths int) bool {
	var children []int
	for first, other := range rule.pairs(len(g.parent)) {
		child := g.join(first, other)
		if child >= 0 {
			children = append(children, child)
		}
		if g.paths[g.root(other)] > mostPaths {
			g.detach(children)
			return false
		}
	}
	return true
}

func (g *Grouping) detach(children []int) {
	for _, child := range slices.Backward(children) {
		root := g.parent[child]
		g.parent[child] = child
		g.size[root] -= g.size[child]
		g.paths[root] -= g.paths[child]
	}
}

// Groups returns the groups, each sorted, in the order of their first requests.
func (g *Grouping) Groups() (groups [][]int) {
	place := make([]int, len(g.parent)) // by root: 1 + its index in groups
	for request := range g.parent {
		root := g.root(request)
		if place[root] == 0 {
			groups = append(groups, make([]int, 0, g.size[root]))
			place[root] = len(groups)
		}
		groups[place[root]-1] = append(groups[place[root]-1], request)
	}
	return groups
}

// pairs pairs every covered request with the first that the rule ties it to.
func (r *Rule) pairs(requests int) iter.Seq2[int, int] {
	return func(yield func(first, other int) bool) {
		if r.Universal() {
			for request := range requests {
				if !yield(0, request) {
					return
				}
			}
			return
		}
		firsts := map[int32]int{}
		for _, m := range r.scope.members {
			if r.Between {
				m.class = 0
			}
			if _, met := firsts[m.class]; !met {
				firsts[m.class] = int(m.request)
			}
			if !yield(firsts[m.class], int(m.request)) {
				return
			}
		}
	}
}
