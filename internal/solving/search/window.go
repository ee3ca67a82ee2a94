package search

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
)

// Window bounds from below what the rest of a path costs, from any node and any length so far. A path costs
// the prices of its steps plus Slope × its length, and that length must lie from Low to High. Window solves that
// problem backwards for walks, which may visit a node twice. Every path is a walk, so the bound is valid; and
// most cheap walks are paths, so it leads a search nearly straight to the cheapest.
//
// It has two forms:
//   - A table over the length-indexed network, which has a copy of each node for each length, filled in
//     O(layers × arcs) time. It serves under a minimum length with a coarse grain, where a detour must be planned.
//   - Labels: for each node, the walks to a terminal that no other beats in both cost and length (Desrochers and
//     Soumis, INFOR 26, 1988). They serve otherwise, and past the table's last layer. A label that is too short
//     for the window is charged as if it were padded to the minimum, for free, which can only understate it.
type Window struct {
	Corridor         []instance.Node // the nodes that are open
	Place            []int32         // by node: its index in Corridor, or 0
	Ends             []bool          // by node
	Price, Length    []float64       // by step; the price is +Inf if it is closed
	Low, High, Slope float64

	*Steps
	grain  float64
	layers int
	table  []float64 // by layer and place

	labels   []windowLabel
	heap     queue.Heap
	newest   []int32   // by node: its shortest label, which leads to the longer ones, or -1
	tilt     float64   // the part of Slope that is in the labels' costs
	horizon  float64   // walks without a label cost this much or more
	distance []float64 // by node: to the terminals; nil if lengths do not matter
	padded   bool      // a short walk is charged as if it had the minimum length
}

// Lengths is what is known of the lengths that a Window follows. Its zero value says that they do not matter.
type Lengths struct {
	Grain         float64   // unless 0, every step is a multiple of it, and none is 0
	Limited       bool      // a path may be longer than High
	Behind, Ahead []float64 // by node: the distances from the sources, and to the terminals
}

// NewWindow returns a window with every step closed.
func NewWindow(steps *Steps) *Window {
	nodes := len(steps.FirstOut) - 1
	return &Window{Steps: steps, Price: Infinities(len(steps.Arc)), Ends: make([]bool, nodes), Place: make([]int32, nodes)}
}

type windowLabel struct {
	cost, length float64
	node         instance.Node
	next         int32
}

// mostCells is the largest table, in layers times nodes.
const mostCells = 500_000

// Build prepares the bounds. Costs from horizon on need not be told apart.
func (g *Window) Build(lengths Lengths, horizon float64, budget *route.Budget) {
	g.layers, g.distance, g.grain = 0, nil, lengths.Grain
	g.newest, g.horizon = g.newest[:0], math.Inf(1)
	if len(g.Corridor) == 0 {
		return
	}
	if g.grain > 0 && (g.Low > 0 || g.Slope < 0) {
		const fewLayers = 8
		low, high := math.Round(g.Low/g.grain), math.Round(g.High/g.grain)
		layers := low
		if g.Slope < 0 || high < 2*low+fewLayers {
			layers = high + 1
		}
		if layers*float64(len(g.Corridor)) <= mostCells {
			g.layers = int(layers)
		}
	}
	if float64(g.layers)*g.grain <= g.High {
		g.spread(lengths, horizon, budget)
	}
	if g.layers > 0 {
		g.fill(lengths.Behind, lengths.Ahead, budget)
	}
}

// spread sets the labels, cheapest first and backwards from the terminals. Each one that is
// kept is shorter than the node's others.
func (g *Window) spread(lengths Lengths, horizon float64, budget *route.Budget) {
	const mostLabelsPerNode = 40
	g.tilt, g.padded = g.Slope, g.layers == 0 && g.Low > 0 || g.Slope < 0
	if g.padded || lengths.Limited {
		g.distance = lengths.Ahead
	}
	if g.padded {
		g.tilt, horizon = TieBreak/max(g.High, instance.Tolerance), horizon-g.LengthCost(0)
	}
	g.labels, g.newest = g.labels[:0], slices.Grow(g.newest[:0], len(g.Ends))[:len(g.Ends)]
	g.heap.Clear()
	for v := range g.newest {
		g.newest[v] = -1
	}
	for _, v := range g.Corridor {
		if g.Ends[v] {
			g.push(windowLabel{node: v})
		}
	}
	for kept := 0; g.heap.Len() > 0 && g.heap.Least() < horizon && kept < mostLabelsPerNode*len(g.Corridor); {
		_, i := g.heap.Pop()
		if l := &g.labels[i]; !g.beaten(l.node, l.length) {
			l.next, g.newest[l.node] = g.newest[l.node], i
			g.extend(*l, lengths.Behind)
			kept++
		}
	}
	if g.heap.Len() > 0 {
		g.horizon = g.heap.Least()
	}
	budget.Spend(len(g.Ends)/32 + len(g.labels))
}

