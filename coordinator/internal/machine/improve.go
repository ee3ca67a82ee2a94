package machine

import (
	"cmp"
	"slices"
	"sync"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/partition"
)

const (
	// A neighbourhood frees the paths of about so many requests, and at first gets so many steps for each of their hops.
	requestsPerNeighbourhood = 48
	stepsPerHop              = 160

	// A network with fewer neighbourhoods than this is covered several times over, once gains have grown rare.
	wideRound = 32

	// A round of more jobs than this shows its answer a few times on the way.
	longRound = 200
)

// improveRound works on both sides of the gap. Its jobs all start from the same answer, and none waits for another:
// some raise the bound, and the others each reroute one neighbourhood. Their results are applied in the order
// of the jobs, and of a neighbourhood's changes only those that still fit.
type improveRound struct {
	m            *Machine
	cycle, level int
	layers       int   // how often the network is covered
	work         int64 // of a neighbourhood, in search steps

	// The state at the round's start, which jobs are built from.
	paths  []instance.Path
	start  [][]instance.Path // by request
	least  []float64         // by request, in the minimised weight
	cores  [][]int
	prices []resource.Price
	target *target
	index  func() *partition.Cover // of the paths, by site

	tasks    []task
	bounding int // the tasks that come first, and raise the bound
	arrived  []bool
	applied  int
	stats    method.Stats
	winner   string // the method that made the last change
	draft    func() *local.Recombiner
	settled  bool
	refuted  bool // the draft would have settled the run, but was out of balance
}

// task is one job of an improveRound.
type task interface {
	info() Info
	prepare(seed uint64) func() job.Job

	// accept verifies a result and keeps it. Apply comes later, and without it if the job was given up.
	accept(result job.Result) error
	apply()
}

func (m *Machine) planImprovement() round {
	in, d := m.in, m.state.Division
	r := &improveRound{
		m: m, cycle: d.Cycle, level: min(max(d.Cycle-1, 0), 2+d.Cycle/12, 6),
		winner: d.Winner, paths: d.Draft, least: d.Least[in.Minimize], cores: d.Cores, prices: d.Prices,
	}
	if r.paths == nil {
		r.paths = m.state.Known.Paths
	}
	cells := m.cellCount(requestsPerNeighbourhood)
	if cells >= wideRound && d.Cycle > 0 { // cutting so many is the coordinator's work, and must be worth it
		r.level = max(r.level, 2)
	}
	r.start = byRequest(in, r.paths)
	r.work = int64(min(len(in.Requests), requestsPerNeighbourhood)*max(d.Hops, 16)*stepsPerHop) << r.level
	r.layers = min(1<<min(d.Cycle/2, 8), 1+(wideRound-1)/cells)
	r.target = &target{in: in, goals: balance.Tighten(in, m.units(), m.knowledge(), r.paths, d.daring())}
	r.index = sync.OnceValue(func() *partition.Cover {
		sites := make([][]instance.Node, len(r.paths))
		for i, path := range r.paths {
			sites[i] = m.table.SitesOf(path)
		}
		return partition.NewCover(m.table.Sites(), sites)
	})
	miss := balance.Miss(in, m.units(), r.target.goals)
	r.draft = sync.OnceValue(func() *local.Recombiner {
		return local.NewRecombiner(m.table, r.paths, miss)
	})
	r.tasks = r.newBounding()
	r.bounding = len(r.tasks)
	r.tasks = append(r.tasks, r.focusOnLongest(miss)...)
	for layer := range r.layers {
		for _, z := range m.cells(requestsPerNeighbourhood, r.shift(layer)) {
			r.tasks = append(r.tasks, &neighbourhood{r: r, zone: z})
		}
	}
	r.arrived = make([]bool, len(r.tasks))
	return r
}

// focusOnLongest returns neighbourhoods around the paths that miss their goals by most, several for each of a few.
func (r *improveRound) focusOnLongest(miss func(instance.Path) float64) (tasks []task) {
	const mostTries = 4
	misses := make([]float64, len(r.start))
	for _, path := range r.paths {
		misses[path.Request] += miss(path)
	}
	requests := slices.DeleteFunc(r.m.allRequests(), func(request int) bool { return misses[request] == 0 })
	slices.SortStableFunc(requests, func(a, b int) int { return cmp.Compare(misses[b], misses[a]) })
	for k := range min(mostTries*len(requests), mostTries+r.m.cellCount(requestsPerNeighbourhood)/4) {
		focus := zone{number: k + 1, owned: []int{requests[k%len(requests)]}}
		tasks = append(tasks, &neighbourhood{r: r, zone: focus, focused: true})
	}
	return tasks
}

// shift returns a number that no other layer of the run has, by which its borders are turned.
func (r *improveRound) shift(layer int) int { return 1 + r.cycle*wideRound + layer }

func (r *improveRound) jobs() []Info {
	infos := make([]Info, len(r.tasks))
	for i, t := range r.tasks {
		infos[i] = t.info()
	}
	return infos
}

func (r *improveRound) prepare(i int) func() job.Job { return r.tasks[i].prepare(r.m.seed(i)) }

func (r *improveRound) accept(i int, result job.Result) error {
	if err := r.tasks[i].accept(result); err != nil {
		return err
	}
	r.stats.Iterations += result.Report.Stats.Iterations
	r.abandon(i)
	return nil
}

func (r *improveRound) abandon(i int) {
	for r.arrived[i] = true; r.applied < len(r.tasks) && r.arrived[r.applied] && !r.over(); r.applied++ {
		r.tasks[r.applied].apply()
		r.tasks[r.applied] = nil
		if r.applied > r.bounding && r.applied%max(len(r.tasks)/4, longRound) == 0 {
			r.show()
		}
	}
}

// show lets a run that ends on the clock keep what a long round has gained so far.
func (r *improveRound) show() {
	if paths := r.draft().Paths(); valid(r.m.in, paths) == nil {
		r.m.early.Offer(r.m.in, paths, r.winner)
	}
}

// offerEarly offers the draft as soon as it would settle the run. Until then that is not worth the verifying.
func (r *improveRound) offerEarly() {
	m, draft := r.m, r.draft()
	known := &m.state.Known
	if r.refuted || draft.Cost()-known.Bound(len(known.Paths)) > m.settings.Gap*draft.Cost() {
		return
	}
	trial, paths := *known, draft.Paths()
	if trial.Offer(m.in, paths, r.winner) && trial.Settled(m.in, m.settings.Gap) &&
		valid(m.in, paths) == nil {
		*known, r.settled = trial, true
	} else {
		r.refuted = true
	}
}

func (r *improveRound) raiseBound(value float64) {
	r.m.raiseBound(value)
	r.settled = r.m.settled()
}

func (r *improveRound) over() bool { return r.settled }

func (r *improveRound) finish() {
	s := &r.m.state
	if r.over() { // which further results had come by then must leave no trace
		s.Division.Draft = nil
		return
	}
	s.Known.Stats.Add(r.stats)
	s.Division.Winner = r.winner
	r.m.review(r.draft().Paths())
	if s.Stage == mending && r.cycle%2 == 0 {
		s.Division.Overreached++
	}
}
