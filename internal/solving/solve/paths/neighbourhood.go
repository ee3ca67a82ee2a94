package paths

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

const neighbourhoodsName = "neighbourhoods"

// Neighbourhoods improves an answer by large neighbourhood search (Shaw, 1998): it frees a few paths
// that lie together, and solves the path model on the network around them. It proves nothing.
var Neighbourhoods = method.Method{
	Name:  neighbourhoodsName,
	Finds: knows, NeedsHiGHS: true, Run: improve,
}

const (
	fewestFreed, mostFreed = 2, 40
	stepsPerNeighbourhood  = 2 * route.StepsAtEffortZero
)

// improver holds the answer that a task works on.
type improver struct {
	in     *instance.Instance
	random *rand.Rand
	budget *route.Budget
	cutter *region.Cutter
	*method.Incumbent

	depth  []int32 // by node: 1 + the hops to it in the present walk, or 0
	holder []int32 // by node: 1 + a path that holds it, or 0
	freed  float64 // the paths in a neighbourhood: more after one that is solved, fewer after one that is not
}

func improve(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	if len(task.Known.Paths) == 0 {
		return method.Report{}, nil
	}
	m := &improver{
		in: in, random: rand.New(rand.NewPCG(task.Seed, 0)), cutter: region.NewCutter(in),
		budget: route.NewBudget(ctx, route.ForEffort(task.Effort)), depth: make([]int32, in.Nodes),
		holder: make([]int32, in.Nodes), freed: 4,
	}
	m.Incumbent = method.NewIncumbent(in, task.Known, neighbourhoodsName, emit)
	if len(task.Cursor) > 0 {
		m.freed = min(max(float64(task.Cursor[0]), fewestFreed), mostFreed)
	}
	var err error
	for err == nil && !m.budget.Out() && !m.Settled(in, 0) {
		err = m.try(ctx)
	}
	return master.Report(m.Incumbent, []byte{byte(m.freed)}, false, cmp.Or(err, ctx.Err()))
}

// try solves one neighbourhood, and keeps what it finds unless that is worse.
func (m *improver) try(ctx context.Context) error {
	n := m.pick()
	m.budget.Spend(3*n.Arcs() + 2*n.Nodes*len(n.Requests))
	if !suits(n.Instance) {
		m.freed = max(m.freed*0.9, fewestFreed)
		return nil
	}
	start := method.Outcome{Found: true, Paths: slices.Concat(n.freed, n.Pinned)}
	s := &solver{
		shape: newShape(n.Instance, n.others), Incumbent: method.NewIncumbent(n.Instance, start, name, func([]instance.Path) {}),
		ctx: ctx, budget: m.budget,
	}
	s.Valid = func(paths []instance.Path) bool {
		m.budget.Spend(m.in.Nodes/20 + 10*len(m.Paths))
		return len(verify.Violations(m.in, n.joined(paths))) == 0
	}
	if m.Capped {
		s.Cap(m.PathsBound - len(n.fixed) + len(n.Pinned))
	}
	lift := m.budget.Cap(stepsPerNeighbourhood)
	err := s.solve()
	lift()
	if s.Settled(n.Instance, 0) {
		m.freed = min(m.freed*1.05, mostFreed, float64(len(m.Paths)))
	} else if !m.budget.Out() {
		m.freed = max(m.freed*0.9, fewestFreed)
	}
	m.Stats.Iterations += s.Stats.Iterations
	if s.Winner != "" {
		m.Try(n.joined(s.Paths))
	}
	return err
}

// neighbourhood is what is left to decide once all but a few paths are fixed.
type neighbourhood struct {
	*region.Region
	freed  []instance.Path // in the region's numbers
	fixed  []instance.Path // in those of the whole
	others []others        // by balance rule of the region
}

// joined returns the answer that is made of the fixed paths and some of the region's.
func (n *neighbourhood) joined(paths []instance.Path) []instance.Path {
	whole := slices.Concat(n.fixed, n.LiftAll(paths))
	slices.SortStableFunc(whole, func(a, b instance.Path) int { return a.Request - b.Request })
	return whole
}
