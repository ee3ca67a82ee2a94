package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// shape is what never changes while an instance is solved.
type shape struct {
	in       *instance.Instance
	measures []instance.Measure // by weight
	steps
	resources
	bands []band

	// groups holds the sets of requests whose paths are counted: each request alone,
	// then all of them, then those behind the mean of each band that has one.
	groups   [][]int
	groupsOf [][]int32 // by request
	all      int32

	classes []class
	classOf []int32           // by request
	sources [][]instance.Node // by request: where its paths can start
	access  *instance.Access  // of the classes, numbered after the requests
	heap    route.Heap
}

// steps numbers each direction of each arc, by tail.
type steps struct {
	firstOut, firstIn []int32 // by node, with one more
	into              []int32 // steps by head
	tail, head        []instance.Node
	arc               []instance.Arc
	length            [][]float64 // by weight and step
	hasZero           []bool      // by weight
}

func (s *steps) stepsInto(v instance.Node) []int32 { return s.into[s.firstIn[v]:s.firstIn[v+1]] }

// class is a set of requests that differ only in their sources and counts, so that
// one backward search from their terminals prices them all.
type class struct {
	requests []int
	key      int // the weight whose window the search follows, or noKey

	// By weight, made when first needed: the distances from the sources and to the terminals.
	behind, ahead [][]float64
}

const noKey = -1

func newShape(in *instance.Instance, outside []others) *shape {
	s := &shape{in: in, steps: newSteps(in), resources: newResources(in), bands: newBands(in, outside)}
	for weight := range in.Weights {
		s.measures = append(s.measures, in.Measure(weight))
	}
	s.addGroups()
	s.addClasses()
	return s
}

func newSteps(in *instance.Instance) (s steps) {
	s.firstIn = make([]int32, in.Nodes+2)
	for v := range instance.Node(in.Nodes) {
		s.firstOut = append(s.firstOut, int32(len(s.arc)))
		for _, step := range in.Out().Of(v) {
			s.tail, s.head, s.arc = append(s.tail, v), append(s.head, step.Node), append(s.arc, step.Arc)
			s.firstIn[step.Node+2]++
		}
	}
	s.firstOut = append(s.firstOut, int32(len(s.arc)))
	for v := range in.Nodes {
		s.firstIn[v+2] += s.firstIn[v+1]
	}
	s.into = make([]int32, len(s.arc))
	for step, v := range s.head {
		s.into[s.firstIn[v+1]] = int32(step)
		s.firstIn[v+1]++
	}
	for _, weight := range in.Weights {
		length := make([]float64, len(s.arc))
		for step, a := range s.arc {
			length[step] = weight.Values[a]
		}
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
		if b.group = s.all; b.mean && b.rule.Around == instance.AroundGroup && len(b.rule.Requests) < len(all) {
			b.group, s.groups = int32(len(s.groups)), append(s.groups, b.rule.Requests)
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
	withClasses := *s.in
	withClasses.Requests = slices.Clone(s.in.Requests)
	access := instance.NewAccess(s.in)
	for r, request := range s.in.Requests {
		access.Select(r)
		s.sources = append(s.sources, slices.DeleteFunc(slices.Clone(request.From), func(v instance.Node) bool { return !access.CanStart(v) }))
		c := slices.IndexFunc(s.classes, func(c class) bool { return s.alike(c.requests[0], r) })
		if c < 0 {
			c = len(s.classes)
			weights := len(s.in.Weights)
			s.classes = append(s.classes, class{key: s.keyOf(r), behind: make([][]float64, weights), ahead: make([][]float64, weights)})
			request.From, request.Min = nil, 0
			withClasses.Requests = append(withClasses.Requests, request)
		}
		s.classes[c].requests, s.classOf = append(s.classes[c].requests, r), append(s.classOf, int32(c))
	}
	s.access = instance.NewAccess(&withClasses)
}

func (s *shape) alike(i, j int) bool {
	a, b := &s.in.Requests[i], &s.in.Requests[j]
	return slices.Equal(a.To, b.To) && a.Quantity == b.Quantity && slices.Equal(a.Limits, b.Limits) &&
		slices.Equal(a.Avoid.Nodes, b.Avoid.Nodes) && slices.Equal(a.Avoid.Arcs, b.Avoid.Arcs) &&
		!slices.ContainsFunc(s.in.Balance, func(rule instance.Balance) bool { return rule.Covers(i) != rule.Covers(j) }) &&
		!slices.ContainsFunc(a.To, func(v instance.Node) bool { return s.atEnd(i, v).Index != s.atEnd(j, v).Index })
}

// keyOf picks the weight that is hardest to search blindly: one with a minimum, else one with a maximum.
func (s *shape) keyOf(request int) int {
	for _, b := range s.bands {
		if b.rule.Covers(request) {
			return b.rule.Weight
		}
	}
	key := noKey
	for weight, measure := range s.measures {
		if low, high := s.in.FixedWindow(request, weight); low > 0 {
			return weight
		} else if high < measure.Longest {
			key = weight
		}
	}
	return key
}

func (s *shape) selectClass(c int32) { s.access.Select(len(s.in.Requests) + int(c)) }

// ahead returns each node's distance to the terminals of a class.
func (s *shape) ahead(c int32, weight int) []float64 {
	class := &s.classes[c]
	if class.ahead[weight] == nil {
		s.selectClass(c)
		terminals := slices.DeleteFunc(slices.Clone(s.in.Requests[class.requests[0]].To), func(v instance.Node) bool { return !s.access.CanEnd(v) })
		class.ahead[weight] = s.distances(terminals, s.in.In(), weight)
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
		class.behind[weight] = s.distances(sources, s.in.Out(), weight)
	}
	return class.behind[weight]
}

func (s *shape) distances(from []instance.Node, next *instance.Adjacency, weight int) []float64 {
	distance, values := route.Infinities(s.in.Nodes), s.in.Weights[weight].Values
	relax := func(v instance.Node) {
		for _, step := range next.Of(v) {
			if d := distance[v] + values[step.Arc]; d < distance[step.Node] && s.access.CanUse(step.Arc) {
				distance[step.Node] = d
				s.heap.Push(d, int32(step.Node))
			}
		}
	}
	s.heap.Clear()
	for _, v := range from {
		distance[v] = 0
	}
	for _, v := range from {
		relax(v)
	}
	for s.heap.Len() > 0 {
		if d, v := s.heap.Pop(); d == distance[v] && s.access.CanPass(instance.Node(v)) {
			relax(instance.Node(v))
		}
	}
	return distance
}

// shortest returns a length that no path of the request is under.
func (s *shape) shortest(request, weight int) float64 {
	ahead, least := s.ahead(s.classOf[request], weight), math.Inf(1)
	for _, v := range s.sources[request] {
		least = min(least, ahead[v])
	}
	low, _ := s.in.FixedWindow(request, weight)
	return max(least*(1-rounding), instance.Below(low))
}

// rounding is more than the relative error of any sum of lengths or prices.
const rounding = 1e-12
