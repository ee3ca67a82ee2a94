// Package layered finds a request's cheapest path again and again under changing prices, on a graph that
// is built once: a copy of each nearby node for each number of arcs by which a short path can reach it.
//
// That graph has no cycle, so a search is one sweep without a queue, and a least number of arcs is met
// exactly (Gouveia, Leitner and Ruthmair, "Layered graph approaches", 2019). It ignores stops and turns.
package layered

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

const (
	mostStates = math.MaxUint16
	mostLayers = 2000
)

// graph holds every path of one request whose number of arcs lies between two bounds.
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
	arc  instance.Arc
	head uint16 // in nodes
}

type state struct {
	first int32 // in edges; a terminal has none
	node  uint16
	layer uint16 // the arcs before it
}

type edge struct{ to, step uint16 }

// builder makes layered graphs, with reused memory.
type builder struct {
	in   *instance.Instance
	view *route.View
	ball *search.Ball
	unit float64 // the length of every arc

	// Work counts in steps of a label search.
	Work int64

	local      []int32 // by node: 1 + its place in the draft
	places     []place
	draft      graph
	renumbered []int32
}

// place is what is known of a node of the draft.
type place struct {
	state               int32 // its latest
	firstStep, lastStep int32 // -1 until its steps are listed
	ahead               int   // the arcs to a terminal
}

func newBuilder(in *instance.Instance, view *route.View, metrics []route.Metric) *builder {
	return &builder{
		in: in, view: view, ball: search.NewBall(in, view, metrics), unit: in.Weights[in.Minimize].Values[0],
		local: make([]int32, in.Nodes),
	}
}

// build returns the graph of a request's paths with fewest to most arcs, or nil if it would be too large.
// It takes time by the ball of that radius, and by the graph.
func (r *builder) build(request, fewest, most int) *graph {
	radius := (float64(most) + 0.5) * r.unit
	r.ball.Start(request, r.in.Minimize, true)
	for v, d := r.ball.Next(); v >= 0 && d <= radius; v, d = r.ball.Next() {
		r.Work++
	}
	g := &r.draft
	*g = graph{request, g.nodes[:0], g.steps[:0], append(g.states[:0], state{node: math.MaxUint16}), g.edges[:0]}
	r.places = r.places[:0]
	for _, v := range r.view.Request().From {
		if r.view.CanStart(v) && r.ball.Distance(v) <= radius && len(g.steps) < mostStates {
			g.steps = append(g.steps, step{-1, r.place(v, resource.Start)})
			r.follow(int32(len(g.steps)-1), 1, 0)
		}
	}
	complete := r.grow(fewest, most, radius)
	for _, v := range g.nodes {
		r.local[v.Node] = 0
	}
	r.Work += int64(len(g.edges) / 4)
	if !complete {
		return nil
	}
	return r.withoutDeadEnds()
}

// grow adds layer after layer to the draft, and reports whether they all fitted.
func (r *builder) grow(fewest, most int, radius float64) bool {
	g := &r.draft
	for begin, layer := 1, 1; begin < len(g.states); layer++ {
		end := len(g.states)
		for s := begin; s < end; s++ {
			u := g.states[s].node
			g.states[s].first = int32(len(g.edges))
			if g.nodes[u].stage == resource.Finish {
				continue
			}
			if r.places[u].firstStep < 0 {
				r.listSteps(u, radius)
			}
			from := r.places[u]
			if len(g.steps) >= mostStates || len(g.states)+int(from.lastStep-from.firstStep) >= mostStates {
				return false
			}
			for k := from.firstStep; k < from.lastStep; k++ {
				head := g.steps[k].head
				if layer+r.places[head].ahead <= most && (layer >= fewest || g.nodes[head].stage != resource.Finish) {
					r.follow(k, end, layer)
				}
			}
		}
		begin = end
	}
	g.states = append(g.states, state{first: int32(len(g.edges))})
	return true
}

// place returns the number of a node in the draft.
func (r *builder) place(v instance.Node, stage resource.Stage) uint16 {
	if r.local[v] == 0 {
		r.draft.nodes = append(r.draft.nodes, node{v, stage})
		r.places = append(r.places, place{firstStep: -1, ahead: int(math.Round(r.ball.Distance(v) / r.unit))})
		r.local[v] = int32(len(r.places))
	}
	return uint16(r.local[v] - 1)
}

func (r *builder) listSteps(local uint16, radius float64) {
	g := &r.draft
	u, first := g.nodes[local].Node, int32(len(g.steps))
	for _, out := range r.in.Out().Of(u) {
		v, stage := out.Node, resource.Through
		if r.view.CanEnd(v) {
			stage = resource.Finish
		}
		if r.ball.Distance(v) <= radius && (stage == resource.Finish || r.view.CanPass(v)) && r.view.CanTake(out.Arc, u, v) {
			g.steps = append(g.steps, step{out.Arc, r.place(v, stage)})
		}
	}
	r.places[local].firstStep, r.places[local].lastStep = first, int32(len(g.steps))
}

// follow adds an edge by a step, to a layer whose states begin at some index.
func (r *builder) follow(by int32, begin, layer int) {
	g := &r.draft
	head := g.steps[by].head
	if int(r.places[head].state) < begin {
		r.places[head].state = int32(len(g.states))
		g.states = append(g.states, state{node: head, layer: uint16(layer)})
	}
	g.edges = append(g.edges, edge{uint16(r.places[head].state), uint16(by)})
}

// withoutDeadEnds copies those states of the draft that lead to a terminal, and the steps between them.
func (r *builder) withoutDeadEnds() *graph {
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
		own.first = int32(len(g.edges))
		if s > 0 {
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
