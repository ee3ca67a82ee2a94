package detour

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// stretch is the part of a path to replace: what lies between two of its nodes, by their places.
// A place of -1, or one past the last, frees that end as well.
type stretch struct {
	path     instance.Path
	from, to int
	wander   int  // random steps to take before heading for the rest of the path
	pushes   bool // it may run into other paths
}

const (
	wanderShare = 0.65 // of the moves
	pushShare   = 0.4
	mostPushed  = 2
	longSpan    = 40  // arcs; a longer stretch takes a wider search, and is tried less often by as much
	meanNoise   = 0.5 // the share of its length that a way may see added to an arc
)

// move changes the layout and the paths, and reports whether every path is laid again.
func (s *annealer) move() bool {
	p := s.paths[s.random.IntN(len(s.paths))]
	span := s.extent(len(p.Arcs) + 2)
	for span > longSpan && s.random.IntN(span*span) > longSpan*longSpan {
		span = s.extent(span)
	}
	from := s.random.IntN(len(p.Arcs)+span-1) - span + 1
	cut := s.stretchOf(p.Path, from, from+span)
	cut.pushes = s.random.Float64() < pushShare
	if s.random.Float64() < wanderShare {
		cut.wander = s.extent(span + 3)
	}
	s.layout.Lift(p)
	fresh, ok := s.replace(cut)
	if !ok {
		return false
	}
	var pushed []*local.Slot
	var old []instance.Path
	for other := s.layout.Obstacle(fresh); other != nil; other = s.layout.Obstacle(fresh) {
		if len(pushed) == mostPushed {
			return false
		}
		pushed, old = append(pushed, other), append(old, s.layout.Lift(other))
	}
	s.lay(p, fresh)
	for i, path := range old {
		first, last := s.clashes(path)
		mended, ok := s.replace(s.stretchOf(path, first-s.extent(len(path.Arcs)+1), last+s.extent(len(path.Arcs)+1)))
		if !ok || s.layout.Obstacle(mended) != nil {
			return false
		}
		s.lay(pushed[i], mended)
	}
	return true
}

func (s *annealer) lay(slot *local.Slot, path instance.Path) {
	s.layout.Lay(slot, path)
	s.budget.Spend(len(path.Arcs) / 2)
}

// extent returns a number from 1 to most, each order of magnitude as often as another.
func (s *annealer) extent(most int) int { return int(math.Pow(float64(most+1), s.random.Float64())) }

// stretchOf fits two places to a path. An end is freed only if the request has a choice of them.
func (s *annealer) stretchOf(p instance.Path, from, to int) stretch {
	r := &s.in.Requests[p.Request]
	return stretch{path: p, from: max(from, -min(len(r.From)-1, 1)), to: min(to, len(p.Arcs)+min(len(r.To)-1, 1))}
}

// clashes returns the first and last place at which a lifted path meets the layout.
func (s *annealer) clashes(p instance.Path) (first, last int) {
	first = len(p.Arcs)
	s.layout.Select(p.Request)
	for i, v := range p.Nodes {
		stage, step := resource.Start, instance.Step{Node: v}
		if i > 0 {
			stage, step.Arc = resource.Through, p.Arcs[i-1]
		}
		if i == len(p.Arcs) {
			stage = resource.Finish
		}
		if s.layout.At(stage, step).Hard > 0 {
			first, last = min(first, i), i
		}
	}
	return first, max(first, last)
}

// replace returns a lifted path with another way in place of a stretch, if it finds one.
func (s *annealer) replace(cut stretch) (instance.Path, bool) {
	old := cut.path
	s.begin(old.Request)
	s.budget.Spend(len(old.Arcs) / 2)
	path := instance.Path{Request: old.Request, Nodes: s.nodes[:0], Arcs: s.arcs[:0]}
	if cut.from >= 0 {
		path.Nodes, path.Arcs = append(path.Nodes, old.Nodes[:cut.from+1]...), append(path.Arcs, old.Arcs[:cut.from]...)
	} else {
		sources := s.in.Requests[old.Request].From
		v := sources[s.random.IntN(len(sources))]
		if !s.view.CanStart(v) || !cut.pushes && s.layout.At(resource.Start, instance.Step{Node: v}).Hard > 0 {
			return path, false
		}
		path.Nodes = append(path.Nodes, v)
	}
	s.close(path.Nodes)
	goal := anyTerminal
	if cut.to < len(old.Nodes) {
		goal = old.Nodes[cut.to]
		s.close(old.Nodes[cut.to+1:])
	}
	s.wander(&path, goal, cut)
	found := s.connect(&path, goal, cut)
	if found && goal != anyTerminal {
		path.Nodes, path.Arcs = append(path.Nodes, old.Nodes[cut.to+1:]...), append(path.Arcs, old.Arcs[cut.to:]...)
	}
	s.nodes, s.arcs = path.Nodes, path.Arcs
	if !found || slices.Equal(path.Arcs, old.Arcs) || !s.view.Completes(path.Nodes, path.Arcs) {
		return path, false
	}
	return instance.Path{Request: old.Request, Nodes: slices.Clone(path.Nodes), Arcs: slices.Clone(path.Arcs)}, true
}
