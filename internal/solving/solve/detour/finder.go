package detour

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// anyTerminal is the goal of a way that may end wherever its request allows.
const anyTerminal instance.Node = -1

// finder is the scratch space for one way.
type finder struct {
	view    *route.View
	metrics []route.Metric // by weight
	tree    *search.Tree
	nodes   []instance.Node
	arcs    []instance.Arc
}

func newFinder(table *resource.Table) finder {
	in := table.Instance()
	return finder{view: route.NewView(table), metrics: route.Metrics(in), tree: search.NewTree(in.Graph)}
}

func (s *annealer) begin(request int) {
	s.view.Select(request)
	s.layout.Select(request)
	s.tree.Start(search.Costs{View: s.view, Scale: 1}, search.Forward)
}

// close keeps the way off some nodes.
func (f *finder) close(nodes []instance.Node) {
	for _, v := range nodes {
		f.tree.Close(v)
	}
}

// wander extends a path by a self-avoiding random walk, which stays off its goal and out of dead ends.
func (s *annealer) wander(path *instance.Path, goal instance.Node, cut stretch) {
	for range cut.wander {
		var chosen instance.Step
		choices, u := 0, path.Nodes[len(path.Arcs)]
		for _, step := range s.in.Out().Of(u) {
			if step.Node != goal && !s.tree.Reached(step.Node) && s.view.CanPass(step.Node) && s.view.CanTake(step.Arc, u, step.Node) &&
				(cut.pushes || s.layout.At(resource.Through, step).Hard == 0) && s.leadsOn(step.Node) {
				choices++
				if s.random.IntN(choices) == 0 {
					chosen = step
				}
			}
		}
		s.budget.Spend(2)
		if choices == 0 {
			return
		}
		path.Nodes, path.Arcs = append(path.Nodes, chosen.Node), append(path.Arcs, chosen.Arc)
		s.close(path.Nodes[len(path.Arcs):])
	}
}

func (s *annealer) leadsOn(v instance.Node) bool {
	return slices.ContainsFunc(s.in.Out().Of(v), func(step instance.Step) bool { return !s.tree.Reached(step.Node) })
}

// connect extends a path to its goal by a way that is shortest under random surcharges. It gives
// up after as many nodes as lie around such a stretch in the plane.
func (s *annealer) connect(path *instance.Path, goal instance.Node, cut stretch) bool {
	tree, start := s.tree, path.Nodes[len(path.Arcs)]
	s.setCosts(path, goal, cut.pushes)
	tree.Seed(start, 0)
	hops := cut.to - cut.from + cut.wander + 3
	for u := tree.Next(); u >= 0 && tree.Settled <= 3*hops*hops && s.budget.Spend(1); u = tree.Next() {
		if u != start && (u == goal || !s.view.CanPass(u)) {
			way := tree.Path(path.Request, u)
			path.Nodes = append(path.Nodes, way.Nodes[1:]...)
			path.Arcs = append(path.Arcs, way.Arcs...)
			return true
		}
		tree.Expand(u, 0)
	}
	return false
}

// setCosts draws the costs of a way from the tip of a path. It may run into other paths if it pushes.
func (s *annealer) setCosts(path *instance.Path, goal instance.Node, pushes bool) {
	weight, tree := s.someWeight(), s.tree
	noise, seed := s.random.ExpFloat64()*meanNoise, s.random.Uint32()
	surcharge := s.units[weight] * s.random.ExpFloat64()
	tree.Metric = &s.metrics[weight]
	tree.Toll = func(u instance.Node, step instance.Step) float64 {
		passes, arrival := s.view.CanPass(step.Node), tree.Arc(u)
		if arrival == search.NoArc && len(path.Arcs) > 0 {
			arrival = path.Arcs[len(path.Arcs)-1]
		}
		arrives := step.Node == goal || goal == anyTerminal && s.view.CanEnd(step.Node)
		if !passes && !arrives || !s.view.CanTurn(arrival, u, step.Arc) {
			return math.Inf(1)
		}
		clashes := s.layout.At(s.view.Stage(step.Node), step)
		if clashes.Hard > 0 && !pushes {
			return math.Inf(1)
		}
		return tree.Metric.Along(step.Arc, u, step.Node)*noise*route.Scatter(seed, step.Arc) +
			surcharge*(float64(min(clashes.Hard, 1))+dueInArcs*float64(clashes.Penalty))
	}
}

// someWeight returns the minimised weight, or as often one that has a rule.
func (s *annealer) someWeight() int {
	if ruled := s.excess.weights; len(ruled) > 0 && s.random.IntN(2) == 0 {
		return ruled[s.random.IntN(len(ruled))]
	}
	return s.in.Minimize
}
