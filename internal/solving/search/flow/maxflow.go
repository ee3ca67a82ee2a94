package flow

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// Maximize adds paths until the goal is met or no more fit, and reports whether it got that far
// within the budget. If the required paths do not fit, it returns the cut that stops them.
//
// It is the method of Edmonds and Karp (J. ACM 19, 1972), from one hub at a time: a hub that
// reaches no terminal now never will, and each search stays near its hub.
func (f *Flow) Maximize(goal Goal, budget *route.Budget) (cut *instance.Reason, finished bool) {
	for i := range f.hubs[sourceSide] {
		for start := &f.hubs[sourceSide][i]; start.wants(goal) > 0; {
			end := f.nearestEnd(start, goal, budget)
			if budget.Out() {
				return nil, false
			}
			if end == nil && goal == Required {
				return f.cut(), true
			}
			if end == nil {
				break
			}
			f.augment(end, goal)
		}
	}
	return nil, true
}

// nearestEnd searches breadth first for a terminals' hub that wants a further path.
func (f *Flow) nearestEnd(start *hub, goal Goal, budget *route.Budget) *hub {
	f.forget()
	f.attach(start.vertex, 0, root)
	for i := 0; i < len(f.reached) && budget.Spend(1); i++ {
		vertex := f.reached[i]
		if end := f.terminalHub(vertex); end != nil && end.wants(goal) > 0 {
			return end
		}
		for _, r := range f.around(vertex) {
			if !f.has(r.to) && f.room(r.edge) > 0 {
				f.attach(r.to, r.edge, vertex)
			}
		}
	}
	return nil
}

// cut reads the obstacle off a search that found no end: the full edges out of what it reached,
// and the requests that have to cross them.
func (f *Flow) cut() *instance.Reason {
	cut := &instance.Reason{Cause: instance.Cut}
	for i, request := range f.requests {
		source, terminal := f.hubs[sourceSide][f.hubOf[sourceSide][i]], f.hubs[terminalSide][f.hubOf[terminalSide][i]]
		if need := f.in.Requests[request].Min; need > 0 && f.has(source.vertex) && !f.has(terminal.vertex) {
			cut.Requests = append(cut.Requests, request)
			cut.Need += float64(need)
		}
	}
	for _, vertex := range f.reached {
		for _, r := range f.around(vertex) {
			if r.edge < 0 || f.has(r.to) || f.carried[r.edge] == 0 {
				continue
			}
			cut.Have += float64(f.carried[r.edge])
			switch {
			case r.edge < f.nodeEdge:
				cut.Arcs = append(cut.Arcs, instance.Arc(r.edge/2))
			case r.edge < f.linkEdge:
				cut.Nodes = append(cut.Nodes, instance.Node(r.edge-f.nodeEdge))
			default:
				cut.Nodes = append(cut.Nodes, f.links[r.edge-f.linkEdge].node)
			}
		}
	}
	if cut.Have == 0 {
		cut.Cause = instance.NoRoute
	}
	apart := f.table.Sources(func(rule *resource.Rule) bool {
		return cut.Have > 0 && rule.Kind != resource.Risk && rule.BindsAll(f.requests)
	})
	return &instance.Reason{
		Cause: cut.Cause, Requests: cut.Requests, Apart: apart, Have: cut.Have, Need: cut.Need,
		Nodes: instance.SortedSet(cut.Nodes), Arcs: instance.SortedSet(cut.Arcs),
	}
}
