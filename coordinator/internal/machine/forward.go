package machine

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/region"
)

// forwardEffort bounds the arc model's work on one region to some minutes.
const forwardEffort = 13

// forwardRound is the decomposition of Rasmussen (2005). Each region routes its own requests by the arc
// model around what earlier ones have used, and the first region's mean is the centre for the rest.
type forwardRound struct {
	*pass
	places []int // by request: that of the zone that owns it
}

func (m *Machine) planForward() round {
	r := &forwardRound{pass: m.newPass(routing, forwardEffort+1, m.tiles(), nil), places: make([]int, len(m.in.Requests))}
	for i, z := range r.zones {
		for _, request := range z.owned {
			r.places[request] = i
		}
		r.infos[i].NeedsHiGHS = true
		if info := &r.infos[i]; i > 0 && len(m.in.Balance) > 0 && !slices.Contains(info.After, 0) {
			info.After = slices.Insert(info.After, 0, 0)
		}
	}
	return r
}

func (r *forwardRound) prepare(i int) func() job.Job { return builder(r.cutting(i, r.plan)) }

func (r *forwardRound) plan(i int) func() cutting {
	z := r.zones[i]
	inside, fixed := r.sort(i)
	for _, request := range inside {
		fixed = append(fixed, r.paths[request]...)
	}
	var first []instance.Path
	if i > 0 && len(r.m.in.Balance) > 0 {
		for _, request := range r.zones[0].owned {
			first = append(first, r.paths[request]...)
		}
	}
	return func() cutting {
		part := r.m.cut(z.nodes, z.owned, fixed)
		part.Instance = r.balanced(part, first)
		// A later zone's paths that start here are routed too and thrown away, which leaves them room.
		if !r.m.table.Plain() {
			fixed = nil // pinning them would number the nodes anew
		}
		for _, ghost := range r.m.cut(part.WholeNode, r.ghosts(i), fixed).Requests {
			ghost.Min, ghost.Max = 0, min(ghost.Max, max(ghost.Min, 1))
			part.Requests = append(part.Requests, ghost)
		}
		return cutting{part, job.Work{Solving: &job.Solving{Options: r.m.options(), Effort: forwardEffort}}}
	}
}

func (r *forwardRound) ghosts(i int) (requests []int) {
	held := func(v instance.Node) bool { return slices.Contains(r.cover.Of(v), int32(i)) }
	for request, place := range r.places {
		if place > i && slices.ContainsFunc(r.m.in.Requests[request].From, held) {
			requests = append(requests, request)
		}
	}
	return requests
}

// balanced returns the region with each balance rule: as a window around the first zone's paths
// where it covers any of them, and otherwise as a rule among the region's own.
func (r *forwardRound) balanced(part *region.Region, first []instance.Path) *instance.Instance {
	in := r.m.in
	var windows []balance.Goal
	var rules []instance.Balance
	for _, rule := range in.Balance {
		var lengths []float64
		for _, path := range first {
			if rule.Covers(path.Request) {
				lengths = append(lengths, in.Length(path, rule.Weight))
			}
		}
		var local []int
		for k, request := range part.WholeRequest {
			if rule.Covers(request) {
				local = append(local, k)
			}
		}
		rule.Requests = local
		if len(lengths) > 0 {
			var goals []balance.Goal
			goals, rule = balance.Follow(rule, lengths)
			windows = append(windows, goals...)
		}
		if len(local) > 0 && (rule.HasWithin || rule.HasSpread) {
			rules = append(rules, rule)
		}
	}
	balanced := balance.Windowed(part.Instance, windows)
	balanced.Balance = rules
	return balanced
}

func (r *forwardRound) accept(i int, result job.Result) error {
	part, outcome := r.cutting(i, r.plan)().part, result.Report.Outcome
	if !outcome.Found {
		outcome.Paths = nil
	} else if err := valid(part.Instance, outcome.Paths); err != nil {
		return err
	}
	r.lay(i, part, outcome)
	return nil
}
