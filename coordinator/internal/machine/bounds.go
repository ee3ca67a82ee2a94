package machine

import (
	"math"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// lengths is what the network and the measured distances say of each request's lengths. It never changes.
type lengths struct {
	lattices [][]balance.Lattice // by weight and request; nil for a weight that is neither minimised nor balanced
	residues []*balance.Residues // likewise
	grain    instance.Grain      // of the minimised weight

	// meanRule, unless nil, keeps every path around a mean that the objective fixes: that over perMean.
	meanRule *instance.Balance
	perMean  float64
}

func newLengths(in *instance.Instance) *lengths {
	l := &lengths{
		lattices: make([][]balance.Lattice, len(in.Weights)), residues: make([]*balance.Residues, len(in.Weights)),
	}
	for weight := range in.Weights {
		if weight != in.Minimize &&
			!slices.ContainsFunc(in.Balance, func(b instance.Balance) bool { return b.Weight == weight }) {
			continue
		}
		residues := balance.NewResidues(in, weight)
		l.residues[weight] = residues
		for i := range in.Requests {
			l.lattices[weight] = append(l.lattices[weight], residues.Of(&in.Requests[i]))
		}
		if weight == in.Minimize {
			l.grain = residues.Grain()
		}
	}
	alike := !slices.ContainsFunc(in.Requests, func(r instance.Request) bool {
		return r.Min != r.Max || r.Quantity != in.Requests[0].Quantity
	})
	for i := range in.Balance {
		if rule := &in.Balance[i]; alike && in.Required() > 0 && rule.Weight == in.Minimize && rule.HasWithin &&
			!balance.AroundNumber(rule) && len(rule.Requests) == len(in.Requests) {
			l.meanRule, l.perMean = rule, in.Requests[0].Quantity*float64(in.Required())
		}
	}
	return l
}

// lowest returns, by request, a length in the minimised weight that the distances allow no path to be under.
func (m *Machine) lowest() []float64 {
	if m.lows == nil {
		_, m.lows = solve.FromLengths(m.in, m.state.Division.Least, m.lengths().residues)
	}
	if m.lows == nil { // the lengths are wrong, since an answer refutes what follows from them
		m.lows = make([]float64, len(m.in.Requests))
	}
	return m.lows
}

// interval is what holds, in the minimised weight, of the answers whose objectives lie from some value to under another.
type interval struct {
	to      float64
	lows    []float64 // by request
	detours []float64 // by request: the least cost of leaving its shortest routes; 0 if it must anyway, +Inf if it cannot
	floor   float64   // the cost of the required paths at their lows
}

// intervalFrom returns an interval that begins at an objective, and ends where the balance lets a longer path in.
func (m *Machine) intervalFrom(objective float64) interval {
	in, l := m.in, m.lengths()
	b, allowed := interval{to: math.Inf(1), lows: slices.Clone(m.lowest())}, balance.Any
	if l.meanRule != nil {
		down, up := balance.Factors(l.meanRule)
		mean := objective / l.perMean
		allowed.Low = down*mean - balance.Slack
		if l.grain > 0 {
			next := (math.Floor((up*mean+balance.Slack)/float64(l.grain)*(1+1e-6)) + 1) * float64(l.grain)
			allowed.High, b.to = next-float64(l.grain)/2, (next-2*balance.Slack)/up*l.perMean*(1-1e-11)
		}
	}
	for i := range in.Requests {
		request, lattice, shortest := &in.Requests[i], l.lattices[in.Minimize][i], m.state.Division.Least[in.Minimize][i]
		b.lows[i] = max(b.lows[i], lattice.Up(allowed.Low))
		detour := request.Quantity * lattice.Step
		if request.Min == 0 || b.lows[i] > shortest+lattice.Step/4 {
			detour = 0
		} else if shortest+lattice.Step > min(allowed.High, instance.Above(balance.Fixed(in, i, in.Minimize).High)*(1+1e-9)) {
			detour = math.Inf(1)
		}
		b.detours = append(b.detours, detour)
		if request.Min > 0 {
			b.floor += float64(request.Min) * request.Quantity * b.lows[i]
		}
	}
	return b
}

// leastCost returns the bound on the objective if that fixes a mean, and so a number of paths, and else 0.
func (m *Machine) leastCost() float64 {
	if m.lengths().meanRule == nil {
		return 0
	}
	return m.state.Known.Bound(m.in.Required())
}

// raiseBound records a bound on the required paths, and what follows from it and from the cores. A higher
// bound means a higher mean, and so more padding; and if an interval holds no answer, the next one begins higher.
func (m *Machine) raiseBound(value float64) {
	const mostIntervals = 8
	in, known := m.in, &m.state.Known
	grain, cost := in.ObjectiveGrain(m.lengths().grain), in.Objective(known.Paths)
	value = grain.Up(max(value, m.leastCost()))
	for range mostIntervals {
		b := m.intervalFrom(value)
		next := grain.Up(min(b.floor+solve.FromCrossings(m.state.Division.Cores, b.detours), b.to, cost))
		if next <= value*(1+1e-9) {
			break
		}
		value = next
	}
	merge(in, known, method.Outcome{Bounds: []method.Bound{{Most: instance.Unlimited, Value: value}}})
}
