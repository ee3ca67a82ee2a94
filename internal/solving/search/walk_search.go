package search

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search/internal/queue"
)

// Walker searches for the rest of a Walk, through its stops and by the turns that it may take. Its labels are by
// cell, but under forbidden turns those of later steps follow, by layer and dart.
type Walker struct {
	Budget *route.Budget

	heap    queue.Heap
	labels  []cellLabel
	touched []int32
	blank   []float64 // all +Inf
	last    int32     // the label at which the last way found ends
}

type cellLabel struct {
	length float64
	parent int32 // -1 at the first step
	cell   int32
	arc    instance.Arc
}

// Table returns, by cell and in the memory of an old table, the least length on to a terminal, whatever the turns.
// It is +Inf beyond a radius, and behind the cells at which within, unless that is nil, is +Inf.
func (f *Walker) Table(table []float64, w *Walk, metric *route.Metric, radius float64, within []float64) []float64 {
	cells := f.fit(w)
	table = append(table[:0], f.blank[:cells]...)
	f.heap.Clear()
	for _, v := range w.terminals {
		if w.Roles[v] == Ending {
			table[v] = metric.End(v)
			f.heap.Push(table[v], int32(v))
		}
	}
	settled, into := 0, w.graph.In()
	var few [1 << mostUnordered]uint8
	for f.heap.Len() > 0 {
		length, cell := f.heap.Pop()
		if length > table[cell] || within != nil && math.IsInf(within[cell], 1) {
			continue
		}
		settled++
		lacking, v := w.unpack(cell)
		for _, step := range into.Of(v) {
			roles, next := w.Roles[step.Node]&^Ending, length+metric.Along(step.Arc, step.Node, v)
			if roles == 0 || next > radius || !w.takes(step.Arc, step.Node, v) {
				continue
			}
			for _, layer := range w.before(few[:0], lacking, instance.Step{Arc: step.Arc, Node: v}) {
				f.lower(table, w.cell(layer, step.Node), next, roles == Passing)
			}
		}
	}
	f.Budget.Spend(settled + cells/64)
	return table
}

func (f *Walker) lower(table []float64, cell int32, length float64, leadsOn bool) {
	if length < table[cell] {
		table[cell] = length
		if leadsOn {
			f.heap.Push(length, cell)
		}
	}
}

// fit makes room for the labels of a walk, and returns the number of its cells.
func (f *Walker) fit(w *Walk) int {
	cells := w.layers * len(w.Roles)
	if len(f.blank) < cells {
		f.blank = Infinities(cells)
	}
	labels := cells
	if w.Turns.Any() {
		labels += w.layers * 2 * len(w.Shut)
	}
	if len(f.labels) < labels {
		f.labels, f.touched = slices.Repeat([]cellLabel{{length: math.Inf(1)}}, labels), f.touched[:0]
	}
	return cells
}

// Rest asks for the ways on from a walk in one metric.
type Rest struct {
	Walk            *Walk
	Metric          *route.Metric
	Table           []float64 // of the walk, though it may be out of date
	Length, Longest float64   // so far, and the most in all
	// Each, unless nil, is told of every step of any such way, whatever the turns, and none is looked for.
	Each func(from instance.Node, step instance.Step)
}

// Distance returns the least length of the whole path, or +Inf if that is over the longest. It is A* guided by
// the table. Under forbidden turns it labels darts, and never goes straight back.
func (f *Walker) Distance(r Rest) float64 {
	w := r.Walk
	for _, i := range f.touched {
		f.labels[i].length = math.Inf(1)
	}
	f.touched = f.touched[:0]
	f.heap.Clear()
	f.expand(&r, -1, w.At(), r.Length, w.Lacking, w.Options())
	for out := w.graph.Out(); f.heap.Len() > 0 && (f.Budget.Spend(1) || r.Each != nil); {
		key, i := f.heap.Pop()
		l := &f.labels[i]
		if key > l.length*deeperFirst+r.Table[l.cell] {
			continue
		}
		lacking, v := w.unpack(l.cell)
		if w.Roles[v] != Ending {
			f.expand(&r, i, instance.Step{Arc: l.arc, Node: v}, l.length, lacking, out.Of(v))
		} else if r.Each == nil {
			f.last = i
			return (l.length + r.Table[l.cell]) * deeperFirst * deeperFirst
		}
	}
	return math.Inf(1)
}

func (f *Walker) expand(r *Rest, from int32, at instance.Step, length float64, lacking uint8, steps []instance.Step) {
	w, table := r.Walk, r.Table
	byDart := w.Turns.Any() && r.Each == nil
	for _, step := range steps {
		layer := w.After(lacking, step)
		next, cell := length+Adds(r.Metric, at.Node, step), w.cell(layer, step.Node)
		if next+table[cell] > r.Longest || !w.Allows(at.Node, step) {
			continue
		}
		to := cell
		switch {
		case step.Arc == NoArc:
		case r.Each != nil:
			r.Each(at.Node, step)
		case !byDart:
		case step.Arc == at.Arc || at.Arc != NoArc && !w.Turns.Allow(at.Arc, at.Node, step.Arc):
			continue
		default:
			to = int32(len(table)+int(layer)*2*len(w.Shut)) + int32(w.graph.Dart(step.Arc, at.Node))
		}
		if l := &f.labels[to]; next < l.length {
			*l, f.touched = cellLabel{next, from, cell, step.Arc}, append(f.touched, to)
			f.heap.Push(next*deeperFirst+table[cell], to)
		}
	}
}

// Way appends the steps of the last way that Distance found for a walk, last first.
func (f *Walker) Way(steps []instance.Step, w *Walk) []instance.Step {
	for at := f.last; at >= 0; at = f.labels[at].parent {
		_, v := w.unpack(f.labels[at].cell)
		steps = append(steps, instance.Step{Arc: f.labels[at].arc, Node: v})
	}
	return steps
}
