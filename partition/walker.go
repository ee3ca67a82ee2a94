package partition

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
)

// walker is a breadth-first search that ignores the direction of arcs, with reused memory.
type walker struct {
	sides   []*instance.Adjacency
	visited []bool
	seen    []instance.Node // in the order of their visits
	ring    []instance.Node // the end of seen: the nodes of the last step
}

func newWalker(g *instance.Graph) *walker {
	w := &walker{sides: []*instance.Adjacency{g.Out()}, visited: make([]bool, g.Nodes)}
	if g.Directed {
		w.sides = append(w.sides, g.In())
	}
	return w
}

// start forgets the last walk and begins another.
func (w *walker) start(seeds ...instance.Node) {
	for _, v := range w.seen {
		w.visited[v] = false
	}
	w.seen = w.seen[:0]
	for _, v := range seeds {
		w.visit(v)
	}
	w.ring = w.seen
}

func (w *walker) visit(v instance.Node) {
	if !w.visited[v] {
		w.visited[v], w.seen = true, append(w.seen, v)
	}
}

// step goes one hop further.
func (w *walker) step() {
	before := len(w.seen)
	for _, u := range w.ring {
		for _, side := range w.sides {
			for _, step := range side.Of(u) {
				w.visit(step.Node)
			}
		}
	}
	w.ring = w.seen[before:]
}

// within returns, sorted, the nodes at most so many hops from the seeds.
func (w *walker) within(seeds []instance.Node, hops int) []instance.Node {
	for w.start(seeds...); hops > 0 && len(w.ring) > 0; hops-- {
		w.step()
	}
	return instance.SortedSet(slices.Clone(w.seen))
}
