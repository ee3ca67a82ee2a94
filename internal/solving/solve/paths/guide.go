package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// guide bounds from below what the rest of a path costs, from any node and any length so far. A path costs
// the prices of its steps plus slope × its length, and that length must lie in window. The guide solves that
// problem backwards for walks, which may visit a node twice. Every path is a walk, so the bound is valid; and
// most cheap walks are paths, so it leads a search nearly straight to the cheapest.
//
// It has two forms:
//   - A table over the length-indexed network, which has a copy of each node for each length, filled in
//     O(layers × arcs) time. It serves under a minimum length with a coarse grain, where a detour must be planned.
//   - Labels: for each node, the walks to a terminal that no other beats in both cost and length (Desrochers and
//     Soumis, INFOR 26, 1988). They serve otherwise, and past the table's last layer. A label that is too short
//     for the window is charged as if it were padded to the minimum, for free, which can only understate it.
type guide struct {
	*shape
	corridor []instance.Node // the nodes that are open
	place    []int32         // by node: its index in corridor, or 0
	price    []float64       // by step; +Inf if closed
	ends     []bool          // by node
	key      int             // the weight that it follows
	length   []float64       // by step, in that weight
	window   span
	slope    float64

	grain  float64
	layers int
	table  []float64 // by layer and place

	labels   []label
	newest   []int32   // by node: its shortest label, which leads to the longer ones, or -1
	tilt     float64   // the part of slope that is in the labels' costs
	horizon  float64   // walks without a label cost this much or more
	distance []float64 // by node: to the terminals; nil if lengths do not matter
	padded   bool      // a short walk is charged as if it had the minimum length
}

type label struct {
	cost, length float64
	node         instance.Node
	next         int32
}

// mostCells is the largest table, in layers times nodes.
const mostCells = 500_000

// build prepares the guide of a class. Costs from horizon on need not be told apart.
func (g *guide) build(c int32, horizon float64, budget *route.Budget) {
	key := g.classes[c].key
	g.layers, g.distance = 0, nil
	if len(g.corridor) == 0 {
		g.newest = g.newest[:0]
		return
	}
	if key == noKey {
		g.spread(c, nil, horizon, budget)
		return
	}
	measure := g.measures[key]
	if g.grain = measure.Grain; g.grain > 0 && (g.window.Low > 0 || g.slope < 0) && !g.hasZero[key] {
		const fewLayers = 8
		low, high := math.Round(g.window.Low/g.grain), math.Round(g.window.High/g.grain)
		layers := low
		if g.slope < 0 || high < 2*low+fewLayers {
			layers = high + 1
		}
		if layers*float64(len(g.corridor)) <= mostCells {
			g.layers = int(layers)
		}
	}
	if float64(g.layers)*g.grain > g.window.High {
		g.newest, g.horizon = g.newest[:0], math.Inf(1)
	} else {
		g.spread(c, g.behind(c, key), horizon, budget)
	}
	if g.layers > 0 {
		g.fill(g.behind(c, key), g.ahead(c, key), budget)
	}
}

// spread sets the labels, cheapest first and backwards from the terminals. Each one that is
// kept is shorter than the node's others.
func (g *guide) spread(c int32, behind []float64, horizon float64, budget *route.Budget) {
	const mostLabelsPerNode = 40
	g.tilt, g.padded = g.slope, g.layers == 0 && g.window.Low > 0 || g.slope < 0
	key := g.classes[c].key
	if g.padded || key != noKey && g.window.High < g.measures[key].Down(g.measures[key].Longest) {
		g.distance = g.ahead(c, key)
	}
	if g.padded {
		g.tilt, horizon = tieBreak/max(g.window.High, instance.Tolerance), horizon-g.lengthCost(0)
	}
	g.labels, g.newest = g.labels[:0], slices.Grow(g.newest[:0], g.in.Nodes)[:g.in.Nodes]
	g.heap.Clear()
	for v := range g.newest {
		g.newest[v] = -1
	}
	for _, v := range g.corridor {
		if g.ends[v] {
			g.push(label{node: v})
		}
	}
	for kept := 0; g.heap.Len() > 0 && g.heap.Least() < horizon && kept < mostLabelsPerNode*len(g.corridor); {
		_, i := g.heap.Pop()
		if l := &g.labels[i]; !g.beaten(l.node, l.length) {
			l.next, g.newest[l.node] = g.newest[l.node], i
			g.extend(*l, behind)
			kept++
		}
	}
	if g.horizon = math.Inf(1); g.heap.Len() > 0 {
		g.horizon = g.heap.Least()
	}
	budget.Spend(g.in.Nodes/32 + len(g.labels))
}

