package crossing

import (
	"math"
	"slices"
)

// game decides whether two graphs may hold paths that share no node, by the pebble game of Fortune, Hopcroft
// and Wyllie (1980): a pebble walks down each graph, the one that lags moves, and they must never meet.
//
// Lagging needs an order of both graphs at once, which their strong components give. Within one component the
// first pebble moves, and then the second. Any two disjoint paths can be played so, and a lost game is therefore
// a proof. A won game is none, but on grids it hardly errs. It takes O(vertices × arcs) time at most.
type game struct {
	players [2]player
	work    int64

	results []result // by position
	played  []int32

	// The components, by Tarjan's algorithm (1972), of the two graphs joined at their common nodes.
	order, low []int32
	stack      []int16
	visited    int32
	ranked     int32
	tangle     int // the sum of the components' squared sizes
}

type player struct {
	domain
	links       adjacency
	start, goal int16
	twin        []int16 // by vertex: the other's vertex on the same node, or 0
	rank        []int32
	supported   []bool // by arc
}

type result uint8

const (
	unknown result = iota
	won
	lost
)

// revise returns two domains without the arcs that no winning play takes. Both are empty if the game is lost.
// Local is by node, and all 0 before and after.
func (g *game) revise(a, b domain, local []int16) (domain, domain) {
	g.players[0].domain, g.players[1].domain = a, b
	if !g.pair(local) {
		return a, b
	}
	g.orient(0, 0)
	g.orient(1, 0)
	if g.rank() > len(a.nodes)+len(b.nodes) {
		forward := g.tangle
		g.orient(1, 1)
		if g.rank() > forward {
			g.orient(1, 0)
			g.rank()
		}
	}
	if positions := 2 * len(a.nodes) * len(b.nodes); positions > len(g.results) {
		g.results = make([]result, positions)
	}
	for i := range g.players {
		g.players[i].supported = make([]bool, g.players[i].arcs)
	}
	g.play(g.players[0].start, g.players[1].start, false)
	for _, position := range g.played {
		g.results[position] = unknown
	}
	g.work, g.played = g.work+int64(len(g.played)/6+(a.arcs+b.arcs)/4), g.played[:0]
	return g.players[0].remainder(), g.players[1].remainder()
}

func (p *player) remainder() domain {
	size := 0
	for _, supported := range p.supported {
		if supported {
			size++
		}
	}
	return domain{p.dag, p.supported, size}
}

// pair finds the nodes that both paths may still hold but not share, and reports whether there are any.
func (g *game) pair(local []int16) (met bool) {
	a, b := &g.players[0], &g.players[1]
	for i := range g.players {
		p := &g.players[i]
		p.twin = slices.Grow(p.twin[:0], len(p.nodes))[:len(p.nodes)]
		clear(p.twin)
	}
	for u := 2; u < len(a.nodes); u++ {
		local[a.nodes[u]] = int16(u)
	}
	for v := 2; v < len(b.nodes); v++ {
		if u := local[b.nodes[v]]; u != 0 && (!a.isEnd[u] || !b.isEnd[v]) && a.reaches(int(u)) && b.reaches(v) {
			a.twin[u], b.twin[v], met = int16(v), u, true
		}
	}
	for _, v := range a.nodes[2:] {
		local[v] = 0
	}
	g.work += int64(len(a.nodes)+len(b.nodes)) / 16
	return met
}

func (d *domain) reaches(vertex int) bool {
	return slices.ContainsFunc(d.sides[0][vertex], func(l link) bool { return d.open[l.arc] })
}

// orient lets a player walk along its paths, or with side 1 against them.
func (g *game) orient(who, side int) {
	p := &g.players[who]
	p.links, p.start, p.goal = p.sides[side], int16(side), int16(1-side)
}

