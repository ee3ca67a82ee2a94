package detour

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// anyTerminal is the goal of a way that may end wherever its request allows.
const anyTerminal instance.Node = -1

// finder is the scratch space for one way.
type finder struct {
	view    *route.View
	metrics []route.Metric // by weight
	request int
	heap    route.Heap
	labels  []label
	stamp   uint32
	nodes   []instance.Node
	arcs    []instance.Arc
}

// label counts only while its stamp is the finder's.
type label struct {
	length float64 // negative on a node that the path holds already
	stamp  uint32
	arc    instance.Arc
}

func newFinder(table *resource.Table) finder {
	in := table.Instance()
	f := finder{view: route.NewView(table), labels: make([]label, in.Nodes)}
	for weight := range in.Weights {
		f.metrics = append(f.metrics, route.NewMetric(in, weight))
	}
	return f
}

func (s *search) begin(request int) {
	s.view.Select(request)
	s.request = request
	s.stamp++
}

// close keeps the way off some nodes.
func (f *finder) close(nodes []instance.Node) {
	for _, v := range nodes {
		f.labels[v] = label{length: -1, stamp: f.stamp}
	}
}

// meets returns what a step runs into.
func (s *search) meets(step instance.Step, ending bool) resource.Clashes {
	if ending {
		return s.floor.At(s.request, resource.Finish, step)
	}
	return s.floor.At(s.request, resource.Through, step)
}

// wander extends a path by a self-avoiding random walk, which stays off its goal and out of dead ends.
func (s *search) wander(path *instance.Path, goal instance.Node, cut stretch) {
	for range cut.wander {
		var chosen instance.Step
		choices, u := 0, path.Nodes[len(path.Arcs)]
		for _, step := range s.in.Out().Of(u) {
			if step.Node != goal && s.labels[step.Node].stamp != s.stamp && s.view.CanPass(step.Node) && s.view.CanTake(step.Arc, u, step.Node) &&
				(cut.pushes || s.meets(step, false).Hard == 0) && s.leadsOn(step.Node) {
				if choices++; s.random.IntN(choices) == 0 {
					chosen = step
				}
			}
		}
		if s.budget.Spend(2); choices == 0 {
			return
		}
		path.Nodes, path.Arcs = append(path.Nodes, chosen.Node), append(path.Arcs, chosen.Arc)
		s.close(path.Nodes[len(path.Arcs):])
	}
}

func (s *search) leadsOn(v instance.Node) bool {
	return slices.ContainsFunc(s.in.Out().Of(v), func(step instance.Step) bool { return s.labels[step.Node].stamp != s.stamp })
}

// connect extends a path to its goal by a way that is shortest under random surcharges. It gives
// up after as many nodes as lie around such a stretch in the plane.
func (s *search) connect(path *instance.Path, goal instance.Node, cut stretch) bool {
	weight, start := s.someWeight(), path.Nodes[len(path.Arcs)]
	way := errand{goal: goal, pushes: cut.pushes, weight: weight}
	way.noise, way.seed = s.random.ExpFloat64()*meanNoise, s.random.Uint32()
	way.surcharge = s.units[weight] * s.random.ExpFloat64()
	hops := cut.to - cut.from + cut.wander + 3
	if s.labels[start].arc = -1; len(path.Arcs) > 0 {
		s.labels[start].arc = path.Arcs[len(path.Arcs)-1]
	}
	s.heap.Clear()
	s.heap.Push(0, int32(start))
	for left := 3 * hops * hops; s.heap.Len() > 0 && left > 0 && s.budget.Spend(1); left-- {
		length, item := s.heap.Pop()
		u := instance.Node(item)
		if u != start && length > s.labels[u].length {
			continue
		}
		if u != start && (u == goal || !s.view.CanPass(u)) {
			s.trace(path, u)
			return true
		}
		s.expand(u, length, &way)
	}
	return false
}

// errand is what one search of connect looks for, and how it weighs the arcs.
type errand struct {
	goal             instance.Node
	pushes           bool // other paths may be run into
	weight           int
	noise, surcharge float64
	seed             uint32
}

// expand labels the nodes next to u, which lies at some length from the start.
func (s *search) expand(u instance.Node, length float64, way *errand) {
	metric := &s.metrics[way.weight]
	for _, step := range s.in.Out().Of(u) {
		there := &s.labels[step.Node]
		next := length + metric.Along(step.Arc, u, step.Node)*(1+way.noise*route.Scatter(way.seed, step.Arc))
		passes := s.view.CanPass(step.Node)
		arrives := step.Node == way.goal || way.goal == anyTerminal && s.view.CanEnd(step.Node)
		if there.stamp == s.stamp && there.length <= next || !passes && !arrives || !s.view.CanTake(step.Arc, u, step.Node) {
			continue
		}
		if s.view.TurnsAt(u) && !s.view.CanTurn(s.labels[u].arc, u, step.Arc) {
			continue
		}
		if clashes := s.meets(step, !passes); clashes != (resource.Clashes{}) {
			next += way.surcharge * (float64(min(clashes.Hard, 1)) + dueInArcs*float64(clashes.Penalty))
			if clashes.Hard > 0 && !way.pushes || there.stamp == s.stamp && there.length <= next {
				continue
			}
		}
		*there = label{length: next, stamp: s.stamp, arc: step.Arc}
		s.heap.Push(next, int32(step.Node))
	}
}

// someWeight returns the minimised weight, or as often one that has a rule.
func (s *search) someWeight() int {
	if ruled := s.excess.weights; len(ruled) > 0 && s.random.IntN(2) == 0 {
		return ruled[s.random.IntN(len(ruled))]
	}
	return s.in.Minimize
}

// trace extends a path by the labels' way to a node.
func (s *search) trace(path *instance.Path, end instance.Node) {
	held := len(path.Arcs)
	for v := end; v != path.Nodes[held]; v = s.in.Other(s.labels[v].arc, v) {
		path.Nodes, path.Arcs = append(path.Nodes, v), append(path.Arcs, s.labels[v].arc)
	}
	slices.Reverse(path.Nodes[held+1:])
	slices.Reverse(path.Arcs[held:])
}
