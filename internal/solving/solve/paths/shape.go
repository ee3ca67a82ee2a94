package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// shape is what never changes while an instance is solved.
type shape struct {
	in       *instance.Instance
	measures []instance.Measure // by weight
	steps
	table *resource.Table
	*master.Rows
	load      []float64 // by resource, for adding up; all 0 between uses
	arcsApart bool      // no arc is on two paths
	bands     []band

	// groups holds the sets of requests whose paths are counted: each request alone,
	// then all of them, then those behind the mean of each band that has one.
	groups   [][]int
	groupsOf [][]int32 // by request
	all      int32

	classes  []class
	classOf  []int32           // by request
	sources  [][]instance.Node // by request: where its paths can start
	view     *route.View       // of the classes: each is a request without sources
	spreader search.Spreader
	darts    []float64
}

// steps has the lengths of the steps.
type steps struct {
	*search.Steps
	length  [][]float64 // by weight and step, with the node that it enters
	atStart [][]float64 // by weight and node; nil if nodes have none
	hasZero []bool      // by weight
}

func (s *steps) startLength(weight int, v instance.Node) float64 {
	if s.atStart[weight] == nil {
		return 0
	}
	return s.atStart[weight][v]
}

// class is a set of requests that differ only in their sources and counts, so that
// one backward search from their terminals prices them all.
type class struct {
	requests []int
	key      int // the weight whose window the search follows, or noKey

	// By weight, made when first needed: the distances from the sources and to the terminals.
	behind, ahead [][]float64
}

const noKey = -1

func newShape(in *instance.Instance) *shape {
	s := &shape{in: in, steps: newSteps(in), table: resource.NewTable(in), bands: newBands(in)}
	s.Rows, s.arcsApart = master.NewRows(s.table, 0, nil), s.table.Common().Arcs
	s.load = make([]float64, len(s.Room))
	for weight := range in.Weights {
		s.measures = append(s.measures, in.Measure(weight))
	}
	s.addGroups()
	s.addClasses()
	return s
}

func newSteps(in *instance.Instance) steps {
	s := steps{Steps: search.NewSteps(in.Graph)}
	for _, weight := range in.Weights {
		length := make([]float64, len(s.Arc))
		for step, a := range s.Arc {
			length[step] = weight.Along(in.Dart(a, s.Tail[step]))
			if weight.OfNode != nil {
				length[step] += weight.OfNode[s.Head[step]]
			}
		}
		s.atStart = append(s.atStart, weight.OfNode)
		s.length, s.hasZero = append(s.length, length), append(s.hasZero, slices.Contains(length, 0))
	}
	return s
}

func (s *shape) addGroups() {
	all := make([]int, len(s.in.Requests))
	for r := range all {
		all[r] = r
		s.groups = append(s.groups, all[r:r+1])
	}
	s.all, s.groups = int32(len(all)), append(s.groups, all)
	for i := range s.bands {
		b := &s.bands[i]
		b.group = s.all
		if b.Mean && b.Rule.Around == instance.AroundGroup && len(b.Rule.Requests) < len(all) {
			b.group, s.groups = int32(len(s.groups)), append(s.groups, b.Rule.Requests)
		}
	}
	s.groupsOf = make([][]int32, len(all))
	for g, requests := range s.groups {
		for _, r := range requests {
			s.groupsOf[r] = append(s.groupsOf[r], int32(g))
		}
	}
}

func (s *shape) addClasses() {
	var ofClasses []instance.Request
	rulesOf := make([][]int, len(s.in.Requests))
	for i := range s.in.Balance {
		for _, r := range s.in.Balance[i].Requests {
			rulesOf[r] = append(rulesOf[r], i)
		}
	}
	view := route.NewView(s.table)
	for r, request := range s.in.Requests {
		view.Select(r)
		sources, _ := view.Ends()
		c := slices.IndexFunc(s.classes, func(c class) bool {
			return slices.Equal(rulesOf[c.requests[0]], rulesOf[r]) && s.alike(c.requests[0], r)
		})
		if c < 0 {
			c = len(s.classes)
			weights := len(s.in.Weights)
			s.classes = append(s.classes, class{
				key: s.keyOf(r), behind: make([][]float64, weights), ahead: make([][]float64, weights),
			})
			request.From = nil
			ofClasses = append(ofClasses, request)
		}
		s.sources = append(s.sources, sources)
		s.classes[c].requests, s.classOf = append(s.classes[c].requests, r), append(s.classOf, int32(c))
	}
	s.view = route.NewViewOf(s.table, ofClasses)
}

