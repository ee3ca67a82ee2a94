package branch

import (
	"cmp"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/tree"
)

// dive is a depth-first enumeration of the paths of one node.
type dive struct {
	order   []*agent
	guide   int   // the measure that sorts the steps
	end     int64 // the step count at which it stops
	doubt   int64 // a subtree that takes so many steps is checked against the present state
	stopped bool

	// If it hands over, the branches that it has not reached become open nodes.
	// Their decisions continue chain, which has one for each move since the first few.
	handsOver bool
	chain     []*tree.Decision
	fixed     int

	steps []instance.Step // a stack of the branches at each depth
	keys  []float64
}

// enumerate searches the node being visited for so many steps, and reports whether it finished.
func (s *solver) enumerate(n tree.Node, steps int64, handOver bool) bool {
	d, w := &s.dive, &s.levels[0]
	d.order = slices.DeleteFunc(append(d.order[:0], s.agents...), func(ag *agent) bool { return ag.done })
	slices.SortStableFunc(d.order, func(a, b *agent) int {
		return cmp.Or(cmp.Compare(w.padding(a), w.padding(b)), cmp.Compare(w.least[cost][b.index], w.least[cost][a.index]))
	})
	if s.pace.paddedFirst {
		slices.Reverse(d.order)
	}
	d.guide = cost
	if s.priced > 0 && sum(w.low[s.priced])-s.prices > sum(w.low[cost]) {
		d.guide = s.priced
	}
	d.end, d.doubt, d.stopped = s.budget.Used()+steps, 200, false
	d.handsOver, d.chain, d.fixed = handOver, append(d.chain[:0], n.Last), len(s.moves)
	s.route(0)
	return !d.stopped
}

// padding returns by what share a path must be longer than its shortest.
func (w *windows) padding(ag *agent) (share float64) {
	for m := range w.low {
		if low := w.low[m][ag.index]; !instance.Close(low, w.least[m][ag.index]) {
			share += 1 - w.least[m][ag.index]/low
		}
	}
	return share
}

// route enumerates the paths of the agents from one place in the order on.
func (s *solver) route(level int) {
	if level == len(s.dive.order) {
		s.offer()
		return
	}
	s.extend(level, s.dive.order[level])
}

// extend tries every next step of an agent.
func (s *solver) extend(level int, ag *agent) {
	d, w, began := &s.dive, &s.levels[level], s.budget.Used()
	if !s.budget.Spend(1) || began >= d.end {
		s.stop()
	}
	first := len(d.steps)
	s.listSteps(ag, w)
	next, last, checked := first, len(d.steps), false
	for ; next < last && !d.stopped; next++ {
		if next > first && w.ceiling != s.ceiling && !s.narrow(w) {
			break
		}
		if !checked && s.budget.Used()-began > d.doubt {
			checked = true
			if !s.recheck(&s.trial, w) {
				break
			}
		}
		s.advance(ag, d.steps[next])
		switch {
		case w.ceiling != s.ceiling && !s.narrow(w): // the step cost a penalty
		case !ag.done:
			s.extend(level, ag)
		case s.mayFinish(ag, w) && s.recheck(&s.levels[level+1], w):
			s.route(level + 1)
		}
		s.retreat()
	}
	if d.stopped && d.handsOver && next < last {
		s.handOver(ag, d.steps[next:last], w)
	}
	d.steps, d.keys = d.steps[:first], d.keys[:first]
}

// listSteps stacks the steps that keep a path under its windows' tops, the most promising first.
func (s *solver) listSteps(ag *agent, w *windows) {
	d := &s.dive
	first, at, length := len(d.steps), ag.At(), ag.length()
steps:
	for _, step := range ag.Options() {
		if !s.allowsNext(ag, at, step) {
			continue
		}
		cell, key := ag.Cell(step), 0.0
		for m, table := range ag.tables {
			estimate := length[m] + search.Adds(&s.measures[m].Metric, at.Node, step) + table[cell]
			if estimate > w.high[m][ag.index]*(1+slack)+slack {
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

// mayFinish reports whether a path that has reached a terminal is long enough and holds its stops.
func (s *solver) mayFinish(ag *agent, w *windows) bool {
	for m, length := range ag.length() {
		if length*(1+slack)+slack < w.low[m][ag.index] {
			return false
		}
	}
	return s.holdsStops(ag)
}

func (s *solver) stop() {
	d := &s.dive
	d.stopped = true
	if d.handsOver {
		for _, m := range s.moves[d.fixed:] {
			d.chain = append(d.chain, d.chain[len(d.chain)-1].Then(taking(m.agent, m.step)))
		}
	}
}

// handOver opens a node for each step that the enumeration did not get to.
func (s *solver) handOver(ag *agent, steps []instance.Step, w *windows) {
	if s.recheck(&s.handed, w) {
		s.openSteps(s.dive.chain[len(s.moves)-s.dive.fixed], ag, steps, &s.handed)
	}
}

// openSteps opens a node for each of some next steps of an agent.
func (s *solver) openSteps(parent *tree.Decision, ag *agent, steps []instance.Step, w *windows) {
	for _, step := range slices.Backward(steps) {
		if !s.allowsNext(ag, ag.At(), step) {
			continue
		}
		s.trial.copyLeast(w)
		for m, least := range s.trial.least {
			least[ag.index] = max(least[ag.index], s.estimate(ag, m, step))
		}
		if s.narrow(&s.trial) {
			s.tree.Open(tree.Node{Last: parent.Then(taking(ag, step)), Bound: tree.Bound{Penalty: s.penalty(), Value: s.trial.bound}})
		}
	}
}
