package paths

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// enumerator looks for paths of one request under a cost, depth first and cheapest guess first.
// It enforces what the guide leaves out: no node twice, stops, turns, and the windows in other weights.
type enumerator struct {
	*shape
	guide   *search.Window
	key     int // the weight that the guide follows
	request int
	windows []span    // by weight
	credits []float64 // by weight: negative costs per length that are not in the guide
	credit  float64   // the most that they come to
	caps    []lengthCap

	under  float64 // only paths that cost less are wanted
	left   int     // steps that may still be taken
	taken  int
	missed float64 // no path that was left unexplored costs less
	found  func(cost float64)

	underpaid func(instance.Path) float64 // what the prices of a path's steps leave out
	whole     instance.Path

	path    []int32
	visited []bool
	options []option
}

// lengthCap is a maximum in a weight that the guide does not follow.
type lengthCap struct {
	weight int
	ahead  []float64
	room   float64
}

type option struct {
	guess float64
	step  int32
}

// guess bounds the cost of a path that has come so far and takes a step.
func (s *enumerator) guess(step int32, cost, sofar float64) float64 {
	return cost + s.guide.Price[step] + s.credit + s.guide.Rest(s.Head[step], sofar+s.guide.Length[step])
}

// take goes on along a step, from a path that has the given cost and length.
func (s *enumerator) take(step int32, cost, sofar float64) {
	v := s.Head[step]
	cost, sofar = cost+s.guide.Price[step], sofar+s.guide.Length[step]
	s.path, s.visited[v] = append(s.path, step), true
	s.left, s.taken = s.left-1, s.taken+1
	switch {
	case !s.withinCaps():
	case s.guide.Ends[v]:
		s.arrive(cost + s.guide.Slope*sofar)
	default:
		s.explore(v, cost, sofar)
	}
	s.path, s.visited[v] = s.path[:len(s.path)-1], false
}

func (s *enumerator) explore(v instance.Node, cost, sofar float64) {
	first, arrival := len(s.options), s.Arc[s.path[len(s.path)-1]]
	for step := s.FirstOut[v]; step < s.FirstOut[v+1]; step++ {
		if s.visited[s.Head[step]] || s.view.TurnsAt(v) && !s.view.CanTurn(arrival, v, s.Arc[step]) {
			continue
		}
		if guess := s.guess(step, cost, sofar); guess < s.under {
			i := len(s.options)
			s.options = append(s.options, option{})
			for ; i > first && s.options[i-1].guess > guess; i-- {
				s.options[i] = s.options[i-1]
			}
			s.options[i] = option{guess, step}
		}
	}
	for i := first; i < len(s.options) && s.options[i].guess < s.under; i++ {
		if s.left <= 0 {
			s.missed = min(s.missed, s.options[i].guess)
			break
		}
		s.take(s.options[i].step, cost, sofar)
	}
	s.options = s.options[:first]
}

func (s *enumerator) withinCaps() bool {
	for _, c := range s.caps {
		if s.sum(c.weight)+c.ahead[s.Head[s.path[len(s.path)-1]]] > c.room {
			return false
		}
	}
	return true
}

func (s *enumerator) sum(weight int) float64 {
	total, values := s.startLength(weight, s.Tail[s.path[0]]), s.length[weight]
	for _, step := range s.path {
		total += values[step]
	}
	return total
}

func (s *enumerator) arrive(cost float64) {
	for weight, window := range s.windows {
		length := s.sum(weight)
		cost += s.credits[weight] * length
		if !holds(window, length) {
			return
		}
	}
	if cost >= s.under {
		return
	}
	path := &s.whole
	path.Request, path.Nodes, path.Arcs = s.request, append(path.Nodes[:0], s.Tail[s.path[0]]), path.Arcs[:0]
	for _, step := range s.path {
		path.Nodes, path.Arcs = append(path.Nodes, s.Head[step]), append(path.Arcs, s.Arc[step])
	}
	if !s.Exact() {
		cost += s.underpaid(*path)
	}
	if cost < s.under && route.HoldsStops(s.in.Graph, &s.in.Requests[s.request], path.Nodes, path.Arcs) {
		s.found(cost)
	}
}

// from searches the paths that begin with a step, under the bans that bind only them.
func (s *enumerator) from(first int32, cost float64, bans []ban) {
	var steps []int32
	var prices []float64
	for i := range bans {
		if bans[i].First == first && bans[i].binds(s.request) {
			step := bans[i].Step
			steps, prices = append(steps, step), append(prices, s.guide.Price[step])
			s.guide.Price[step] = math.Inf(1)
		}
	}
	sources := s.in.Requests[s.request].From
	for _, v := range sources {
		s.visited[v] = true
	}
	if !s.visited[s.Head[first]] {
		s.take(first, cost, s.startLength(s.key, s.Tail[first]))
	}
	for _, v := range sources {
		s.visited[v] = false
	}
	for i, step := range slices.Backward(steps) {
		s.guide.Price[step] = prices[i]
	}
}
