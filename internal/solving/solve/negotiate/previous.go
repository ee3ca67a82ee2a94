package negotiate

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
)

// StillValid returns as many of an instance's earlier paths as fit together, taken in their order.
func StillValid(in *instance.Instance) (paths []instance.Path) {
	if len(in.Previous) == 0 {
		return nil
	}
	r := newRouter(in)
	windows, counts := r.windows(nil), make([]int, len(in.Requests))
	for _, old := range in.Previous {
		if len(old.Nodes) < 2 || counts[old.Request] == in.Requests[old.Request].Max {
			continue
		}
		r.view.Select(old.Request)
		r.congestion.selectRequest(old.Request)
		c := r.addConnection(old.Request, false, windows[old.Request])
		path, ok := r.retrace(old.Request, old.Nodes)
		if ok && r.inWindows(c, path) && r.admits(path) && r.layout.Fits(path) {
			r.layout.lay(c, path)
			counts[old.Request]++
		}
	}
	return r.paths()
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

// preferPrevious returns the cheapest of a path that was found, if any, and the earlier paths
// that an empty connection could keep.
func (r *router) preferPrevious(c *connection, best instance.Path) instance.Path {
	least := math.Inf(1)
	for _, old := range r.layout.previous.byRequest[c.request] {
		if old.lacking <= 0 {
			continue
		}
		if best.Arcs != nil && math.IsInf(least, 1) {
			least = r.chargeFor(best) + r.congestion.penalty(r.in.MovePenalty)*keepingWorth
		}
		if path, ok := r.retrace(c.request, old.nodes); ok && r.inWindows(c, path) {
			if charge := r.chargeFor(path); charge < least && r.admits(path) {
				best, least = path, charge
			}
		}
	}
	return best
}

// keepingWorth weighs a penalty that is due once for a whole path against those that are due at each step.
const keepingWorth = 8

// retrace returns the path through some nodes by the cheapest arcs, if the selected request's view allows one.
func (r *router) retrace(request int, nodes []instance.Node) (instance.Path, bool) {
	path, last := instance.Path{Request: request, Nodes: nodes}, len(nodes)-1
	if !r.view.CanStart(nodes[0]) || !r.view.CanEnd(nodes[last]) {
		return path, false
	}
	for i, v := range nodes[1:] {
		a := r.cheapestArc(nodes[i], v, func(instance.Arc) bool { return true })
		if a < 0 || i+1 < last && !r.view.CanPass(v) || slices.Contains(nodes[:i+1], v) {
			return path, false
		}
		path.Arcs = append(path.Arcs, a)
	}
	return path, true
}

// chargeFor returns the cost of a path of the selected request with its congestion, as a search adds it up.
func (r *router) chargeFor(path instance.Path) float64 {
	total := r.in.Length(path, r.in.Minimize) + r.congestion.at(resource.Start, instance.Step{Node: path.Nodes[0]})
	for i, a := range path.Arcs {
		total += r.congestion.at(stageOf(i+1 == len(path.Arcs)), instance.Step{Arc: a, Node: path.Nodes[i+1]})
	}
	return total
}
