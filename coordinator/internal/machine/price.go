package machine

import (
	"fmt"

	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
	"github.com/skein-solver/skein/internal/solving/solve/lagrange"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// priceRound has workers bound what separate groups of requests must cost. The bounds add up.
type priceRound struct {
	outlook
	rounds int
	floors []float64 // by request
	costs  []float64 // by request: of its paths in the best answer
	prices []float64 // by zone
}

func (m *Machine) planPricing() round {
	d := m.state.Division
	level := min(d.Cycle/3, 5)
	r := &priceRound{
		outlook: m.newOutlook(Info{Kind: string(pricing), Effort: 7 + level}, m.allRequests(), d.Cycle, d.Hops*2/3+1),
		rounds:  24 << level,
		costs:   make([]float64, len(m.in.Requests)),
	}
	r.prices = make([]float64, len(r.zones))
	if _, r.floors = check.FromLengths(m.in, d.Least); r.floors == nil {
		r.floors = make([]float64, len(m.in.Requests))
	}
	for _, path := range m.state.Known.Paths {
		r.costs[path.Request] += m.in.Objective([]instance.Path{path})
	}
	return r
}

func (r *priceRound) prepare(i int) func() job.Job {
	pricing := lagrange.Brief{Unit: r.m.units()[r.m.in.Minimize], FirstStep: 0.1, LastStep: 0.005}
	pricing.Work = int64(r.rounds * 200 * len(r.zones[i].owned))
	for _, request := range r.zones[i].owned {
		pricing.Windows = append(pricing.Windows, balance.Window{Low: r.floors[request], High: balance.Any.High})
	}
	return r.builder(i, func(border []instance.Node) job.Work {
		brief := pricing
		brief.Brief = distance.Brief{Border: border}
		return job.Work{Pricing: &brief}
	})
}

func (r *priceRound) accept(i int, result job.Result) error {
	cost := 0.0
	for _, request := range r.zones[i].owned {
		cost += r.costs[request]
	}
	if !finite(result.Price) || result.Price > cost && !instance.Close(result.Price, cost) {
		return fmt.Errorf("it claims a bound of %v, but valid paths cost %v", result.Price, cost)
	}
	r.prices[i], r.grown[i] = result.Price, nil
	return nil
}

func (r *priceRound) abandon(int) {}

func (r *priceRound) finish() {
	total := 0.0
	for _, price := range r.prices {
		total += price
	}
	in := r.m.in
	grain := in.ObjectiveGrain(in.Grain(in.Minimize))
	bound := method.Bound{Most: instance.Unlimited, Value: grain.Up(total)}
	merge(in, &r.m.state.Known, method.Outcome{Bounds: []method.Bound{bound}})
	r.m.endCycle()
}
