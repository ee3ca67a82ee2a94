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

// cutApart keeps the classes that have members here. Those are, by request of the region, its request in the whole.
func (x *cut) cutApart(members []int) {
	for i, rule := range x.in.Apart {
		places := map[int32]int{}
		if rule.Classes = nil; rule.Between {
			rule.Classes, places[0], places[1] = make([][]int, 2), 0, 1
		}
		for request, whole := range members {
			class := x.classes[i][whole]
			if class < 0 {
				continue
			}
			if _, met := places[class]; !met {
				places[class], rule.Classes = len(rule.Classes), append(rule.Classes, nil)
			}
			rule.Classes[places[class]] = append(rule.Classes[places[class]], request)
		}
		x.Apart = append(x.Apart, rule)
	}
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
			x.Previous = append(x.Previous, instance.OldPath{Request: request, Nodes: nodes})
		}
	}
}