// tieBreak is the most that a path's length adds to its labels' costs, so that of two
// equal ones the shorter comes first.
const tieBreak = 1e-9

func (g *guide) beaten(v instance.Node, length float64) bool {
	return g.newest[v] >= 0 && (g.distance == nil || g.labels[g.newest[v]].length <= length)
}

func (g *guide) push(l label) {
	g.heap.Push(l.cost, int32(len(g.labels)))
	g.labels = append(g.labels, l)
}

func (g *guide) extend(from label, behind []float64) {
	for _, step := range g.stepsInto(from.node) {
		v, length := g.tail[step], from.length+g.length[step]
		if g.price[step] < math.MaxFloat64 && !g.ends[v] && !g.beaten(v, length) &&
			(behind == nil || behind[v]+length <= g.window.High) {
			g.push(label{cost: from.cost + g.price[step] + g.tilt*g.length[step], length: length, node: v})
		}
	}
}

// fill computes the table, longest layer first.
func (g *guide) fill(behind, ahead []float64, budget *route.Budget) {
	nodes, cells, closed := len(g.corridor), 0, math.Inf(1)
	g.table = slices.Grow(g.table[:0], g.layers*nodes)[:g.layers*nodes]
	perGrain := 1 / g.grain
	for layer := g.layers - 1; layer >= 0; layer-- {
		sofar := float64(layer) * g.grain
		for i, v := range g.corridor {
			best := closed
			if g.ends[v] {
				best = g.arrival(sofar)
			} else if behind[v] <= sofar+g.grain/2 && sofar+ahead[v] <= g.window.High {
				for step := g.firstOut[v]; step < g.firstOut[v+1]; step++ {
					var rest float64
					if next := float64(layer) + g.length[step]*perGrain + 0.5; next < float64(g.layers) {
						rest = g.table[int(next)*nodes+int(g.place[g.head[step]])]
					} else {
						rest = g.byLabels(g.head[step], sofar+g.length[step])
					}
					if rest += g.price[step]; rest < best {
						best = rest
					}
				}
				cells++
			}
			g.table[layer*nodes+i] = best
		}
	}
	budget.Spend(len(g.table)/12 + cells/2)
}

// arrival returns what a whole path's length costs.
func (g *guide) arrival(length float64) float64 {
	if g.window.holds(length) {
		return g.slope * length
	}
	return math.Inf(1)
}

// lengthCost bounds what the length of a path costs that is at least so long.
func (g *guide) lengthCost(length float64) float64 {
	if g.slope < 0 {
		return g.slope * g.window.High
	}
	return g.slope * max(length, g.window.Low)
}

// rest bounds the prices from v on, plus the cost of the whole path's length.
func (g *guide) rest(v instance.Node, sofar float64) float64 {
	if g.ends[v] {
		return g.arrival(sofar)
	}
	if g.layers > 0 {
		if layer := sofar/g.grain + 0.5; layer < float64(g.layers) {
			return g.table[int(layer)*len(g.corridor)+int(g.place[v])]
		}
	}
	return g.byLabels(v, sofar)
}

func (g *guide) byLabels(v instance.Node, sofar float64) float64 {
	room := g.window.High - sofar
	if room < 0 || len(g.newest) == 0 || g.distance != nil && g.distance[v] > room {
		return math.Inf(1)
	}
	best := g.horizon + g.slope*sofar
	if g.padded {
		best = g.horizon + g.lengthCost(sofar+g.distance[v])
	}
	for i := g.newest[v]; i >= 0 && (g.distance == nil || g.labels[i].length <= room); i = g.labels[i].next {
		if l := &g.labels[i]; g.padded {
			best = min(best, l.cost+g.lengthCost(sofar+l.length))
		} else {
			best = l.cost + g.slope*sofar
		}
	}
	return best
}
