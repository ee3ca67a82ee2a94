package branch

import (
	"math"

	"github.com/skein-solver/skein/internal/solving/instance"
)

// windows says how long each path can be in an answer under the ceiling, by measure and slot.
type windows struct {
	least     [][]float64 // what distances say; narrow derives the rest from it
	low, high [][]float64
	bound     float64
	ceiling   float64 // the one that they were derived under
	moved     bool
}

// rule is a balance rule on the slots of a node.
type rule struct {
	*instance.Balance
	measure        int
	covered, among []int // slots: those that it binds, and those whose mean is the centre
}

// slack loosens each derived limit by more than the contract's tolerance and any rounding.
const slack = 2 * instance.Tolerance

// layOut sizes the windows for the slots, and tells the rules of them.
func (s *search) layOut() {
	if n := len(s.slots); len(s.levels) != n+1 || len(s.trial.least) != len(s.measures) {
		s.levels = make([]windows, n+1)
		for i := range s.levels {
			s.levels[i] = newWindows(len(s.measures), n)
		}
		s.trial = newWindows(len(s.measures), n)
		s.limits = newWindows(len(s.measures), n)
		s.handed = newWindows(len(s.measures), n)
	}
	for m, measure := range s.measures {
		for i, sl := range s.slots {
			low, high := s.in.Requests[sl.request].Window(measure.weight)
			s.limits.low[m][i] = measure.grain.Up(max(0, instance.Below(low)))
			s.limits.high[m][i] = measure.grain.Down(min(instance.Above(high), measure.total, math.MaxFloat64/(4*mostSlots)))
		}
	}
	for i := range s.rules {
		r := &s.rules[i]
		r.covered, r.among = r.covered[:0], r.among[:0]
		for _, sl := range s.slots {
			covered := r.Covers(sl.request)
			if covered {
				r.covered = append(r.covered, sl.index)
			}
			if covered || r.Around == instance.AroundAll {
				r.among = append(r.among, sl.index)
			}
		}
	}
}

func newWindows(measures, slots int) windows {
	table := func() [][]float64 {
		rows := make([][]float64, measures)
		for m := range rows {
			rows[m] = make([]float64, slots)
		}
		return rows
	}
	return windows{least: table(), low: table(), high: table()}
}

func (w *windows) copyLeast(other *windows) {
	for m := range w.least {
		copy(w.least[m], other.least[m])
	}
}

// narrow derives the windows and the bound, and reports whether a better answer is still possible.
func (s *search) narrow(w *windows) bool {
	const mostPasses = 8
	w.bound, w.ceiling = s.floor, s.ceiling
	for m, least := range w.least {
		for i, sl := range s.slots {
			w.low[m][i], w.high[m][i] = max(s.limits.low[m][i], s.measures[m].grain.Up(least[i])), s.limits.high[m][i]
			if sl.done {
				w.high[m][i] = min(w.high[m][i], least[i])
			}
		}
	}
	w.moved = true
	for pass := 0; pass < mostPasses && w.moved; pass++ {
		s.budget.Spend(1 + len(s.slots)*(1+len(s.rules)))
		if w.moved = false; !w.possible() {
			return false
		}
		s.applyCeiling(w)
		for i := range s.rules {
			if r := &s.rules[i]; len(r.covered) > 0 && w.bound <= w.ceiling {
				s.applyRule(w, r)
			}
		}
		w.moved = w.moved && len(s.rules) > 0
	}
	w.bound = s.grain.Up(w.bound)
	return w.possible()
}

func (w *windows) possible() bool {
	for m, lows := range w.low {
		for i, low := range lows {
			if high := w.high[m][i]; low > high && low > instance.Above(high) {
				return false
			}
		}
	}
	return w.bound <= w.ceiling
}

// confine narrows one window.
func (s *search) confine(w *windows, m, i int, low, high float64) {
	const worthAnotherPass = 1e-7
	if old := w.low[m][i]; low > old {
		w.low[m][i] = s.measures[m].grain.Up(low)
		w.moved = w.moved || w.low[m][i] > old*(1+worthAnotherPass)
	}
	if old := w.high[m][i]; high < old {
		w.high[m][i] = s.measures[m].grain.Down(high)
		w.moved = w.moved || w.high[m][i] < old*(1-worthAnotherPass)
	}
}

