package branch

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// dive is a depth-first enumeration of the paths of one node.
type dive struct {
	order   []*slot
	guide   int   // the measure that sorts the steps
	end     int64 // the step count at which it stops
	doubt   int64 // a subtree that takes so many steps is checked against the board as it is
	stopped bool

	// If it hands over, the branches that it has not reached become open nodes.
	// Their decisions continue chain, which has one for each move since the first few.
	handsOver bool
	chain     []*decision
	fixed     int

	steps []instance.Step // a stack of the branches at each depth
	keys  []float64
}

// enumerate searches the node on the board for so many steps, and reports whether it finished.
func (s *search) enumerate(n node, steps int64, handOver bool) bool {
	d, w := &s.dive, &s.levels[0]
	d.order = slices.DeleteFunc(append(d.order[:0], s.slots...), func(sl *slot) bool { return sl.done })
	slices.SortStableFunc(d.order, func(a, b *slot) int {
		return cmp.Or(cmp.Compare(w.padding(a), w.padding(b)), cmp.Compare(w.least[cost][b.index], w.least[cost][a.index]))
	})
	if s.pace.paddedFirst {
		slices.Reverse(d.order)
	}
	if d.guide = cost; s.priced > 0 && sum(w.low[s.priced])-s.tolls > sum(w.low[cost]) {
		d.guide = s.priced
	}
	d.end, d.doubt, d.stopped = s.budget.Used()+steps, 200, false
	d.handsOver, d.chain, d.fixed = handOver, append(d.chain[:0], n.last), len(s.moves)
	s.route(0)
	return !d.stopped
}

// padding returns by what share a path must be longer than its shortest.
func (w *windows) padding(sl *slot) (share float64) {
	for m := range w.low {
		if low := w.low[m][sl.index]; !instance.Close(low, w.least[m][sl.index]) {
			share += 1 - w.least[m][sl.index]/low
		}
	}
	return share
}

// route enumerates the paths of the slots from one place in the order on.
func (s *search) route(level int) {
	if level == len(s.dive.order) {
		s.offer()
		return
	}
	s.extend(level, s.dive.order[level])
}

// extend tries every next step of a slot.
func (s *search) extend(level int, sl *slot) {
	d, w, began := &s.dive, &s.levels[level], s.budget.Used()
	if !s.budget.Spend(1) || began >= d.end {
		s.stop()
	}
	first := len(d.steps)
	s.listSteps(sl, w)
	next, last, checked := first, len(d.steps), false
	for ; next < last && !d.stopped; next++ {
		if next > first && w.ceiling != s.ceiling && !s.narrow(w) {
			break
		}
		if !checked && s.budget.Used()-began > d.doubt {
			if checked = true; !s.recheck(&s.trial, w) {
				break
			}
		}
		s.advance(sl, d.steps[next])
		if !sl.done {
			s.extend(level, sl)
		} else if s.mayFinish(sl, w) && s.recheck(&s.levels[level+1], w) {
			s.route(level + 1)
		}
		s.retreat()
	}
	if d.stopped && d.handsOver && next < last {
		s.handOver(sl, d.steps[next:last], w)
	}
	d.steps, d.keys = d.steps[:first], d.keys[:first]
}

// listSteps stacks the steps that keep a path under its windows' tops, the most promising first.
func (s *search) listSteps(sl *slot, w *windows) {
	d := &s.dive
	first, length := len(d.steps), sl.length()
steps:
	for _, step := range sl.options(s.in) {
		if !s.allows(sl, step) || len(sl.nodes) == 1 && !s.inOrder(sl, step.Arc) {
			continue
		}
		state, key := s.state(sl.lacking&^sl.vias(step), step.Node), 0.0
		for m, table := range sl.tables {
			estimate := length[m] + s.measures[m].along(step) + table[state]
			if estimate > w.high[m][sl.index]*(1+slack)+slack {
				continue steps
			}
			if m == d.guide {
				key = estimate
			}
		}
		d.steps, d.keys = append(d.steps, step), append(d.keys, key)
		for i := len(d.keys) - 1; i > first && d.keys[i-1] > key; i-- {
			d.steps[i], d.steps[i-1], d.keys[i], d.keys[i-1] = d.steps[i-1], step, d.keys[i-1], key
		}
	}
}

// mayFinish reports whether a path that has reached a terminal is long enough and holds its vias.
func (s *search) mayFinish(sl *slot, w *windows) bool {
	for m, length := range sl.length() {
		if length*(1+slack)+slack < w.low[m][sl.index] {
			return false
		}
	}
	return sl.holdsVias(&s.in.Requests[sl.request])
}

func (s *search) stop() {
	d := &s.dive
	if d.stopped = true; d.handsOver {
		for _, m := range s.moves[d.fixed:] {
			d.chain = append(d.chain, taking(d.chain[len(d.chain)-1], m.slot, m.step))
		}
	}
}

// handOver opens a node for each step that the enumeration did not get to.
func (s *search) handOver(sl *slot, steps []instance.Step, w *windows) {
	if s.recheck(&s.handed, w) {
		s.openSteps(s.dive.chain[len(s.moves)-s.dive.fixed], sl, steps, &s.handed)
	}
}

// openSteps opens a node for each of some next steps of a slot.
func (s *search) openSteps(parent *decision, sl *slot, steps []instance.Step, w *windows) {
	for _, step := range slices.Backward(steps) {
		if !s.allows(sl, step) || len(sl.nodes) == 1 && !s.inOrder(sl, step.Arc) {
			continue
		}
		s.trial.copyLeast(w)
		for m, least := range s.trial.least {
			least[sl.index] = max(least[sl.index], s.estimate(sl, m, step))
		}
		if s.narrow(&s.trial) {
			s.keep(node{last: taking(parent, sl, step), bound: s.trial.bound})
		}
	}
}
