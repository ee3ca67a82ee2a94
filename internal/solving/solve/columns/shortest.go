package columns

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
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

	labels []label
	wanted []uint32 // by node: the search in which it is a terminal
	search uint32
	heap   route.Heap
}

type label struct {
	cost    float64
	search  uint32
	arc     instance.Arc // -1 at the root
	settled bool
}

func newShortestPaths(ctx context.Context, p *program, budget *route.Budget) *shortestPaths {
	s := &shortestPaths{
		program: p, ctx: ctx, budget: budget, metric: route.NewMetric(p.in, p.in.Minimize),
		view:   route.NewView(p.table),
		labels: make([]label, p.in.Nodes), wanted: make([]uint32, p.in.Nodes),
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

func (s *shortestPaths) begin() {
	s.search++
	s.heap.Clear()
}

func (s *shortestPaths) reach(v instance.Node, by instance.Arc, cost, key float64) {
	if l := &s.labels[v]; l.search != s.search || cost < l.cost {
		*l = label{cost: cost, search: s.search, arc: by}
		s.heap.Push(key, int32(v))
	}
}

// next settles the nearest node that is not settled yet.
func (s *shortestPaths) next() (v instance.Node, l *label, ok bool) {
	for s.heap.Len() > 0 {
		_, item := s.heap.Pop()
		if l = &s.labels[item]; !l.settled {
			l.settled = true
			return instance.Node(item), l, true
		}
	}
	return 0, nil, false
}

// grow makes the tree of a fan by Dijkstra's algorithm (Numerische Mathematik 1, 1959), in O(arcs log nodes)
// time, and stops once it holds the terminals of some of its blocks; if those are none, it is whole.
// A label leaves out the toll of its own node, which depends on whether a path ends there.
func (s *shortestPaths) grow(t *tariff, number int, blocks []int) {
	request := s.blocks[s.fans[number].blocks[0]].demands[0].request
	perLength, out, view := t.perCost*s.in.Requests[request].Quantity, s.in.Out(), s.fanView
	view.Select(number)
	s.begin()
	waiting, work := 0, 0
	for _, b := range blocks {
		for _, v := range s.in.Requests[s.blocks[b].demands[0].request].To {
			if s.wanted[v] != s.search {
				s.wanted[v], waiting = s.search, waiting+1
			}
		}
	}
	for _, v := range view.Request().From {
		if cost := perLength*s.metric.End(v) + s.EndToll(&t.Tariff, request, v); view.CanStart(v) {
			s.reach(v, -1, cost, cost)
		}
	}
	for u, here, ok := s.next(); ok; u, here, ok = s.next() {
		if work++; s.wanted[u] == s.search {
			if waiting--; waiting == 0 {
				break
			}
		}
		cost := here.cost
		if here.arc >= 0 {
			if !view.CanPass(u) {
				continue
			}
			cost += s.PassToll(&t.Tariff, request, u)
		}
		for _, step := range out.Of(u) {
			next := cost + perLength*s.metric.Along(step.Arc, u, step.Node)
			if there := &s.labels[step.Node]; (there.search != s.search || next < there.cost) &&
				view.CanTake(step.Arc, u, step.Node) && !view.CanStart(step.Node) {
				next += s.ArcToll(&t.Tariff, request, step.Arc)
				s.reach(step.Node, step.Arc, next, next)
			}
		}
	}
	s.budget.Spend(work + len(blocks))
}

// fromTree returns a value that no path of a request of the last tree is under, and the terminal that has it.
func (s *shortestPaths) fromTree(t *tariff, request int) (least float64, end instance.Node) {
	s.view.Select(request)
	least = math.Inf(1)
	r := s.view.Request()
	for _, v := range r.To {
		if l := &s.labels[v]; l.search == s.search && s.view.CanEnd(v) {
			if cost := l.cost + t.perCost*r.Quantity*s.metric.End(v) + s.EndToll(&t.Tariff, request, v); cost < least {
				least, end = cost, v
			}
		}
	}
	return least, end
}

// find searches for the path of one block by A* (Hart, Nilsson and Raphael, 1968), backwards from its terminals.
// It returns its value and its source, or +Inf if none is under a limit.
func (s *shortestPaths) find(t *tariff, b int, under float64) (least float64, source instance.Node) {
	request, f := s.blocks[b].demands[0].request, s.guided(int(s.fanOf[b]))
	perLength, into, view := t.perCost*s.in.Requests[request].Quantity, s.in.In(), s.view
	view.Select(request)
	s.begin()
	arrive := func(v instance.Node, by instance.Arc, cost float64) {
		key := cost
		if f.distance != nil {
			key += perLength * f.distance[v]
		}
		if key < under {
			s.reach(v, by, cost, key)
		}
	}
	for _, v := range view.Request().To {
		if view.CanEnd(v) {
			arrive(v, -1, perLength*s.metric.End(v)+s.EndToll(&t.Tariff, request, v))
		}
	}
	work := 2 + len(view.Request().To)
	defer func() { f.searched += work; s.budget.Spend(work) }()
	for v, here, ok := s.next(); ok; v, here, ok = s.next() {
		if work++; view.CanStart(v) {
			return here.cost, v
		}
		for _, step := range into.Of(v) {
			u := step.Node
			next := here.cost + perLength*s.metric.Along(step.Arc, u, v)
			if there := &s.labels[u]; there.search == s.search && (there.settled || there.cost <= next) ||
				!view.CanTake(step.Arc, u, v) {
				continue
			}
			if next += s.ArcToll(&t.Tariff, request, step.Arc); view.CanPass(u) {
				arrive(u, step.Arc, next+s.PassToll(&t.Tariff, request, u))
			} else if view.CanStart(u) {
				arrive(u, step.Arc, next+perLength*s.metric.End(u)+s.EndToll(&t.Tariff, request, u))
			}
		}
	}
	return math.Inf(1), 0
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
	for v, l := range s.labels {
		if f.distance[v] = math.Inf(1); l.search == s.search {
			f.distance[v] = l.cost
		}
	}
	for _, v := range s.fanView.Request().From {
		f.distance[v] = 0
	}
	return f
}

// trace returns the way from a node to the root of the last search.
func (s *shortestPaths) trace(request int, v instance.Node) instance.Path {
	hops := 0
	for u := v; s.labels[u].arc >= 0; u = s.in.Other(s.labels[u].arc, u) {
		hops++
	}
	path := instance.Path{Request: request, Nodes: make([]instance.Node, hops+1), Arcs: make([]instance.Arc, hops)}
	path.Nodes[0] = v
	for i := range hops {
		path.Arcs[i] = s.labels[path.Nodes[i]].arc
		path.Nodes[i+1] = s.in.Other(path.Arcs[i], path.Nodes[i])
	}
	return path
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
