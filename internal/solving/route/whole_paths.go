package route

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// Completes reports whether a simple path of steps that the view allows also keeps the rules that no single
// step shows, but for its limits: it takes no forbidden turn, and holds its stops in their order.
func (v *View) Completes(nodes []instance.Node, arcs []instance.Arc) bool {
	for i := 1; i < len(arcs) && v.turnsAt != nil; i++ {
		if !v.CanTurn(arcs[i-1], nodes[i], arcs[i]) {
			return false
		}
	}
	return HoldsStops(v.in.Graph, v.selected, nodes, arcs)
}

// HoldsStops reports whether the nodes and arcs of a path hold every via of a request, in any order that it asks for.
func HoldsStops(g *instance.Graph, r *instance.Request, nodes []instance.Node, arcs []instance.Arc) bool {
	for _, v := range r.ViaNodes {
		if !slices.Contains(nodes, v) {
			return false
		}
	}
	for _, parallel := range r.ViaArcs {
		if !slices.ContainsFunc(parallel, func(a instance.Arc) bool { return slices.Contains(arcs, a) }) {
			return false
		}
	}
	takes := func(d instance.Dart) bool {
		i := slices.Index(arcs, d.Arc())
		return i >= 0 && g.Dart(d.Arc(), nodes[i]) == d
	}
	for _, parallel := range r.ViaDarts {
		if !slices.ContainsFunc(parallel, takes) {
			return false
		}
	}
	for _, v := range r.Order {
		i := slices.Index(nodes, v)
		if i < 0 {
			return false
		}
		nodes = nodes[i:]
	}
	return true
}

// Stage returns which part of a path a step to a node is.
func (v *View) Stage(to instance.Node) resource.Stage {
	if v.CanPass(to) {
		return resource.Through
	}
	return resource.Finish
}

// Admits reports whether a simple path between the selected request's ends keeps all of its own rules.
func (v *View) Admits(path instance.Path) bool {
	for i, a := range path.Arcs {
		if i > 0 && !v.CanPass(path.Nodes[i]) || !v.CanTake(a, path.Nodes[i], path.Nodes[i+1]) {
			return false
		}
	}
	for _, limit := range v.selected.Limits {
		if length := v.in.Length(path, limit.Weight); !instance.AtMost(limit.Min, length) || !instance.AtMost(length, limit.Max) {
			return false
		}
	}
	return v.Completes(path.Nodes, path.Arcs)
}

// Retrace returns the selected request's path that keeps an old one, by the steps that cost least, and their sum.
// That is +Inf if the view allows no such path.
func (v *View) Retrace(old *instance.OldPath, cost func(from instance.Node, step instance.Step) float64) (path instance.Path, sum float64) {
	nodes, last := old.Nodes, len(old.Nodes)-1
	if last < 1 || !v.CanStart(nodes[0]) || !v.CanEnd(nodes[last]) {
		return path, math.Inf(1)
	}
	path = instance.Path{Request: old.Request, Nodes: nodes, Arcs: make([]instance.Arc, last)}
	for i, u := range nodes[:last] {
		least := math.Inf(1)
		if i > 0 && (!v.CanPass(u) || slices.Contains(nodes[:i], u)) {
			return path, least
		}
		for _, step := range v.in.Out().Of(u) {
			if step.Node == nodes[i+1] && old.Allows(step.Arc) && v.CanTake(step.Arc, u, step.Node) {
				if next := cost(u, step); next < least {
					least, path.Arcs[i] = next, step.Arc
				}
			}
		}
		sum += least
	}
	return path, sum
}

// Follows reports whether the selected request can keep an old path, as far as single steps show.
func (v *View) Follows(old *instance.OldPath) bool {
	_, cost := v.Retrace(old, func(instance.Node, instance.Step) float64 { return 0 })
	return cost == 0
}
