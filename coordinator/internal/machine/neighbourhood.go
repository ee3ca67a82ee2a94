package machine

import (
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/solve"
)

// focusedWork is how many times the usual work a focused neighbourhood gets.
const focusedWork = 2

// neighbourhood is the task of rerouting the paths that lie around some requests, while all others stay.
type neighbourhood struct {
	r *improveRound
	zone
	focused  bool // it owns one request that holds the mean up, and frees all that lie around that
	cut      func() cutting
	proposal []instance.Path
	winner   string
}

func (n *neighbourhood) info() Info {
	return Info{Kind: string(improving), Region: n.number, Effort: 5 + n.r.level}
}

func (n *neighbourhood) prepare(seed uint64) func() job.Job {
	cut := n.cutting()
	return func() job.Job {
		c := cut()
		routing := *c.work.Routing
		routing.Seed = seed
		return job.Job{Instance: c.part.Instance, Work: job.Work{Routing: &routing}}
	}
}

func (n *neighbourhood) cutting() func() cutting {
	if n.cut == nil {
		d := n.r.m.state.Division
		ways, reach := d.Ways, min(d.Reach, max(d.Hops/5, 2))
		n.cut = sync.OnceValue(func() cutting { return n.newCutting(ways, reach) })
	}
	return n.cut
}

func (n *neighbourhood) newCutting(ways [][]instance.Node, reach int) cutting {
	r, m := n.r, n.r.m
	around := func(requests []int) []instance.Node {
		var seeds []instance.Node
		for _, request := range requests {
			seeds = append(seeds, ways[request]...)
			for _, path := range r.start[request] {
				seeds = append(seeds, path.Nodes...)
			}
		}
		return m.divider.Around(seeds, reach)
	}
	nodes, work := around(n.owned), r.work
	if n.focused {
		near := slices.Clone(n.owned)
		for _, k := range r.index().Touched(nodes) {
			near = append(near, r.paths[k].Request)
		}
		nodes, work = around(near), focusedWork*work
	}
	leaves := func(path instance.Path) bool {
		return slices.ContainsFunc(path.Nodes, func(v instance.Node) bool {
			_, inside := slices.BinarySearch(nodes, v)
			return !inside
		})
	}
	requests := slices.Clone(n.owned)
	var fixed, start []instance.Path
	for _, k := range r.index().Touched(m.table.SitesAround(nodes)) {
		if path := r.paths[k]; slices.ContainsFunc(r.start[path.Request], leaves) {
			fixed = append(fixed, path)
		} else {
			requests, start = append(requests, path.Request), append(start, path)
		}
	}
	slices.Sort(requests)
	requests = slices.Compact(requests)
	return m.routing(nodes, requests, start, fixed, solve.Routing{
		Goals: r.target.within(requests, nil, start), Patience: work / 2, Polish: work, Persist: true,
	})
}

func (n *neighbourhood) accept(result job.Result) error {
	c := n.cutting()()
	if err := c.check(result.Report.Outcome); err != nil {
		return err
	}
	// A path that the job has left as it was must not undo an earlier job's change.
	changed := map[int]bool{}
	n.winner = result.Report.Winner
	lifted := c.part.LiftAll(result.Report.Paths)
	for _, path := range lifted {
		same := func(old instance.Path) bool { return samePath(old, path) }
		changed[path.Request] = changed[path.Request] || !slices.ContainsFunc(n.r.start[path.Request], same) ||
			n.r.m.in.Requests[path.Request].Max > 1
	}
	n.proposal, n.cut = slices.DeleteFunc(lifted, func(p instance.Path) bool { return !changed[p.Request] }), nil
	return nil
}

func (n *neighbourhood) apply() {
	if n.r.draft().Adopt(n.proposal) {
		n.r.winner = n.winner
		n.r.offerEarly()
	}
}
