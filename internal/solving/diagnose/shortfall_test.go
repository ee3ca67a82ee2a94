package diagnose

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skein-solver/skein/internal/instance"
)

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

func TestShortfallsStopSearchingWithTheirContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	shortfallOf := Shortfalls(ctx, crowdedGrid(10, 1), nil)
	before := shortfallOf(0)
	cancel()
	after := shortfallOf(0)
	if !before.Room && before.Blockage == nil || after.Room || after.Blockage != nil {
		t.Errorf("%+v, and after cancelling %+v", before, after)
	}
}

// BenchmarkShortfalls looks into 30,000 requests, none of which is routed, on 3,600 nodes.
func BenchmarkShortfalls(b *testing.B) {
	in, decided := crowdedGrid(60, 30_000), 0
	for b.Loop() {
		shortfallOf := Shortfalls(b.Context(), in, nil)
		decided = 0
		for r := range in.Requests {
			if found := shortfallOf(r); found.FitsAlone || found.Blockage != nil {
				decided++
			}
		}
	}
	b.ReportMetric(float64(decided), "decided")
}
