// Package layered finds a request's cheapest path again and again under changing prices, on a graph that
// is built once: a copy of each nearby node for each number of arcs by which a short path can reach it.
//
// That graph has no cycle, so a search is one sweep without a queue, and a least number of arcs is met
// exactly (Gouveia, Leitner and Ruthmair, "Layered graph approaches", 2019). It ignores stops and turns.
package layered

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/route/ball"
)

const (
	mostStates = math.MaxUint16
	mostLayers = 2000
)

// graph holds every path of one request that has at least some arcs and at most some length, and some longer ones.
// Its first state comes before the sources, and its edges lead to later states.
type graph struct {
	request int
	nodes   []node
	steps   []step
	states  []state // and one more, which only ends the last list of edges
	edges   []edge
}

type node struct {
	instance.Node
	stage resource.Stage
}

// step is an arc in one direction, or with arc -1 the start at a source.
type step struct {
	length float64
	arc    instance.Arc
	head   uint16 // in nodes
}

type state struct {
	first int32 // in edges; a terminal has none
	node  uint16
}

type edge struct{ to, step uint16 }

// router builds layered graphs in the minimised weight of an instance, and searches them.
// It is not safe for concurrent use.
type router struct {
	in     *instance.Instance
	view   *route.View
	ball   *ball.Search
	metric *route.Metric
	search search

	// Work counts in steps of a label search.
	Work int64

	local      []int32 // by node: 1 + its place in the graph being built
	stateAt    []int32 // by local node: its latest state
	firstStep  []int32 // by local node: where its steps begin; -1 until listed
	lastStep   []int32
	ahead      []float64 // by local node: the distance to a terminal
	draft      graph
	shortestTo []float64 // by state of the draft
	renumbered []int32
}

// newRouter returns a router that changes the view's selected request. Unit is the length of a typical arc.
func newRouter(table *resource.Table, view *route.View, metrics []route.Metric, unit float64) *router {
	in := table.Instance()
	r := &router{
		in: in, view: view, ball: ball.New(in, view, metrics), metric: &metrics[in.Minimize], local: make([]int32, in.Nodes),
	}
	r.search.scale = resolution / unit
	r.search.byNode = !slices.ContainsFunc(table.Rules, func(rule resource.Rule) bool {
		return rule.Kind != resource.Node && rule.Kind != resource.End && !rule.Guarded
	})
	return r
}

// build returns the graph of a request's paths with at least some arcs and at most some length,
// or nil if it would be too large. It takes time by the ball of that length, and by the graph.
func (r *router) build(request, fewestArcs int, longest float64) *graph {
	longest = instance.Above(longest)
	r.ball.Start(request, r.in.Minimize, true)
	for v, d := r.ball.Next(); v >= 0 && d <= longest; v, d = r.ball.Next() {
		r.Work++
	}
	g := &r.draft
	*g = graph{request, g.nodes[:0], g.steps[:0], append(g.states[:0], state{node: math.MaxUint16}), g.edges[:0]}
	r.stateAt, r.firstStep, r.lastStep, r.ahead = r.stateAt[:0], r.firstStep[:0], r.lastStep[:0], r.ahead[:0]
	r.shortestTo = append(r.shortestTo[:0], 0)
	complete := r.grow(fewestArcs, longest)
	for _, v := range g.nodes {
		r.local[v.Node] = 0
	}
	if r.Work += int64(len(g.edges) / 4); !complete {
		return nil
	}
	return r.withoutDeadEnds()
}

// grow adds layer after layer to the draft, and reports whether they all fitted.
func (r *router) grow(fewestArcs int, longest float64) bool {
	g := &r.draft
	for _, v := range r.view.Request().From {
		if r.view.CanStart(v) && r.ball.Distance(v) <= longest && len(g.steps) < mostStates {
			g.steps = append(g.steps, step{r.metric.End(v), -1, r.place(v, resource.Start)})
			r.follow(0, len(g.steps)-1, 1)
		}
	}
	for begin, arcs := 1, 0; begin < len(g.states); arcs++ {
		end := len(g.states)
		for s := begin; s < end; s++ {
			u := g.states[s].node
			if g.states[s].first = int32(len(g.edges)); g.nodes[u].stage == resource.Finish {
				continue
			}
			if r.firstStep[u] < 0 {
				r.listSteps(u, longest)
			}
			if len(g.steps) >= mostStates || len(g.states)+int(r.lastStep[u]-r.firstStep[u]) >= mostStates {
				return false
			}
			for k := r.firstStep[u]; k < r.lastStep[u]; k++ {
				next := &g.steps[k]
				if r.shortestTo[s]+next.length+r.ahead[next.head] <= longest &&
					(arcs+1 >= fewestArcs || g.nodes[next.head].stage != resource.Finish) {
					r.follow(s, int(k), end)
				}
			}
		}
		if begin = end; arcs == mostLayers {
			return false
		}
	}
	g.states = append(g.states, state{first: int32(len(g.edges))})
	return true
}

