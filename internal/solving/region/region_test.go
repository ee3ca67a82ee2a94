package region_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/region"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

// One request of the best answer is routed again in a region, around the others' paths.
func TestRegionAllowsExactlyWhatFitsAroundTheFixedPaths(t *testing.T) {
	tried, pinned := 0, 0
	for seed := range uint64(1500) {
		in, random := oracle.Mixed(seed), rand.New(rand.NewPCG(seed, 1))
		in.Balance = nil
		answer, request := oracle.Solve(in).Paths, random.IntN(len(in.Requests))
		fixed := slices.DeleteFunc(slices.Clone(answer), func(p instance.Path) bool { return p.Request == request })
		own := slices.DeleteFunc(slices.Clone(answer), func(p instance.Path) bool { return p.Request != request })
		if len(own) == 0 {
			continue
		}
		var nodes []instance.Node
		for _, path := range own {
			nodes = append(nodes, path.Nodes...)
		}
		for range random.IntN(in.Nodes) {
			nodes = append(nodes, instance.Node(random.IntN(in.Nodes)))
		}
		part := region.NewCutter(in).Cut(instance.SortedSet(nodes), []int{request}, fixed)

		lowered := slices.Clone(part.Pinned)
		for _, path := range own {
			local, inside := part.Lower(path)
			lowered = append(lowered, local)
			if !inside || !reflect.DeepEqual(part.Lift(local), path) {
				t.Fatalf("seed %d: %v does not survive the way down and up", seed, path)
			}
		}
		if broken := verify.Violations(part.Instance, lowered); len(broken) > 0 {
			t.Fatalf("seed %d: the region forbids valid paths: %v", seed, broken)
		}
		best := oracle.Solve(part.Instance).Paths
		joined := slices.Concat(fixed, part.LiftAll(best))
		if broken := verify.Violations(in, joined); len(broken) > 0 {
			t.Fatalf("seed %d: the region allows what the whole forbids: %v", seed, broken)
		}
		if have, want := verify.ScoreOf(in, joined), verify.ScoreOf(in, answer); have.Penalty != want.Penalty ||
			verify.ScoreOf(part.Instance, best).Penalty != verify.ScoreOf(part.Instance, lowered).Penalty ||
			!instance.Close(have.Cost, want.Cost) {
			t.Fatalf("seed %d: the region's best scores %+v in the whole, not %+v", seed, have, want)
		}
		tried, pinned = tried+1, pinned+len(part.Pinned)
	}
	if tried < 200 || pinned < 20 {
		t.Errorf("only %d regions were tried, with %d pinned paths", tried, pinned)
	}
}

func TestRequestsThatShareAListShareItInTheRegion(t *testing.T) {
	in := oracle.Grid(12, 1)
	var closed []instance.Arc
	for a := range instance.Arc(in.Arcs() / 2) {
		closed = append(closed, 2*a)
	}
	request := instance.Request{From: []instance.Node{0}, To: []instance.Node{1}, Avoid: instance.Area{Arcs: closed}}
	in.Requests = []instance.Request{request, request}
	var nodes []instance.Node
	for v := range instance.Node(30) {
		nodes = append(nodes, v)
	}
	part := region.NewCutter(in).Cut(nodes, []int{0, 1}, nil)
	first, second := part.Requests[0].Avoid.Arcs, part.Requests[1].Avoid.Arcs
	for a, whole := range part.WholeArc {
		if avoided := slices.Contains(first, instance.Arc(a)); avoided != (whole%2 == 0) {
			t.Errorf("arc %d: avoided is %v", whole, avoided)
		}
	}
	if &first[0] != &second[0] {
		t.Error("the list was cut twice")
	}
}
