package columns

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/level"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// fan is the single paths that have the same sources and see the same network, so that one
// shortest-path tree prices them all. Where they pay only by their quantity, that may differ.
type fan struct {
	blocks  []int
	request int // the lightest, to which the most arcs are open
	// distance holds each node's plain distance from the sources. It is made once searches for single
	// paths have cost as much as it does, and then guides them.
	distance       []float64
	searched, tree int // the steps of those searches, and of its last tree
}

// singleSearch finds the cheapest path of a request, whatever its limits, stops and turns.
type singleSearch struct {
	*pricer
	metric  route.Metric
	view    *route.View // of the requests
	fanView *route.View // of the fans: each is a request without terminals
	fans    []fan
	fanOf   []int32 // by block; -1 for a bundle
	cells   int     // of the fans' distances

	tree               *search.Tree
	wanted             []bool            // by node: it is a terminal that the tree has yet to reach
	landmarks          *search.Landmarks // nil until searches have cost as much as they do
	searches, searched int               // for single paths, and their steps
}

func newSingleSearch(p *pricer) *singleSearch {
	s := &singleSearch{
		pricer: p, metric: route.NewMetric(p.in, p.in.Minimize), view: route.NewView(p.table),
		tree: search.NewTree(p.in.Graph), wanted: make([]bool, p.in.Nodes),
	}
	s.gatherFans()
	ofFans := make([]instance.Request, len(s.fans))
	for i, f := range s.fans {
		ofFans[i] = p.in.Requests[f.request]
		ofFans[i].To = nil
	}
	s.fanView = route.NewViewOf(p.table, ofFans)
	return s
}

func (s *singleSearch) gatherFans() {
	numbers := map[string]int32{}
	var key []byte
	var layers []int32
	s.fanOf = slices.Repeat([]int32{-1}, len(s.blocks))
	for b := range s.blocks {
		if s.blocks[b].paths > 1 {
			continue
		}
		request := s.blocks[b].demands[0].request
		r := &s.in.Requests[request]
		layers = s.AppendLayers(layers[:0], request)
		key = appendList(appendList(appendList(key[:0], r.From), r.Route), r.Avoid.Nodes)
		key = appendList(appendList(appendList(key, r.Avoid.Arcs), r.Avoid.Darts), layers)
		if !s.OnlyLoads(request) {
			key = binary.AppendUvarint(key, math.Float64bits(r.Quantity))
		}
		number, met := numbers[string(key)]
		if !met {
			number = int32(len(s.fans))
			numbers[string(key)], s.fans = number, append(s.fans, fan{request: request, tree: s.in.Nodes / 2})
		}
		f := &s.fans[number]
		f.blocks, s.fanOf[b] = append(f.blocks, b), number
		if r.Quantity < s.in.Requests[f.request].Quantity {
			f.request = request
		}
	}
}

// start begins a search for a request's path under a tariff. It leaves the tolls of the nodes to its caller.
func (s *singleSearch) start(t *master.Tariff, request int, view *route.View, direction search.Direction) {
	scale := t.PerCost * s.in.Requests[request].Quantity
	s.tree.Start(search.Costs{View: view, Metric: &s.metric, Scale: scale, Toll: s.ArcTolls(t, request)}, direction)
}

// atEnd returns what a request's path pays for starting or ending at a node.
func (s *singleSearch) atEnd(t *master.Tariff, request int, v instance.Node) float64 {
	return t.PerCost*s.in.Requests[request].Quantity*s.metric.End(v) + s.EndToll(t, request, v)
}

// treePays reports whether the tree of a fan is likely to cost less than so many searches for single paths.
func (s *singleSearch) treePays(number, paths int) bool {
	const setup = 8 // steps of a search
	return paths > 1 && paths*(s.searched+setup*s.searches) > s.fans[number].tree*s.searches
}

// grow makes the tree of a fan, and stops once it holds the terminals of some of its blocks; if those are none, it is whole.
func (s *singleSearch) grow(t *master.Tariff, number int, blocks []int) {
	f, view, tree := &s.fans[number], s.fanView, s.tree
	view.Select(number)
	s.start(t, f.request, view, search.Forward)
	waiting := s.want(blocks, true)
	for _, v := range view.Request().From {
		if view.CanStart(v) {
			tree.Seed(v, s.atEnd(t, f.request, v))
		}
	}
	for u := tree.Next(); u >= 0; u = tree.Next() {
		if s.wanted[u] {
			waiting--
		}
		if waiting == 0 && len(blocks) > 0 {
			f.tree = tree.Settled
			break
		}
		if view.CanPass(u) {
			tree.Expand(u, s.PassToll(t, f.request, u))
		} else if view.CanStart(u) {
			tree.Expand(u, 0)
		}
	}
	s.want(blocks, false)
	s.spend(tree.Settled + len(blocks))
}

