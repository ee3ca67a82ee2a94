package columns

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// fan is the single paths that have the same sources and see the same network, so that one
// shortest-path tree prices them all.
type fan struct {
	blocks []int

	// distance holds each node's plain distance from the sources. It is made once searches for single
	// paths have cost as much as it does, and then guides them.
	distance []float64
	searched int
}

// shortestPaths finds the cheapest path of a request, whatever its limits, stops and turns.
type shortestPaths struct {
	*program
	ctx    context.Context
	budget *route.Budget
	metric route.Metric

	view    *route.View // of the requests
	fanView *route.View // of the fans: each is a request without terminals
	fans    []fan
	fanOf   []int32 // by block; -1 for a bundle
	cells   int     // of the fans' distances

	tree     *search.Tree
	spreader search.Spreader
	wanted   []bool // by node: it is a terminal that the tree has yet to reach
}

func newShortestPaths(ctx context.Context, p *program, budget *route.Budget) *shortestPaths {
	s := &shortestPaths{
		program: p, ctx: ctx, budget: budget, metric: route.NewMetric(p.in, p.in.Minimize),
		view: route.NewView(p.table),
		tree: search.NewTree(p.in.Graph), wanted: make([]bool, p.in.Nodes),
	}
	s.fans, s.fanOf = p.gatherFans()
	var ofFans []instance.Request
	for _, f := range s.fans {
		r := p.in.Requests[p.blocks[f.blocks[0]].demands[0].request]
		r.To = nil
		ofFans = append(ofFans, r)
	}
	s.fanView = route.NewViewOf(p.table, ofFans)
	return s
}

func (p *program) gatherFans() (fans []fan, fanOf []int32) {
	numbers := map[string]int32{}
	var key []byte
	for b := range p.blocks {
		if p.blocks[b].paths > 1 {
			fanOf = append(fanOf, -1)
			continue
		}
		request := p.blocks[b].demands[0].request
		r := &p.in.Requests[request]
		key = binary.AppendUvarint(key[:0], math.Float64bits(r.Quantity))
		key = appendList(appendList(appendList(key, r.From), r.Route), r.Avoid.Nodes)
		key = appendList(appendList(key, r.Avoid.Arcs), r.Avoid.Darts)
		key = appendList(key, p.AppendLayers(nil, request))
		number, met := numbers[string(key)]
		if !met {
			number, numbers[string(key)], fans = int32(len(fans)), int32(len(fans)), append(fans, fan{})
		}
		fans[number].blocks, fanOf = append(fans[number].blocks, b), append(fanOf, number)
	}
	return fans, fanOf
}

func appendList[T ~int32](data []byte, list []T) []byte {
	data = binary.AppendUvarint(data, uint64(len(list)))
	for _, item := range list {
		data = binary.AppendUvarint(data, uint64(item))
	}
	return data
}

// costs returns what the steps of a request's path cost under a tariff, but for the tolls of their nodes.
func (s *shortestPaths) costs(t *tariff, request int, view *route.View) search.Costs {
	return search.Costs{
		View: view, Metric: &s.metric, Scale: t.perCost * s.in.Requests[request].Quantity,
		Toll: func(_ instance.Node, step instance.Step) float64 { return s.ArcToll(&t.Tariff, request, step.Arc) },
	}
}

// atEnd returns what a request's path pays for starting or ending at a node.
func (s *shortestPaths) atEnd(t *tariff, request int, v instance.Node) float64 {
	return t.perCost*s.in.Requests[request].Quantity*s.metric.End(v) + s.EndToll(&t.Tariff, request, v)
}

// grow makes the tree of a fan, and stops once it holds the terminals of some of its blocks; if those are none, it is whole.
func (s *shortestPaths) grow(t *tariff, number int, blocks []int) {
	request, view, tree := s.blocks[s.fans[number].blocks[0]].demands[0].request, s.fanView, s.tree
	view.Select(number)
	tree.Start(s.costs(t, request, view), search.Forward)
	waiting := s.want(blocks, true)
	for _, v := range view.Request().From {
		if view.CanStart(v) {
			tree.Seed(v, s.atEnd(t, request, v))
		}
	}
	for u := tree.Next(); u >= 0; u = tree.Next() {
		if s.wanted[u] {
			waiting--
		}
		if waiting == 0 && len(blocks) > 0 {
			break
		}
		if view.CanPass(u) {
			tree.Expand(u, s.PassToll(&t.Tariff, request, u))
		} else if view.CanStart(u) {
			tree.Expand(u, 0)
		}
	}
	s.want(blocks, false)
	s.budget.Spend(tree.Settled + len(blocks))
}

// want marks the terminals of some blocks, or clears the marks, and returns how many it has changed.
func (s *shortestPaths) want(blocks []int, wanted bool) (changed int) {
	for _, b := range blocks {
		for _, v := range s.in.Requests[s.blocks[b].demands[0].request].To {
			if s.wanted[v] != wanted {
				s.wanted[v] = wanted
				changed++
			}
		}
	}
	return changed
}

