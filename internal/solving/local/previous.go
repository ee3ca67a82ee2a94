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
		path, cost := view.Retrace(old.Request, old.Nodes, func(u instance.Node, step instance.Step) float64 {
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

// Lost yields the nodes of each earlier path of a request that the layout does not keep.
func (l *Layout) Lost(request int) iter.Seq[[]instance.Node] {
	return func(yield func([]instance.Node) bool) {
		for _, old := range l.previous.byRequest[request] {
			if old.lacking > 0 && !yield(old.nodes) {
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

// previousPath is a list of nodes that the earlier answer has so many times more than the layout.
type previousPath struct {
	nodes   []instance.Node
	lacking int
}

func newPreviousPaths(in *instance.Instance) *previousPaths {
	p := &previousPaths{byRequest: map[int][]*previousPath{}, lost: len(in.Previous), movePenalty: in.MovePenalty}
	for _, old := range in.Previous {
		if same := p.find(old.Request, old.Nodes); same != nil {
			same.lacking++
		} else if len(old.Nodes) > 1 {
			p.byRequest[old.Request] = append(p.byRequest[old.Request], &previousPath{old.Nodes, 1})
		}
	}
	return p
}

func (p *previousPaths) find(request int, nodes []instance.Node) *previousPath {
	for _, old := range p.byRequest[request] {
		if slices.Equal(old.nodes, nodes) {
			return old
		}
	}
	return nil
}

// count notes that a path is laid, or with -1 lifted.
func (p *previousPaths) count(path instance.Path, change int) {
	if old := p.find(path.Request, path.Nodes); old != nil {
		p.lost += max(old.lacking-change, 0) - max(old.lacking, 0)
		old.lacking -= change
	}
}

func (p *previousPaths) penalty() int { return p.lost * p.movePenalty }
