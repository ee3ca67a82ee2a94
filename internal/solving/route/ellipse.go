package route

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// Ellipse appends the nodes that lie on a walk of the selected request of at most some length. It reports false
// if the budget ran out first. It settles the nodes within that length of the sources, and then only its own.
func (f *Finder) Ellipse(nodes []instance.Node, metric *Metric, longest float64, budget *Budget) ([]instance.Node, bool) {
	sources, terminals := f.Ends()
	longest = instance.Above(longest)
	f.forward.start(sources, metric)
	f.backward.start(nil, metric)
	for f.forward.heap.Len() > 0 && f.forward.heap.Least() <= longest && budget.Spend(1) {
		f.settleNext(&f.forward, &f.backward, metric, math.Inf(1))
	}
	nodes = append(append(nodes, sources...), terminals...)
	for f.backward.start(terminals, metric); f.backward.heap.Len() > 0 && budget.Spend(1); {
		distance, u := f.backward.heap.Peek()
		if v := instance.Node(u); distance > f.backward.distance[v] || f.CanPass(v) && distance+f.forward.distance[v] > longest {
			f.backward.heap.Pop()
			continue
		}
		nodes = append(nodes, instance.Node(u))
		f.settleNext(&f.backward, &f.forward, metric, 0)
	}
	return nodes, !budget.Out()
}
