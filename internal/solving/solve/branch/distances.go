package branch

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
)

// finder is the scratch space of the shortest-path searches. A cell of a table is layer × nodes + node.
// Labels are by cell too, but under forbidden turns those of later steps follow, by layer and dart.
type finder struct {
	heap    route.Heap
	labels  []label
	touched []int32
	blank   []float64 // all +Inf
	last    int32     // the label at which the last way found ends
}

type label struct {
	length float64
	parent int32 // -1 at the first step
	cell   int32
	arc    instance.Arc
}

func (f *finder) reset() {
	for _, cell := range f.touched {
		f.labels[cell].length = math.Inf(1)
	}
	f.touched = f.touched[:0]
	f.heap.Clear()
}

// estimate returns a length that the path is not under if it takes a step.
func (s *search) estimate(ag *agent, m int, step instance.Step) float64 {
	return ag.length()[m] + s.measures[m].along(ag.at().Node, step) + ag.tables[m][s.cell(ag.after(ag.lacking, step), step.Node)]
}

func (s *search) cell(lacking uint8, v instance.Node) int32 {
	return int32(int(lacking)*s.in.Nodes) + int32(v)
}

func (s *search) unpack(cell int32) (lacking uint8, v instance.Node) {
	if int(cell) < s.in.Nodes {
		return 0, instance.Node(cell)
	}
	return uint8(int(cell) / s.in.Nodes), instance.Node(int(cell) % s.in.Nodes)
}

// fillTable runs Dijkstra's algorithm back from the terminals. Cells that no path of at most the
// given length can hold stay at +Inf, and so do those that the measure before has ruled out.
func (s *search) fillTable(ag *agent, tables [][]float64, m int, longest float64) {
	f, measure, cells := &s.finder, &s.measures[m], ag.layers*s.in.Nodes
	if len(f.blank) < cells {
		f.blank = route.Infinities(cells)
	}
	labels := cells
	if ag.turns.Any() {
		labels += ag.layers * 2 * s.in.Arcs()
	}
	if len(f.labels) < labels {
		f.labels, f.touched = slices.Repeat([]label{{length: math.Inf(1)}}, labels), f.touched[:0]
	}
	tables[m] = append(tables[m][:0], f.blank[:cells]...)
	table, radius := tables[m], instance.Above(longest)-ag.length()[m]
	if len(ag.nodes) == 0 && measure.weight < 0 {
		radius += s.prices // an end may have a negative price
	}
	s.seedTerminals(ag, measure, table)
	settled, into := 0, s.in.In()
	var few [1 << mostUnordered]uint8
	for f.heap.Len() > 0 {
		length, cell := f.heap.Pop()
		if length > table[cell] || m > 0 && math.IsInf(tables[m-1][cell], 1) {
			continue
		}
		settled++
		lacking, v := s.unpack(cell)
		for _, step := range into.Of(v) {
			roles, next := ag.roles[step.Node]&^ending, length+measure.Along(step.Arc, step.Node, v)
			if roles == 0 || next > radius || !s.takes(ag, step.Arc, step.Node, v) {
				continue
			}
			for _, layer := range ag.before(few[:0], lacking, instance.Step{Arc: step.Arc, Node: v}) {
				if before := s.cell(layer, step.Node); next < table[before] {
					if table[before] = next; roles == passing {
						f.heap.Push(next, before)
					}
				}
			}
		}
	}
	s.budget.Spend(settled + cells/64)
}

func (s *search) seedTerminals(ag *agent, measure *measure, table []float64) {
	s.finder.heap.Clear()
	for _, v := range s.in.Requests[ag.request].To {
		if ag.roles[v] == ending {
			table[v] = measure.End(v)
			s.finder.heap.Push(table[v], int32(v))
		}
	}
}

// deeperFirst breaks ties between equally good ways in favour of the one that has come farthest.
const deeperFirst = 1 - 1e-12

// distance returns the least length of an agent's path in the present state; +Inf if that is over the given
// length. It is an A* search (Hart, Nilsson and Raphael, 1968) guided by the agent's table, which may be out of
// date. Under forbidden turns it labels darts, and never goes straight back.
func (s *search) distance(ag *agent, m int, longest float64) float64 {
	f, measure, table, byDart := &s.finder, &s.measures[m], ag.tables[m], ag.turns.Any()
	f.reset()
	longest = instance.Above(longest)
	from, at, length, lacking, steps := int32(-1), ag.at(), ag.length()[m], ag.lacking, ag.options(s.in)
	for {
		for _, step := range steps {
			layer := ag.after(lacking, step)
			next, cell := length+measure.along(at.Node, step), s.cell(layer, step.Node)
			to := cell
			if byDart && step.Arc != noArc {
				if step.Arc == at.Arc || at.Arc != noArc && !ag.turns.Allow(at.Arc, at.Node, step.Arc) {
					continue
				}
				to = int32(len(table)+int(layer)*2*s.in.Arcs()) + int32(s.in.Dart(step.Arc, at.Node))
			}
			if l := &f.labels[to]; next < l.length && next+table[cell] <= longest && s.allows(ag, at.Node, step) {
				*l, f.touched = label{next, from, cell, step.Arc}, append(f.touched, to)
				f.heap.Push(next*deeperFirst+table[cell], to)
			}
		}
		if from = s.nextLabel(table); from < 0 {
			return math.Inf(1)
		}
		l := &f.labels[from]
		length, at.Arc = l.length, l.arc
		if lacking, at.Node = s.unpack(l.cell); ag.roles[at.Node] == ending {
			f.last = from
			return (length + table[l.cell]) * deeperFirst * deeperFirst
		}
		steps = s.in.Out().Of(at.Node)
	}
}

// nextLabel returns the most promising label that is not settled, or -1.
func (s *search) nextLabel(table []float64) int32 {
	for f := &s.finder; f.heap.Len() > 0 && s.budget.Spend(1); {
		if key, next := f.heap.Pop(); key <= f.labels[next].length*deeperFirst+table[f.labels[next].cell] {
			return next
		}
	}
	return -1
}

// way appends the steps of the last way that distance found, last first.
func (s *search) way(steps []instance.Step) []instance.Step {
	for at := s.finder.last; at >= 0; at = s.finder.labels[at].parent {
		_, v := s.unpack(s.finder.labels[at].cell)
		steps = append(steps, instance.Step{Arc: s.finder.labels[at].arc, Node: v})
	}
	return steps
}

// recheck derives windows for the present state from earlier ones,
// and reports whether it may still hold a better answer.
func (s *search) recheck(w, earlier *windows) bool {
	w.copyLeast(earlier)
	for _, ag := range s.agents {
		if ag.done {
			for m, length := range ag.length() {
				w.least[m][ag.index] = length
			}
		}
	}
	if !s.narrow(w) {
		return false
	}
	changed := false
	for m := range s.measures {
		for _, ag := range s.agents {
			if ag.done {
				continue
			}
			length := s.distance(ag, m, w.high[m][ag.index])
			if math.IsInf(length, 1) {
				return false
			}
			if length > w.least[m][ag.index] {
				w.least[m][ag.index], changed = length, true
			}
		}
	}
	return !changed || s.narrow(w)
}
