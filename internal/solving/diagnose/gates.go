package diagnose

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// ownGate lets through what the selected request's own rules allow.
type ownGate struct{ *route.View }

func (g ownGate) starts(v instance.Node) bool { return g.CanStart(v) }
func (g ownGate) ends(v instance.Node) bool   { return g.CanEnd(v) }
func (g ownGate) visits(v instance.Node) bool { return g.CanPass(v) || g.CanStart(v) || g.CanEnd(v) }

func (g ownGate) takes(a instance.Arc, from, to instance.Node) bool { return g.CanTake(a, from, to) }

// aloneGate returns the gate of requests that have the network to themselves: no node is kept for another's end.
func aloneGate(in *instance.Instance) ownGate {
	alone := *in
	alone.Disjoint, alone.Apart = instance.NotDisjoint, nil
	return ownGate{route.NewView(resource.NewTable(&alone))}
}

// crowdedGate also stops at what the paths of an answer hold under a hard rule. Where it cannot tell
// from one step whether the whole path would clash, it lets the step through.
type crowdedGate struct {
	ownGate
	held    *resource.Occupancy
	request int
	rules   []int32 // the hard ones that cover the request
	things  []int32
}

func newCrowdedGate(in *instance.Instance, own ownGate, paths []instance.Path) *crowdedGate {
	g := &crowdedGate{ownGate: own, held: resource.NewOccupancy(resource.NewTable(in))}
	for _, path := range paths {
		g.held.Add(path)
	}
	return g
}

func (g *crowdedGate) choose(request int) {
	g.Select(request)
	g.request = request
	soft := func(rule int32) bool { return g.held.Rules[rule].Penalty > 0 }
	g.rules = slices.DeleteFunc(g.held.Covering(g.rules[:0], request), soft)
}

func (g *crowdedGate) starts(v instance.Node) bool { return g.CanStart(v) && g.visits(v) }
func (g *crowdedGate) ends(v instance.Node) bool   { return g.CanEnd(v) && g.visits(v) }

func (g *crowdedGate) visits(v instance.Node) bool {
	if !g.ownGate.visits(v) {
		return false
	}
	_, clashes := g.clashAt(v)
	return !clashes
}

func (g *crowdedGate) takes(a instance.Arc, from, to instance.Node) bool {
	if !g.CanTake(a, from, to) {
		return false
	}
	_, clashes := g.clashOn(a)
	return !clashes
}

// clashAt returns a resource that keeps the request off a node which its own rules allow.
func (g *crowdedGate) clashAt(v instance.Node) (resource.ID, bool) {
	end := !g.CanPass(v)
	for _, rule := range g.rules {
		g.things = g.held.OnNode(g.things[:0], &g.held.Rules[rule], v, end)
		if id, clashes := g.firstClash(rule); clashes {
			return id, true
		}
	}
	return resource.ID{}, false
}

// clashOn returns a resource that keeps the request off an arc.
func (g *crowdedGate) clashOn(a instance.Arc) (resource.ID, bool) {
	for _, rule := range g.rules {
		g.things = g.held.OnArc(g.things[:0], &g.held.Rules[rule], a)
		if id, clashes := g.firstClash(rule); clashes {
			return id, true
		}
	}
	return resource.ID{}, false
}

func (g *crowdedGate) firstClash(index int32) (resource.ID, bool) {
	rule, quantity := &g.held.Rules[index], g.Request().Quantity
	for _, thing := range g.things {
		h := resource.Holding{ID: resource.ID{Rule: index, Class: rule.Class(g.request), Thing: thing}}
		if g.held.Against(h, quantity).Hard == 0 {
			continue
		}
		h.AtEnd = g.held.MayEndOn(rule, thing, g.request)
		if g.held.Against(h, quantity).Hard > 0 {
			return h.ID, true
		}
	}
	return resource.ID{}, false
}
