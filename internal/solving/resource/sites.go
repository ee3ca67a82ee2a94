package resource

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// A site is a node, or a risk, which is numbered after the nodes. Two paths can only compete for a
// resource if they have a site in common, so an index by site finds a path's rivals under every rule.

// Sites returns how many sites there are.
func (t *Table) Sites() int {
	count := t.in.Nodes
	for i := range t.in.Risks {
		count += t.in.Risks[i].Count
	}
	return count
}

// SitesOf returns the nodes of a path, followed by its risks. The caller must not change the list.
func (t *Table) SitesOf(p instance.Path) []instance.Node { return t.withRisks(p.Nodes, p.Arcs) }

// SitesAround returns some nodes, followed by every risk that a path among them may have.
func (t *Table) SitesAround(nodes []instance.Node) []instance.Node {
	if len(t.in.Risks) == 0 {
		return nodes
	}
	var arcs []instance.Arc
	for _, v := range nodes {
		for _, step := range t.in.Out().Of(v) {
			arcs = append(arcs, step.Arc)
		}
	}
	return t.withRisks(nodes, arcs)
}

func (t *Table) withRisks(nodes []instance.Node, arcs []instance.Arc) []instance.Node {
	var risks []instance.Node
	first := instance.Node(t.in.Nodes)
	add := func(list []int32) {
		for _, risk := range list {
			if site := first + instance.Node(risk); len(risks) == 0 || risks[len(risks)-1] != site {
				risks = append(risks, site)
			}
		}
	}
	for i := range t.in.Risks {
		column := &t.in.Risks[i]
		for _, a := range arcs {
			add(column.OfArc.Of(int(a)))
		}
		for _, v := range nodes {
			add(column.OfNode.Of(int(v)))
		}
		first += instance.Node(column.Count)
	}
	return append(slices.Clip(nodes), instance.SortedSet(risks)...)
}

// Plain reports whether the rule is among those that Common and Room sum up.
func (r *Rule) Plain() bool { return r.plain() }

// Overfull reports whether a holding that is recorded breaks a hard rule with the others that are.
func (o *Occupancy) Overfull(h Holding) bool {
	rule := &o.Rules[h.Rule]
	switch {
	case rule.Penalty > 0:
		return false
	case rule.Kind == Load:
		return o.overload(instance.Arc(h.Thing), 0).Hard > 0
	}
	rivals := o.counts.get(ID{h.Rule, rule.Rival(h.Class), h.Thing})
	switch {
	case h.AtEnd:
		return rivals.inside > 0
	case rule.Between:
		return rivals.inside+rivals.atEnd > 0
	}
	return rivals.inside+rivals.atEnd > 1
}
