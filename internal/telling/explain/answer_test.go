package explain

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/verify"
	"github.com/skein-solver/skein/internal/testing/oracle"
	"github.com/skein-solver/skein/problem"
)

// optional returns a random problem whose requests ask for at most two paths and need none.
func optional(seed uint64) *instance.Instance {
	in := oracle.Mixed(seed)
	for r := range in.Requests {
		in.Requests[r].Name = fmt.Sprint("r", r)
		in.Requests[r].Min, in.Requests[r].Max = 0, min(in.Requests[r].Max, 2)
	}
	return in
}

// fitsAlone tells by exhaustive search whether a request can have count paths while the others have none.
func fitsAlone(in *instance.Instance, request, count int) bool {
	alone := *in
	alone.Requests = slices.Clone(in.Requests)
	for r := range alone.Requests {
		alone.Requests[r].Max = 0
	}
	alone.Requests[request].Min, alone.Requests[request].Max = count, count
	return oracle.Solve(&alone).Feasible()
}

func TestReasonsForUnroutedRequestsAreTrue(t *testing.T) {
	said := map[string]int{}
	for seed := range uint64(600) {
		in := optional(seed)
		candidates := oracle.Candidates(in)
		var paths []instance.Path
		for i, path := range candidates {
			if more := append(slices.Clip(paths), path); (uint64(i)+seed)%4 != 0 && verify.Valid(in, more) {
				paths = more
			}
		}
		result := &problem.Result{PathsBound: math.MaxInt32}
		Answer(result, in, paths, 0)
		for _, u := range result.Unrouted {
			r := slices.IndexFunc(in.Requests, func(r instance.Request) bool { return r.Name == u.Name })
			alone := fitsAlone(in, r, in.Requests[r].Max-u.Missing+1)
			room := slices.ContainsFunc(candidates, func(p instance.Path) bool {
				return p.Request == r && verify.Valid(in, append(slices.Clip(paths), p))
			})
			for claim, holds := range map[string]bool{
				"even alone": !alone, "Alone it": alone, "are in the way": !room, "There is room": room, "%!": false,
			} {
				if !strings.Contains(u.Reason, claim) {
					continue
				}
				if said[claim]++; !holds {
					t.Errorf("seed %d: untrue of %s: %s", seed, u.Name, u.Reason)
				}
			}
		}
	}
	for _, claim := range []string{"even alone", "Alone it", "are in the way", "There is room"} {
		if said[claim] < 5 {
			t.Errorf("only %d reasons say %q", said[claim], claim)
		}
	}
}

// crowdedGrid is a grid with random capacities, and many optional requests with random quantities.
func crowdedGrid(side, requests int) *instance.Instance {
	random := rand.New(rand.NewPCG(1, 2))
	in := &instance.Instance{Graph: &instance.Graph{Nodes: side * side}, Disjoint: instance.NotDisjoint, SharedEnds: true}
	for v := range side * side {
		for _, w := range []int{v + 1, v + side} {
			if w < side*side && (w == v+side || w%side > 0) {
				in.From, in.To = append(in.From, instance.Node(v)), append(in.To, instance.Node(w))
				in.Capacity = append(in.Capacity, float64(random.IntN(20)))
			}
		}
	}
	in.Weights = []instance.Weight{{Name: "hops", Values: slices.Repeat([]float64{1}, in.Arcs())}}
	for r := range requests {
		from := random.IntN(in.Nodes)
		to := (from + 1 + random.IntN(in.Nodes-1)) % in.Nodes
		in.Requests = append(in.Requests, instance.Request{
			Name: fmt.Sprint("r", r), From: []instance.Node{instance.Node(from)}, To: []instance.Node{instance.Node(to)},
			Max: 1, Quantity: float64(1 + random.IntN(11)),
		})
	}
	return in
}

func TestKeptPocketsAndHubsChangeNoVerdict(t *testing.T) {
	in := crowdedGrid(30, 1500)
	gate := aloneGate(in)
	kept, joined := newReach(in, gate, new(math.MaxInt)), 0
	for r := range in.Requests {
		gate.Select(r)
		got, _ := kept.find(&in.Requests[r])
		want, _ := newReach(in, gate, new(math.MaxInt)).find(&in.Requests[r])
		if (got == nil) != (want == nil) {
			t.Fatalf("request %d: got the barrier %v, and a fresh search %v", r, got, want)
		}
		if got == nil {
			joined++
		}
	}
	if len(kept.pockets) == 0 || kept.hub[forwards] == nil || joined == 0 {
		t.Errorf("the test does not reach what it is for: %d pockets, %d requests joined", len(kept.pockets), joined)
	}
}

// BenchmarkAnswer explains 30,000 requests, none of which is routed, on 3,600 nodes.
func BenchmarkAnswer(b *testing.B) {
	in := crowdedGrid(60, 30_000)
	result := &problem.Result{}
	for b.Loop() {
		Answer(result, in, nil, 0)
	}
	decided := 0
	for _, u := range result.Unrouted {
		if strings.Contains(strings.ToLower(u.Reason), "alone") {
			decided++
		}
	}
	b.ReportMetric(float64(decided), "decided")
}
