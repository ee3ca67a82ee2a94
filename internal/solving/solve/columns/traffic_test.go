package columns

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/resource"
	"github.com/skein-solver/skein/internal/solving/route"
	"github.com/skein-solver/skein/internal/solving/search"
	"github.com/skein-solver/skein/internal/solving/solve/method"
	"github.com/skein-solver/skein/internal/solving/solve/paths"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

func randomEnds(random *rand.Rand, sources, nodes int) (from, to []instance.Node) {
	source := random.IntN(sources) * (nodes / sources)
	return []instance.Node{instance.Node(source)},
		[]instance.Node{instance.Node((source + 1 + random.IntN(nodes-1)) % nodes)}
}

// traffic returns demands on a grid, and their least cost. Each takes its shortest path under hidden tolls, and
// each arc with a toll has room for just those. The tolls are then duals that prove these paths optimal.
func traffic(tb testing.TB, side, demands int, seed uint64) (in *instance.Instance, optimum float64) {
	tb.Helper()
	in, random := oracle.Grid(side, seed), rand.New(rand.NewPCG(seed, 1))
	in.Disjoint, in.SharedEnds, in.Requests = instance.NotDisjoint, true, nil
	for range demands {
		from, to := randomEnds(random, 2*side, in.Nodes)
		in.Requests = append(in.Requests, instance.Request{From: from, To: to, Min: 1, Max: 1, Quantity: 1})
	}
	tolled, capacity := slices.Clone(in.Weights[in.Minimize].Values), make([]float64, in.Arcs())
	for a := range tolled {
		capacity[a] = 2
		if random.IntN(3) == 0 {
			tolled[a], capacity[a] = tolled[a]*(1+random.Float64()), 0
		}
	}
	finder := search.NewFinder(resource.NewTable(in))
	metric := route.NewMetric(&instance.Instance{Weights: []instance.Weight{{Values: tolled}}}, 0)
	for i, r := range in.Requests {
		finder.Select(i)
		finder.Distance(r.From, r.To, &metric, route.NewBudget(tb.Context(), route.ForEffort(4)))
		path := finder.Way(i)
		optimum += in.Length(path, in.Minimize)
		for _, a := range path.Arcs {
			capacity[a]++
		}
	}
	in.Capacity = capacity
	return in, optimum
}

// services returns pairs of paths on a grid, each pair apart and balanced, with room for about the mean load.
func services(side, count int) *instance.Instance {
	in, random := oracle.Grid(side, 1), rand.New(rand.NewPCG(1, 2))
	in.Disjoint, in.SharedEnds, in.Requests = instance.NotDisjoint, true, nil
	in.Apart, in.Capacity = []instance.Apart{{Arcs: true, Nodes: true}},
		slices.Repeat([]float64{float64(4 + 9*count/(2*side))}, in.Arcs())
	for i := range count {
		from, to := randomEnds(random, in.Nodes, in.Nodes)
		in.Requests = append(in.Requests, instance.Request{
			From: from, To: to, Min: 2, Max: 2, Quantity: float64(1 + i%3),
		})
		in.Apart[0].Classes = append(in.Apart[0].Classes, []int{i})
		in.Balance = append(in.Balance, instance.Balance{
			Weight: in.Minimize, Requests: []int{i}, HasWithin: true, Within: 0.2,
		})
	}
	return in
}

func TestWithoutHiGHSItClosesInOnAHiddenOptimum(t *testing.T) {
	for seed := range uint64(3) {
		in, optimum := traffic(t, 12, 600, seed)
		got := solve(t, in, withoutHiGHS, 0, 3, 3)
		cost, bound := in.Objective(got.Paths), got.Bound(600)
		if !got.Found || cost > 1.001*optimum || bound < 0.999*optimum || !instance.AtMost(bound, optimum) {
			t.Errorf("seed %d: %v with the bound %v, where %v is best", seed, cost, bound, optimum)
		}
	}
}

func TestItProvesHowManyDemandsFitAndThatMoreDoNot(t *testing.T) {
	// All demands cross the middle of a grid, whose arcs there hold 3 each.
	const side, most = 8, 3 * 8
	in, _ := traffic(t, side, 1, 1)
	in.Requests, in.Capacity = nil, slices.Repeat([]float64{20}, in.Arcs())
	for a, u := range in.From {
		if v := in.To[a]; u%side < side/2 != (v%side < side/2) {
			in.Capacity[a] = 3
		}
	}
	for i := range 2 * most {
		ends := []instance.Node{instance.Node(i%side*side + i%3), instance.Node(i*5%side*side + side - 1 - i%2)}
		in.Requests = append(in.Requests, instance.Request{
			From: ends[i%2:][:1], To: ends[1-i%2:][:1], Max: 1, Quantity: 1,
		})
	}
	if got := solve(t, in, withoutHiGHS, 0, 2, 2); len(got.Paths) != most || got.PathsBound != most {
		t.Errorf("%d paths of at most %d, want %d", len(got.Paths), got.PathsBound, most)
	}
	in.Requests = in.Requests[:most+1]
	for i := range in.Requests {
		in.Requests[i].Min = 1
	}
	if got := solve(t, in, withoutHiGHS, 0, 2, 2); got.Infeasible == nil {
		t.Errorf("one demand too many is not proven infeasible: %v", got.Bounds)
	}
}