// place returns the local number of a node.
func (r *router) place(v instance.Node, stage resource.Stage) uint16 {
	if r.local[v] == 0 {
		r.draft.nodes = append(r.draft.nodes, node{v, stage})
		r.local[v] = int32(len(r.draft.nodes))
		r.stateAt, r.firstStep, r.lastStep = append(r.stateAt, 0), append(r.firstStep, -1), append(r.lastStep, -1)
		r.ahead = append(r.ahead, r.ball.Distance(v))
	}
	return uint16(r.local[v] - 1)
}

func (r *router) listSteps(local uint16, longest float64) {
	g := &r.draft
	u := g.nodes[local].Node
	r.firstStep[local] = int32(len(g.steps))
	for _, out := range r.in.Out().Of(u) {
		v, stage, length := out.Node, resource.Through, r.metric.Along(out.Arc, u, out.Node)
		if r.view.CanEnd(v) {
			stage, length = resource.Finish, length+r.metric.End(v)
		}
		if r.ball.Distance(v) <= longest && (stage == resource.Finish || r.view.CanPass(v)) && r.view.CanTake(out.Arc, u, v) {
			g.steps = append(g.steps, step{length, out.Arc, r.place(v, stage)})
		}
	}
	r.lastStep[local] = int32(len(g.steps))
}

// follow adds the edge from a state by a step, to the layer whose states begin at next.
func (r *router) follow(from, by, next int) {
	g := &r.draft
	head, length := g.steps[by].head, r.shortestTo[from]+g.steps[by].length
	if int(r.stateAt[head]) < next {
		r.stateAt[head] = int32(len(g.states))
		g.states, r.shortestTo = append(g.states, state{node: head}), append(r.shortestTo, length)
	}
	to := r.stateAt[head]
	if length < r.shortestTo[to] {
		r.shortestTo[to] = length
	}
	g.edges = append(g.edges, edge{uint16(to), uint16(by)})
}

// withoutDeadEnds copies those states of the draft that lead to a terminal, and the steps between them.
func (r *router) withoutDeadEnds() *graph {
	draft := &r.draft
	count := len(draft.states) - 1
	r.renumbered = slices.Grow(r.renumbered[:0], count+len(draft.steps)+len(draft.nodes))
	numbers := r.renumbered[:count+len(draft.steps)+len(draft.nodes)]
	clear(numbers)
	states, steps, nodes := numbers[:count], numbers[count:count+len(draft.steps)], numbers[count+len(draft.steps):]
	edges := 0
	for s := count - 1; s >= 0; s-- {
		if s == 0 || draft.nodes[draft.states[s].node].stage == resource.Finish {
			states[s] = 1
		}
		for _, e := range draft.edges[draft.states[s].first:draft.states[s+1].first] {
			if states[e.to] != 0 {
				states[s], steps[e.step], nodes[draft.steps[e.step].head] = 1, 1, 1
				edges++
			}
		}
	}
	g := &graph{request: draft.request, edges: make([]edge, 0, edges)}
	g.nodes, g.steps, g.states = kept(draft.nodes, nodes), kept(draft.steps, steps), kept(draft.states, states)
	for i := range g.steps {
		g.steps[i].head = uint16(nodes[g.steps[i].head] - 1)
	}
	for s, number := range states {
		if number == 0 {
			continue
		}
		own := &g.states[number-1]
		if own.first = int32(len(g.edges)); s > 0 {
			own.node = uint16(nodes[own.node] - 1)
		}
		for _, e := range draft.edges[draft.states[s].first:draft.states[s+1].first] {
			if states[e.to] != 0 {
				g.edges = append(g.edges, edge{uint16(states[e.to] - 1), uint16(steps[e.step] - 1)})
			}
		}
	}
	g.states = append(g.states, state{first: int32(len(g.edges))})
	return g
}

// kept returns the items whose marks are not 0, and turns each such mark into 1 + the item's new index.
func kept[T any](items []T, marks []int32) []T {
	count := int32(0)
	for i, mark := range marks {
		if mark != 0 {
			count++
			marks[i] = count
		}
	}
	list := make([]T, 0, count+1)
	for i, mark := range marks {
		if mark != 0 {
			list = append(list, items[i])
		}
	}
	return list
}
