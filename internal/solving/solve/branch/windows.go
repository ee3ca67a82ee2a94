package branch

import (
	"math"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
)

// windows says how long each path can be in an answer under the ceiling, by measure and agent.
type windows struct {
	least     [][]float64 // what distances say; narrow derives the rest from it
	low, high [][]float64
	bound     float64
	ceiling   float64 // the one that they were derived under
	moved     bool
}

// rule is a balance rule on the agents of a node.
type rule struct {
	*instance.Balance
	measure        int
	covered, among []int // agents: those that it binds, and those whose mean is the centre
}

const slack = balance.Slack

// layOut sizes the windows for the agents, and tells the rules of them.
func (s *solver) layOut() {
	if n := len(s.agents); len(s.levels) != n+1 || len(s.trial.least) != len(s.measures) {
		s.levels = make([]windows, n+1)
		for i := range s.levels {
			s.levels[i] = newWindows(len(s.measures), n)
		}
		s.trial = newWindows(len(s.measures), n)
		s.limits = newWindows(len(s.measures), n)
		s.handed = newWindows(len(s.measures), n)
	}
	for m, measure := range s.measures {
		for i, ag := range s.agents {
			limits := balance.Limits(&s.in.Requests[ag.request], measure.weight).Loose()
			limits = ag.lattices[m].Round(limits.Meet(balance.Window{High: min(measure.total, math.MaxFloat64/(4*mostAgents))}))
			s.limits.low[m][i], s.limits.high[m][i] = limits.Low, limits.High
		}
	}
	for i := range s.rules {
		r := &s.rules[i]
		r.covered, r.among = r.covered[:0], r.among[:0]
		for _, ag := range s.agents {
			covered := r.Covers(ag.request)
			if covered {
				r.covered = append(r.covered, ag.index)
			}
			if covered || r.Around == instance.AroundAll {
				r.among = append(r.among, ag.index)
			}
		}
	}
}

func newWindows(measures, agents int) windows {
	table := func() [][]float64 {
		rows := make([][]float64, measures)
		for m := range rows {
			rows[m] = make([]float64, agents)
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
func (s *solver) narrow(w *windows) bool {
	const mostPasses = 8
	w.bound, w.ceiling = s.visited.Value, s.ceiling
	for m, least := range w.least {
		for i, ag := range s.agents {
			w.low[m][i], w.high[m][i] = max(s.limits.low[m][i], ag.lattices[m].Up(least[i])), s.limits.high[m][i]
			if ag.done {
				w.high[m][i] = min(w.high[m][i], ag.length()[m])
			}
		}
	}
	w.moved = true
	for pass := 0; pass < mostPasses && w.moved; pass++ {
		s.budget.Spend(1 + len(s.agents)*(1+len(s.rules)))
		w.moved = false
		if !w.possible() {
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
			if (balance.Window{Low: low, High: w.high[m][i]}).Empty() {
				return false
			}
		}
	}
	return w.bound <= w.ceiling
}

// confine narrows one window.
func (s *solver) confine(w *windows, m, i int, low, high float64) {
	const worthAnotherPass = 1e-7
	if old := w.low[m][i]; low > old {
		w.low[m][i] = s.agents[i].lattices[m].Up(low)
		w.moved = w.moved || w.low[m][i] > old*(1+worthAnotherPass)
	}
	if old := w.high[m][i]; high < old {
		w.high[m][i] = s.agents[i].lattices[m].Down(high)
		w.moved = w.moved || w.high[m][i] < old*(1-worthAnotherPass)
	}
}

// applyCeiling keeps each path to what the others leave of the ceiling.
func (s *solver) applyCeiling(w *windows) {
	total, lightest := s.lowestCost(w), math.Inf(1)
	w.bound = max(w.bound, total)
	spare := instance.Above(w.ceiling) - total
	for i, ag := range s.agents {
		lightest = min(lightest, ag.Quantity)
		s.confine(w, cost, i, 0, w.low[cost][i]+spare/ag.Quantity)
	}
	if m := s.priced; m > 0 {
		lengths := instance.Below(sum(w.low[m])) - s.prices
		w.bound = max(w.bound, lightest*lengths)
		for i, low := range w.low[m] {
			s.confine(w, m, i, 0, low+instance.Above(w.ceiling)/lightest-lengths)
		}
	}
}

func (s *solver) lowestCost(w *windows) (total float64) {
	for i, ag := range s.agents {
		total += ag.Quantity * w.low[cost][i]
	}
	return total
}

func (s *solver) applyRule(w *windows, r *rule) {
	m, extremes := r.measure, balance.Unknown
	for _, i := range r.covered {
		extremes = extremes.With(balance.Window{Low: w.low[m][i], High: w.high[m][i]})
	}
	centre := balance.Centre(r.Balance, extremes)
	if r.HasWithin && !balance.AroundNumber(r.Balance) {
		centre.Low, centre.High = s.applyMean(w, r, centre.Low, centre.High)
		s.applyOwnShare(w, r)
	}
	allowed := balance.Allowed(r.Balance, extremes, centre)
	for _, i := range r.covered {
		s.confine(w, m, i, allowed.Low, allowed.High)
	}
}

// applyMean narrows the range of a rule's mean, and keeps the total of the paths to that range.
func (s *solver) applyMean(w *windows, r *rule, least, most float64) (float64, float64) {
	m, n, grain := r.measure, float64(len(r.among)), s.measures[r.measure].grain
	lows, highs := w.totals(r)
	least, most = max(n*least, lows), min(n*most, highs)
	if m == cost {
		lightest, heaviest, total := math.Inf(1), 0.0, s.lowestCost(w)
		for _, i := range r.among {
			lightest, heaviest = min(lightest, s.agents[i].Quantity), max(heaviest, s.agents[i].Quantity)
		}
		if len(r.among) == len(s.agents) {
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

func (s *solver) applyOwnShare(w *windows, r *rule) {
	m := r.measure
	lows, highs := w.totals(r)
	for _, i := range r.covered {
		others := balance.Window{Low: instance.Below(lows) - w.low[m][i], High: instance.Above(highs) - w.high[m][i]}
		own := balance.OwnShare(r.Balance, float64(len(r.among)), others)
		s.confine(w, m, i, own.Low, own.High)
	}
}

func (w *windows) totals(r *rule) (lows, highs float64) {
	for _, i := range r.among {
		lows, highs = lows+w.low[r.measure][i], highs+w.high[r.measure][i]
	}
	return lows, highs
}
