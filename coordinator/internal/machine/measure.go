package machine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/solve/check"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
	"github.com/skein-solver/skein/partition"
)

// outlook is the part of a round whose jobs only look at the network, each around the ends of
// its own requests. They occupy nothing, so none waits for another.
type outlook struct {
	m     *Machine
	info  Info
	zones []zone
	grown []func() []instance.Node
}

func (m *Machine) newOutlook(info Info, requests []int, shift, hops int) outlook {
	// Larger groups than the regions spend less on their margins.
	o := outlook{m: m, info: info, zones: groups(m.divider.Divide((m.state.Course.Regions+1)/2, shift), requests)}
	seed(o.zones, m.endsOf)
	for _, z := range o.zones {
		o.grown = append(o.grown, sync.OnceValue(func() []instance.Node {
			return partition.Grow(m.in.Graph, [][]instance.Node{z.nodes}, hops)[0]
		}))
	}
	return o
}

func (m *Machine) endsOf(request int) []instance.Node {
	r := &m.in.Requests[request]
	return slices.Concat(r.From, r.To, distance.Stops(m.in, r))
}

func (o *outlook) jobs() []Info {
	infos := slices.Repeat([]Info{o.info}, len(o.zones))
	for i := range infos {
		infos[i].Region = o.zones[i].number
	}
	return infos
}

func (o *outlook) over() bool { return false }

// builder returns a function that builds job i from its region.
func (o *outlook) builder(i int, work func(border []instance.Node) job.Work) func() job.Job {
	grown, owned := o.grown[i], o.zones[i].owned
	return func() job.Job {
		part := o.m.cut(grown(), owned, nil)
		return job.Job{Instance: part.Instance, Work: work(part.Border)}
	}
}

// measureRound has workers measure how short each request's paths can be.
type measureRound struct {
	outlook
	measured []distance.Shortest // by request, with the whole network's node numbers
}

func (m *Machine) planMeasuring() round {
	d := m.state.Division
	requests := d.Unsure
	if d.Tries == 0 {
		requests = m.allRequests()
	}
	// A path that leaves is then longer than a long path, since it must come back too.
	hops := min((d.Hops*11/20+1)<<min(d.Tries, 30), m.in.Nodes)
	return &measureRound{
		outlook:  m.newOutlook(Info{Kind: "measure", Effort: 6}, requests, 0, hops),
		measured: make([]distance.Shortest, len(m.in.Requests)),
	}
}

func (r *measureRound) prepare(i int) func() job.Job {
	return r.builder(i, func(border []instance.Node) job.Work { return job.Work{Measuring: &distance.Brief{Border: border}} })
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
		r.measured[request] = distance.Shortest{Least: make([]float64, len(r.m.in.Weights)), Way: r.m.endsOf(request), Sure: true}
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
	outcome, _ := check.FromLengths(in, d.Least)
	merge(in, &s.Known, outcome)
	if d.Tries++; len(d.Unsure) == 0 || d.Tries > 30 {
		s.Stage, d.Tries = routing, 0
		for _, old := range in.Previous { // a region must have room to keep them
			d.Ways[old.Request] = instance.SortedSet(slices.Concat(d.Ways[old.Request], old.Nodes))
		}
	}
}
