// Package crossing bounds the cost of node-disjoint paths by what prices on nodes cannot see: paths that must cross.
//
// On a grid two paths have so many shortest routes that, split into fractions, they pass through each other
// and overfill no node. So this package looks for cores: sets of requests that cannot all take a shortest route.
// Some request of each core pays for a detour, and the cheapest set that hits every core is a bound. That is the
// implicit hitting set method of MaxSAT (Davies and Bacchus, 2011), and with pairs alone the conflict graph
// bound of multi-agent path finding (Felner and others, 2018).
package crossing

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
)

// Proves is the kinds of rule under which cores hold. Those that the search ignores only remove answers.
const Proves = instance.Restrictions | instance.ReverseWeights

// Brief asks for the cores of a region, which must hold every end and stop of its requests.
type Brief struct {
	distance.Brief

	// By request: its distance in the minimised weight, and what it pays at least for a longer path.
	// One that pays nothing is left out.
	Shortest, Detours []float64

	Longer []int   // the requests that have a longer path in a known answer; every core has one
	Cores  [][]int // found earlier
	Size   int     // of the groups of requests to look for cores in
	Seed   uint64
	Work   int64 // beyond that for all pairs
}

// finder looks for cores.
type finder struct {
	in     *instance.Instance
	brief  Brief
	view   *route.View
	ball   *search.Ball
	metric *route.Metric
	grain  float64
	local  []int16 // by node; all 0 between uses
	random *rand.Rand
	game   game
	work   int64

	dags       []*dag  // by request; nil for one that can be in no core
	neighbours [][]int // by request: those whose graphs share a node with its own
	cores      [][]int
	revised    map[[2]int][2]domain // of two whole domains
	tried      map[string]bool      // groups without a core
}

// Find returns new cores, each sorted, and the work done. Its only error is ctx's.
func Find(ctx context.Context, in *instance.Instance, brief Brief) (cores [][]int, work int64, err error) {
	f := newFinder(in, brief)
	f.findPairs(ctx)
	f.brief.Work += f.work + f.game.work
	const mostIdle = 8
	for idle := 0; idle < mostIdle && brief.Size > 2 && !f.spent(ctx); idle++ {
		if f.findAround(ctx, f.hittingSet()) {
			idle = -1
		}
	}
	return f.cores[len(brief.Cores):], f.work + f.game.work, ctx.Err()
}

func newFinder(in *instance.Instance, brief Brief) *finder {
	table, metrics := resource.NewTable(in), route.Metrics(in)
	f := &finder{
		in: in, brief: brief, view: route.NewView(table), metric: &metrics[in.Minimize],
		grain: float64(in.Grain(in.Minimize)),
		local: make([]int16, in.Nodes), random: rand.New(rand.NewPCG(brief.Seed, 0xc0)), cores: slices.Clone(brief.Cores),
		dags: make([]*dag, len(in.Requests)), neighbours: make([][]int, len(in.Requests)),
		revised: map[[2]int][2]domain{}, tried: map[string]bool{},
	}
	if f.grain == 0 || !table.Common().Nodes {
		return f
	}
	f.ball = search.NewBall(in, f.view, metrics)
	exits := distance.NewExits(in, metrics, brief.Border)
	holders := map[instance.Node][]int{}
	for i := range in.Requests {
		if low := brief.Shortest[i]; brief.Detours[i] > 0 && exits.Detour(i, in.Minimize) > low+f.grain/2 {
			f.dags[i] = f.newDAG(i, low)
		}
		if f.dags[i] == nil {
			continue
		}
		for _, v := range f.dags[i].nodes[2:] {
			f.neighbours[i], holders[v] = append(f.neighbours[i], holders[v]...), append(holders[v], i)
		}
		slices.Sort(f.neighbours[i])
		f.neighbours[i] = slices.Clone(slices.Compact(f.neighbours[i]))
		for _, other := range f.neighbours[i] {
			f.neighbours[other] = append(f.neighbours[other], i)
		}
	}
	return f
}

func (f *finder) spent(ctx context.Context) bool {
	return f.work+f.game.work >= f.brief.Work || ctx.Err() != nil
}

// hittingSet returns one of the cheapest sets of requests that hit every core. It prefers those that
// the known answer does not lengthen, since a core that it misses must have one of the others.
func (f *finder) hittingSet() []bool {
	costs, hit := slices.Clone(f.brief.Detours), make([]bool, len(f.in.Requests))
	for i := range costs {
		costs[i] *= 1 + 0.01*f.random.Float64()
	}
	for _, i := range f.brief.Longer {
		costs[i] *= 1.005
	}
	for _, request := range Hit(f.cores, costs).Requests {
		hit[request] = true
	}
	f.work += int64(100 * (1 + len(f.cores)))
	return hit
}
