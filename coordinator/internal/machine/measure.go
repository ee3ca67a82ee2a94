package machine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
)

// measureRound has workers measure how short each request's paths can be. Its jobs only look
// at the network, each around the ends of its own requests, so none waits for another.
type measureRound struct {
	m        *Machine
	zones    []zone
	balanced []int                    // weights
	grown    []func() []instance.Node // by zone, until its result
	measured []solve.Shortest         // by request, with the whole network's node numbers
}

func (m *Machine) endsOf(request int) []instance.Node { return solve.FixedNodes(m.in, request) }

func (m *Machine) planMeasuring() round {
	d := m.state.Division
	requests := d.Unsure
	if d.Tries == 0 {
		requests = m.allRequests()
	}
	// A path that leaves is then longer than a long path, since it must come back too.
	hops := min((d.Hops*11/20+1)<<min(d.Tries, 30), m.in.Nodes)
	// Larger groups than the regions spend less on their margins.
	r := &measureRound{
		m: m, zones: groups(m.divider.Divide((m.state.Course.Regions+1)/2, 0), requests),
		measured: make([]solve.Shortest, len(m.in.Requests)),
	}
	for _, rule := range m.in.Balance {
		if !slices.Contains(r.balanced, rule.Weight) {
			r.balanced = append(r.balanced, rule.Weight)
		}
	}
	seed(r.zones, m.endsOf)
	go m.lengths() // which takes a pass over the network, and is needed next
	for _, z := range r.zones {
		r.grown = append(r.grown, sync.OnceValue(func() []instance.Node { return m.divider.Around(z.nodes, hops) }))
	}
	return r
}

func (r *measureRound) jobs() (infos []Info) {
	for _, z := range r.zones {
		infos = append(infos, Info{Kind: "measure", Region: z.number, Effort: 6})
	}
	return infos
}

func (r *measureRound) over() bool { return false }

func (r *measureRound) prepare(i int) func() job.Job {
	grown, owned := r.grown[i], r.zones[i].owned
	return func() job.Job {
		part := r.m.cut(grown(), owned, nil)
		brief := &solve.Measuring{Border: part.Border, Balanced: r.balanced}
		return job.Job{Instance: part.Instance, Work: job.Work{Measuring: brief}}
	}
}

func (r *measureRound) accept(i int, result job.Result) error {
	owned, nodes := r.zones[i].owned, r.grown[i]()
	if len(result.Shortest) != len(owned) {
		return fmt.Errorf("it speaks of %d requests, not %d", len(result.Shortest), len(owned))
	}
	for _, shortest := range result.Shortest {
		if len(shortest.Least) != len(r.m.in.Weights) || !below(shortest.Way, len(nodes)) ||
			slices.ContainsFunc(shortest.Least, func(x float64) bool { return x < 0 || math.IsNaN(x) }) {
			return errors.New("it holds a length or a node that cannot be")
		}
	}
	for k, shortest := range result.Shortest {
		shortest.Way = slices.Clone(shortest.Way)
		for at, v := range shortest.Way {
			shortest.Way[at] = nodes[v]
		}
		r.measured[owned[k]] = shortest
	}
	r.grown[i] = nil
	return nil
}

func (r *measureRound) abandon(i int) {
	for _, request := range r.zones[i].owned {
		r.measured[request] = solve.Shortest{
			Least: make([]float64, len(r.m.in.Weights)), Way: r.m.endsOf(request), Sure: true,
		}
	}
}

func (r *measureRound) finish() {
	in, s, d := r.m.in, &r.m.state, r.m.state.Division
	if d.Tries == 0 {
		d.Ways = make([][]instance.Node, len(in.Requests))
		for range in.Weights {
			d.Least = append(d.Least, make([]float64, len(in.Requests)))
		}
	}
	d.Unsure = nil
	for i, shortest := range r.measured {
		if shortest.Least == nil {
			continue
		}
		d.Ways[i] = shortest.Way
		for weight, least := range shortest.Least {
			d.Least[weight][i] = least
		}
		if !shortest.Sure {
			d.Unsure = append(d.Unsure, i)
		}
	}
	var outcome method.Outcome
	outcome, r.m.lows = solve.FromLengths(in, d.Least, r.m.lengths().residues)
	merge(in, &s.Known, outcome)
	d.Tries++
	if len(d.Unsure) == 0 || d.Tries > 30 {
		s.Stage, d.Tries = routing, 0
		for _, old := range in.Previous { // a region must have room to keep them
			d.Ways[old.Request] = instance.SortedSet(slices.Concat(d.Ways[old.Request], old.Nodes))
		}
	}
}