func (s *singleSearch) spend(steps int) {
	const searchesOfLandmarks, leastNodes = 8, 200
	s.Budget.Spend(steps)
	if s.landmarks == nil && s.in.Nodes >= leastNodes && s.Budget.Used() > int64(searchesOfLandmarks*s.in.Nodes) {
		s.landmarks = search.NewLandmarks(s.in.Graph, &s.metric, s.Scales[level.Cost].Typical/s.Quantity)
		s.searches, s.searched = 0, 0
		s.Budget.Spend(searchesOfLandmarks * s.in.Nodes / 2)
	}
}

// fromTree returns a value that no path of a block of the last tree is under, and a function that gives the way to it.
func (s *singleSearch) fromTree(t *master.Tariff, b int) (least float64, trace func() instance.Path) {
	request, end := s.blocks[b].demands[0].request, instance.Node(0)
	s.view.Select(request)
	least = math.Inf(1)
	heavier := s.view.Request().Quantity / s.fanView.Request().Quantity
	for _, v := range s.view.Request().To {
		if cost := heavier*s.tree.Cost(v) + s.atEnd(t, request, v); cost < least && s.view.CanEnd(v) {
			least, end = cost, v
		}
	}
	return least, func() instance.Path { return s.tree.Path(request, end) }
}

// find searches for the path of one block, backwards from its terminals.
// It returns its value, or +Inf if none is under a limit, and a function that gives it.
func (s *singleSearch) find(t *master.Tariff, b int, under float64) (least float64, trace func() instance.Path) {
	request, f := s.blocks[b].demands[0].request, s.guided(int(s.fanOf[b]))
	view, tree, source := s.view, s.tree, instance.Node(0)
	view.Select(request)
	s.start(t, request, view, search.Backward)
	tree.Limit, tree.Ahead = under, s.ahead(f)
	for _, v := range view.Request().To {
		if view.CanEnd(v) {
			tree.Seed(v, s.atEnd(t, request, v))
		}
	}
	least = math.Inf(1)
	for v := tree.Next(); v >= 0; v = tree.Next() {
		switch {
		case view.CanPass(v):
			tree.Expand(v, s.PassToll(t, request, v))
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
	f.searched += tree.Settled
	s.searches, s.searched = s.searches+1, s.searched+tree.Settled
	s.spend(3 + tree.Settled)
	return least, func() instance.Path { return tree.Path(request, source) }
}

// ahead returns the best guide at hand for a search that is begun, towards the sources of a fan, or nil.
func (s *singleSearch) ahead(f *fan) func(instance.Node) float64 {
	scale, sources := s.tree.Scale, s.view.Request().From
	switch {
	case f.distance != nil:
		return func(v instance.Node) float64 { return scale * f.distance[v] }
	case s.landmarks != nil && len(sources) == 1:
		return func(v instance.Node) float64 { return scale * s.landmarks.Distance(sources[0], v) }
	}
	return nil
}

// guided returns a fan, with its distances if they are due.
func (s *singleSearch) guided(number int) *fan {
	const mostCells = 8 << 20
	f := &s.fans[number]
	if f.distance != nil || f.searched < s.in.Nodes || s.cells+s.in.Nodes > mostCells {
		return f
	}
	s.grow(&master.Tariff{PerCost: 1 / s.in.Requests[f.request].Quantity, Price: s.bundles.free.Price}, number, nil)
	f.distance, s.cells = make([]float64, s.in.Nodes), s.cells+s.in.Nodes
	for v := range f.distance {
		f.distance[v] = s.tree.Cost(instance.Node(v))
	}
	for _, v := range s.fanView.Request().From {
		f.distance[v] = 0
	}
	return f
}

func appendList[T ~int32](data []byte, list []T) []byte {
	data = binary.AppendUvarint(data, uint64(len(list)))
	for _, item := range list {
		data = binary.AppendUvarint(data, uint64(item))
	}
	return data
}

// want marks the terminals of some blocks, or clears the marks, and returns how many it has changed.
func (s *singleSearch) want(blocks []int, wanted bool) (changed int) {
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

// follow returns the cheapest path of a request along given nodes, and its value, which is +Inf if there is none.
func (s *singleSearch) follow(t *master.Tariff, old *instance.OldPath) (instance.Path, float64) {
	request, nodes := old.Request, old.Nodes
	s.view.Select(request)
	s.Budget.Spend(len(nodes) / 2)
	perLength := t.PerCost * s.view.Request().Quantity
	return s.view.Retrace(old, func(u instance.Node, step instance.Step) float64 {
		value := perLength*s.metric.Along(step.Arc, u, step.Node) + s.ArcToll(t, request, step.Arc)
		if u == nodes[0] {
			return value + s.atEnd(t, request, u) + s.atEnd(t, request, nodes[len(nodes)-1])
		}
		return value + s.PassToll(t, request, u)
	})
}

// admits reports whether a way between a request's ends keeps all rules that are about it alone.
func (s *singleSearch) admits(path instance.Path) bool {
	s.view.Select(path.Request)
	return s.view.Admits(path) && !slices.ContainsFunc(s.balanceOf[path.Request], func(i int) bool {
		weight := s.in.Balance[i].Weight
		return s.window(path.Request, weight).Miss(s.in.Length(path, weight)) > 0
	})
}