func TestAReplanMovesOnlyWhatAFailedLinkCarried(t *testing.T) {
	in := services(6, 40)
	plan := solve(t, in, both, 2, 2, 3, 4)
	if !plan.Settled(in, 0.005) {
		t.Fatalf("the plan costs %v, with the bounds %v", in.Objective(plan.Paths), plan.Bounds)
	}
	failed, cut := instance.Arc(in.Arcs()/2), 0
	in.Avoid.Arcs, in.MovePenalty = []instance.Arc{failed}, 1
	for a := range in.Capacity {
		in.Capacity[a] *= 2
	}
	for _, path := range plan.Paths {
		in.Previous = append(in.Previous, instance.OldPath{Request: path.Request, Nodes: path.Nodes})
		if slices.Contains(path.Arcs, failed) {
			cut++
		}
	}
	got := solve(t, in, both, 2, 2, 3, 4)
	// A path that is cut may take its twin along.
	if moved := got.Score(in).Penalty; !got.Settled(in, 0) || cut == 0 || moved < cut || moved > 2*cut {
		t.Errorf("%d paths moved after %d were cut, with the bounds %v", moved, cut, got.Bounds)
	}
}

func TestAServiceWithoutAnyPairIsNamed(t *testing.T) {
	in := services(5, 6)
	for i := range in.Requests {
		in.Requests[i].From, in.Requests[i].To = []instance.Node{0}, []instance.Node{24}
	}
	in.Requests[4].Avoid.Nodes = []instance.Node{1}
	want := &instance.Reason{Cause: instance.Conflict, Requests: []int{4}, Rules: []int{4}, Apart: []int{0}}
	if diff := cmp.Diff(want, solve(t, in, withoutHiGHS, 0, 0).Infeasible); diff != "" {
		t.Error(diff)
	}
}

func TestBranchAndBoundRescuesABlockThatEnumerationCannotRoute(t *testing.T) {
	in := services(6, 3)
	s := newTestPricer(t, in, 5)
	if err := s.rescue(); err != nil {
		t.Fatal(err)
	}
	var chosen []*master.Column
	for _, pool := range s.Pools {
		chosen = append(chosen, pool...)
	}
	if !s.Offer(chosen) {
		t.Errorf("%d columns make no answer", len(chosen))
	}
}

// BenchmarkTraffic times an answer within 0.5% of its bound, beside the path model's.
func BenchmarkTraffic(b *testing.B) {
	for _, demands := range []int{100, 1000} {
		in, _ := traffic(b, 20, demands, 1)
		for _, m := range []method.Method{Method, paths.Method} {
			b.Run(fmt.Sprint(m.Name, "/", demands), func(b *testing.B) {
				for b.Loop() {
					var report method.Report
					for task := (method.Task{}); !task.Known.Settled(in, 0.005); task.Effort++ {
						var err error
						report, err = m.Do(b.Context(), in, task, discard)
						if err != nil {
							b.Fatal(err)
						}
						task.Known.Merge(in, report.Outcome)
						task.Cursor = report.Cursor
					}
				}
			})
		}
	}
}

func TestItStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in, task := services(6, 40), method.Task{Effort: 30}
	for _, m := range both {
		if report, err := m.Do(ctx, in, task, discard); !errors.Is(err, context.Canceled) || len(report.Bounds) > 0 {
			t.Errorf("%s: %v, with the bounds %v", m.Name, err, report.Bounds)
		}
	}
}

func TestCongestionAnswersInOneTaskWithABound(t *testing.T) {
	for seed := range uint64(3) {
		in, optimum := traffic(t, 20, 2000, seed)
		// The hidden optimum fills its dear arcs to the brim, which only prices could find.
		for a := range in.Capacity {
			in.Capacity[a] *= 1.2
		}
		got, err := Congestion.Do(t.Context(), in, method.Task{Effort: 8, Seed: seed}, discard)
		cost, bound := in.Objective(got.Paths), got.Bound(len(in.Requests))
		if err != nil || !got.Found || bound > optimum || cost > 1.1*optimum || bound < 0.7*cost {
			t.Errorf("seed %d: found %v for %v, with a bound of %v, near %v: %v", seed, got.Found, cost, bound, optimum, err)
		}
	}
}

func TestATreeForDemandsOfManyQuantitiesKeepsEachOffArcsTooSmallForIt(t *testing.T) {
	in := twoWays()
	in.Requests[1].Quantity = 2
	in.Requests = slices.Repeat(in.Requests, 20)
	in.Capacity = []float64{1.5, 100, 100}
	got := solve(t, in, withoutHiGHS, 0, 0, 1)
	// One light demand takes the short way, and the other 59 units the long one.
	if !got.Settled(in, 0) || in.Objective(got.Paths) != 1+2*59 {
		t.Errorf("%v, with the bounds %v", in.Objective(got.Paths), got.Bounds)
	}
}
