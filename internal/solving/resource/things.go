package resource

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// Holdings appends all that a path holds, each resource once. It takes O(length × rules) time,
// and a factor of log(length) more for risks.
func (t *Table) Holdings(list []Holding, p instance.Path) []Holding {
	var few [8]int32
	for _, index := range t.Covering(few[:0], p.Request) {
		list = t.HoldingsUnder(list, index, p)
	}
	return list
}

// HoldingsUnder appends what a path holds under one rule that covers it.
func (t *Table) HoldingsUnder(list []Holding, index int32, p instance.Path) []Holding {
	rule, last, before := &t.Rules[index], len(p.Arcs), len(list)
	class := rule.Class(p.Request)
	var one [1]int32
	if rule.Kind != Node && rule.Kind != End && (!rule.Guarded || last == 1) {
		for _, a := range p.Arcs {
			for _, thing := range t.onArc(rule, a, &one) {
				list = append(list, Holding{ID: ID{index, class, thing}})
			}
		}
	}
	if rule.Kind == Node || rule.Kind == End || rule.Kind == Risk {
		for i, v := range p.Nodes {
			end := i == 0 || i == last
			for _, thing := range t.onNode(rule, v, end, &one) {
				list = append(list, Holding{ID{index, class, thing}, end && rule.Kind != End})
			}
		}
	}
	if rule.Kind != Risk {
		return list
	}
	risks := list[before:]
	slices.SortFunc(risks, func(a, b Holding) int { return a.order() - b.order() })
	return list[:before+len(slices.CompactFunc(risks, func(a, b Holding) bool { return a.ID == b.ID }))]
}

// order sorts by thing, and puts first the holding at an end.
func (h Holding) order() int {
	if h.AtEnd {
		return 2 * int(h.Thing)
	}
	return 2*int(h.Thing) + 1
}

// OnArc appends the things of a rule that a path holds by taking an arc, whether or not the rule is Guarded.
func (t *Table) OnArc(things []int32, rule *Rule, a instance.Arc) []int32 {
	var one [1]int32
	return append(things, t.onArc(rule, a, &one)...)
}

// OnNode appends the things of a rule that a path holds by passing a node, or by ending there.
func (t *Table) OnNode(things []int32, rule *Rule, v instance.Node, end bool) []int32 {
	var one [1]int32
	return append(things, t.onNode(rule, v, end, &one)...)
}

func (t *Table) onArc(rule *Rule, a instance.Arc, one *[1]int32) []int32 {
	one[0] = int32(a)
	switch {
	case rule.Kind == Arc, rule.Kind == Load && !math.IsInf(t.in.Capacity[a], 1):
		return one[:]
	case rule.Kind == Span:
		one[0] = t.spans()[a]
		return one[:]
	case rule.Kind == Risk:
		return t.in.Risks[rule.Column].OfArc.Of(int(a))
	}
	return nil
}

func (t *Table) onNode(rule *Rule, v instance.Node, end bool, one *[1]int32) []int32 {
	one[0] = int32(v)
	switch {
	case rule.Kind == Node, rule.Kind == End && end:
		return one[:]
	case rule.Kind == Risk:
		return t.in.Risks[rule.Column].OfNode.Of(int(v))
	}
	return nil
}

// Extent appends the nodes and arcs by which a path would hold a thing.
func (t *Table) Extent(nodes []instance.Node, arcs []instance.Arc, rule *Rule, thing int32) ([]instance.Node, []instance.Arc) {
	switch rule.Kind {
	case Node, End:
		return append(nodes, instance.Node(thing)), arcs
	case Risk:
		e := t.exposure[rule.Column]()
		for _, v := range e.nodes.Of(int(thing)) {
			nodes = append(nodes, instance.Node(v))
		}
		for _, a := range e.arcs.Of(int(thing)) {
			arcs = append(arcs, instance.Arc(a))
		}
		return nodes, arcs
	case Span:
		before, u := len(arcs), t.in.From[thing]
		for _, steps := range [2][]instance.Step{t.in.Out().Of(u), t.in.In().Of(u)} {
			for _, step := range steps {
				if step.Node == t.in.To[thing] && !slices.Contains(arcs[before:], step.Arc) {
					arcs = append(arcs, step.Arc)
				}
			}
		}
		return nodes, arcs
	default:
		return nodes, append(arcs, instance.Arc(thing))
	}
}

// MayEndOn reports whether a path of a request might hold a thing AtEnd.
func (t *Table) MayEndOn(rule *Rule, thing int32, request int) bool {
	if rule.Kind != Node && rule.Kind != Risk {
		return false
	}
	r := &t.in.Requests[request]
	isEnd := func(v int32) bool {
		_, source := slices.BinarySearch(r.From, instance.Node(v))
		_, terminal := slices.BinarySearch(r.To, instance.Node(v))
		return source || terminal
	}
	if rule.Kind == Node {
		return isEnd(thing)
	}
	return len(t.in.Risks[rule.Column].OfNode.Items) > 0 &&
		slices.ContainsFunc(t.exposure[rule.Column]().nodes.Of(int(thing)), isEnd)
}

// numberSpans returns, by arc, the first arc that joins the same two nodes.
func numberSpans(g *instance.Graph) []int32 {
	spans, first := make([]int32, g.Arcs()), make(map[[2]instance.Node]int32, g.Arcs())
	for a, u := range g.From {
		ends := [2]instance.Node{min(u, g.To[a]), max(u, g.To[a])}
		span, met := first[ends]
		if !met {
			span, first[ends] = int32(a), int32(a)
		}
		spans[a] = span
	}
	return spans
}

// exposure lists, by risk, the arcs and nodes that have it.
type exposure struct{ arcs, nodes instance.Lists }

func newExposure(column *instance.RiskColumn) *exposure {
	return &exposure{invert(&column.OfArc, column.Count), invert(&column.OfNode, column.Count)}
}

func invert(lists *instance.Lists, count int) instance.Lists {
	if len(lists.Items) == 0 {
		return instance.Lists{}
	}
	// Each list's end first holds its start, and moves up as the list is filled.
	inverse := instance.Lists{Items: make([]int32, len(lists.Items)), Ends: make([]uint32, count+1)}
	for _, item := range lists.Items {
		inverse.Ends[item+1]++
	}
	for i := range count {
		inverse.Ends[i+1] += inverse.Ends[i]
	}
	for i := range lists.Ends {
		for _, item := range lists.Of(i) {
			inverse.Items[inverse.Ends[item]] = int32(i)
			inverse.Ends[item]++
		}
	}
	inverse.Ends = inverse.Ends[:count]
	return inverse
}
