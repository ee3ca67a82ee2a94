package crossing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/solve/distance"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// board returns a grid with some arcs missing, on one layer or two, and requests between random nodes.
func board(random *rand.Rand) *instance.Instance {
	side, layers := 4+random.IntN(3), 1+random.IntN(2)
	g := &instance.Graph{Nodes: side * side * layers}
	for v := range g.Nodes {
		for _, stride := range []int{1, side, side * side} {
			if (v/stride%side < side-1 || stride == side*side) && v+stride < g.Nodes && random.IntN(10) > 0 {
				g.From, g.To = append(g.From, instance.Node(v)), append(g.To, instance.Node(v+stride))
			}
		}
	}
	in := &instance.Instance{Graph: g, SharedEnds: true}
	in.Weights = []instance.Weight{{Values: slices.Repeat([]float64{1}, g.Arcs())}}
	ends := random.Perm(g.Nodes)
	for i := range 2 + 2*layers {
		from, to := []instance.Node{instance.Node(ends[2*i])}, []instance.Node{instance.Node(ends[2*i+1])}
		in.Requests = append(in.Requests, instance.Request{From: from, To: to, Min: 1, Max: 1, Quantity: 1})
	}
	return in
}

// briefOf asks for all cores among the requests that have a route.
func briefOf(t *testing.T, in *instance.Instance, seed uint64) Brief {
	t.Helper()
	measured, err := distance.Measure(t.Context(), in, distance.Brief{})
	if err != nil {
		t.Fatal(err)
	}
	brief := Brief{Size: 6, Seed: seed, Work: 1 << 20, Detours: make([]float64, len(measured))}
	for i, m := range measured {
		brief.Shortest = append(brief.Shortest, m.Least[in.Minimize])
		if !math.IsInf(m.Least[in.Minimize], 1) && in.Requests[i].Min > 0 {
			brief.Detours[i], brief.Longer = 2, append(brief.Longer, i)
		}
	}
	return brief
}

// fitShortest tries every way of laying disjoint paths of the given lengths for the requests of a group.
func fitShortest(in *instance.Instance, group []int, lengths []float64, used []bool) bool {
	if len(group) == 0 {
		return true
	}
	request := &in.Requests[group[0]]
	var walk func(v instance.Node, left float64) bool
	walk = func(v instance.Node, left float64) bool {
		if v == request.To[0] || left == 0 {
			return v == request.To[0] && fitShortest(in, group[1:], lengths, used)
		}
		return slices.ContainsFunc(in.Out().Of(v), func(step instance.Step) bool {
			was := used[step.Node]
			if was && step.Node != request.To[0] {
				return false
			}
			used[step.Node] = true
			defer func() { used[step.Node] = was }()
			return walk(step.Node, left-1)
		})
	}
	return walk(request.From[0], lengths[group[0]])
}

func TestCoresHaveNoDisjointShortestPathsAndFewPairsAreMissed(t *testing.T) {
	bySize, missed := map[int]int{}, 0
	for seed := range uint64(500) {
		in := board(rand.New(rand.NewPCG(seed, 1)))
		brief, used := briefOf(t, in, seed), make([]bool, in.Nodes)
		for _, request := range in.Requests {
			used[request.From[0]], used[request.To[0]] = true, true
		}
		cores, _, err := Find(t.Context(), in, brief)
		if err != nil {
			t.Fatal(err)
		}
		for _, core := range cores {
			bySize[min(len(core), 3)]++
			if fitShortest(in, core, brief.Shortest, used) {
				t.Fatalf("seed %d: the requests %v fit", seed, core)
			}
		}
		if pair := []int{0, 1}; brief.Detours[0]*brief.Detours[1] > 0 && !fitShortest(in, pair, brief.Shortest, used) &&
			!slices.ContainsFunc(cores, func(core []int) bool { return slices.Equal(core, pair) }) {
			missed++
		}
	}
	if bySize[2] < 100 || bySize[3] < 10 || missed > 5 {
		t.Errorf("cores by size: %v; %d pairs were missed", bySize, missed)
	}
}

func TestCoresOfARegionHoldUnderEveryRule(t *testing.T) {
	found := 0
	for seed := range uint64(6000) {
		in, random := oracle.Mixed(seed), rand.New(rand.NewPCG(seed, 2))
		in.Disjoint = instance.NodeDisjoint
		brief, all := briefOf(t, in, seed), make([]int, len(in.Requests))
		var nodes []instance.Node
		for i := range in.Requests {
			all[i], nodes = i, slices.Concat(nodes, in.Requests[i].From, in.Requests[i].To, distance.Stops(in, &in.Requests[i]))
		}
		for range 3 * in.Nodes {
			nodes = append(nodes, instance.Node(random.IntN(in.Nodes)))
		}
		part := region.NewCutter(in).Cut(instance.SortedSet(nodes), all, nil)
		brief.Border = part.Border
		cores, _, _ := Find(t.Context(), part.Instance, brief)
		for _, core := range cores {
			found++
			if !in.Features().Within(Proves) {
				continue
			}
			shortest := *in
			shortest.Requests = slices.Clone(in.Requests)
			for _, i := range core {
				shortest.Requests[i].Limits = []instance.Limit{{Weight: in.Minimize, Max: brief.Shortest[i]}}
			}
			if truth := oracle.Solve(&shortest); truth.Feasible() {
				t.Fatalf("seed %d: the core %v is refuted by %v", seed, core, truth.Paths)
			}
		}
	}
	if found < 30 {
		t.Errorf("only %d cores were found", found)
	}
}

func TestHitAgreesWithTryingEverySet(t *testing.T) {
	const requests = 10
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 3))
		costs := make([]float64, requests)
		for i := range costs {
			costs[i] = []float64{0, 1, 2, 2, 2, 2, 2, 3.5, 3.5, math.Inf(1)}[random.IntN(10)]
		}
		var cores [][]int
		for range random.IntN(20) {
			cores = append(cores, slices.Sorted(slices.Values(random.Perm(requests)[:2+random.IntN(3)])))
		}
		costOf := func(set int) (total float64) {
			for _, core := range cores {
				if !slices.ContainsFunc(core, func(i int) bool { return set>>i&1 == 1 }) {
					return math.Inf(1)
				}
			}
			for i, cost := range costs {
				if set>>i&1 == 1 {
					total += cost
				}
			}
			return total
		}
		want, chosen := math.Inf(1), 0
		for set := range 1 << requests {
			want = min(want, costOf(set))
		}
		got := Hit(cores, costs)
		for _, i := range got.Requests {
			chosen |= 1 << i
		}
		if got.Least != want || got.Cost != want || costOf(chosen) != want {
			t.Fatalf("seed %d: %+v, want %v", seed, got, want)
		}
	}
}
