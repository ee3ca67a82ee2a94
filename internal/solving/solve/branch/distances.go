package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// finder is the scratch space of the shortest-path searches. A state is lacking × nodes + node.
type finder struct {
	heap    route.Heap
	labels  []label
	touched []int32
	blank   []float64 // all +Inf
	last    int32     // the state at which the last way found ends
}

type label struct {
	length float64
	parent int32 // -1 at the first step
	arc    instance.Arc
}

func (f *finder) reset() {
	for _, state := range f.touched {
		f.labels[state].length = math.Inf(1)
	}
	f.touched = f.touched[:0]
	f.heap.Clear()
}

// estimate returns a length that the path is not under if it takes a step.
func (s *search) estimate(sl *slot, m int, step instance.Step) float64 {
	return sl.length()[m] + s.measures[m].along(step) + sl.tables[m][s.state(sl.lacking&^sl.vias(step), step.Node)]
}

func (s *search) state(lacking uint8, v instance.Node) int32 {
	return int32(int(lacking)*s.in.Nodes) + int32(v)
}

func (s *search) unpack(state int32) (lacking uint8, v instance.Node) {
	if int(state) < s.in.Nodes {
		return 0, instance.Node(state)
	}
	return uint8(int(state) / s.in.Nodes), instance.Node(int(state) % s.in.Nodes)
}

// fillTable runs Dijkstra's algorithm back from the terminals. States that no path of at most the
// given length can hold stay at +Inf, and so do those that the measure before has ruled out.
func (s *search) fillTable(sl *slot, tables [][]float64, m int, longest float64) {
	f, measure, states := &s.finder, &s.measures[m], sl.layers*s.in.Nodes
	if len(f.blank) < states {
		f.blank, f.labels = route.Infinities(states), slices.Repeat([]label{{length: math.Inf(1)}}, states)
	}
	tables[m] = append(tables[m][:0], f.blank[:states]...)
	table, radius := tables[m], instance.Above(longest)-sl.length()[m]
	if len(sl.nodes) == 0 && measure.ends != nil {
		radius += s.tolls // an end may have a negative price
	}
	s.seedTerminals(sl, measure, table)
	settled, into := 0, s.in.In()
	for f.heap.Len() > 0 {
		length, state := f.heap.Pop()
		if length > table[state] || m > 0 && math.IsInf(tables[m-1][state], 1) {
			continue
		}
		settled++
		lacking, v := s.unpack(state)
		for _, step := range into.Of(v) {
			roles, next := sl.roles[step.Node]&s.free[step.Node]&^ending, length+measure.arcs[step.Arc]
			if roles == 0 || next > radius || !s.holds(sl, step.Arc) {
				continue
			}
			collected := sl.vias(instance.Step{Arc: step.Arc, Node: v})
			for some := collected; lacking&collected == 0; some = (some - 1) & collected {
				if before := s.state(lacking|some, step.Node); next < table[before] {
					if table[before] = next; roles == passing {
						f.heap.Push(next, before)
					}
				}
				if some == 0 {
					break
				}
			}
		}
	}
	s.budget.Spend(settled + states/64)
}

func (s *search) seedTerminals(sl *slot, measure *measure, table []float64) {
	s.finder.heap.Clear()
	for _, v := range s.in.Requests[sl.request].To {
		if sl.roles[v]&s.free[v] == ending {
			table[v] = measure.at(v)
			s.finder.heap.Push(table[v], int32(v))
		}
	}
}

// deeperFirst breaks ties between equally good ways in favour of the one that has come farthest.
const deeperFirst = 1 - 1e-12

// distance returns the least length of a slot's path on the board as it is now; +Inf if that is over
// the given length. It is an A* search guided by the slot's table, which may be out of date.
func (s *search) distance(sl *slot, m int, longest float64) float64 {
	f, measure, table := &s.finder, &s.measures[m], sl.tables[m]
	f.reset()
	longest = instance.Above(longest)
	state, length, lacking, steps := int32(-1), sl.length()[m], sl.lacking, sl.options(s.in)
	for {
		for _, step := range steps {
			next, to := length+measure.along(step), s.state(lacking&^sl.vias(step), step.Node)
			if l := &f.labels[to]; next < l.length && next+table[to] <= longest && s.allows(sl, step) {
				*l, f.touched = label{next, state, step.Arc}, append(f.touched, to)
				f.heap.Push(next*deeperFirst+table[to], to)
			}
		}
		for stale := true; stale; {
			if f.heap.Len() == 0 || !s.budget.Spend(1) {
				return math.Inf(1)
			}
			var key float64
			key, state = f.heap.Pop()
			length = f.labels[state].length
			stale = key > length*deeperFirst+table[state]
		}
		var v instance.Node
		if lacking, v = s.unpack(state); sl.roles[v] == ending {
			f.last = state
			return (length + table[state]) * deeperFirst * deeperFirst
		}
		steps = s.in.Out().Of(v)
	}
}

// way appends the steps of the last way that distance found, last first.
func (s *search) way(steps []instance.Step) []instance.Step {
	for state := s.finder.last; state >= 0; state = s.finder.labels[state].parent {
		_, v := s.unpack(state)
		steps = append(steps, instance.Step{Arc: s.finder.labels[state].arc, Node: v})
	}
	return steps
}

// recheck derives windows for the board as it is now from earlier ones,
// and reports whether it may still hold a better answer.
func (s *search) recheck(w, earlier *windows) bool {
	w.copyLeast(earlier)
	for _, sl := range s.slots {
		if sl.done {
			for m, length := range sl.length() {
				w.least[m][sl.index] = length
			}
		}
	}
	if !s.narrow(w) {
		return false
	}
	changed := false
	for m := range s.measures {
		for _, sl := range s.slots {
			if sl.done {
				continue
			}
			length := s.distance(sl, m, w.high[m][sl.index])
			if math.IsInf(length, 1) {
				return false
			}
			if length > w.least[m][sl.index] {
				w.least[m][sl.index], changed = length, true
			}
		}
	}
	return !changed || s.narrow(w)
}
