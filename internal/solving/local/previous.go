package local

import (
	"iter"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
)

// StillValid returns as many of an instance's earlier paths as fit together, taken in their order.
func StillValid(in *instance.Instance) []instance.Path {
	if len(in.Previous) == 0 {
		return nil
	}
	table := resource.NewTable(in)
	l, view, metric := NewLayout(table), route.NewView(table), route.NewMetric(in, in.Minimize)
	for _, old := range in.Previous {
		request := &in.Requests[old.Request]
		view.Select(old.Request)
		l.Select(old.Request)
		path, cost := view.Retrace(&old, func(u instance.Node, step instance.Step) float64 {
			clashes := l.At(view.Stage(step.Node), step)
			return metric.Along(step.Arc, u, step.Node) + outweighing*float64(int(clashes.Hard)<<20+clashes.Penalty)
		})
		if l.Counts[old.Request] < request.Max && !math.IsInf(cost, 1) && view.Admits(path) && l.Fits(path) {
			l.Lay(&Slot{}, path)
		}
	}
	return l.Paths()
}

// outweighing is more than the lengths of parallel arcs mostly differ by.
const outweighing = 1e9

// Lost yields each earlier path of a request that the layout does not keep.
func (l *Layout) Lost(request int) iter.Seq[*instance.OldPath] {
	return func(yield func(*instance.OldPath) bool) {
		for _, old := range l.previous.byRequest[request] {
			if old.lacking > 0 && !yield(&old.OldPath) {
				return
			}
		}
	}
}

// previousPaths counts how many paths of an earlier answer the laid ones keep.
type previousPaths struct {
	byRequest   map[int][]*previousPath
	lost        int
	movePenalty int
}

// previousPath is a path that the earlier answer has so many times more than the layout.
type previousPath struct {
	instance.OldPath
	lacking int
}

func newPreviousPaths(in *instance.Instance) *previousPaths {
	p := &previousPaths{byRequest: map[int][]*previousPath{}, lost: len(in.Previous), movePenalty: in.MovePenalty}
	for _, old := range in.Previous {
		own := p.byRequest[old.Request]
		same := slices.IndexFunc(own, func(other *previousPath) bool {
			return slices.Equal(other.Nodes, old.Nodes) && slices.Equal(other.Barred, old.Barred)
		})
		if same >= 0 {
			own[same].lacking++
		} else if len(old.Nodes) > 1 {
			p.byRequest[old.Request] = append(own, &previousPath{old, 1})
		}
	}
	return p
}

// count notes that a path is laid, or with -1 lifted.
func (p *previousPaths) count(path instance.Path, change int) {
	for _, old := range p.byRequest[path.Request] {
		if old.KeptBy(path) {
			p.lost += max(old.lacking-change, 0) - max(old.lacking, 0)
			old.lacking -= change
		}
	}
}

func (p *previousPaths) penalty() int { return p.lost * p.movePenalty }