// TieBreak is the most that a path's length adds to its labels' costs, so that of two
// equal ones the shorter comes first.
const TieBreak = 1e-9

func (g *Window) beaten(v instance.Node, length float64) bool {
	return g.newest[v] >= 0 && (g.distance == nil || g.labels[g.newest[v]].length <= length)
}

func (g *Window) push(l windowLabel) {
	g.heap.Push(l.cost, int32(len(g.labels)))
	g.labels = append(g.labels, l)
}

func (g *Window) extend(from windowLabel, behind []float64) {
	for _, step := range g.Into(from.node) {
		v, length := g.Tail[step], from.length+g.Length[step]
		if g.Price[step] < math.MaxFloat64 && !g.Ends[v] && !g.beaten(v, length) &&
			(behind == nil || behind[v]+length <= g.High) {
			g.push(windowLabel{cost: from.cost + g.Price[step] + g.tilt*g.Length[step], length: length, node: v})
		}
	}
}

// fill computes the table, longest layer first.
func (g *Window) fill(behind, ahead []float64, budget *route.Budget) {
	nodes, cells, closed := len(g.Corridor), 0, math.Inf(1)
	g.table = slices.Grow(g.table[:0], g.layers*nodes)[:g.layers*nodes]
	perGrain := 1 / g.grain
	for layer := g.layers - 1; layer >= 0; layer-- {
		sofar := float64(layer) * g.grain
		for i, v := range g.Corridor {
			best := closed
			if g.Ends[v] {
				best = g.arrival(sofar)
			} else if behind[v] <= sofar+g.grain/2 && sofar+ahead[v] <= g.High {
				for step := g.FirstOut[v]; step < g.FirstOut[v+1]; step++ {
					var rest float64
					if next := float64(layer) + g.Length[step]*perGrain + 0.5; next < float64(g.layers) {
						rest = g.table[int(next)*nodes+int(g.Place[g.Head[step]])]
					} else {
						rest = g.byLabels(g.Head[step], sofar+g.Length[step])
					}
					rest += g.Price[step]
					if rest < best {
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
func (g *Window) arrival(length float64) float64 {
	if g.Low <= length && length <= g.High {
		return g.Slope * length
	}
	return math.Inf(1)
}

// LengthCost bounds what the length of a path costs that is at least so long.
func (g *Window) LengthCost(length float64) float64 {
	if g.Slope < 0 {
		return g.Slope * g.High
	}
	return g.Slope * max(length, g.Low)
}

// Rest bounds the prices from v on, plus the cost of the whole path's length.
func (g *Window) Rest(v instance.Node, sofar float64) float64 {
	if g.Ends[v] {
		return g.arrival(sofar)
	}
	if g.layers > 0 {
		if layer := sofar/g.grain + 0.5; layer < float64(g.layers) {
			return g.table[int(layer)*len(g.Corridor)+int(g.Place[v])]
		}
	}
	return g.byLabels(v, sofar)
}

func (g *Window) byLabels(v instance.Node, sofar float64) float64 {
	room := g.High - sofar
	if room < 0 || len(g.newest) == 0 || g.distance != nil && g.distance[v] > room {
		return math.Inf(1)
	}
	best := g.horizon + g.Slope*sofar
	if g.padded {
		best = g.horizon + g.LengthCost(sofar+g.distance[v])
	}
	for i := g.newest[v]; i >= 0 && (g.distance == nil || g.labels[i].length <= room); i = g.labels[i].next {
		if l := &g.labels[i]; g.padded {
			best = min(best, l.cost+g.LengthCost(sofar+l.length))
		} else {
			best = l.cost + g.Slope*sofar
		}
	}
	return best
}
