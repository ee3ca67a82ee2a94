package machine

import (
	"errors"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/solve"
	"github.com/skein-solver/skein/internal/solving/solve/method"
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
	r.exact = kind != mending && (m.small() || kind == repairing)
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
	size := int64(len(z.nodes) + 200)
	brief := solve.Routing{Seed: r.m.seed(i), Patience: patience * size, Polish: r.polish * size}
	brief.Hasty = r.m.state.Stage == routing && r.m.state.Course.Regions > 1 && !r.m.onePass()
	return func() cutting {
		brief.Goals = r.target.within(requests, z.owned, start)
		c := r.m.routing(z.nodes, requests, start, fixed, brief)
		if r.exact && c.part.Arcs() <= exactArcs && len(requests) <= exactRequests {
			c.work.Routing.Exact = exactEffort
		}
		return c
	}
}

// routing cuts the job of routing some requests, from the paths that they have and around the fixed ones.
func (m *Machine) routing(
	nodes []instance.Node, requests []int, start, fixed []instance.Path, brief solve.Routing,
) cutting {
	part := m.cut(nodes, requests, fixed)
	brief.Known = m.knowledge().Of(requests, len(part.Pinned))
	brief.Start, brief.Pinned = slices.Clone(part.Pinned), len(part.Pinned)
	for _, path := range start {
		if local, _ := part.Lower(path); !takesAnothersEnd(part, local) {
			brief.Start = append(brief.Start, local)
		}
	}
	return cutting{part, job.Work{Routing: &job.Routing{Brief: brief}}}
}

// knowledge may be asked for on any goroutine, since the distances do not change once they are measured.
func (m *Machine) knowledge() balance.Knowledge {
	return balance.Knowledge{Least: m.state.Division.Least, Lattices: m.lengths().lattices}
}

// check verifies the outcome of a routing.
func (c cutting) check(outcome method.Outcome) error {
	in := c.part.Instance
	if err := validBarCounts(in, outcome.Paths); err != nil {
		return err
	}
	pinned := 0
	for _, path := range outcome.Paths {
		if path.Request >= len(c.part.WholeRequest) {
			pinned++
		}
	}
	if outcome.Winner == "" || pinned != len(c.part.Pinned) ||
		job.Shortfall(in, outcome.Paths) > job.Shortfall(in, c.work.Routing.Start) {
		return errors.New("it has lost paths that it was given")
	}
	return nil
}

// takesAnothersEnd reports whether a path of a draft holds an end that a request outside the region
// is sure to need. That can be while the other lacks its path, and no valid answer has such a path.
func takesAnothersEnd(part *region.Region, path instance.Path) bool {
	closed := part.Requests[path.Request].Avoid.Nodes
	return slices.Contains(closed, path.Nodes[0]) || slices.Contains(closed, path.Nodes[len(path.Arcs)])
}

func (r *routeRound) accept(i int, result job.Result) error {
	c, outcome := r.cutting(i, r.plan)(), result.Report.Outcome
	if err := c.check(outcome); err != nil {
		return err
	}
	r.lay(i, c.part, outcome)
	return nil
}
