package machine

import (
	"errors"
	"slices"

	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/solve/negotiate"
)

// routeRound is a pass of the router. Each job routes the requests of its own that have no path,
// and may move any whose paths lie wholly in its zone.
type routeRound struct {
	*pass
	target *target
	open   []bool // by request: it had no path when the round began
	polish int64  // steps for each node of a zone
	exact  bool   // small zones get the portfolio too
}

const (
	// patience is the steps for each node of a zone that making room may take.
	patience = 600

	// A zone up to this size is small enough for exact methods.
	exactArcs, exactRequests, exactEffort = 4000, 16, 3
)

func (m *Machine) newRouteRound(kind stage, zones []zone, start []instance.Path, t *target, polish int64) *routeRound {
	r := &routeRound{pass: m.newPass(kind, 9, zones, start), target: t, polish: polish}
	// Exact methods take many times as long, so on a large network they wait until the router is stuck.
	r.exact = kind != mending && (m.small() || kind == repairing || m.state.Division.Idle > 0)
	for i := range r.infos {
		r.infos[i].NeedsHiGHS = r.exact && len(r.zones[i].nodes) <= exactArcs
	}
	for _, paths := range r.paths {
		r.open = append(r.open, len(paths) == 0)
	}
	return r
}

func (r *routeRound) prepare(i int) func() job.Job { return builder(r.cutting(i, r.plan)) }

func (r *routeRound) plan(i int) func() cutting {
	z := r.zones[i]
	requests, fixed := r.sort(i)
	var start []instance.Path
	for _, request := range requests {
		start = append(start, r.paths[request]...)
	}
	for _, request := range z.owned {
		if r.open[request] {
			requests = append(requests, request)
		}
	}
	slices.Sort(requests)
	seed := r.m.settings.Seed + uint64(r.m.state.Round)<<40 + uint64(i)<<20
	return func() cutting {
		part := r.m.cut(z.nodes, requests, fixed)
		size := int64(len(z.nodes) + 200)
		routing := &job.Routing{Brief: negotiate.Brief{
			Goals: r.target.within(requests, z.owned, start), Seed: seed, Patience: patience * size, Polish: r.polish * size,
			Start: slices.Clone(part.Pinned), Pinned: len(part.Pinned),
		}}
		for _, path := range start {
			if local, _ := part.Lower(path); !takesAnothersEnd(part, local) {
				routing.Start = append(routing.Start, local)
			}
		}
		if r.exact && part.Arcs() <= exactArcs && len(requests) <= exactRequests {
			routing.Exact = exactEffort
		}
		return cutting{part, job.Work{Routing: routing}}
	}
}

// takesAnothersEnd reports whether a path of a draft holds an end that a request outside the region
// is sure to need. That can be while the other lacks its path, and no valid answer has such a path.
func takesAnothersEnd(part *region.Region, path instance.Path) bool {
	closed := part.Requests[path.Request].Avoid.Nodes
	return slices.Contains(closed, path.Nodes[0]) || slices.Contains(closed, path.Nodes[len(path.Arcs)])
}

func (r *routeRound) accept(i int, result job.Result) error {
	c, outcome := r.cutting(i, r.plan)(), result.Report.Outcome
	if err := validBarCounts(c.part.Instance, outcome.Paths); err != nil {
		return err
	}
	if outcome.Winner == "" || len(outcome.Paths)-len(c.part.LiftAll(outcome.Paths)) != len(c.part.Pinned) ||
		job.Shortfall(c.part.Instance, outcome.Paths) > job.Shortfall(c.part.Instance, c.work.Routing.Start) {
		return errors.New("it has lost paths that it was given")
	}
	r.lay(i, c.part, outcome)
	return nil
}
