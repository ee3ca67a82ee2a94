package region

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

func (x *cut) area(whole instance.Area) instance.Area {
	area := instance.Area{Nodes: x.nodeSet.of(whole.Nodes), Arcs: x.arcSet.of(whole.Arcs), Darts: x.darts(whole.Darts)}
	for _, turn := range whole.Turns {
		if x.local[turn.At] == 0 {
			continue
		}
		if arcs := positions(x.WholeArc, []instance.Arc{turn.In, turn.Out}); len(arcs) == 2 {
			area.Turns = append(area.Turns, instance.Turn{At: x.local[turn.At] - 1, In: arcs[0], Out: arcs[1]})
		}
	}
	return area
}

func (x *cut) darts(whole []instance.Dart) (local []instance.Dart) {
	for _, d := range whole {
		if a, inside := slices.BinarySearch(x.WholeArc, d.Arc()); inside {
			local = append(local, instance.Dart(2*a)|d&1)
		}
	}
	return local
}

// request cuts a request. Its paths may not end at the nodes that are taken, nor touch those that are off limits.
func (x *cut) request(whole instance.Request, taken, offLimits []instance.Node) instance.Request {
	r := whole
	r.From, r.To, r.Limits = x.nodeSet.of(whole.From), x.nodeSet.of(whole.To), slices.Clone(whole.Limits)
	r.Avoid = x.area(whole.Avoid)
	var closedEnds []instance.Node
	for _, ends := range [][]instance.Node{r.From, r.To} {
		closedEnds = append(closedEnds, gather(taken, positions(taken, ends))...)
	}
	r.Avoid.Nodes = union(union(r.Avoid.Nodes, offLimits), instance.SortedSet(closedEnds))

	r.ViaNodes, r.Order, r.Route = x.nodes(whole.ViaNodes...), x.nodes(whole.Order...), x.nodes(whole.Route...)
	r.ViaArcs, r.ViaDarts = nil, nil
	possible := len(r.ViaNodes) == len(whole.ViaNodes) && len(r.Route) == len(whole.Route)
	for _, parallel := range whole.ViaArcs {
		r.ViaArcs = append(r.ViaArcs, positions(x.WholeArc, parallel))
		possible = possible && len(r.ViaArcs[len(r.ViaArcs)-1]) > 0
	}
	for _, parallel := range whole.ViaDarts {
		r.ViaDarts = append(r.ViaDarts, x.darts(parallel))
		possible = possible && len(r.ViaDarts[len(r.ViaDarts)-1]) > 0
	}
	if !possible {
		r.From, r.ViaNodes, r.ViaArcs, r.ViaDarts, r.Order, r.Route = nil, nil, nil, nil, nil, nil
	}
	return r
}

// cutApart keeps the apart rules that cover any member, a request of the whole for each one of the region.
// It returns their numbers in the whole.
func (x *cut) cutApart(members []int) (kept []int) {
	if x.classes == nil {
		return nil
	}
	for _, whole := range members {
		for _, c := range x.classes[whole] {
			kept = append(kept, c.rule)
		}
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	places := map[class]int{}
	for _, i := range kept {
		rule := x.in.Apart[i]
		rule.Classes = nil
		if rule.Between {
			rule.Classes = make([][]int, 2)
			places[class{i, 0}], places[class{i, 1}] = 0, 1
		}
		x.Apart = append(x.Apart, rule)
	}
	for request, whole := range members {
		for _, c := range x.classes[whole] {
			at, _ := slices.BinarySearch(kept, c.rule)
			rule := &x.Apart[at]
			if _, met := places[c]; !met {
				places[c], rule.Classes = len(rule.Classes), append(rule.Classes, nil)
			}
			rule.Classes[places[c]] = append(rule.Classes[places[c]], request)
		}
	}
	return kept
}

func (x *cut) cutPrevious() {
	if x.previous == nil {
		return
	}
	for request, whole := range x.WholeRequest {
		for _, i := range x.previous[whole] {
			nodes := x.nodes(x.in.Previous[i].Nodes...)
			if len(nodes) < len(x.in.Previous[i].Nodes) {
				nodes = nil
			}
			x.Previous = append(x.Previous, instance.OldPath{Request: request, Nodes: nodes, Barred: positions(x.WholeArc, x.in.Previous[i].Barred)})
		}
	}
}
