package machine

import (
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/partition"
)

// pass is the part of a round whose jobs lay paths. A job waits for the earlier ones whose zones
// share a site, that is a node or a risk, with its own.
// So what competes with its paths does not depend on the order of the others.
type pass struct {
	m     *Machine
	zones []zone // in the order of their jobs
	infos []Info
	cover *partition.Cover

	paths    [][]instance.Path // by request; a list is replaced, never changed
	touching [][]int           // by zone: requests that have, or had, a path with a site in it
	cuts     []func() cutting  // by zone, from its first prepare until its result
	outcomes []method.Outcome  // by zone, without the paths
}

// cutting is a job, and the way back from its region.
type cutting struct {
	part *region.Region
	work job.Work
}

func (m *Machine) newPass(kind stage, effort int, zones []zone, start []instance.Path) *pass {
	sites := nodesOf(zones)
	partition.Each(len(sites), func(i int) { sites[i] = m.table.SitesAround(sites[i]) })
	p := &pass{
		m: m, cover: partition.NewCover(m.table.Sites(), sites),
		paths: byRequest(m.in, start), touching: make([][]int, len(zones)),
		cuts: make([]func() cutting, len(zones)), outcomes: make([]method.Outcome, len(zones)),
	}
	order, after := p.cover.Order(m.hardest(zones))
	for place, i := range order {
		p.zones = append(p.zones, zones[i])
		p.infos = append(p.infos, Info{Kind: string(kind), Region: zones[i].number, After: after[place], Effort: effort})
	}
	for _, path := range start {
		p.note(path)
	}
	return p
}

func byRequest(in *instance.Instance, paths []instance.Path) [][]instance.Path {
	lists := make([][]instance.Path, len(in.Requests))
	for _, path := range paths {
		lists[path.Request] = append(lists[path.Request], path)
	}
	return lists
}

func (p *pass) note(path instance.Path) {
	for _, place := range p.cover.Touched(p.m.table.SitesOf(path)) {
		p.touching[place] = append(p.touching[place], path.Request)
	}
}

// sort divides the paths that touch zone i into the requests that lie wholly in it, and the other paths.
func (p *pass) sort(i int) (inside []int, others []instance.Path) {
	outside := func(v instance.Node) bool { return !slices.Contains(p.cover.Of(v), int32(i)) }
	leaves := func(path instance.Path) bool { return slices.ContainsFunc(path.Nodes, outside) }
	slices.Sort(p.touching[i])
	for _, request := range slices.Compact(slices.Clone(p.touching[i])) {
		if paths := p.paths[request]; slices.ContainsFunc(paths, leaves) {
			others = append(others, paths...)
		} else if len(paths) > 0 {
			inside = append(inside, request)
		}
	}
	return inside, others
}

// cutting returns the function that cuts job i, which plan makes on the first call. It cuts only once.
func (p *pass) cutting(i int, plan func(i int) func() cutting) func() cutting {
	if p.cuts[i] == nil {
		p.cuts[i] = sync.OnceValue(plan(i))
	}
	return p.cuts[i]
}

func builder(cut func() cutting) func() job.Job {
	return func() job.Job {
		c := cut()
		return job.Job{Instance: c.part.Instance, Work: c.work}
	}
}

// lay replaces the paths of a region's requests by those of a verified outcome.
func (p *pass) lay(i int, part *region.Region, outcome method.Outcome) {
	for _, request := range part.WholeRequest {
		p.paths[request] = nil
	}
	for _, path := range part.LiftAll(outcome.Paths) {
		p.paths[path.Request] = append(p.paths[path.Request], path)
		p.note(path)
	}
	stats := method.Stats{Iterations: outcome.Stats.Iterations, SubtourSolves: outcome.Stats.SubtourSolves}
	p.outcomes[i], p.cuts[i] = method.Outcome{Winner: outcome.Winner, Stats: stats}, nil
}

func (p *pass) jobs() []Info { return p.infos }

func (p *pass) abandon(i int) { p.cuts[i] = nil }

func (p *pass) over() bool { return false }

func (p *pass) finish() {
	s := &p.m.state
	for _, outcome := range p.outcomes {
		s.Known.Stats.Add(outcome.Stats)
		if outcome.Winner != "" {
			s.Division.Winner = outcome.Winner
		}
	}
	if s.Stage == repairing || s.Stage == mending {
		s.Course.Repairs += len(p.zones)
	}
	p.m.review(slices.Concat(p.paths...))
}