func (s *shape) alike(i, j int) bool {
	a, b := &s.in.Requests[i], &s.in.Requests[j]
	return slices.Equal(a.To, b.To) && a.Quantity == b.Quantity && slices.Equal(a.Limits, b.Limits) &&
		slices.Equal(a.Avoid.Nodes, b.Avoid.Nodes) && slices.Equal(a.Avoid.Arcs, b.Avoid.Arcs) &&
		slices.Equal(a.Avoid.Darts, b.Avoid.Darts) && slices.Equal(a.Avoid.Turns, b.Avoid.Turns) &&
		slices.Equal(a.Route, b.Route) && slices.Equal(s.AppendLayers(nil, i), s.AppendLayers(nil, j))
}

// keyOf picks the weight that is hardest to search blindly: one with a minimum, else one with a maximum.
func (s *shape) keyOf(request int) int {
	for _, b := range s.bands {
		if b.Rule.Covers(request) {
			return b.Rule.Weight
		}
	}
	key := noKey
	for weight, measure := range s.measures {
		if window := balance.Fixed(s.in, request, weight); window.Low > 0 {
			return weight
		} else if window.High < measure.Longest {
			key = weight
		}
	}
	return key
}

func (s *shape) selectClass(c int32) { s.view.Select(int(c)) }

// ahead returns each node's distance to the terminals of a class.
func (s *shape) ahead(c int32, weight int) []float64 {
	class := &s.classes[c]
	if class.ahead[weight] == nil {
		s.selectClass(c)
		_, terminals := s.view.Ends()
		class.ahead[weight] = s.distances(terminals, weight, search.Backward)
	}
	return class.ahead[weight]
}

// behind returns each node's distance from the sources of a class.
func (s *shape) behind(c int32, weight int) []float64 {
	class := &s.classes[c]
	if class.behind[weight] == nil {
		s.selectClass(c)
		var sources []instance.Node
		for _, r := range class.requests {
			sources = append(sources, s.sources[r]...)
		}
		class.behind[weight] = s.distances(sources, weight, search.Forward)
	}
	return class.behind[weight]
}

// distances measures for the selected class, from some sources or backwards from some terminals.
func (s *shape) distances(seeds []instance.Node, weight int, direction search.Direction) []float64 {
	table := search.Infinities(s.in.Nodes)
	for _, v := range seeds {
		table[v] = 0
		if direction == search.Forward {
			table[v] = s.startLength(weight, v)
		}
	}
	s.darts = slices.Grow(s.darts[:0], 2*s.in.Arcs())[:2*s.in.Arcs()]
	for step, near := range s.Tail {
		d := s.in.Dart(s.Arc[step], near)
		if direction == search.Backward {
			near = s.Head[step]
		}
		s.darts[d] = math.Inf(1)
		if s.canTake(int32(step)) && (s.view.CanPass(near) || !math.IsInf(table[near], 1)) {
			s.darts[d] = s.length[weight][step]
		}
	}
	s.spreader.Spread(table, s.in.Graph, s.darts, seeds, direction, nil)
	return table
}

func (s *shape) canTake(step int32) bool {
	return s.view.CanTake(s.Arc[step], s.Tail[step], s.Head[step])
}

// shortest returns a length that no path of the request is under.
func (s *shape) shortest(request, weight int) float64 {
	ahead, least := s.ahead(s.classOf[request], weight), math.Inf(1)
	for _, v := range s.sources[request] {
		least = min(least, s.startLength(weight, v)+ahead[v])
	}
	return max(least*(1-rounding), instance.Below(balance.Fixed(s.in, request, weight).Low))
}

// rounding is more than the relative error of any sum of lengths or prices.
const rounding = 1e-12