// rank numbers the components so that no open arc leads to a lower number, and returns their tangle.
// The joined graph has the first player's vertices, and then those of the second that have no twin.
func (g *game) rank() int {
	a, b := &g.players[0], &g.players[1]
	count := len(a.nodes) + len(b.nodes)
	g.order, g.low = slices.Grow(g.order[:0], count)[:count], slices.Grow(g.low[:0], count)[:count]
	clear(g.order)
	g.visited, g.ranked, g.tangle = 0, int32(count), 0
	g.visit(a.start)
	g.visit(g.joined(b.start))
	a.rank, b.rank = append(a.rank[:0], g.low[:len(a.nodes)]...), b.rank[:0]
	for v := range int16(len(b.nodes)) {
		b.rank = append(b.rank, g.low[g.joined(v)])
	}
	a.rank[a.goal], b.rank[b.goal] = math.MaxInt32, math.MaxInt32
	return g.tangle
}

func (g *game) joined(v int16) int16 {
	if twin := g.players[1].twin[v]; twin != 0 {
		return twin
	}
	return int16(len(g.players[0].nodes)) + v
}

// visit leaves in low the rank of each vertex whose component is finished, and in order a -1.
func (g *game) visit(x int16) {
	g.visited++
	g.order[x], g.low[x], g.stack = g.visited, g.visited, append(g.stack, x)
	a, b := &g.players[0], &g.players[1]
	v := x - int16(len(a.nodes))
	if v < 0 {
		for _, l := range a.links[x] {
			if a.open[l.arc] {
				g.follow(x, l.to)
			}
		}
		v = a.twin[x]
		if v == 0 {
			v = -1
		}
	}
	if v >= 0 {
		for _, l := range b.links[v] {
			if b.open[l.arc] {
				g.follow(x, g.joined(l.to))
			}
		}
	}
	if g.low[x] != g.order[x] {
		return
	}
	size := 0
	g.ranked--
	for member := int16(-1); member != x; size++ {
		member, g.stack = g.stack[len(g.stack)-1], g.stack[:len(g.stack)-1]
		g.order[member], g.low[member] = -1, g.ranked
	}
	g.tangle += size * size
}

func (g *game) follow(x, y int16) {
	if g.order[y] == 0 {
		g.visit(y)
	}
	if g.order[y] > 0 {
		g.low[x] = min(g.low[x], g.low[y])
	}
}

// play reports whether a position can be won, and marks the arcs of all the ways to win it.
// Resting says that the first pebble has made its last move within its component.
func (g *game) play(u, v int16, resting bool) bool {
	a, b := &g.players[0], &g.players[1]
	if v != 0 && a.twin[u] == v {
		return false
	}
	if u == a.goal && v == b.goal {
		return true
	}
	position := 2 * (int32(u)*int32(len(b.nodes)) + int32(v))
	if resting {
		position++
	}
	if known := g.results[position]; known != unknown {
		return known == won
	}
	// A pebble moves along a graph without cycles, so no position recurs while it is being played.
	wins := false
	if ahead := a.rank[u] - b.rank[v]; ahead > 0 || ahead == 0 && resting {
		for _, l := range b.links[v] {
			if b.open[l.arc] && g.play(u, l.to, resting) {
				wins, b.supported[l.arc] = true, true
			}
		}
	} else {
		wins = g.moveFirst(u, v, resting, ahead == 0)
	}
	g.results[position], g.played = lost, append(g.played, position)
	if wins {
		g.results[position] = won
	}
	return wins
}

func (g *game) moveFirst(u, v int16, resting, together bool) (wins bool) {
	a := &g.players[0]
	mayRest := false
	for _, l := range a.links[u] {
		switch stays := a.rank[l.to] == a.rank[u]; {
		case !a.open[l.arc] || stays && resting:
		case !stays && together:
			mayRest = true
		case g.play(l.to, v, false):
			wins, a.supported[l.arc] = true, true
		}
	}
	return mayRest && g.play(u, v, true) || wins
}
