// Package negotiate routes many paths by negotiated congestion (PathFinder: McMurchie and Ebeling,
// 1995): paths may clash at first, what they fight over grows dearer, and those with a choice give way.
// Unlike PathFinder it routes each path into a window of lengths, padding short ones with detours.
// It finds answers under every rule, quickly and at any size, and proves nothing.
package negotiate

import (
	"context"
	"math/rand/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
)

// Brief says what to route an instance towards. The instance's own balance rules are ignored;
// PlanGoals turns them into goals.
type Brief struct {
	Goals []balance.Goal
	Start []instance.Path // valid together, though they need not meet the goals
	Seed  uint64

	// Known, unless nil, spares the router some measuring.
	Known *balance.Knowledge `cbor:",omitempty"`

	// Pinned is how many requests, the last of the instance, must keep their paths of Start.
	Pinned int `cbor:",omitempty"`

	// Patience and Polish are amounts of work, in search steps: the most to spend on
	// making room for the required paths, and then on making the answer better.
	Patience, Polish int64

	// Hasty leaves paths lacking once a negotiation stalls, where a wider region will route them sooner.
	Hasty bool `cbor:",omitempty"`

	// Persist has the polish use all its work, though it has long gained nothing. It then negotiates for longer.
	Persist bool `cbor:",omitempty"`
}

// Routing is a set of paths that keep every rule of their instance, except that they
// may miss its balance rules, and required paths may be lacking.
type Routing struct {
	Paths []instance.Path
	Work  int64
}

// Route routes an instance. Its only error is ctx's.
func Route(ctx context.Context, in *instance.Instance, brief Brief) (Routing, error) {
	return newRouter(in).route(ctx, brief)
}

// router holds what lasts between routings of one instance.
type router struct {
	in       *instance.Instance
	view     *route.View
	metrics  []route.Metric
	residues []*balance.Residues // by weight; made when first needed
	guides   *search.Guides
	fields   [2]*search.Field // for the cost, and for the length that is limited
	units    []float64        // by weight: the length of a typical arc
	plain    bool             // a path fits if each of its steps does

	ctx         context.Context
	random      *rand.Rand
	known       *balance.Knowledge
	connections []*connection
	layout      *local.Layout
	congestion  congestion
	cheapening  schedule
	labels      *search.Labels
	padding     padding
	work        int64
}

func newRouter(in *instance.Instance) *router {
	table := resource.NewTable(in)
	r := &router{
		in: in, view: route.NewView(table), metrics: route.Metrics(in), units: balance.Units(in), plain: table.Plain(),
		residues: make([]*balance.Residues, len(in.Weights)), layout: local.NewLayout(table),
	}
	r.guides = search.NewGuides(search.NewBall(in, r.view, r.metrics))
	r.fields = [2]*search.Field{search.NewField(in), search.NewField(in)}
	r.congestion = newCongestion(r.layout.Occupancy, r.units[in.Minimize])
	r.labels = search.NewLabels(in, r.view, r.congestion.at)
	r.padding = padding{tree: search.NewTree(in.Graph), position: make([]int32, in.Nodes), length: make([]float64, in.Nodes)}
	return r
}

func (r *router) route(ctx context.Context, brief Brief) (Routing, error) {
	r.ctx, r.work, r.known = ctx, 0, brief.Known
	r.random = rand.New(rand.NewPCG(brief.Seed, 0x5ce1))
	r.cheapening = brisk
	if brief.Persist {
		r.cheapening = steady
	}
	windows := r.windows(brief.Goals)
	r.connect(windows, brief)

	r.routeRequired(brief.Patience, brief.Hasty)
	r.routeOptional(windows, r.work+brief.Patience)
	r.polish(r.work+brief.Polish, brief.Persist)
	for _, goal := range brief.Goals {
		if goal.Mean > 0 && ctx.Err() == nil {
			r.topUp(goal)
		}
	}

	routing := Routing{Paths: r.layout.Paths(), Work: r.work}
	for _, c := range r.connections {
		r.lift(c)
	}
	return routing, ctx.Err()
}

// spent reports whether the work has reached a limit, or the caller has gone.
func (r *router) spent(limit int64) bool {
	const perSearchStep = 16
	r.work, r.layout.Steps = r.work+r.layout.Steps/perSearchStep, r.layout.Steps%perSearchStep
	return r.work >= limit || r.ctx.Err() != nil
}

// guide returns a request's guide in a weight. Its radius is the least length of a path, its via aside.
func (r *router) guide(request, weight int) *search.Guide {
	g, work := r.guides.Of(request, weight)
	r.work += work
	return g
}
