package partition

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/skein-solver/skein/internal/instance"
)

// Grow returns, for each list of seeds, the sorted nodes at most so many hops from it.
func Grow(g *instance.Graph, seeds [][]instance.Node, hops int) [][]instance.Node {
	regions := make([][]instance.Node, len(seeds))
	d := NewDivider(&instance.Instance{Graph: g})
	Each(len(seeds), func(i int) { regions[i] = d.Around(seeds[i], hops) })
	return regions
}

// Each calls do for every index under count, on several cores.
func Each(count int, do func(i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), count, 8) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	group.Wait()
}

// Layout returns each node's cell in the first pass of a run, and whether a neighbouring cell's overlap holds it too.
func Layout(in *instance.Instance, regions, overlap int) (cell []int32, shared []bool) {
	cells := NewDivider(in).Divide(max(regions, 1), 0)
	cell, shared = make([]int32, in.Nodes), make([]bool, in.Nodes)
	for v := range cell {
		cell[v] = cells.Of(instance.Node(v))
	}
	for i, nodes := range Grow(in.Graph, cells.Nodes(), overlap) {
		for _, v := range nodes {
			shared[v] = shared[v] || cell[v] != int32(i)
		}
	}
	return cell, shared
}

// Cover knows which regions hold each node. Whatever else they may share can be numbered after the nodes.
type Cover struct {
	regions [][]instance.Node
	first   []int32
	holders []int32
}

// NewCover indexes regions on a network of so many nodes.
func NewCover(nodes int, regions [][]instance.Node) *Cover {
	first := make([]int32, nodes+2)
	for _, region := range regions {
		for _, v := range region {
			first[v+2]++
		}
	}
	for v := 2; v < len(first); v++ {
		first[v] += first[v-1]
	}
	holders := make([]int32, first[nodes+1])
	for i, region := range regions {
		for _, v := range region {
			holders[first[v+1]] = int32(i)
			first[v+1]++
		}
	}
	return &Cover{regions, first[:nodes+1], holders}
}

// Of lists the regions that hold a node. The caller must not change the list.
func (c *Cover) Of(v instance.Node) []int32 { return c.holders[c.first[v]:c.first[v+1]] }

// Touched lists, sorted, the regions that hold any of the nodes.
func (c *Cover) Touched(nodes []instance.Node) []int32 {
	var touched, last []int32
	for _, v := range nodes {
		if holders := c.Of(v); !slices.Equal(holders, last) {
			touched, last = append(touched, holders...), holders
		}
	}
	slices.Sort(touched)
	return slices.Compact(touched)
}

// Order returns the regions in the order in which to solve them, and for each place in that order the
// earlier places that it must wait for, because their regions share a node with its own. The given
// region comes first. Greedy colouring keeps the chains of waiting as short as the colours are few.
// From then on the cover numbers the regions by their places.
func (c *Cover) Order(first int) (order []int, after [][]int) {
	count := len(c.regions)
	neighbours := make([][]int32, count)
	for i, nodes := range c.regions {
		neighbours[i] = c.Touched(nodes)
	}
	colours := make([]int, count) // from 1
	for k := range count {
		i := (first + k) % count
		colour := 1
		for slices.ContainsFunc(neighbours[i], func(other int32) bool { return colours[other] == colour }) {
			colour++
		}
		colours[i], order = colour, append(order, i)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(colours[i], colours[j]) })
	places := make([]int, count)
	after = make([][]int, count)
	for place, i := range order {
		places[i] = place
		for _, other := range neighbours[i] {
			if colours[other] < colours[i] {
				after[place] = append(after[place], places[other])
			}
		}
		slices.Sort(after[place])
	}
	for k, i := range c.holders {
		c.holders[k] = int32(places[i])
	}
	c.regions = nil
	return order, after
}
