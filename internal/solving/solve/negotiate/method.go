package negotiate

import (
	"context"
	"math/rand/v2"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/local"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/verify"
)

// Method routes a whole instance: towards the lengths that the distances suggest, and then again
// towards those that the paths suggest, until the balance rules hold. It repeats that while it has work left.
var Method = method.Method{
	Name:  name,
	Finds: instance.Restrictions | instance.ReverseWeights | instance.NodeWeights,
	Run:   run,
}

const (
	name = "negotiate"

	stepsAtEffortZero = 60_000
)

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	r := newRouter(in)
	r.ctx = ctx
	least := r.distances()
	budget := stepsAtEffortZero<<task.Effort + 4*r.work
	random := rand.New(rand.NewPCG(task.Seed, 1))
	best := method.NewIncumbent(in, task.Known, name, emit)
	for try := 0; best.Stats.Iterations < budget; try++ {
		left := budget - best.Stats.Iterations
		brief := Brief{Seed: random.Uint64(), Patience: left, Polish: left / 2}
		if try%2 == 0 {
			brief.Start = best.Paths
			if !best.Found {
				brief.Start = local.StillValid(in)
			}
		}
		margin := balance.FirstMargin * float64(random.IntN(1+try))
		brief.Goals = balance.PlanGoals(in, r.units, balance.Expect(in, least, brief.Start, try%4 < 2), margin)
		routing, valid, err := r.routeAndMend(ctx, brief)
		if err != nil {
			return method.Report{}, err
		}
		const overhead = 200
		best.Stats.Iterations += routing.Work + overhead + int64(in.Nodes/4)
		if valid && best.Try(routing.Paths) && best.Settled(in, 0) {
			break
		}
	}
	return method.Report{Outcome: best.Outcome}, nil
}

// distances returns the least lengths by weight and request, and 0 in weights that no balance rule uses.
func (r *router) distances() [][]float64 {
	least := make([][]float64, len(r.in.Weights))
	for w := range least {
		least[w] = make([]float64, len(r.in.Requests))
	}
	for _, rule := range r.in.Balance {
		for _, i := range rule.Requests {
			if r.ctx.Err() == nil {
				least[rule.Weight][i] = r.guide(i, rule.Weight).Radius
			}
		}
	}
	return least
}

// routeAndMend routes a brief and mends the routing until it is valid, if it can.
func (r *router) routeAndMend(ctx context.Context, brief Brief) (routing Routing, valid bool, err error) {
	var work int64
	for mends := 0; ; mends++ {
		routing, err = r.route(ctx, brief)
		work += routing.Work
		routing.Work = work
		if err != nil || len(local.Lacking(r.in, routing.Paths)) > 0 {
			return routing, false, err
		}
		valid = len(verify.Violations(r.in, routing.Paths)) == 0
		if valid || mends == balance.MostMends || work >= 2*brief.Patience {
			return routing, valid, nil
		}
		brief.Start, brief.Polish = routing.Paths, 0
		brief.Goals = balance.PlanGoals(r.in, r.units, balance.Measure(r.in, routing.Paths), balance.MendMargin(mends))
	}
}