// applyCeiling keeps each path to what the others leave of the ceiling.
func (s *search) applyCeiling(w *windows) {
	total, lightest := s.lowestCost(w), math.Inf(1)
	w.bound = max(w.bound, total)
	spare := instance.Above(w.ceiling) - total
	for i, sl := range s.slots {
		lightest = min(lightest, sl.quantity)
		s.confine(w, cost, i, 0, w.low[cost][i]+spare/sl.quantity)
	}
	if m := s.priced; m > 0 {
		lengths := instance.Below(sum(w.low[m])) - s.tolls
		w.bound = max(w.bound, lightest*lengths)
		for i, low := range w.low[m] {
			s.confine(w, m, i, 0, low+instance.Above(w.ceiling)/lightest-lengths)
		}
	}
}

func (s *search) lowestCost(w *windows) (total float64) {
	for i, sl := range s.slots {
		total += sl.quantity * w.low[cost][i]
	}
	return total
}

func (s *search) applyRule(w *windows, r *rule) {
	m := r.measure
	longest, shortest := 0.0, math.Inf(1) // some path is at least, and some at most, so long
	for _, i := range r.covered {
		longest, shortest = max(longest, w.low[m][i]), min(shortest, w.high[m][i])
	}
	low, high := 0.0, math.Inf(1)
	if r.HasSpread {
		low, high = longest*(1-slack)-slack-r.Spread, (shortest+r.Spread)*(1+slack)+slack
	}
	if r.HasWithin {
		down, up := max(0, 1-r.Within)*(1-slack), (1+r.Within)*(1+slack)
		least, most := r.Number, r.Number
		if r.Around != instance.AroundNumber {
			least, most = s.applyMean(w, r, (longest-slack)/up, (shortest+slack)/down)
			s.applyOwnShare(w, r, down, up)
		}
		low, high = max(low, down*least-slack), min(high, up*most+slack)
	}
	for _, i := range r.covered {
		s.confine(w, m, i, low, high)
	}
}

// applyMean narrows the range of a rule's mean, and keeps the total of the paths to that range.
func (s *search) applyMean(w *windows, r *rule, least, most float64) (float64, float64) {
	m, n, grain := r.measure, float64(len(r.among)), s.measures[r.measure].grain
	lows, highs := w.totals(r)
	least, most = max(n*least, lows), min(n*most, highs)
	if m == cost {
		lightest, heaviest, total := math.Inf(1), 0.0, s.lowestCost(w)
		for _, i := range r.among {
			lightest, heaviest = min(lightest, s.slots[i].quantity), max(heaviest, s.slots[i].quantity)
		}
		if len(r.among) == len(s.slots) {
			least = max(least, w.bound/heaviest)
		}
		w.bound = max(w.bound, total+lightest*(grain.Up(instance.Below(least))-lows))
		most = min(most, lows+(instance.Above(w.ceiling)-total)/lightest)
	}
	least, most = grain.Up(instance.Below(least)), grain.Down(instance.Above(most))
	for _, i := range r.among {
		s.confine(w, m, i, least-(instance.Above(highs)-w.high[m][i]), most-(instance.Below(lows)-w.low[m][i]))
	}
	return least / n, most / n
}

// applyOwnShare allows for each path's own pull on the mean, which repeated passes would only approach.
func (s *search) applyOwnShare(w *windows, r *rule, down, up float64) {
	m, n := r.measure, float64(len(r.among))
	lows, highs := w.totals(r)
	for _, i := range r.covered {
		low, high := (down*(instance.Below(lows)-w.low[m][i])-n*slack)/(n-down), math.Inf(1)
		if n > up {
			high = (up*(instance.Above(highs)-w.high[m][i]) + n*slack) / (n - up)
		}
		s.confine(w, m, i, low, high)
	}
}

func (w *windows) totals(r *rule) (lows, highs float64) {
	for _, i := range r.among {
		lows, highs = lows+w.low[r.measure][i], highs+w.high[r.measure][i]
	}
	return lows, highs
}
