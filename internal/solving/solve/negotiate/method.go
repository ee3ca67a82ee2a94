package negotiate

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/skein-solver/skein/internal/instance"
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

	// FirstMargin is by how much the mean of routed paths is first expected to exceed that of the distances.
	FirstMargin = 0.015

	// MostMends is how often a routing is padded towards its own mean before it is given up.
	MostMends = 8
)

// MendMargin returns the margin for a mend that so many others have gone before.
func MendMargin(before int) float64 { return 0.0005 * math.Pow(2, float64(before)) }

func run(ctx context.Context, in *instance.Instance, task method.Task, emit method.Emit) (method.Report, error) {
	r := newRouter(in)
	r.ctx = ctx
	least := r.distances()
	budget := stepsAtEffortZero<<task.Effort + 4*r.work
	random := rand.New(rand.NewPCG(task.Seed, 1))
	best := method.Outcome{Found: task.Known.Found, Paths: task.Known.Paths}
	var report method.Report
	for try := 0; report.Stats.Iterations < budget; try++ {
		left := budget - report.Stats.Iterations
		brief := Brief{Seed: random.Uint64(), Patience: left, Polish: left / 2}
		if try%2 == 0 {
			if brief.Start = best.Paths; !best.Found {
				brief.Start = StillValid(in)
			}
		}
		margin := FirstMargin * float64(random.IntN(1+try))
		brief.Goals = PlanGoals(in, r.units, Expect(in, least, brief.Start, try%4 < 2), margin)
		routing, valid, err := r.balance(ctx, brief)
		if err != nil {
			return method.Report{}, err
		}
		const overhead = 200
		report.Stats.Iterations += routing.Work + overhead + int64(in.Nodes/4)
		if valid && best.Offer(in, routing.Paths, name) {
			report.Offer(in, routing.Paths, name)
			emit(routing.Paths)
			if known := task.Known; known.Offer(in, routing.Paths, name) && known.Settled(in, 0) {
				break
			}
		}
	}
	return report, nil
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

// balance routes a brief and mends the routing until it is valid, if it can.
func (r *router) balance(ctx context.Context, brief Brief) (routing Routing, valid bool, err error) {
	var work int64
	for mends := 0; ; mends++ {
		routing, err = r.route(ctx, brief)
		work += routing.Work
		routing.Work = work
		if err != nil || len(Lacking(r.in, routing.Paths)) > 0 {
			return routing, false, err
		}
		if valid = len(verify.Violations(r.in, routing.Paths)) == 0; valid || mends == MostMends || work >= 2*brief.Patience {
			return routing, valid, nil
		}
		brief.Start, brief.Polish = routing.Paths, 0
		brief.Goals = PlanGoals(r.in, r.units, Measure(r.in, routing.Paths), MendMargin(mends))
	}
}

// Lacking lists the requests that have fewer paths than they require.
func Lacking(in *instance.Instance, paths []instance.Path) (requests []int) {
	counts := make([]int, len(in.Requests))
	for _, path := range paths {
		counts[path.Request]++
	}
	for i, count := range counts {
		if count < in.Requests[i].Min {
			requests = append(requests, i)
		}
	}
	return requests
}