// fromTree returns a value that no path of a request of the last tree is under, and the terminal that has it.
func (s *shortestPaths) fromTree(t *tariff, request int) (least float64, end instance.Node) {
	s.view.Select(request)
	least = math.Inf(1)
	for _, v := range s.view.Request().To {
		if cost := s.tree.Cost(v) + s.atEnd(t, request, v); cost < least && s.view.CanEnd(v) {
			least, end = cost, v
		}
	}
	return least, end
}

// find searches for the path of one block, backwards from its terminals.
// It returns its value and its source, or +Inf if none is under a limit.
func (s *shortestPaths) find(t *tariff, b int, under float64) (least float64, source instance.Node) {
	request, f := s.blocks[b].demands[0].request, s.guided(int(s.fanOf[b]))
	view, tree := s.view, s.tree
	view.Select(request)
	tree.Start(s.costs(t, request, view), search.Backward)
	tree.Limit = under
	if f.distance != nil {
		tree.Ahead = func(v instance.Node) float64 { return tree.Scale * f.distance[v] }
	}
	for _, v := range view.Request().To {
		if view.CanEnd(v) {
			tree.Seed(v, s.atEnd(t, request, v))
		}
	}
	least = math.Inf(1)
	for v := tree.Next(); v >= 0; v = tree.Next() {
		switch {
		case view.CanPass(v):
			tree.Expand(v, s.PassToll(&t.Tariff, request, v))
		case view.CanEnd(v):
			tree.Expand(v, 0)
		case view.CanStart(v):
			if value := tree.Cost(v) + s.atEnd(t, request, v); value < tree.Limit {
				least, source, tree.Limit = value, v, value
			}
			if len(view.Request().From) == 1 {
				tree.Limit = 0
			}
		}
	}
	f.searched += 3 + tree.Settled
	s.budget.Spend(3 + tree.Settled)
	return least, source
}

// guided returns a fan, with its distances if they are due.
func (s *shortestPaths) guided(number int) *fan {
	const mostCells = 8 << 20
	f := &s.fans[number]
	if f.distance != nil || f.searched < s.in.Nodes || s.cells+s.in.Nodes > mostCells {
		return f
	}
	quantity := s.in.Requests[s.blocks[f.blocks[0]].demands[0].request].Quantity
	s.grow(&tariff{perCost: 1 / quantity, Tariff: s.noPrices}, number, nil)
	f.distance, s.cells = make([]float64, s.in.Nodes), s.cells+s.in.Nodes
	for v := range f.distance {
		f.distance[v] = s.tree.Cost(instance.Node(v))
	}
	for _, v := range s.fanView.Request().From {
		f.distance[v] = 0
	}
	return f
}

// follow returns the cheapest path of a request along given nodes, and its value, which is +Inf if there is none.
func (s *shortestPaths) follow(t *tariff, request int, nodes []instance.Node) (instance.Path, float64) {
	s.view.Select(request)
	last := len(nodes) - 1
	if last < 1 || !s.view.CanStart(nodes[0]) || !s.view.CanEnd(nodes[last]) {
		return instance.Path{}, math.Inf(1)
	}
	path := instance.Path{Request: request, Nodes: nodes, Arcs: make([]instance.Arc, last)}
	perLength := t.perCost * s.in.Requests[request].Quantity
	value := perLength*(s.metric.End(nodes[0])+s.metric.End(nodes[last])) +
		s.EndToll(&t.Tariff, request, nodes[0]) + s.EndToll(&t.Tariff, request, nodes[last])
	for i, u := range nodes[:last] {
		least := math.Inf(1)
		for _, step := range s.in.Out().Of(u) {
			if step.Node == nodes[i+1] && s.view.CanTake(step.Arc, u, step.Node) {
				cost := perLength*s.metric.Along(step.Arc, u, step.Node) + s.ArcToll(&t.Tariff, request, step.Arc)
				if cost < least {
					least, path.Arcs[i] = cost, step.Arc
				}
			}
		}
		if value += least; i > 0 {
			value += s.PassToll(&t.Tariff, request, u)
		}
	}
	s.budget.Spend(last / 2)
	return path, value
}

// admits reports whether a walk between a request's ends, by steps that it may take, keeps the rest of its own rules.
func (s *shortestPaths) admits(path instance.Path) bool {
	s.view.Select(path.Request)
	r := s.view.Request()
	if slices.ContainsFunc(path.Nodes[1:len(path.Arcs)], func(v instance.Node) bool { return !s.view.CanPass(v) }) {
		return false
	}
	for weight := range s.in.Weights {
		if len(r.Limits)+len(s.balanceOf[path.Request]) > 0 &&
			s.window(path.Request, weight).Miss(s.in.Length(path, weight)) > 0 {
			return false
		}
	}
	return s.view.Completes(path.Nodes, path.Arcs)
}
